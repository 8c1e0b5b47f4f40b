//! Answering an invitation. Enter at [`App::open_reply_dialog`] and [`App::handle_reply_key`].
//!
//! An answer is no step of undo, because a message cannot be taken back. The user answers again instead.

use crossterm::event::KeyCode;

use crate::calendar::Attendance;
use crate::interchange::{Invitation, MeetingRef, Rsvp};
use crate::schedule::Occurrence;
use crate::tui::app::{App, Effect};
use crate::tui::dialog::{Dialog, ReplyDialog};
use crate::tui::key::Key;
use crate::tui::line_input::LineInput;
use crate::tui::mailer::MailJob;
use crate::workspace::{AnswerError, Route, SyncRequest};

impl App {
    pub(super) fn open_reply_dialog(&mut self) {
        let dialog = match self.require_editable_selection() {
            Ok(selected) => self.reply_dialog_for(&selected),
            Err(error) => return self.show_error(error),
        };
        match dialog {
            Ok(dialog) => self.dialogs.push(Dialog::Reply(dialog)),
            Err(error) => self.show_error(format!("Cannot answer: {error}")),
        }
    }

    fn reply_dialog_for(&self, selected: &Occurrence<'_>) -> Result<ReplyDialog, AnswerError> {
        let invitation = Invitation::of(MeetingRef::new(selected.entry_ref, selected.instance))?;
        let series =
            selected.instance.and_then(|_| Invitation::of(MeetingRef::new(selected.entry_ref, None)).ok());
        Ok(ReplyDialog {
            occurrence: selected.key(),
            seen_fields: selected.fields(),
            member: self.workspace.index_of(selected.entry_ref.calendar),
            route: self.member_of(selected).route_for(&invitation, &self.settings)?,
            // Once the series has an answer, the next is most likely an exception to it.
            is_for_series: series
                .as_ref()
                .is_some_and(|series| series.guest.attendance() == Attendance::Waiting),
            has_choice_of_scope: series.is_some(),
            comment: LineInput::new(""),
            is_typing_comment: false,
        })
    }

    pub(super) fn handle_reply_key(&mut self, key: Key) {
        let Some(Dialog::Reply(dialog)) = self.dialogs.last_mut() else { return };
        match key.code {
            KeyCode::Enter | KeyCode::Tab if dialog.is_typing_comment => dialog.is_typing_comment = false,
            _ if dialog.is_typing_comment => _ = dialog.comment.handle_key(key),
            KeyCode::Tab | KeyCode::BackTab if dialog.has_choice_of_scope => {
                dialog.is_for_series = !dialog.is_for_series;
            }
            _ if !key.modifiers.is_empty() => {}
            KeyCode::Char('c') if dialog.takes_comment() => dialog.is_typing_comment = true,
            KeyCode::Char('y') => self.answer(Attendance::Accepted),
            KeyCode::Char('n') => self.answer(Attendance::Declined),
            KeyCode::Char('m') => self.answer(Attendance::Tentative),
            KeyCode::Char('q') => _ = self.dialogs.pop(),
            _ => {}
        }
    }

    fn answer(&mut self, attendance: Attendance) {
        self.reload();
        let Some(Dialog::Reply(dialog)) = self.dialogs.pop() else { return };
        let Some(occurrence) = self.find(&dialog.occurrence).filter(|own| own.fields() == dialog.seen_fields)
        else {
            return self.show_error("Not answered: it has just been changed. Look at it, and answer again.");
        };
        let meeting =
            MeetingRef::new(occurrence.entry_ref, occurrence.instance.filter(|_| !dialog.is_for_series));
        let rsvp = Rsvp::new(meeting, attendance, dialog.comment.text());
        let organizer =
            Invitation::of(meeting).map(|invitation| invitation.organizer_label()).unwrap_or_default();
        let scope = if meeting.is_whole_series() { ", the whole series" } else { "" };
        let label = format!("Answered {} to {}{scope}", attendance.in_a_word(), meeting.entry().title);
        match dialog.route {
            Route::Server => {
                self.queue_answer(dialog.member, &rsvp, format!("{label} · the next sync tells {organizer}"))
            }
            Route::Mail(command) => {
                let (calendar, settings) =
                    (self.workspace.members[dialog.member].clone(), self.settings.clone());
                let success = format!("{label} · mailed to {organizer}");
                self.effects.push(Effect::Mail(Box::new(MailJob {
                    calendar,
                    settings,
                    rsvp,
                    command,
                    success,
                })));
                self.show_info(format!("Mailing your answer to {organizer}…"));
            }
        }
    }

    fn queue_answer(&mut self, member: usize, rsvp: &Rsvp, success: String) {
        let result = self.workspace.members[member].queue_answer(rsvp, &self.settings);
        self.calendar_changed(member);
        match result {
            Ok(_) => {
                self.effects.push(Effect::Sync(member, SyncRequest::Now));
                self.show_info(success);
            }
            Err(error) => self.show_error(format!("Not answered: {error}")),
        }
    }
}
