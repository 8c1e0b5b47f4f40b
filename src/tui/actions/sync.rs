//! The sync commands, the keys of the sync dialog, and what the workers report, which enters at
//! [`App::handle_sync_event`].

use crossterm::event::KeyCode;

use crate::tui::app::{App, Effect, StatusMessage};
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, RowState, SyncDialog, answer_key};
use crate::tui::key::Key;
use crate::tui::sync_status::MemberItem;
use crate::workspace::{Decision, FinishedSync, SyncEvent, SyncItem, SyncRequest};

const NOT_CONNECTED: &str =
    "No calendar is connected to a server; `sundial-tui connect SERVER` connects one.";
const LINES_PER_SCROLL: usize = 3;

impl App {
    pub(super) fn sync_now(&mut self) {
        if !self.sync.is_connected() {
            return self.show_info(NOT_CONNECTED);
        }
        self.effects.extend(self.sync.members.keys().map(|&member| Effect::Sync(member, SyncRequest::Now)));
        let paused_until = self.sync.members.values().filter_map(|sync| sync.paused_until).max();
        if let Some(until) = paused_until.filter(|&until| until > self.now) {
            let time = self.settings.config.hours.spell(self.settings.viewer.wall(until).time());
            self.show_info(format!("The server has asked for a pause, so the sync follows at {time}."));
        }
    }

    pub(super) fn open_sync_dialog(&mut self) {
        if !self.sync.is_connected() {
            return self.show_info(NOT_CONNECTED);
        }
        self.status = None;
        // Another process may have settled them.
        for (&member, sync) in &self.sync.members {
            if sync.standing.items().any(|item| !item.answers().is_empty()) {
                self.effects.push(Effect::Sync(member, SyncRequest::Now));
            }
        }
        self.dialogs.push(Dialog::Sync(SyncDialog::default()));
        self.update_sync_dialog();
    }

    /// Returns whether the dialog is open.
    fn update_sync_dialog(&mut self) -> bool {
        let Some(Dialog::Sync(dialog)) = self.dialogs.last_mut() else { return false };
        dialog.update(self.sync.listed_items());
        self.sync.unseen_notes = 0;
        true
    }

    /// Returns false for a key that means the same as in any list.
    pub(super) fn handle_sync_key(&mut self, key: Key) -> bool {
        let Some(Dialog::Sync(dialog)) = self.dialogs.last_mut() else { return false };
        let is_pressed = |letter| key.code == KeyCode::Char(letter) && key.modifiers.is_empty();
        if let Some(row) = dialog.rows.get_mut(dialog.selected)
            && let Some(&answer) = row.answers().iter().find(|&&answer| is_pressed(answer_key(answer).0))
        {
            row.state = RowState::Answered;
            let decision = Box::new(Decision { item: row.listed.item.clone(), answer });
            self.effects.push(Effect::Sync(row.listed.member, SyncRequest::Decide(decision)));
            return true;
        }
        match self.keymap.command(key) {
            Some(Command::PageForward) => {
                dialog.scroll = (dialog.scroll + LINES_PER_SCROLL).min(self.layout.max_page_scroll);
            }
            Some(Command::PageBack) => dialog.scroll = dialog.scroll.saturating_sub(LINES_PER_SCROLL),
            Some(Command::Sync) => self.sync_now(),
            Some(Command::SyncStatus) => _ = self.dialogs.pop(),
            _ => return false,
        }
        true
    }

    pub(crate) fn handle_sync_event(&mut self, member: usize, event: SyncEvent) {
        let Some(sync) = self.sync.members.get_mut(&member) else { return };
        match event {
            SyncEvent::Started => sync.is_running = true,
            SyncEvent::Progress(progress) => sync.progress = Some(progress),
            SyncEvent::Finished(finished) => self.finish_sync(member, &finished),
        }
    }

    fn finish_sync(&mut self, member: usize, finished: &FinishedSync) {
        let Some(sync) = self.sync.members.get_mut(&member) else { return };
        (sync.is_running, sync.progress) = (false, None);
        let pause = finished.retry_after.and_then(|wait| i32::try_from(wait.as_secs()).ok());
        sync.paused_until = pause.map(|seconds| self.now.plus(seconds.into()));
        if finished.report.error.is_none() {
            sync.synced_at = Some(self.now);
        }
        let is_feed = sync.is_feed;
        let news = sync.standing.absorb(finished);
        for note in news.iter().filter(|item| matches!(item, SyncItem::Note(_))) {
            self.sync.notes.push(MemberItem { member, item: note.clone() });
            self.sync.unseen_notes += 1;
        }
        self.workspace.members[member].learn_own_addresses(&self.settings);
        if is_feed || !finished.report.changes.is_empty() {
            self.reload();
        }
        if let Some(Dialog::Sync(dialog)) = self.dialogs.last_mut() {
            dialog.note_carried_out(member, &finished.carried_out);
        }
        if !self.update_sync_dialog() {
            self.mention(&news);
        }
    }

    /// The status line is left alone while it has an error, or the hints for a dialog.
    fn mention(&mut self, news: &[SyncItem]) {
        let Some((first, others)) = news.split_first() else { return };
        if self.dialogs.is_empty() && !matches!(self.status, Some(StatusMessage::Error(_))) {
            let key = self.keymap.key(Command::SyncStatus);
            let hint = if key.is_empty() { String::new() } else { format!(" ({key} shows it)") };
            let more = if others.is_empty() { String::new() } else { format!(" · {} more", others.len()) };
            self.show_info(format!("Sync{hint}: {first}{more}"));
        }
    }

    pub(in crate::tui) fn unseen_sync_notes(&self) -> &[MemberItem] {
        &self.sync.notes[self.sync.notes.len().saturating_sub(self.sync.unseen_notes)..]
    }

    /// The members whose server lacks a change, and is likely to take it now.
    pub(crate) fn members_worth_a_last_sync(&self) -> Vec<usize> {
        let mut members = Vec::new();
        for (member, sync) in self.sync.two_way_members() {
            if sync.standing.is_behind(self.workspace.members[member].store.calendar())
                && !sync.standing.is_offline_or_failing()
                && sync.paused_until.is_none_or(|until| until <= self.now)
            {
                members.push(member);
            }
        }
        members
    }

    /// The line to print at the end, if a server lacks something.
    pub(crate) fn unsent_remark(&self) -> Option<&'static str> {
        let mut members = self.sync.two_way_members();
        if members
            .any(|(member, sync)| sync.standing.is_behind(self.workspace.members[member].store.calendar()))
        {
            Some("your last changes are not on the server yet; they go with the next sync")
        } else if self.sync.two_way_members().any(|(_, sync)| sync.has_never_been_online()) {
            Some("your last changes may not be on the server yet; they go with the next sync")
        } else if self.sync.open_items().any(|item| !item.answers().is_empty()) {
            Some("some changes wait for your decision; `sundial-tui sync` shows them")
        } else if self.sync.open_items().any(|item| matches!(item, SyncItem::Failure(_))) {
            Some("some changes could not be synced; `sundial-tui sync` says why")
        } else {
            None
        }
    }
}
