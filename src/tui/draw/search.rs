//! The list of search results, which replaces the view while a search is being typed.

use super::canvas::Canvas;
use super::entry_line::EntryLine;
use super::text::Text;
use crate::schedule::{Occurrence, OccurrenceKey};
use crate::tui::area::{Area, scroll_to_show, to_usize};
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

const MIN_WIDTH_FOR_WEEKDAY_AND_TIME: i32 = 50;

impl Canvas<'_> {
    pub(super) fn draw_search_results(&mut self, area: Area, results: &[OccurrenceKey], selected: usize) {
        let selected_occurrence = results.get(selected).and_then(|key| self.view_model.find(key));
        let list = self.draw_details_if_room(area, selected_occurrence);
        let scroll = scroll_to_show(selected, list.height);
        let mut rows = list.rows();
        for (index, key) in results.iter().enumerate().skip(scroll).take(to_usize(list.height)) {
            if let Some(occurrence) = self.view_model.find(key)
                && let Some(row) = rows.next()
            {
                let first_column = self.date_column(&occurrence, row.width);
                self.draw_entry_line(
                    row,
                    EntryLine { occurrence, first_column, day: None, is_selected: index == selected },
                );
                self.on_click(row, ClickTarget::DialogRow(index));
            }
        }
    }

    fn date_column(&self, occurrence: &Occurrence<'_>, list_width: i32) -> Text {
        let date_as = |format: &str| match occurrence.time.first_day() {
            Some(day) => day.format(format).to_string(),
            None => "no date".to_owned(),
        };
        let text = if list_width >= MIN_WIDTH_FOR_WEEKDAY_AND_TIME {
            let time = occurrence.time.start_time().map(|time| self.hours.spell(time)).unwrap_or_default();
            format!("{:>16} {time:>width$}", date_as(" %a %e %b %Y"), width = self.hours.width())
        } else {
            format!("{:>9}", date_as("%e %b %y"))
        };
        let is_past = occurrence.is_past(self.view_model.now, self.view_model.viewer);
        Text::new(text, if is_past { self.theme.dim() } else { Theme::PLAIN })
    }
}
