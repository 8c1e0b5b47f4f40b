use ratatui::style::Style;

use super::ClickTarget;
use super::canvas::{Area, Canvas, to_usize};
use super::text::Text;
use crate::schedule::{Occurrence, OccurrenceKey};

impl Canvas<'_> {
    pub(super) fn search_results(&mut self, area: Area, hits: &[OccurrenceKey], choice: usize) {
        let (calendars, viewer) = (self.view_model.calendars.clone(), self.view_model.viewer);
        let find = |key: &OccurrenceKey| key.find(calendars.iter().copied(), viewer);
        let list = self.with_details(area, hits.get(choice).and_then(find));
        let top = (choice + 1).saturating_sub(to_usize(list.height));
        let shown: Vec<(usize, Occurrence<'_>)> = hits
            .iter()
            .enumerate()
            .skip(top)
            .take(to_usize(list.height))
            .filter_map(|(index, key)| Some((index, find(key)?)))
            .collect();
        for ((index, hit), row) in shown.into_iter().zip(list.rows()) {
            let is_wide = row.width >= 50;
            let date = hit.when.first_day().map_or_else(
                || "no date".to_owned(),
                |day| day.format(if is_wide { " %a %e %b %Y" } else { "%e %b %y" }).to_string(),
            );
            let time = hit.when.start_time().map(|time| self.hours.spell(time)).unwrap_or_default();
            let lead = if is_wide {
                format!("{date:>16} {time:>0$}", self.hours.width())
            } else {
                format!("{date:>9}")
            };
            let style =
                if hit.is_past(self.view_model.now, viewer) { self.theme.dim() } else { Style::new() };
            self.entry_line(row, &hit, Text::new(lead, style), None, index == choice);
            self.on_click(row, ClickTarget::Choice(index));
        }
    }
}
