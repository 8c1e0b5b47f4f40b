//! The bottom of the screen. Its last line has the status message, or else the key hints. Above that is the
//! open prompt or question, or else the active filter.

use super::canvas::Canvas;
use super::text::Text;
use crate::tui::app::StatusMessage;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::dialog::Dialog;
use crate::tui::theme::Theme;

const MAX_ERROR_LINES: usize = 3;

impl Canvas<'_> {
    /// Returns the area above the footer.
    pub(super) fn draw_footer(&mut self, area: Area) -> Area {
        self.layout.status_width = to_usize(area.padded(1).width);
        let rest = self.draw_status_or_hints(area);
        match (self.app.dialogs.last(), &self.app.filter) {
            (Some(Dialog::Prompt(prompt)), _) => self.draw_prompt(rest, prompt),
            (Some(Dialog::Scope(request)), _) => self.draw_scope_question(rest, request),
            (Some(Dialog::Discard { .. }), _) => {
                let (above, row) = rest.split_bottom(1);
                self.put(row.padded(1), &Text::new("Discard what you have typed?", self.theme.accent()));
                above
            }
            (None, Some(filter)) => {
                let (above, row) = rest.split_bottom(1);
                self.put(row.padded(1), &Text::new("filter › ", self.theme.accent()).and_plain(&filter.text));
                above
            }
            _ => rest,
        }
    }

    fn draw_status_or_hints(&mut self, area: Area) -> Area {
        if area.height <= 1 {
            // The only row goes to the view or the prompt.
            return area;
        }
        let lines = match &self.app.status {
            Some(StatusMessage::Info(text)) => vec![Text::new(text, Theme::BOLD)],
            Some(StatusMessage::Error(text)) => {
                let mut lines =
                    Text::new(text, self.theme.bold_danger()).wrapped(to_usize(area.width - 2).max(1));
                lines.truncate(MAX_ERROR_LINES);
                lines
            }
            None => {
                let (rest, row) = area.split_bottom(1);
                self.draw_hints(row.padded(1));
                return rest;
            }
        };
        let (rest, rows) = area.split_bottom(to_i32(lines.len()));
        self.put_lines(rows.padded(1), &lines);
        rest
    }
}
