//! The key hints on the bottom line, which show what is most useful just now. The entry point is
//! [`Canvas::draw_hints`].

use super::canvas::Canvas;
use super::text::Text;
use crate::schedule::Occurrence;
use crate::tui::actions::SETTLEMENTS;
use crate::tui::area::{Area, to_i32};
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, LinkAction, Page, PromptKind, ReplyDialog, SyncDialog, answer_key};
use crate::tui::edit_request::{EditRequest, SeriesScope};
use crate::tui::frame_layout::ClickTarget;
use crate::workspace::View;

const MIN_WIDTH_FOR_HINTS_BESIDE_ANSWERS: i32 = 50;

struct KeyHint {
    key: String,
    label: &'static str,
    /// What a click on the hint runs. The keys of dialogs are not commands.
    command: Option<Command>,
}

/// A hint for a key of a dialog, which cannot be configured.
fn dialog_hint(key: &str, label: &'static str) -> KeyHint {
    KeyHint { key: key.to_owned(), label, command: None }
}

fn dialog_hints(keys_and_labels: &[(&str, &'static str)]) -> Vec<KeyHint> {
    keys_and_labels.iter().map(|&(key, label)| dialog_hint(key, label)).collect()
}

impl Canvas<'_> {
    pub(super) fn draw_hints(&mut self, row: Area) {
        // Each hint ends in two spaces, and those of the last one need not fit.
        let mut rest = Area { width: row.width + 2, ..row };
        let mut hints = self.current_hints();
        hints.retain(|hint| !hint.key.is_empty());
        let mut texts: Vec<Text> = hints.iter().map(|hint| self.hint_text(hint)).collect();
        // The last hint is for help or for leaving the dialog, so those before it are dropped first.
        while hints.len() > 1 && to_i32(texts.iter().map(Text::width).sum()) > rest.width {
            let last_but_one = hints.len() - 2;
            hints.remove(last_but_one);
            texts.remove(last_but_one);
        }
        for (hint, text) in hints.iter().zip(&texts) {
            if let Some(command) = hint.command {
                self.on_click(rest.left(to_i32(text.width())), ClickTarget::Command(command));
            }
            rest = self.put(rest, text);
        }
    }

    fn hint_text(&self, hint: &KeyHint) -> Text {
        Text::new(&hint.key, self.theme.accent()).and(format!(" {}  ", hint.label), self.theme.dim())
    }

    fn current_hints(&self) -> Vec<KeyHint> {
        let Some(dialog) = self.app.dialogs.last() else {
            return self.command_hints(&self.useful_commands());
        };
        match dialog {
            Dialog::Prompt(prompt) => self.prompt_hints(&prompt.kind),
            Dialog::Form(_) => dialog_hints(&[("Enter", "save"), ("Tab", "next field"), ("Esc", "cancel")]),
            Dialog::Scope(request) => self.scope_hints(request),
            Dialog::Discard { is_quitting } => dialog_hints(&[
                ("y", if *is_quitting { "discard and quit" } else { "discard" }),
                ("n", "go on editing"),
            ]),
            Dialog::Page { page: Page::Details, .. } => {
                let mut hints = self.command_hints(&self.reading_commands());
                if self.can_edit_selection() {
                    hints.extend(self.command_hints(&[
                        Command::Edit,
                        Command::Move,
                        Command::Delete,
                        Command::Editor,
                    ]));
                }
                hints.push(dialog_hint("Esc", "close"));
                hints
            }
            Dialog::Page { .. } => dialog_hints(&[("↑↓", "scroll"), ("Esc", "close")]),
            Dialog::Problems { .. } => {
                let answers = SETTLEMENTS.iter().filter(|_| self.app.selected_conflict().is_some());
                let mut hints: Vec<_> =
                    answers.map(|(key, label, _)| dialog_hint(&key.to_string(), label)).collect();
                hints.extend(dialog_hints(&[
                    ("Enter", "open in the editor"),
                    ("↑↓", "choose"),
                    ("Esc", "close"),
                ]));
                hints
            }
            Dialog::Links(chooser) => {
                let (chosen, other) = match chooser.action {
                    LinkAction::Open => ("open", Command::CopyLink),
                    LinkAction::Copy => ("copy", Command::OpenLink),
                };
                let mut hints = dialog_hints(&[("Enter", chosen)]);
                hints.extend(self.command_hints(&[other]));
                hints.extend(dialog_hints(&[("↑↓", "choose"), ("Esc", "close")]));
                hints
            }
            Dialog::Sync(dialog) => self.sync_hints(dialog),
            Dialog::Reply(dialog) => reply_hints(dialog),
            Dialog::Archive(_) => {
                dialog_hints(&[("Enter", "import"), ("Space", "tick"), ("a", "tick all"), ("Esc", "back")])
            }
            Dialog::Calendars { .. } => {
                dialog_hints(&[("Space", "show/hide"), ("w", "write here"), ("Esc", "close")])
            }
        }
    }

    fn sync_hints(&self, dialog: &SyncDialog) -> Vec<KeyHint> {
        let mut hints = Vec::new();
        for &answer in dialog.rows.get(dialog.selected).map_or(&[][..], |row| row.answers()) {
            let (key, label) = answer_key(answer);
            hints.push(dialog_hint(&key.to_string(), label));
        }
        // In a narrow window the other hints would push out one of the answers.
        if hints.len() > 1 && self.screen_width() < MIN_WIDTH_FOR_HINTS_BESIDE_ANSWERS {
            return hints;
        }
        if dialog.rows.len() > 1 {
            hints.push(dialog_hint("↑↓", "choose"));
        }
        hints.extend(self.command_hints(&[Command::Sync]));
        hints.push(dialog_hint("Esc", "close"));
        hints
    }

    fn prompt_hints(&self, kind: &PromptKind) -> Vec<KeyHint> {
        let can_choose_calendar = self.app.has_other_writable_member(self.app.target_member);
        let mut hints = match kind {
            PromptKind::Add | PromptKind::Copy(_) if can_choose_calendar => {
                dialog_hints(&[("Enter", "write"), ("Tab", "calendar"), ("↑", "history")])
            }
            PromptKind::Search { .. } => dialog_hints(&[("Enter", "go there"), ("↑↓", "choose")]),
            PromptKind::Import { .. } if can_choose_calendar => {
                dialog_hints(&[("Enter", "import"), ("Tab", "complete"), ("Shift-Tab", "calendar")])
            }
            PromptKind::Export { .. } | PromptKind::Import { .. } => {
                dialog_hints(&[("Enter", "go ahead"), ("Tab", "complete")])
            }
            _ => dialog_hints(&[("Enter", "go ahead"), ("↑", "history")]),
        };
        hints.push(dialog_hint("Esc", "cancel"));
        hints
    }

    fn scope_hints(&self, request: &EditRequest) -> Vec<KeyHint> {
        let mut hints = Vec::new();
        for &scope in request.scopes() {
            let letter = match scope {
                SeriesScope::ThisOne => "o",
                SeriesScope::ThisAndFollowing => "f",
                SeriesScope::All => "a",
            };
            hints.push(dialog_hint(
                if scope == request.default_scope() { "Enter" } else { letter },
                scope.label(),
            ));
        }
        // In a narrow window this hint would push out one of the answers.
        if self.screen_width() >= MIN_WIDTH_FOR_HINTS_BESIDE_ANSWERS {
            hints.push(dialog_hint("Esc", "back"));
        }
        hints
    }

    fn command_hints(&self, commands: &[Command]) -> Vec<KeyHint> {
        let selected = self.selected();
        let hint = |&command: &Command| KeyHint {
            key: self.app.keymap.key(command),
            label: self.command_label(command, selected),
            command: Some(command),
        };
        commands.iter().map(hint).collect()
    }

    /// Says what the command would do just now, where that differs from its usual hint.
    fn command_label(&self, command: Command, selected: Option<Occurrence<'_>>) -> &'static str {
        match (command, selected) {
            (Command::Delete, Some(selected))
                if selected.entry.is_cancelled && !selected.entry_ref.is_cancelled =>
            {
                "restore"
            }
            (Command::Delete, Some(selected)) if selected.instance.is_some() => "cancel",
            (Command::Open, _) if self.app.view == View::Month => "open day",
            (Command::OpenLink, _) if matches!(self.app.dialogs.last(), Some(Dialog::Links(_))) => "open",
            (Command::Back, _) if self.app.alerts.is_empty() => "show all",
            (Command::Back, _) => "dismiss",
            _ => command.info().hint,
        }
    }

    fn can_edit_selection(&self) -> bool {
        self.selected().is_some_and(|selected| {
            !self.app.member_of(&selected).store.is_read_only()
                && selected.entry_ref.conflict_mark().is_none()
        })
    }

    fn is_meeting_selected(&self) -> bool {
        self.app.selected_details().is_some_and(|details| details.meeting_link.is_some())
    }

    /// What the details page offers beside editing.
    fn reading_commands(&self) -> Vec<Command> {
        let Some(details) = self.app.selected_details() else { return Vec::new() };
        let is_meeting = details.meeting_link.is_some();
        let is_invitation = self.selected().is_some_and(|selected| selected.can_be_answered());
        let candidates = [
            (Command::OpenLink, is_meeting),
            (Command::Reply, is_invitation && self.can_edit_selection()),
            (Command::Guests, details.has_guests()),
            (Command::Links, details.links.len() > usize::from(is_meeting)),
            (Command::CopyLink, !details.links.is_empty()),
            (Command::Bookkeeping, details.has_bookkeeping()),
        ];
        candidates.into_iter().filter(|&(_, applies)| applies).map(|(command, _)| command).collect()
    }

    /// The commands that apply while no dialog is open, the most useful first.
    fn useful_commands(&self) -> Vec<Command> {
        let app = self.app;
        let selected = self.selected();
        let can_edit = self.can_edit_selection();
        let candidates = [
            (Command::OpenLink, app.ringing_link().is_some() || self.is_meeting_selected()),
            (Command::Snooze, !app.alerts.is_empty()),
            (Command::Back, !app.alerts.is_empty() || app.filter.is_some()),
            (Command::SyncStatus, app.sync.needs_attention()),
            (Command::Reply, can_edit && selected.is_some_and(|selected| selected.awaits_answer())),
            (Command::Add, !app.target().store.is_read_only()),
            (Command::Tick, can_edit && selected.is_some_and(|selected| selected.is_todo())),
            (Command::Edit, can_edit),
            (Command::Delete, can_edit),
            (Command::Move, can_edit),
            (Command::Open, selected.is_some() || app.view == View::Month),
            (Command::Undo, app.history.can_undo()),
            (Command::Problems, !app.problems.is_empty()),
            (Command::Today, app.cursor.day != self.view_model.today && app.view != View::Todos),
            (Command::Next, app.view == View::Month),
            (Command::Search, true),
            (Command::Sync, app.sync.is_connected()),
            (Command::GoTo, true),
            (Command::Filter, true),
            (Command::Calendars, app.workspace.members.len() > 1),
            (Command::Quit, true),
            (Command::Help, true),
        ];
        candidates.into_iter().filter(|&(_, applies)| applies).map(|(command, _)| command).collect()
    }
}

fn reply_hints(dialog: &ReplyDialog) -> Vec<KeyHint> {
    if dialog.is_typing_comment {
        return dialog_hints(&[("Enter", "done"), ("Esc", "cancel")]);
    }
    let mut hints = dialog_hints(&[("y", "yes"), ("n", "no"), ("m", "maybe")]);
    if dialog.has_choice_of_scope {
        hints.push(dialog_hint("Tab", if dialog.is_for_series { "only this one" } else { "whole series" }));
    }
    if dialog.takes_comment() {
        hints.push(dialog_hint("c", "comment"));
    }
    hints.push(dialog_hint("Esc", "cancel"));
    hints
}
