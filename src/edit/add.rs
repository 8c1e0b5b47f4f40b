//! Adding declarations to a draft: a new entry, or a copy of one from another calendar.

use super::draft::Draft;
use super::naming::Namer;
use super::new_entry::{NewDeclaration, NewEntry, place_fields};
use super::placement::month_file;
use super::refusal::Refusal;
use crate::calendar::{EntryRef, LineDate};
use crate::syntax::{Record, Value, compose_override, key};
use crate::time::DateRange;

impl Draft<'_> {
    pub(super) fn add(&mut self, new_entry: &NewEntry) -> Result<(), Refusal> {
        self.insert_and_focus(&new_entry.to_declaration(&self.calendar())?)
    }

    /// Copies an entry of another calendar, with its overrides. If its name is taken here, it gets a number.
    pub(super) fn adopt(&mut self, entry: EntryRef<'_>) -> Result<(), Refusal> {
        let calendar = self.calendar();
        let name = entry.name().map(|name| {
            if calendar.is_name_taken(name) { Namer::next_numbered(name, &calendar) } else { name.to_owned() }
        });
        let mut effective = entry.fields().without(&[key::ALIAS]);
        effective.set_some(key::NAME, name.as_deref().map(|name| Value::Name(name.into())));
        // Starting with no written fields, only those are written that this calendar's defaults do not
        // supply.
        self.insert_and_focus(&place_fields(entry.kind, Record::EMPTY, effective, &calendar)?)?;
        for (_, declared) in entry.overrides() {
            let text =
                compose_override(name.as_deref().unwrap_or_default(), declared.selector, &declared.patch);
            let date = LineDate::of_override(declared.selector);
            self.insert_by_date(&month_file(date.day), &text, Some(date));
        }
        Ok(())
    }

    fn insert_and_focus(&mut self, placed: &NewDeclaration) -> Result<(), Refusal> {
        self.insert_by_date(&placed.file, &placed.text, placed.entry.as_ref().and_then(LineDate::of_entry));
        self.apply_checked()?;
        if let Some(entry) = &placed.entry {
            let first_instance =
                entry.series.as_ref().and_then(|series| series.instances(DateRange::ALL).next());
            self.focus = Some((self.last_written_entry(&placed.file)?, first_instance));
        }
        Ok(())
    }
}
