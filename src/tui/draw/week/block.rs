//! One occurrence as a block in the week: a coloured left edge, and its title, times and location as they
//! fit.

use chrono::NaiveDate;

use crate::schedule::Occurrence;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::draw::canvas::Canvas;
use crate::tui::draw::text::Text;
use crate::tui::theme::Theme;

const MIN_HEIGHT_FOR_WRAPPING: i32 = 3;
const MIN_WIDTH_FOR_WRAPPING: i32 = 8;
const MIN_WIDTH_FOR_LOCATION: i32 = 8;

#[derive(Clone, Copy)]
pub(super) struct WeekBlock<'a> {
    pub(super) occurrence: Occurrence<'a>,
    /// The day whose times are shown under the title. `None` in the all-day strip, which shows no times.
    pub(super) times_on: Option<NaiveDate>,
    pub(super) is_selected: bool,
}

impl Canvas<'_> {
    pub(super) fn draw_block(&mut self, area: Area, block: WeekBlock<'_>) {
        let (edge, inside) = area.split_left(1);
        let mut lines = self.block_lines(block, inside);
        if block.is_selected {
            self.fill(area, " ", Theme::SELECTED);
            self.put(edge, &Text::new("▸", Theme::SELECTED));
            lines = lines.into_iter().map(|line| line.restyled(Theme::SELECTED)).collect();
        } else {
            let colour = self.colour_if_open(&block.occurrence);
            self.clear(area);
            self.fill(edge, "▎", colour);
            // The edge is thicker at the top, which shows where a block starts right under another.
            self.put(edge, &Text::new("▋", colour));
        }
        self.put_lines(inside, &lines);
    }

    fn block_lines(&self, block: WeekBlock<'_>, inside: Area) -> Vec<Text> {
        let title = self.title_in_cell(&block.occurrence, Theme::BOLD, inside.width);
        let mut lines = if inside.height >= MIN_HEIGHT_FOR_WRAPPING && inside.width >= MIN_WIDTH_FOR_WRAPPING
        {
            title.wrapped(to_usize(inside.width))
        } else {
            vec![title]
        };
        if let Some(day) = block.times_on {
            let times = block.occurrence.time.times_on(day, self.hours);
            let mut times = times.trim();
            if times.chars().count() > to_usize(inside.width)
                && let Some((start, _end)) = times.split_once('–')
            {
                times = start;
            }
            // A time that is cut short would mislead, so it is shown whole or not at all.
            let times = Text::new(times, self.theme.dim());
            if to_i32(times.width()) <= inside.width {
                lines.push(times);
            }
        }
        if inside.width >= MIN_WIDTH_FOR_LOCATION
            && let Some(location) = &block.occurrence.entry.details().location
        {
            lines.push(Text::new(location, self.theme.dim()));
        }
        lines
    }
}
