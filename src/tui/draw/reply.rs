//! The popup in which an invitation is answered.

use super::canvas::Canvas;
use super::popup::popup_width;
use super::text::{Text, wrap_lines};
use crate::calendar::Attendance;
use crate::interchange::{Invitation, MeetingRef};
use crate::schedule::{Occurrence, clashes};
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::dialog::{Preview, ReplyDialog};
use crate::tui::theme::Theme;
use crate::workspace::Route;

const WIDTH: i32 = 60;
const COMMENT_LABEL: &str = "Comment: ";
const MAX_CLASHES: usize = 3;

impl Canvas<'_> {
    pub(super) fn draw_reply_dialog(&mut self, area: Area, dialog: &ReplyDialog) {
        let width = popup_width(area, WIDTH);
        let lines = match self.app.find(&dialog.occurrence) {
            Some(occurrence) => self.reply_lines(dialog, &occurrence),
            None => vec![Text::new("It is no longer in the calendar.", self.theme.danger())],
        };
        let lines = wrap_lines(&lines, to_usize(width));
        let has_comment = dialog.is_typing_comment || !dialog.comment.text().is_empty();
        let comment_rows = i32::from(has_comment);
        let inside = self.draw_popup_box(area, width, to_i32(lines.len()) + comment_rows, "Answer");
        self.put_lines(inside.without_bottom(comment_rows), &lines);
        if has_comment {
            let (label, input) = inside.row(inside.height - 1).split_left(to_i32(COMMENT_LABEL.len()));
            self.put(label, &Text::new(COMMENT_LABEL, self.theme.dim()));
            if dialog.is_typing_comment {
                self.draw_focused_input(input, &dialog.comment, &Preview::default(), "");
            } else {
                self.put(input, &Text::plain(dialog.comment.text()));
            }
        }
    }

    fn reply_lines(&self, dialog: &ReplyDialog, occurrence: &Occurrence<'_>) -> Vec<Text> {
        let when = occurrence.time.in_words(self.view_model.today, self.hours);
        let scope = match &occurrence.entry_ref.series {
            Some(series) if dialog.is_for_series => Text::new("The whole series", self.theme.accent())
                .and_plain(format!(", {}", series.in_words(true))),
            Some(_) => Text::new("Only this one", self.theme.accent()).and_plain(format!(", {when}")),
            None => Text::plain(&when),
        };
        let mut lines = vec![Text::new(&occurrence.entry.title, Theme::BOLD), scope];
        let mut clashing =
            clashes(self.view_model.calendars.iter().copied(), occurrence.time, self.view_model.viewer);
        clashing.retain(|other| !other.is_same(occurrence));
        for other in clashing.iter().take(MAX_CLASHES) {
            let when = other.time.in_words(self.view_model.today, self.hours);
            lines.push(Text::new(format!("Clashes with {}, {when}", other.entry.title), self.theme.danger()));
        }
        let meeting =
            MeetingRef::new(occurrence.entry_ref, occurrence.instance.filter(|_| !dialog.is_for_series));
        let Ok(invitation) = Invitation::of(meeting) else { return lines };
        lines.push(Text::default());
        if invitation.guest.attendance() != Attendance::Waiting {
            lines.push(Text::plain(format!(
                "Your answer so far is {}.",
                invitation.guest.attendance().in_a_word()
            )));
        }
        let organizer = invitation.organizer_label();
        lines.push(Text::plain(match dialog.route {
            Route::Server => format!("The server tells {organizer}."),
            Route::Mail(_) => format!("The answer is mailed to {organizer}."),
        }));
        lines
    }
}
