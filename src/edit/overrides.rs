//! Writing, rewriting and removing `override` declarations. [`Draft::change_occurrence`] changes one
//! occurrence of a series, as a component with a RECURRENCE-ID does in iCalendar (RFC 5545, section 3.8.4.4).

use chrono::NaiveDateTime;

use super::draft::Draft;
use super::lines::{contains_comment, is_comment, line_end, newline, with_padding};
use super::placement::month_file;
use super::refusal::Refusal;
use super::rewrite::{retarget, rewrite};
use crate::calendar::{
    EntryKind, EntryRef, InstanceSelector, LineDate, Override, check_standalone_entry, fold_literals,
    merge_override, occurrence_base, split_due, split_start,
};
use crate::diagnostic::{Source, Span};
use crate::syntax::{Record, Value, compose_override, key, parse_declaration};

impl Draft<'_> {
    /// Merges the patch into the occurrence's last override, or writes a new one.
    pub(super) fn change_occurrence(
        &mut self,
        entry: EntryRef<'_>,
        instance: NaiveDateTime,
        patch: &Record,
    ) -> Result<(), Refusal> {
        self.focus = Some((entry.identity(), Some(instance)));
        let selector = match &entry.series {
            Some(series) => series.selector_for(instance),
            None => InstanceSelector::Date(instance.date()),
        };
        let mut overrides: Vec<_> = entry.overrides_of(instance).collect();
        // An override that also covers other occurrences of the day must stay as it is.
        let editable = overrides.pop_if(|(_, last)| {
            last.selector == selector || matches!(last.selector, InstanceSelector::DateTime(_))
        });
        let mut base = OverrideBase {
            kind: entry.kind,
            fields: occurrence_base(&entry.fields(), entry.entry(), instance),
        };
        for (_, earlier) in &overrides {
            merge_override(entry.kind, &mut base.fields, earlier.patch.clone());
        }

        if let Some((source, declared)) = editable {
            let written = parse_declaration(declared.span.text(source.text()))?.into_record(&mut Vec::new());
            let wanted = base.combine(written, patch.clone());
            return self.restate_named_override(&declared.name, source, declared, &wanted);
        }
        let wanted = base.combine(Record::EMPTY, patch.clone());
        if wanted.is_empty() {
            return Ok(());
        }
        let name = self.ensure_name(entry)?;
        // Overrides apply in the order of their files' names, and the new one must apply last.
        let mut file = month_file(instance.date());
        if let Some((last_source, _)) = overrides.last() {
            file = file.max(last_source.name.clone());
        }
        self.insert_by_date(
            &file,
            &compose_override(&name, selector, &wanted),
            Some(LineDate::of_override(selector)),
        );
        Ok(())
    }

    /// Gives an override these fields, and points it at the series of this name. An override that is left
    /// with neither a field nor a comment in its block is removed.
    pub(crate) fn restate_named_override(
        &mut self,
        name: &str,
        source: &Source,
        declared: &Override,
        wanted: &Record,
    ) -> Result<(), Refusal> {
        let (text, span) = (source.text(), declared.span);
        let mut rewritten = rewrite(span.text(text), wanted, newline(text))?;
        if name != declared.name {
            rewritten = retarget(&rewritten, name, declared.selector)?;
        }
        if wanted.is_empty() && !contains_comment(&rewritten) {
            self.remove_keeping_comment(source, span);
        } else {
            self.replace(source, span, rewritten);
        }
        Ok(())
    }

    /// Points an override at another series or occurrence, and leaves its block as it is.
    pub(super) fn retarget_override(
        &mut self,
        source: &Source,
        declared: &Override,
        name: &str,
        selector: InstanceSelector,
    ) -> Result<(), Refusal> {
        let text = retarget(declared.span.text(source.text()), name, selector)?;
        self.replace(source, declared.span, text);
        Ok(())
    }

    pub(super) fn remove_overrides(&mut self, entry: EntryRef<'_>) {
        for (source, declared) in entry.overrides() {
            self.remove(source, declared.span);
        }
    }

    /// Removes a declaration that the user did not ask to delete, and so keeps a comment that follows it.
    pub(crate) fn remove_keeping_comment(&mut self, source: &Source, span: Span) {
        let text = source.text();
        if is_comment(&text[span.end()..line_end(text, span.end())]) {
            self.remove_exactly(source, with_padding(text, span));
        } else {
            self.remove(source, span);
        }
    }
}

