//! Deleting an entry, or some of its occurrences.

use super::draft::Draft;
use super::refusal::Refusal;
use super::scope::Scope;
use crate::calendar::EntryRef;
use crate::syntax::{Record, key};

impl Draft<'_> {
    /// Cancels one occurrence, ends the series before one, or removes the entry with its overrides.
    pub(super) fn delete(&mut self, entry: EntryRef<'_>, scope: Scope) -> Result<(), Refusal> {
        match scope {
            Scope::One(instance) => {
                self.change_occurrence(entry, instance, &Record::EMPTY.with(key::CANCELLED, true))
            }
            Scope::Following(instance) => self.delete_following(entry, instance),
            Scope::Whole | Scope::AllRelativeTo(_) => {
                self.remove(entry.source(), entry.span);
                self.remove_overrides(entry);
                Ok(())
            }
        }
    }
}
