//! Writes an entry's new effective fields back into its declaration, keeping the user's spelling. Enter at
//! [`Draft::restate_entry`].

use chrono::Datelike;

use super::attached_comments::span_with_comments;
use super::draft::Draft;
use super::lines::newline;
use super::placement::{month_file, month_of, override_defaults};
use super::refusal::Refusal;
use super::rewrite::rewrite;
use crate::calendar::{Defaults, Entry, EntryKind, EntryRef, LineDate, split_start};
use crate::diagnostic::FileName;
use crate::syntax::{Record, Value, key, parse_declaration};
use crate::time::DateExt;

impl Draft<'_> {
    /// Rewrites the entry so that its effective fields are exactly `new_fields`, which read as `new_entry`.
    /// A one-off event that changes month may move to another file. Returns the file that was written, if
    /// any.
    pub(crate) fn restate_entry(
        &mut self,
        entry: EntryRef<'_>,
        old_fields: &Record,
        new_fields: &Record,
        new_entry: &Entry,
    ) -> Result<Option<FileName>, Refusal> {
        let source = entry.source();
        let file = new_month_file(entry, new_entry).unwrap_or_else(|| source.name.clone());
        let mut written = updated_written_fields(entry, old_fields, new_fields);
        override_defaults(entry.kind, &mut written, new_fields, entry.calendar.defaults_in(&file));
        let text = rewrite(entry.text(), &written, newline(source.text()))?;
        if file != source.name {
            self.move_to_file(entry, &text, &file, LineDate::of_entry(new_entry));
        } else if text != entry.text() {
            self.replace(source, entry.span, text);
        } else {
            return Ok(None);
        }
        Ok(Some(file))
    }

    /// Moves the entry and its comments to another file, where its declaration is `new_text`.
    fn move_to_file(&mut self, entry: EntryRef<'_>, new_text: &str, file: &FileName, date: Option<LineDate>) {
        let source = entry.source();
        let moved = span_with_comments(source, entry.span);
        let before = &source.text()[moved.start().min(entry.span.start())..entry.span.start()];
        let after = &source.text()[entry.span.end()..moved.end()];
        self.replace_unreported(source, moved, "");
        self.insert_by_date(file, [before, new_text, after].concat().trim_end(), date);
    }
}

/// The file to which a one-off event moves, if it is in a month's file and changes to another month.
fn new_month_file(entry: EntryRef<'_>, new_entry: &Entry) -> Option<FileName> {
    if entry.kind != EntryKind::Event || new_entry.series.is_some() {
        return None;
    }
    let file_month = month_of(&entry.source().name)?;
    let old_month = entry.timing.date.map(DateExt::first_of_month);
    let new_month = new_entry.timing.date?.first_of_month();
    (Some(new_month) != old_month && new_month != file_month).then(|| month_file(new_month))
}

/// The entry's written fields, changed only where `new_fields` differ from `old_fields`.
pub(super) fn updated_written_fields(
    entry: EntryRef<'_>,
    old_fields: &Record,
    new_fields: &Record,
) -> Record {
    with_changes(&entry.written_fields(), old_fields, new_fields)
}

/// The text of an entry that is in no calendar, rewritten to have these effective fields. New lines end in LF.
pub(crate) fn restated_declaration(
    kind: EntryKind,
    text: &str,
    new_fields: &Record,
    defaults: &Defaults,
) -> Result<String, Refusal> {
    let original = parse_declaration(text).map_err(|_| Refusal::CannotRewrite)?.into_record(&mut Vec::new());
    let mut written = with_changes(&original, &defaults.effective(kind, original.clone()), new_fields);
    override_defaults(kind, &mut written, new_fields, defaults);
    rewrite(text, &written, "\n")
}

fn with_changes(original: &Record, old_fields: &Record, new_fields: &Record) -> Record {
    let mut written = original.clone();
    let is_retimed = [key::DATE, key::START, key::DUE, key::TZ]
        .iter()
        .any(|key| old_fields.get(key) != new_fields.get(key));
    if is_retimed {
        split_start(&mut written, &mut Vec::new());
    }
    for key in differing_keys(old_fields, new_fields) {
        match (written.record_mut(key), old_fields.record(key), new_fields.record(key)) {
            // Within a nested record too, what is inherited and unchanged stays unwritten.
            (Some(written_inner), Some(old_inner), Some(new_inner)) => {
                for inner_key in differing_keys(old_inner, new_inner) {
                    written_inner.set_some(inner_key, new_inner.get(inner_key).cloned());
                }
            }
            _ => written.set_some(key, new_fields.get(key).cloned()),
        }
    }
    keep_year_omitted(original, &mut written);
    if is_retimed {
        keep_date_in_start(original, &mut written, new_fields);
    }
    written
}

/// The keys whose values differ. One that is in both records comes twice.
fn differing_keys<'a>(old: &'a Record, new: &'a Record) -> impl Iterator<Item = &'a str> {
    let keys = old.fields.iter().chain(&new.fields).map(|field| field.key.as_str());
    keys.filter(|key| old.get(key) != new.get(key))
}

/// A date that was written without its year stays so. If the file's default year no longer fits,
/// [`override_defaults`] spells the date out again.
fn keep_year_omitted(original: &Record, written: &mut Record) {
    if let Some(Value::MonthDay { .. }) = original.get(key::DATE)
        && let Some(&Value::Date(date)) = written.get(key::DATE)
    {
        written.set(key::DATE, Value::MonthDay { month: date.month(), day: date.day() });
    }
}

/// An entry that was written as `start: 2026-03-02T09:00` keeps its date in `start`.
fn keep_date_in_start(original: &Record, written: &mut Record, new_fields: &Record) {
    let had_date_in_start = !original.mentions(key::DATE)
        && original
            .get(key::START)
            .is_some_and(|start| matches!(start.to_literal_or_clone(), Value::DateTime(_)));
    if had_date_in_start
        && let Some(Value::Date(date)) = new_fields.get(key::DATE)
        && let Some(Value::Time(time)) = new_fields.get(key::START)
    {
        written.remove(key::DATE);
        written.set(key::START, date.and_time(*time));
    }
}
