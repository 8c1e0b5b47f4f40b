//! Undoing an edit field by field, for when its line has changed since, as by a download. Enter at
//! [`FieldUndo::of`].

use crate::calendar::{Calendar, Identity};
use crate::edit::{Action, Intent, Outcome, Scope, Target};
use crate::syntax::{Record, Value, key};

/// These mean something only together, so one is not put back if another has changed.
const TIMING: [&str; 8] =
    [key::DATE, key::TIME, key::START, key::END, key::DURATION, key::DUE, key::TZ, key::RECURS];

#[derive(Debug)]
pub(super) struct FieldUndo {
    /// Of the entry after the edit.
    identity: Identity,
    before: Record,
    after: Record,
}

fn fields_of(calendar: &Calendar, identity: &Identity) -> Option<Record> {
    Some(calendar.find(identity)?.fields())
}

impl FieldUndo {
    /// `None` unless the intent has changed the fields of one entry, and no override.
    pub(super) fn of(intent: &Intent, before: &Calendar, outcome: &Outcome) -> Option<Self> {
        let Intent::Edit(Target { identity, scope: Scope::Whole | Scope::AllRelativeTo(_) }, action) = intent
        else {
            return None;
        };
        let touches_overrides = outcome.touched.iter().any(|touched| touched.is_override());
        if touches_overrides || !matches!(action, Action::Change(_) | Action::Shift(_)) {
            return None;
        }
        let (new_identity, _) = outcome.focus.clone()?;
        Some(Self {
            before: fields_of(before, identity)?,
            after: fields_of(&outcome.calendar, &new_identity)?,
            identity: new_identity,
        })
    }

    /// `None` if a field of the edit has changed since, or if the result is not exactly what is wanted.
    pub(super) fn plan(&self, calendar: &Calendar) -> Option<Outcome> {
        let current = fields_of(calendar, &self.identity)?;
        let is_as_left = |name: &str| current.get(name) == self.after.get(name);
        let (mut patch, mut wanted) = (Record::EMPTY, current.clone());
        for field in self.before.fields.iter().chain(&self.after.fields) {
            let name = field.key.as_str();
            let old_value = self.before.get(name);
            if old_value == self.after.get(name) {
                continue;
            }
            if !is_as_left(name) || (TIMING.contains(&name) && !TIMING.into_iter().all(is_as_left)) {
                return None;
            }
            let old_value = old_value.cloned().unwrap_or(Value::Undefined);
            patch.set(name, old_value.clone());
            wanted.set(name, old_value);
        }
        wanted.drop_merge_markers();
        let target = Target { identity: self.identity.clone(), scope: Scope::Whole };
        let outcome = Intent::Edit(target, Action::Change(patch)).plan(calendar).ok()?;
        let (identity, _) = outcome.focus.as_ref()?;
        (fields_of(&outcome.calendar, identity)? == wanted).then_some(outcome)
    }
}
