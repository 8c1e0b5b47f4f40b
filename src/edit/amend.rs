//! Changes an entry as a whole, in its own declaration. Enter at [`Draft::amend`].
//!
//! The patch is merged into the entry's effective fields (`patch.rs`). If the entry is a series, its bounds,
//! listed dates and overrides follow its occurrences (`reschedule.rs`). The new fields are then written back
//! in the declaration's own spelling (`restate.rs`).

use chrono::NaiveDateTime;

use super::draft::Draft;
use super::naming::keep_identity;
use super::patch::apply_patch;
use super::refusal::Refusal;
use super::reschedule::{DayMove, Rescheduling};
use crate::calendar::{EntryKind, EntryRef, Identity, check_standalone_entry, split_due, split_start};
use crate::syntax::{Record, Value, key};
use crate::time::DateRange;

/// Where the chosen occurrence is after its series has been amended.
pub(super) struct AmendedOccurrence {
    pub(super) identity: Identity,
    pub(super) instance: NaiveDateTime,
}

impl Draft<'_> {
    /// Merges the patch into the entry.
    ///
    /// `chosen` is the occurrence through which the user changes a series, if any. A `date` in the patch is
    /// then that occurrence's new day, and all others move alike. The result says what the chosen occurrence
    /// has become, if it still exists.
    pub(super) fn amend(
        &mut self,
        entry: EntryRef<'_>,
        chosen: Option<NaiveDateTime>,
        patch: &Record,
    ) -> Result<Option<AmendedOccurrence>, Refusal> {
        let mut patch = patch.clone();
        split_start(&mut patch, &mut Vec::new());
        entry.defaults().fill_in_year(&mut patch);
        let day_move = chosen.and_then(|chosen| take_day_move(entry.kind, &mut patch, chosen));

        let old_fields = entry.fields();
        let mut new_fields = self.absorb_overrides_of_one_off(entry, &old_fields);
        apply_patch(entry.entry(), &mut new_fields, patch, chosen);
        let rescheduling = match &entry.series {
            Some(series) => Some(Rescheduling::plan(entry, series, &mut new_fields, day_move)?),
            None => None,
        };
        let new_entry = check_standalone_entry(entry.kind, new_fields.clone())?;
        keep_identity(entry, &new_entry, &mut new_fields);

        let written_file = self.restate_entry(entry, &old_fields, &new_fields, &new_entry)?;
        if let Some(rescheduling) = &rescheduling {
            rescheduling.move_overrides(entry, &new_fields, self)?;
        } else if new_entry.name() != entry.name() && entry.modified_instances().is_empty() {
            // These overrides have no effect, and would be errors once the name that they use is gone.
            self.remove_overrides(entry);
        }
        self.apply_checked()?;

        let identity = match written_file {
            Some(file) => self.last_written_entry(&file)?,
            None => entry.identity(),
        };
        let new_instance = match (&rescheduling, chosen) {
            (Some(rescheduling), Some(chosen)) => rescheduling.new_instance(chosen),
            _ => None,
        };
        let first_instance =
            new_entry.series.as_ref().and_then(|series| series.instances(DateRange::ALL).next());
        self.focus = Some((identity.clone(), new_instance.or(first_instance)));
        Ok(new_instance.map(|instance| AmendedOccurrence { identity, instance }))
    }

    /// The fields to which the patch applies. If overrides modify a one-off, they are merged into its fields
    /// and removed, since they would otherwise hide the change.
    fn absorb_overrides_of_one_off(&mut self, entry: EntryRef<'_>, old_fields: &Record) -> Record {
        if entry.series.is_some() || entry.modified_instances().is_empty() {
            return old_fields.clone();
        }
        let Some(start) = entry.timing.start() else { return old_fields.clone() };
        let mut fields = entry.occurrence_fields(old_fields, start);
        let names =
            old_fields.fields.iter().filter(|field| matches!(field.key.as_str(), key::NAME | key::ALIAS));
        fields.fields.extend(names.cloned());
        self.remove_overrides(entry);
        fields
    }
}

/// Takes the `date` out of the patch, and returns it as a move of the chosen occurrence.
fn take_day_move(kind: EntryKind, patch: &mut Record, chosen: NaiveDateTime) -> Option<DayMove> {
    if kind == EntryKind::Todo {
        split_due(patch);
    }
    // Merging completes a partial date, such as `date.day: 5`, from the occurrence's own.
    let mut merged = Record::EMPTY.with(key::DATE, chosen.date());
    merged.merge(Record { fields: vec![patch.field(key::DATE)?.clone()] });
    let Value::Date(new_day) = merged.get(key::DATE)?.to_literal_or_clone() else { return None };
    patch.remove(key::DATE);
    Some(DayMove { from: chosen.date(), to: new_day })
}
