//! An edit that the user has asked for on one occurrence, before it is known how much of the series it
//! covers.
//!
//! Once the [`SeriesScope`] is chosen, [`EditRequest::intent`] gives the [`Intent`] that `edit` plans.

use crate::edit::{Action, Intent, Scope, Target};
use crate::schedule::OccurrenceKey;
use crate::syntax::{Record, key};

/// The answer to "this one, following, or all?".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SeriesScope {
    ThisOne,
    /// This occurrence and all later ones, like `RANGE=THISANDFUTURE` (RFC 5545 §3.2.13).
    ThisAndFollowing,
    All,
}

impl SeriesScope {
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::ThisOne => "this one",
            Self::ThisAndFollowing => "following",
            Self::All => "all",
        }
    }
}

/// What the user would call the edit. It words the question and the status message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EditKind {
    /// Any change that is made in the form.
    Change,
    Move,
    /// A move by a fixed step, made with a single key.
    Nudge(NudgeUnit),
    Delete,
    Cancel,
    /// The opposite of `Cancel`.
    Restore,
    /// Marks a todo as done.
    Tick,
    /// The opposite of `Tick`.
    Reopen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NudgeUnit {
    Days,
    Minutes,
}

/// The last nudge, whose scope the next one takes without asking if it is like it.
#[derive(Clone, Debug)]
pub(super) struct LastNudge {
    pub(super) kind: EditKind,
    pub(super) scope: SeriesScope,
    /// What was selected afterwards.
    pub(super) occurrence: Option<OccurrenceKey>,
}

impl LastNudge {
    /// Agreeing to move a whole series by minutes is no agreement to move it by days.
    pub(super) fn scope_for(&self, request: &EditRequest) -> Option<SeriesScope> {
        let is_alike = request.kind == self.kind || self.scope == SeriesScope::ThisOne;
        (is_alike && self.occurrence.as_ref() == Some(&request.occurrence)).then_some(self.scope)
    }
}

impl EditKind {
    /// The verb in the question about the scope.
    pub(super) fn verb(self) -> &'static str {
        match self {
            Self::Change => "Change",
            Self::Move | Self::Nudge(_) => "Move",
            Self::Delete => "Cancel or delete",
            Self::Cancel => "Cancel",
            Self::Restore => "Restore",
            Self::Tick => "Tick",
            Self::Reopen => "Reopen",
        }
    }

    fn past_tense(self, scope: SeriesScope) -> &'static str {
        match self {
            Self::Change => "Changed",
            Self::Move | Self::Nudge(_) => "Moved",
            // Deleting one occurrence of a series writes an override that cancels it.
            Self::Delete if scope == SeriesScope::ThisOne => "Cancelled",
            Self::Delete => "Deleted",
            Self::Cancel => "Cancelled",
            Self::Restore => "Restored",
            Self::Tick => "Ticked",
            Self::Reopen => "Reopened",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct EditRequest {
    pub(super) kind: EditKind,
    pub(super) action: Action,
    pub(super) occurrence: OccurrenceKey,
    /// The occurrence's fields when the edit was asked for. If they have changed since, it is not written.
    pub(super) seen_fields: Record,
    /// The occurrence's title, for messages.
    pub(super) title: String,
    /// The member that holds the entry.
    pub(super) member: usize,
    /// Another member, to which the whole entry moves after the action.
    pub(super) destination: Option<usize>,
}

impl EditRequest {
    /// The scopes that make sense for this edit. There is at least one, and the first is the default.
    pub(super) fn scopes(&self) -> &'static [SeriesScope] {
        let is_one_off = self.occurrence.instance.is_none();
        if is_one_off || self.destination.is_some() {
            return &[SeriesScope::All];
        }
        match &self.action {
            // A single occurrence has no recurrence rule of its own to change.
            Action::Change(patch) if patch.mentions(key::RECURS) => {
                &[SeriesScope::ThisAndFollowing, SeriesScope::All]
            }
            // Servers invite nobody to one occurrence of a series that has no organiser.
            Action::Change(patch) if patch.mentions(key::ORGANIZER) => {
                &[SeriesScope::All, SeriesScope::ThisAndFollowing]
            }
            _ => &[SeriesScope::ThisOne, SeriesScope::ThisAndFollowing, SeriesScope::All],
        }
    }

    pub(super) fn default_scope(&self) -> SeriesScope {
        self.scopes()[0]
    }

    pub(super) fn intent(&self, scope: SeriesScope) -> Intent {
        let scope = match (self.occurrence.instance, scope) {
            (None, _) => Scope::Whole,
            (Some(instance), SeriesScope::ThisOne) => Scope::One(instance),
            (Some(instance), SeriesScope::ThisAndFollowing) => Scope::Following(instance),
            (Some(instance), SeriesScope::All) => Scope::AllRelativeTo(instance),
        };
        Intent::Edit(Target { identity: self.occurrence.identity.clone(), scope }, self.action.clone())
    }

    /// Describes the finished edit, as in "Moved Gym from here on".
    pub(super) fn label(&self, scope: SeriesScope) -> String {
        let suffix = match (self.occurrence.instance, scope) {
            (None, _) | (Some(_), SeriesScope::ThisOne) => "",
            (Some(_), SeriesScope::ThisAndFollowing) => " from here on",
            (Some(_), SeriesScope::All) => ", the whole series",
        };
        format!("{} {}{suffix}", self.kind.past_tense(scope), self.title)
    }

    /// Whether it neither changes a field nor moves the entry to another calendar.
    pub(super) fn is_empty(&self) -> bool {
        self.destination.is_none() && matches!(&self.action, Action::Change(patch) if patch.is_empty())
    }
}
