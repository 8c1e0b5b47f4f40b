//! Text to read and scroll: help, details, an import's report.

use super::Theme;
use super::canvas::{Area, Canvas, cells, count};
use super::text::Text;
use crate::tui::command::{COMMANDS, Section};
use crate::tui::dialog::Page;

const HELP_COLUMN: usize = 53;

impl Canvas<'_> {
    pub(super) fn page(&mut self, area: Area, page: &Page, scroll: usize) {
        let has_two_columns = area.width >= 2 * cells(HELP_COLUMN) + 4;
        let width = Self::inner_width(
            area,
            if matches!(page, Page::Help) {
                cells(HELP_COLUMN) * if has_two_columns { 2 } else { 1 }
            } else {
                72
            },
        );
        let (title, lines) = match page {
            Page::Help => ("Keys", self.help(count(width), has_two_columns)),
            Page::Details => {
                let selected = self.app.cursor.selected(&self.view_model, self.app.view);
                (
                    "Details",
                    selected.map(|selected| self.details(&selected, count(width))).unwrap_or_default(),
                )
            }
            Page::Report(lines) => {
                ("Import", lines.iter().flat_map(|line| Text::plain(line).wrapped(count(width))).collect())
            }
        };
        let inside = self.frame(area, width, cells(lines.len()), title);
        self.layout.most_scroll = lines.len().saturating_sub(count(inside.height));
        let top = scroll.min(self.layout.most_scroll);
        lines.iter().skip(top).zip(inside.rows()).for_each(|(line, row)| _ = self.put(row, line));
        if top < self.layout.most_scroll && area.height > 2 {
            let border = Area { y: inside.y + inside.height, height: 1, ..inside };
            self.put_right(
                border,
                &Text::new(format!(" ↓ {} more ", self.layout.most_scroll - top), self.theme.accent()),
            );
        }
    }

    fn help(&self, width: usize, has_two_columns: bool) -> Vec<Text> {
        const KEYS: usize = 11;
        let section = |section: Section| {
            let mut lines = vec![Text::new(section.title(), Theme::STRONG)];
            for spec in COMMANDS.iter().filter(|spec| spec.section == section) {
                let mut keys = self.app.keymap.keys(spec.command).collect::<Vec<_>>().join(" ");
                for piece in
                    Text::plain(spec.help).wrapped(width.min(HELP_COLUMN).saturating_sub(KEYS).max(1))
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
        let halves: Vec<Vec<Text>> = Section::ALL
            .chunks(2)
            .map(|pair| pair.iter().copied().map(section).collect::<Vec<_>>().join(&Text::default()))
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
