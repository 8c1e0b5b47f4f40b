//! Undoing an edit field by field, for when its line has changed since, as by a download. Enter at
//! [`FieldUndo::of`].

use serde::{Deserialize, Serialize};

use super::draft::{Draft, Outcome};
use super::intent::{Action, Intent, Target};
use super::scope::Scope;
use crate::calendar::{Calendar, Identity};
use crate::syntax::{Record, Value, key, parse_record};

/// These mean something only together, so one is not put back if another has changed.
const TIMING: [&str; 8] =
    [key::DATE, key::TIME, key::START, key::END, key::DURATION, key::DUE, key::TZ, key::RECURS];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FieldUndo {
    before: Version,
    after: Version,
}

/// An entry's identity and effective fields, as they are printed.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Version {
    identity: String,
    fields: String,
}

fn fields_of(calendar: &Calendar, identity: &Identity) -> Option<Record> {
    Some(calendar.find(identity)?.fields())
}

impl Version {
    fn of(calendar: &Calendar, identity: &Identity) -> Option<Self> {
        Some(Self { identity: identity.to_string(), fields: fields_of(calendar, identity)?.to_string() })
    }

    fn read(&self) -> Option<(Identity, Record)> {
        Some((Identity::of_alias(&self.identity), parse_record(&self.fields).ok()?))
    }
}

impl FieldUndo {
    /// `None` unless the intent has changed the fields of one entry, and no override.
    pub(crate) fn of(intent: &Intent, before: &Calendar, outcome: &Outcome) -> Option<Self> {
        let Intent::Edit(Target { identity, scope: Scope::Whole | Scope::AllRelativeTo(_) }, action) = intent
        else {
            return None;
        };
        let touches_overrides = outcome.touched.iter().any(|touched| touched.is_override());
        if touches_overrides || !matches!(action, Action::Change(_) | Action::Shift(_)) {
            return None;
        }
        let (new_identity, _) = outcome.focus.as_ref()?;
        Some(Self {
            before: Version::of(before, identity)?,
            after: Version::of(&outcome.calendar, new_identity)?,
        })
    }

    pub(super) fn old_identity(&self) -> &str {
        &self.before.identity
    }

    pub(super) fn new_identity(&self) -> &str {
        &self.after.identity
    }

    pub(super) fn reversed(&self) -> Self {
        Self { before: self.after.clone(), after: self.before.clone() }
    }

    /// `None` if a field of the edit has changed since, or if the result is not exactly what is wanted.
    /// The change is empty if all those fields have their old values again.
    pub(super) fn plan(&self, calendar: &Calendar) -> Option<Outcome> {
        let ((old_identity, before), (identity, after)) = (self.before.read()?, self.after.read()?);
        let all_names = before.fields.iter().chain(&after.fields).map(|field| field.key.as_str());
        let changed: Vec<&str> = all_names.filter(|name| before.get(name) != after.get(name)).collect();
        let current = fields_of(calendar, &identity).or_else(|| fields_of(calendar, &old_identity))?;
        if changed.iter().all(|name| current.get(name) == before.get(name)) {
            return Draft::new(calendar).finish().ok();
        }
        let is_as_left = |name: &str| current.get(name) == after.get(name);
        let (mut patch, mut wanted) = (Record::EMPTY, current.clone());
        for name in changed {
            if !is_as_left(name) || (TIMING.contains(&name) && !TIMING.into_iter().all(is_as_left)) {
                return None;
            }
            let old_value = before.get(name).cloned().unwrap_or(Value::Undefined);
            patch.set(name, old_value.clone());
            wanted.set(name, old_value);
        }
        wanted.drop_merge_markers();
        let target = Target { identity, scope: Scope::Whole };
        let outcome = Intent::Edit(target, Action::Change(patch)).plan(calendar).ok()?;
        let (identity, _) = outcome.focus.as_ref()?;
        (fields_of(&outcome.calendar, identity)? == wanted).then_some(outcome)
    }
}
