//! Writing the entries of objects into a draft of the calendar, as a person would have. Enter at [`EntryWriter`].

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::calendar::{
    Calendar, Entry, EntryRef, Identity, LineDate, Origin, OriginPart, Override, Signature,
};
use crate::diagnostic::{FileName, Source};
use crate::edit::{Draft, Namer, Outcome, Refusal, alias_for, file_for, month_file, override_defaults};
use crate::interchange::merge::ObjectEntry;
use crate::syntax::{Record, Value, compose, compose_override, key};

/// An `override` in one of the calendar's files.
pub(crate) type DeclaredOverride<'c> = (&'c Arc<Source>, &'c Override);

/// A declaration that is yet to be written.
struct NewLine {
    file: FileName,
    date: Option<LineDate>,
    text: String,
}

pub(crate) struct EntryWriter<'c> {
    calendar: &'c Calendar,
    draft: Draft<'c>,
    namer: Namer,
    new_lines: Vec<NewLine>,
    /// Of every entry. A second with the same needs a name, or the two UIDs would depend on their order.
    signatures: FxHashSet<Signature<'static>>,
    omits_derived_origins: bool,
}

impl<'c> EntryWriter<'c> {
    pub(crate) fn new(calendar: &'c Calendar) -> Self {
        let signatures = calendar.entries().map(|entry_ref| Signature::of(&entry_ref).into_owned()).collect();
        Self {
            calendar,
            draft: Draft::new(calendar),
            namer: Namer::default(),
            new_lines: Vec::new(),
            signatures,
            omits_derived_origins: false,
        }
    }

    /// Gives no `origin` to a new entry whose derived UID is that origin. Another machine has uploaded such an
    /// entry from a line without one, and git is to find the two lines equal.
    pub(crate) fn omitting_derived_origins(self) -> Self {
        Self { omits_derived_origins: true, ..self }
    }

    fn is_derived(&self, origin: &Origin, entry: &Entry, name: Option<&str>) -> bool {
        let identity = match name {
            Some(name) => Identity::Name(name.into()),
            None => Identity::Signature { signature: Signature::of(entry).into_owned(), duplicate_number: 1 },
        };
        origin.part == OriginPart::WHOLE
            && origin.uid.as_str().parse() == Ok(identity.uid(self.calendar.header.id))
    }

    /// The declarations of the overrides that `entry` has. It is `entry_ref`, or a half of it.
    pub(crate) fn declarations_of(entry: &ObjectEntry, entry_ref: EntryRef<'c>) -> Vec<DeclaredOverride<'c>> {
        let selectors: FxHashSet<_> = entry.overrides.iter().map(|&(selector, _)| selector).collect();
        entry_ref.overrides().filter(|(_, declared)| selectors.contains(&declared.selector)).collect()
    }

    /// Adds the entry. Each of `declared` is rewritten as the override at the same index of `new.overrides`, and
    /// the remaining overrides get new lines. Only the later half of a split has any that are declared.
    pub(crate) fn add(
        &mut self,
        new: &ObjectEntry,
        origin: Option<&Origin>,
        declared: &[DeclaredOverride<'c>],
    ) -> Result<(), Refusal> {
        let (entry, kind) = (&new.entry, new.entry.kind);
        let has_duplicate = !self.signatures.insert(Signature::of(entry).into_owned());
        let name = (entry.series.is_some() || has_duplicate)
            .then(|| self.namer.for_title(&entry.title, self.calendar));
        let mut written = new.fields.clone().without(&[key::ALIAS, key::ORIGIN, key::ORIGIN_PART]);
        written.set_some(key::NAME, name.as_deref().map(|name| Value::Name(name.into())));
        if let Some(origin) = origin
            && !(self.omits_derived_origins && self.is_derived(origin, entry, name.as_deref()))
        {
            origin.write_into(&mut written);
        }
        let (file, effective_fields) =
            (file_for(entry), self.calendar.header.defaults.complete(kind, &written));
        written.remove(key::TZ);
        override_defaults(kind, &mut written, &effective_fields, self.calendar.defaults_in(&file));
        self.new_lines.push(NewLine {
            file,
            date: LineDate::of_entry(entry),
            text: compose(kind.keyword(), written),
        });
        self.write_overrides(name.as_deref().unwrap_or_default(), new, declared)
    }

    /// Makes the entry into `after`, changing only what differs. `origin` is given if it is to change.
    pub(crate) fn update(
        &mut self,
        entry_ref: EntryRef<'c>,
        after: &ObjectEntry,
        origin: Option<&Origin>,
        declared: &[DeclaredOverride<'c>],
        is_own_export: bool,
    ) -> Result<(), Refusal> {
        let (before, mut effective_fields, entry) = (entry_ref.fields(), after.fields.clone(), &after.entry);
        if let Some(origin) = origin {
            origin.write_into(&mut effective_fields);
        }
        let mut name = entry_ref.name().map(str::to_owned);
        let needs_name =
            entry.series.is_some() && (entry_ref.series.is_none() || !after.overrides.is_empty());
        if name.is_none() && needs_name {
            name = Some(self.namer.for_title(&entry.title, self.calendar));
            effective_fields.set_some(key::NAME, name.as_deref().map(|name| Value::Name(name.into())));
        }
        // An alias keeps the derived UID: that of our own export, since the sender knows it, and that of any series.
        let would_change_uid =
            entry_ref.name().is_none() && (needs_name || Signature::of(entry) != Signature::of(&entry_ref));
        if would_change_uid && !effective_fields.has(key::ALIAS) && (is_own_export || entry.series.is_some())
        {
            effective_fields.set(key::ALIAS, alias_for(&entry_ref.identity()));
        }
        if effective_fields != before {
            self.draft.restate_entry(entry_ref, &before, &effective_fields, entry)?;
        }
        self.write_overrides(name.as_deref().unwrap_or_default(), after, declared)
    }

    /// The user did not ask for this, so comments stay.
    pub(crate) fn remove(&mut self, entry_ref: Option<EntryRef<'c>>, overrides: &[DeclaredOverride<'c>]) {
        if let Some(entry_ref) = entry_ref {
            self.draft.remove_keeping_comment(entry_ref.source(), entry_ref.span);
        }
        for (source, declared) in overrides {
            self.draft.remove_keeping_comment(source, declared.span);
        }
    }

    fn write_overrides(
        &mut self,
        name: &str,
        entry: &ObjectEntry,
        declared: &[DeclaredOverride<'c>],
    ) -> Result<(), Refusal> {
        let mut declared = declared.iter();
        for (selector, patch) in &entry.overrides {
            match declared.next() {
                Some((_, held)) if held.patch == *patch && held.name == name => {}
                Some((source, held)) => self.draft.restate_named_override(name, source, held, patch)?,
                None if *patch == Record::EMPTY => {}
                None => self.new_lines.push(NewLine {
                    file: month_file(selector.date()),
                    date: Some(LineDate::of_override(*selector)),
                    text: compose_override(name, *selector, patch),
                }),
            }
        }
        Ok(())
    }

    /// Writes the new lines in the order of their dates, those without one last.
    pub(crate) fn finish(mut self) -> Result<Outcome, Refusal> {
        self.new_lines.sort_by_key(|line| (line.date.is_none(), line.date.map(LineDate::sort_key)));
        for line in self.new_lines {
            self.draft.insert_by_date(&line.file, &line.text, line.date);
        }
        self.draft.finish()
    }
}
