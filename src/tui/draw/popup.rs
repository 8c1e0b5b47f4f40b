//! Boxes over the view.

use ratatui::style::Style;

use super::canvas::{Area, Canvas, to_i32, to_usize};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::diagnostic::{Problem, counted};
use crate::tui::dialog::{ArchivePicker, Dialog};

impl Canvas<'_> {
    pub(super) fn popup_of(&mut self, dialog: &Dialog, area: Area) {
        match dialog {
            Dialog::Prompt(_) | Dialog::Scope(_) => {}
            Dialog::Form(form) => self.form(area, form),
            Dialog::Page { page, scroll } => self.page(area, page, *scroll),
            Dialog::Problems { selected: index } => self.problems(area, *index),
            Dialog::Calendars { selected: index } => self.calendars(area, *index),
            Dialog::Archive(choice) => self.archive(area, choice),
        }
    }

    /// How wide the inside of a box is that would like that width.
    pub(super) fn inner_width(area: Area, wanted: i32) -> i32 {
        wanted.min(area.width - 4).max(1)
    }

    /// Draws a box around an inside of that size, or as much as fits, and returns the inside.
    pub(super) fn frame(&mut self, area: Area, width: i32, height: i32, title: &str) -> Area {
        let (outer, line) = (area.centred(width + 4, height + 2), self.theme.dim());
        self.fade(area);
        // A margin sets it off from the text around it, of which mere scraps are not worth showing.
        let margin = if area.width - outer.width < 16 { 8 } else { 1 };
        self.fill(Area { x: outer.x - margin, width: outer.width + 2 * margin, ..outer }, " ", Style::new());
        if outer.height < 3 {
            return outer;
        }
        for (row, corners) in [(0, ["╭", "╮"]), (outer.height - 1, ["╰", "╯"])] {
            self.fill(outer.row(row), "─", line);
            self.put(outer.row(row), &Text::new(corners[0], line));
            self.put_right(outer.row(row), &Text::new(corners[1], line));
        }
        self.put(outer.row(0).padded(1), &Text::new(format!(" {title} "), self.theme.accent()));
        let inside = outer.split_top(1).1.split_bottom(1).0;
        self.fill(inside.split_left(1).0, "│", line);
        self.fill(inside.split_right(1).1, "│", line);
        inside.padded(2)
    }

    /// Rows to choose from, scrolled to the selected one.
    fn choices(
        &mut self,
        area: Area,
        total: usize,
        selected: usize,
        row_text: impl Fn(&Self, usize) -> Text,
    ) {
        let top = (selected + 1).saturating_sub(to_usize(area.height));
        for (index, row) in (top..total).zip(area.rows()) {
            let (line, row) = (row_text(self, index), Area { x: row.x - 1, width: row.width + 2, ..row });
            if index == selected {
                self.fill(row, " ", Theme::SELECTED);
            }
            self.put(
                row,
                &if index == selected {
                    Text::plain("▸").then(line).restyled(Theme::SELECTED)
                } else {
                    Text::plain(" ").then(line)
                },
            );
            self.on_click(row, ClickTarget::Choice(index));
        }
    }

    fn calendars(&mut self, area: Area, selected: usize) {
        let members = &self.app.workspace.members;
        let inside = self.frame(area, 56, to_i32(members.len()), "Calendars");
        self.choices(inside, members.len(), selected, |canvas, index| {
            let remark = match (
                members[index].is_shown,
                index == canvas.app.target_member && !members[index].store.is_read_only(),
            ) {
                (false, _) => " · hidden",
                (_, true) => " · new entries go here",
                _ => "",
            };
            Text::new(format!("{} ", index + 1), canvas.theme.dim())
                .then(canvas.calendar_label(&members[index]))
                .and(remark, canvas.theme.dim())
        });
    }

    fn archive(&mut self, area: Area, choice: &ArchivePicker) {
        let inside = self.frame(area, 56, to_i32(choice.rows.len()), "Import which calendars?");
        self.choices(inside, choice.rows.len(), choice.selected, |canvas, index| {
            let (calendar, is_ticked) = (&choice.rows[index].calendar, &choice.rows[index].is_ticked);
            Text::new(format!("{} ", index + 1), canvas.theme.dim())
                .then(Text::plain(format!("[{}] {calendar}", if *is_ticked { 'x' } else { ' ' })))
        });
    }

    fn problems(&mut self, area: Area, selected: usize) {
        let (read_errors, problems) = (&self.app.read_errors, &self.app.problems);
        let total = read_errors.len() + problems.len();
        let (selected, width) = (selected.min(total.saturating_sub(1)), Self::inner_width(area, 100));
        let problem = |index: usize| problems.get(index.checked_sub(read_errors.len())?);
        let explanation = match problem(selected) {
            Some(problem) => self.explanation(problem, to_usize(width)),
            None => Text::plain(
                read_errors.get(selected).map_or("The files have no problems now.", String::as_str),
            )
            .wrapped(to_usize(width)),
        };
        let below = (to_i32(explanation.len()) + 1).max(6).min((area.height - 2) * 2 / 3);
        let inside = self.frame(area, width, to_i32(total).min(14) + below, &counted(total, "problem"));
        let (list, detail) = inside.split_bottom(below);
        self.choices(list, total, selected, |canvas, index| match problem(index) {
            Some(problem) => {
                let (label, style) = if problem.is_error() {
                    ("error ", canvas.theme.danger())
                } else {
                    ("warning ", canvas.theme.dim())
                };
                Text::new(label, style)
                    .and(format!("{}:{} ", problem.source.name, problem.line()), Theme::BOLD)
                    .then(Text::plain(&problem.diagnostic.message))
            }
            None => Text::new("error ", canvas.theme.danger()).then(Text::plain(&read_errors[index])),
        });
        self.fill(detail.row(0), "─", self.theme.dim());
        explanation.iter().zip(detail.rows().skip(1)).for_each(|(line, row)| _ = self.put(row, line));
    }

    /// The line with the spot marked, the cause, and the advice.
    fn explanation(&self, problem: &Problem, width: usize) -> Vec<Text> {
        let (text, spot, _) = problem.excerpt();
        let marked = self.theme.danger().add_modifier(ratatui::style::Modifier::UNDERLINED);
        let excerpt = Text::new(&text[..spot.start], self.theme.dim())
            .and(&text[spot.clone()], marked)
            .and(&text[spot.end..], self.theme.dim());
        let excerpt =
            excerpt.scrolled(Text::plain(&text[..spot.start]).width().saturating_sub(width * 2 / 3));
        let said = std::iter::once(Text::plain(&problem.diagnostic.message)).chain(
            problem
                .diagnostic
                .help
                .iter()
                .map(|help| Text::new("help: ", self.theme.accent()).then(Text::plain(help.to_string()))),
        );
        (!text.is_empty())
            .then_some(excerpt)
            .into_iter()
            .chain(said.flat_map(|line| line.wrapped(width)))
            .collect()
    }
}
