//! What a user can ask for. [`Intent::plan`] is the way into this module for every front.

use super::conflicts::undisputed_entry;
use super::draft::{Draft, Outcome};
use super::leftovers::without_leftovers_in_copies;
use super::new_entry::NewEntry;
use super::refusal::Refusal;
use super::scope::Scope;
use crate::calendar::{Calendar, Identity};
use crate::syntax::Record;

/// A request to change a calendar. It names entries by identity, so it still holds after the files change.
#[derive(Clone, Debug)]
pub(crate) enum Intent {
    Add(NewEntry),
    Edit(Target, Action),
    /// Copies an entry of the given calendar, with its overrides, into the one being edited. The copy has a
    /// new UID.
    Adopt(Calendar, Identity),
}

/// An entry, and which of its occurrences are meant.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub(crate) identity: Identity,
    pub(crate) scope: Scope,
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Merges a patch, as an override would. Moving, restoring and marking as done are all patches.
    Change(Record),
    /// A patch of `date` and `start` that the user gave as a distance, such as "an hour later". The other
    /// occurrences in the scope move by that distance, even if an override has moved the chosen one before.
    Shift(Record),
    /// Deletes the entry, cancels one occurrence, or ends the series before one.
    Remove,
}

impl Intent {
    /// Works out the change, and the calendar that would result. Nothing is written.
    pub(crate) fn plan(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let mut draft = Draft::new(calendar);
        match self {
            Self::Add(new_entry) => draft.add(new_entry)?,
            Self::Adopt(other_calendar, identity) => {
                draft.adopt(other_calendar.find(identity).ok_or(Refusal::EntryNotFound)?)?;
            }
            Self::Edit(target, action) => {
                let entry = undisputed_entry(calendar, target)?;
                let scope = target.scope.normalized(entry)?;
                match action {
                    Action::Change(patch) => draft.change(entry, scope, patch)?,
                    Action::Shift(patch) => draft.shift(entry, scope, patch)?,
                    Action::Remove => draft.delete(entry, scope)?,
                }
                return Ok(without_leftovers_in_copies(entry, draft.finish()?));
            }
        }
        draft.finish()
    }
}