/// What an override is merged into: the occurrence as its series and any earlier overrides make it.
struct OverrideBase {
    kind: EntryKind,
    fields: Record,
}

impl OverrideBase {
    /// The fields of one override that has the effect of `written` followed by `patch`. A field of the patch
    /// that makes no difference to the occurrence is left out.
    fn combine(&self, mut written: Record, mut patch: Record) -> Record {
        self.split_times(&mut written, &mut patch);
        self.remove_outdated_length(&mut written, &patch);
        self.keep_length_when_moved(&mut written, &patch);
        let patched_keys: Vec<_> = patch.fields.iter().map(|field| field.key.clone()).collect();
        merge_patches(&mut written, patch);

        let effect = self.overridden_by(&written);
        for key in patched_keys {
            let shorter = written.clone().without(&[&key]);
            if self.overridden_by(&shorter) == effect {
                written = shorter;
            }
        }
        written
    }

    /// The occurrence's fields under an override, in a form in which equal meanings compare equal.
    fn overridden_by(&self, override_fields: &Record) -> Record {
        let mut fields = self.fields.clone();
        merge_override(self.kind, &mut fields, override_fields.clone());
        fields.drop_merge_markers();
        for flag in [key::CANCELLED, key::DONE] {
            if fields.get(flag) == Some(&Value::Bool(false)) {
                fields.remove(flag);
            }
        }
        fold_literals(&mut fields);
        fields
    }

    /// If the patch changes when the occurrence is, spells that as `date`, `start` and `tz` in both records.
    fn split_times(&self, written: &mut Record, patch: &mut Record) {
        split_start(patch, &mut Vec::new());
        if [key::DATE, key::START, key::DUE, key::TZ].iter().any(|key| patch.mentions(key)) {
            split_start(written, &mut Vec::new());
            if self.kind == EntryKind::Todo {
                split_due(written);
                split_due(patch);
            }
        }
    }

    /// Removes a written `end` or `duration` if the patch gives the other, or switches between timed and
    /// all-day.
    fn remove_outdated_length(&self, written: &mut Record, patch: &Record) {
        let switches_all_day = patch.mentions(key::START)
            && patch.has(key::START) != self.overridden_by(written).has(key::START);
        if patch.has(key::END) || switches_all_day {
            written.remove(key::DURATION);
        }
        if patch.has(key::DURATION) || switches_all_day {
            written.remove(key::END);
        }
    }

    /// Turns a written `end` into a `duration` if the patch would otherwise move the start without it.
    fn keep_length_when_moved(&self, written: &mut Record, patch: &Record) {
        let leaves_end_behind = match written.get(key::END) {
            Some(Value::Time(_)) => patch.has(key::START),
            Some(Value::Date(_)) => patch.has(key::DATE),
            Some(Value::DateTime(_)) => patch.has(key::START) || patch.has(key::DATE),
            _ => false,
        };
        if leaves_end_behind && !patch.mentions(key::END) {
            let occurrence = check_standalone_entry(self.kind, self.overridden_by(written)).ok();
            written.remove(key::END);
            written.set_some(key::DURATION, occurrence.map(|occurrence| occurrence.timing.length()));
        }
    }
}

/// Merges one patch into another. Where the first replaced a value outright, the result must do so too,
/// although a plain merge could leave a record there, which would be merged into the series' value.
fn merge_patches(written: &mut Record, patch: Record) {
    let (mut literal_keys, mut undefined_keys) = (Vec::new(), Vec::new());
    for field in &patch.fields {
        match written.field(&field.key).map(|written| written.value()) {
            Some(Value::Undefined) => undefined_keys.push(field.key.clone()),
            Some(value) if value.parts().is_some() => literal_keys.push(field.key.clone()),
            _ => {}
        }
    }
    written.merge(patch);
    for field in &mut written.fields {
        if literal_keys.contains(&field.key) {
            field.node.value = field.value().to_literal_or_clone();
        }
        if undefined_keys.contains(&field.key) && field.value().as_record().is_some() {
            field.replaces = true;
        }
    }
}
