//! The state of the sync dialog. Enter at [`SyncDialog::update`].

use crate::tui::sync_status::MemberItem;
use crate::workspace::{Answer, Decision};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowState {
    Open,
    /// The answer is on its way.
    Answered,
    Settled,
    /// A later row has what it has become.
    Outdated,
}

#[derive(Debug)]
pub(crate) struct SyncRow {
    pub(in crate::tui) listed: MemberItem,
    pub(crate) state: RowState,
    pub(crate) carried_out: Option<Answer>,
}

impl SyncRow {
    pub(crate) fn answers(&self) -> &'static [Answer] {
        if self.state == RowState::Open { self.listed.item.answers() } else { &[] }
    }
}

#[derive(Debug, Default)]
pub(crate) struct SyncDialog {
    pub(crate) rows: Vec<SyncRow>,
    pub(crate) selected: usize,
    /// How many lines of the selected row's explanation are scrolled out of sight.
    pub(crate) scroll: usize,
}

impl SyncDialog {
    pub(in crate::tui) fn note_carried_out(&mut self, member: usize, decisions: &[Decision]) {
        for row in self.rows.iter_mut().filter(|row| row.listed.member == member) {
            if let Some(decision) = decisions.iter().find(|decision| decision.item == row.listed.item) {
                row.carried_out = Some(decision.answer);
            }
        }
    }

    /// Rows never move or change their contents, so that a key cannot answer what the user has not read.
    pub(in crate::tui) fn update(&mut self, mut items: Vec<MemberItem>) {
        for row in &mut self.rows {
            let MemberItem { member, item } = &row.listed;
            row.state = if items.contains(&row.listed) {
                RowState::Open
            } else if items.iter().any(|new| new.member == *member && new.item.is_akin_to(item)) {
                RowState::Outdated
            } else {
                RowState::Settled
            };
        }
        items.retain(|item| self.rows.iter().all(|row| row.listed != *item));
        self.rows.extend(items.into_iter().map(|listed| SyncRow {
            listed,
            state: RowState::Open,
            carried_out: None,
        }));
    }
}

/// The key that gives the answer, and its hint.
pub(crate) fn answer_key(answer: Answer) -> (char, &'static str) {
    match answer {
        Answer::KeepMine => ('m', "keep mine"),
        Answer::TakeServers => ('t', "take the server's"),
        Answer::Send => ('s', "send"),
        Answer::AllowDeletions => ('d', "delete them"),
    }
}
