use chrono::NaiveDateTime;

use super::{Draft, NewEntry, Outcome, Refusal};
use crate::calendar::{Calendar, EntryRef, Identity, InstanceSelector};
use crate::syntax::{Record, Value};
use crate::time::DateRange;

/// How much of an entry an action concerns. An instance is an original start, on the entry's own clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The entry as it is declared.
    Whole,
    One(NaiveDateTime),
    Following(NaiveDateTime),
    /// The whole series, by way of one occurrence: a new `date` for it moves every other likewise.
    AllLike(NaiveDateTime),
}

#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub(crate) identity: Identity,
    pub(crate) scope: Scope,
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Merges the record, as an override would. Moving, restoring and ticking are all this.
    Change(Record),
    /// A change of `date` and `start` that was said as a step, which is what the rest of a series then takes.
    Shift(Record),
    /// Deletes the entry, cancels one occurrence, or ends the series before one.
    Remove,
}

/// What a user asks for. It names entries by identity, so it still holds after the files have changed.
#[derive(Clone, Debug)]
pub(crate) enum Intent {
    Add(NewEntry),
    Edit(Target, Action),
    /// Takes over an entry of another calendar, with its overrides. There it gets a new UID.
    Adopt(Calendar, Identity),
}

impl Intent {
    pub(crate) fn plan(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let mut draft = Draft::new(calendar);
        match self {
            Self::Add(entry) => draft.add(entry)?,
            Self::Adopt(other, identity) => draft.adopt(find(other, identity)?)?,
            Self::Edit(target, action) => {
                let item = find(calendar, &target.identity)?;
                let scope = target.scope.simplified(item)?;
                match action {
                    Action::Change(patch) => draft.change(item, scope, patch)?,
                    Action::Shift(patch) => draft.shift(item, scope, patch)?,
                    Action::Remove => draft.delete(item, scope)?,
                }
            }
        }
        draft.finish()
    }
}

pub(super) fn find<'a>(calendar: &'a Calendar, identity: &Identity) -> Result<EntryRef<'a>, Refusal> {
    calendar.find(identity).ok_or_else(|| {
        Refusal::Because("the entry is no longer in the calendar: its file has changed".to_owned())
    })
}

impl Scope {
    /// Any part of a one-off is all of it, and so is all from a series' first. Refuses an instance that is none.
    pub(crate) fn simplified(self, item: EntryRef<'_>) -> Result<Scope, Refusal> {
        let (Scope::One(instance) | Scope::Following(instance) | Scope::AllLike(instance)) = self else {
            return Ok(self);
        };
        let Some(series) = &item.series else { return Ok(Scope::Whole) };
        if series.selected(InstanceSelector::DateTime(instance)).next().is_none() {
            return Refusal::because(format!(
                "the series has no occurrence on {}",
                Value::dated(instance.date(), item.timing.time.map(|_| instance.time()))
            ));
        }
        let is_first = series.instances(DateRange::ALL).next() == Some(instance);
        Ok(if is_first && self == Scope::Following(instance) { Scope::AllLike(instance) } else { self })
    }
}
