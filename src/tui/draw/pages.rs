//! Text to read and scroll: help, details, an import's report.

use super::Theme;
use super::canvas::{Area, Canvas, to_i32, to_usize};
use super::text::Text;
use crate::tui::command::{COMMANDS, CommandGroup};
use crate::tui::dialog::Page;

const HELP_COLUMN: usize = 53;

impl Canvas<'_> {
    pub(super) fn page(&mut self, area: Area, page: &Page, scroll: usize) {
        let has_two_columns = area.width >= 2 * to_i32(HELP_COLUMN) + 4;
        let width = Self::inner_width(
            area,
            if matches!(page, Page::Help) {
                to_i32(HELP_COLUMN) * if has_two_columns { 2 } else { 1 }
            } else {
                72
            },
        );
        let (title, lines) = match page {
            Page::Help => ("Keys", self.help(to_usize(width), has_two_columns)),
            Page::Details => {
                let selected = self.app.cursor.selected(&self.view_model, self.app.view);
                (
                    "Details",
                    selected.map(|selected| self.details(&selected, to_usize(width))).unwrap_or_default(),
                )
            }
            Page::ImportReport(lines) => {
                ("Import", lines.iter().flat_map(|line| Text::plain(line).wrapped(to_usize(width))).collect())
            }
        };
        let inside = self.frame(area, width, to_i32(lines.len()), title);
        self.layout.max_scroll = lines.len().saturating_sub(to_usize(inside.height));
        let top = scroll.min(self.layout.max_scroll);
        lines.iter().skip(top).zip(inside.rows()).for_each(|(line, row)| _ = self.put(row, line));
        if top < self.layout.max_scroll && area.height > 2 {
            let border = Area { y: inside.y + inside.height, height: 1, ..inside };
            self.put_right(
                border,
                &Text::new(format!(" ↓ {} more ", self.layout.max_scroll - top), self.theme.accent()),
            );
        }
    }

    fn help(&self, width: usize, has_two_columns: bool) -> Vec<Text> {
        const KEYS: usize = 11;
        let group = |group: CommandGroup| {
            let mut lines = vec![Text::new(group.title(), Theme::BOLD)];
            for info in COMMANDS.iter().filter(|info| info.group == group) {
                let mut keys = self.app.keymap.keys(info.command).collect::<Vec<_>>().join(" ");
                for piece in
                    Text::plain(info.help).wrapped(width.min(HELP_COLUMN).saturating_sub(KEYS).max(1))
                {
                    lines.push(
                        Text::new(
                            format!("{:1$} ", std::mem::take(&mut keys), KEYS - 1),
                            self.theme.accent(),
                        )
                        .then(piece),
                    );
                }
            }
            lines
        };
        let halves: Vec<Vec<Text>> = CommandGroup::ALL
            .chunks(2)
            .map(|pair| pair.iter().copied().map(group).collect::<Vec<_>>().join(&Text::default()))
            .collect();
        if !has_two_columns {
            return halves.join(&Text::default());
        }
        let side_by_side = |row: usize| {
            let cell = |half: &Vec<Text>| half.get(row).cloned().unwrap_or_default();
            let left = cell(&halves[0]);
            let gap = " ".repeat(HELP_COLUMN.saturating_sub(left.width()));
            left.then(Text::plain(gap)).then(cell(&halves[1]))
        };
        (0..halves.iter().map(Vec::len).max().unwrap_or(0)).map(side_by_side).collect()
    }
}
