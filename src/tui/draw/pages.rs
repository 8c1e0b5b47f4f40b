//! The popups that hold text to read and scroll: the help, an occurrence's details, and an import's report.

use std::ops::Range;

use super::canvas::Canvas;
use super::popup::{BOX_EXTRA_WIDTH, popup_width};
use super::text::{Text, join_paragraphs};
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::command::{COMMANDS, CommandGroup};
use crate::tui::dialog::Page;
use crate::tui::theme::Theme;

const PAGE_WIDTH: i32 = 72;
const HELP_COLUMN_WIDTH: usize = 53;
/// The part of a column of the help that holds the keys and a space.
const HELP_KEYS_WIDTH: usize = 11;

impl Canvas<'_> {
    pub(super) fn draw_page(&mut self, area: Area, page: &Page, scroll: usize) {
        let two_columns = 2 * to_i32(HELP_COLUMN_WIDTH);
        let (title, wanted_width) = match page {
            Page::Details => return self.draw_details_page(area, scroll),
            Page::Help if area.width >= two_columns + BOX_EXTRA_WIDTH => ("Keys", two_columns),
            Page::Help => ("Keys", to_i32(HELP_COLUMN_WIDTH)),
            Page::ImportReport(_) => ("Import", PAGE_WIDTH),
        };
        let width = popup_width(area, wanted_width);
        let lines = if let Page::ImportReport(paragraphs) = page {
            paragraphs.iter().flat_map(|paragraph| Text::plain(paragraph).wrapped(to_usize(width))).collect()
        } else {
            self.help_lines(to_usize(width))
        };
        self.draw_scrolled_box(area, width, title, lines.len(), scroll, |range| lines[range].to_vec());
    }

    /// Draws a box for `length` lines, of which `lines_in` supplies those in sight.
    pub(super) fn draw_scrolled_box(
        &mut self,
        area: Area,
        width: i32,
        title: &str,
        length: usize,
        scroll: usize,
        lines_in: impl FnOnce(Range<usize>) -> Vec<Text>,
    ) {
        let inside = self.draw_popup_box(area, width, to_i32(length), title);
        self.layout.max_page_scroll = length.saturating_sub(to_usize(inside.height));
        let scroll = scroll.min(self.layout.max_page_scroll);
        self.put_lines(inside, &lines_in(scroll..length.min(scroll + to_usize(inside.height))));
        let lines_below = self.layout.max_page_scroll - scroll;
        let has_border = area.height > 2;
        if lines_below > 0 && has_border {
            let bottom_border = Area { y: inside.y + inside.height, height: 1, ..inside };
            self.put_right(bottom_border, &Text::new(format!(" ↓ {lines_below} more "), self.theme.accent()));
        }
    }

    /// The four groups of commands, in two columns if they fit.
    fn help_lines(&self, width: usize) -> Vec<Text> {
        let column_width = width.min(HELP_COLUMN_WIDTH);
        let groups = CommandGroup::ALL.map(|group| self.help_for_group(group, column_width));
        if width < 2 * HELP_COLUMN_WIDTH {
            return join_paragraphs(&groups);
        }
        let (left, right) = groups.split_at(groups.len() / 2);
        let (left, right) = (join_paragraphs(left), join_paragraphs(right));
        let mut lines = Vec::new();
        for row in 0..left.len().max(right.len()) {
            let left = left.get(row).cloned().unwrap_or_default();
            let right = right.get(row).cloned().unwrap_or_default();
            let gap = " ".repeat(HELP_COLUMN_WIDTH.saturating_sub(left.width()));
            lines.push(left.and_plain(gap).followed_by(right));
        }
        lines
    }

    fn help_for_group(&self, group: CommandGroup, width: usize) -> Vec<Text> {
        let mut lines = vec![Text::new(group.title(), Theme::BOLD)];
        for info in COMMANDS.iter().filter(|info| info.group == group) {
            let keys = self.app.keymap.keys(info.command).collect::<Vec<_>>().join(" ");
            let description = Text::plain(info.help).wrapped(width.saturating_sub(HELP_KEYS_WIDTH).max(1));
            for (index, line) in description.into_iter().enumerate() {
                let keys = if index == 0 { keys.as_str() } else { "" };
                let keys = format!("{keys:width$} ", width = HELP_KEYS_WIDTH - 1);
                lines.push(Text::new(keys, self.theme.accent()).followed_by(line));
            }
        }
        lines
    }
}
