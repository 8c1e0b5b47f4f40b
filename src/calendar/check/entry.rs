//! Checking the fields of an event or todo. Enter at [`check_entry`].

use compact_str::CompactString;
use rustc_hash::FxHashSet;

use super::checker::{Checker, no_check_for, spanned};
use super::timing::TimingFields;
use crate::calendar::entry::EntryDetails;
use crate::calendar::{Entry, EntryKind, OriginPart, Priority, split_start};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::key::{FieldSpec, ValueType, schema};
use crate::syntax::{Field, Record, Value, key};
use crate::time::Zone;

/// The entry that a record stands for, or `None` if an error was reported.
///
/// The record must have its defaults already, apart from the zone, and must have been through [`split_start`].
pub(in crate::calendar) fn check_entry(
    kind: EntryKind,
    record: Record,
    inherited_zone: Option<Zone>,
    checker: &mut Checker<'_>,
) -> Option<Entry> {
    let mut builder = EntryBuilder::default();
    builder.timing.zone = inherited_zone;
    let has_title = record.has(key::TITLE);
    for field in record.fields {
        // Such a field is checked like any other, but has no effect, so it is kept with the unknown ones.
        if is_for_other_kind(&field, kind) && field.node.value != Value::Undefined {
            builder.details().unchecked_fields.set(&field.key, field.value().to_literal_or_clone());
        }
        builder.add(field, checker);
    }
    if !has_title {
        let message = format!("this {} has no title", kind.as_str());
        checker.report(
            Diagnostic::error(DiagnosticKind::MissingField, Span::NONE, message).suggest("title: \"…\""),
        );
    }
    // Checking the fields against each other, with one of them missing, would only repeat its error.
    if checker.error_count() > 0 {
        return None;
    }
    builder.build(kind, checker)
}

/// The entry that a record stands for outside any calendar, or its first error. Nothing is inherited.
pub(crate) fn check_standalone_entry(kind: EntryKind, mut record: Record) -> Result<Entry, Diagnostic> {
    let mut problems = Vec::new();
    split_start(&mut record, &mut problems);
    let entry = check_entry(kind, record, None, &mut Checker::new(&mut problems, Span::NONE));
    if let Some(error) = problems.into_iter().find(Diagnostic::is_error) {
        return Err(error);
    }
    entry.ok_or_else(|| Diagnostic::error(DiagnosticKind::InvalidValue, Span::NONE, "the entry is not valid"))
}

/// Checks one field of `defaults`, and reports its problems.
pub(in crate::calendar) fn is_valid_default(field: &Field, checker: &mut Checker<'_>) -> bool {
    let errors_before = checker.error_count();
    let mut field = field.clone();
    if field.key == key::DATE
        && let Value::Record(parts) = &mut field.node.value
    {
        // A default may give only some parts of a date. The others are filled in so that any day can fit.
        let mut date = Record::EMPTY.with(key::YEAR, 2000).with(key::MONTH, 1).with(key::DAY, 1);
        date.merge(std::mem::take(parts));
        *parts = date;
    }
    EntryBuilder::default().add(field, checker);
    checker.error_count() == errors_before
}

fn is_for_other_kind(field: &Field, kind: EntryKind) -> bool {
    match kind {
        EntryKind::Event => field.key == key::DUE,
        EntryKind::Todo => field.key == key::DURATION || field.key == key::END,
    }
}

/// The fields of an entry that have been checked so far, each on its own.
#[derive(Default)]
struct EntryBuilder {
    title: Option<CompactString>,
    is_cancelled: bool,
    is_done: bool,
    timing: TimingFields,
    details: Option<Box<EntryDetails>>,
    alarms_span: Option<Span>,
}

impl EntryBuilder {
    fn details(&mut self) -> &mut EntryDetails {
        self.details.get_or_insert_with(|| Box::new(EntryDetails::EMPTY))
    }

    /// Checks the field by the type that the schema gives it, and stores its value.
    fn add(&mut self, field: Field, checker: &mut Checker<'_>) {
        // `undefined` is the same as no field, except that `tz: undefined` also hides the inherited zone.
        if matches!(field.node.value, Value::Undefined) && field.key != key::TZ {
            return;
        }
        let Some(spec) = schema::ENTRY.field(&field.key) else {
            return self.add_unknown(field, checker);
        };
        let (name, node, span) = (spec.name, &field.node, field.node.span);
        let timing = &mut self.timing;
        match (spec.value_type, name) {
            (ValueType::Text, key::TITLE) => self.title = checker.text(name, field.node),
            (ValueType::Date, key::DATE) => timing.date = spanned(checker.date(name, node), span),
            (ValueType::Time, key::START) => timing.start = checker.time(name, node),
            (ValueType::Duration, key::DURATION) => {
                timing.duration = spanned(checker.duration(name, node), span)
            }
            (ValueType::DateOrTime, key::END) => timing.end = spanned(checker.end(node), span),
            (ValueType::DateOrDateTime, key::DUE) => {
                timing.due = spanned(checker.date_or_date_time(name, node), span);
            }
            (ValueType::Zone, key::TZ) => timing.zone = checker.zone(node),
            (ValueType::Record(_), key::RECURS) => timing.recurs = checker.recurs(field.node).map(Box::new),
            (ValueType::Boolean, key::CANCELLED) => {
                self.is_cancelled = checker.boolean(name, node).unwrap_or(false);
            }
            (ValueType::Boolean, key::DONE) => self.is_done = checker.boolean(name, node).unwrap_or(false),
            _ => {
                if name == key::ALARMS {
                    self.alarms_span = Some(span);
                }
                self.add_detail(spec, field, checker);
            }
        }
    }

    fn add_detail(&mut self, spec: &FieldSpec, field: Field, checker: &mut Checker<'_>) {
        let (name, details) = (spec.name, self.details());
        match (spec.value_type, name) {
            (ValueType::Name, key::NAME) => details.name = checker.name(name, field.node),
            (ValueType::NameOrText, key::ALIAS) => details.alias = checker.name_or_text(name, field.node),
            (ValueType::Text, key::LOCATION) => details.location = checker.text(name, field.node),
            (ValueType::Text, key::DESCRIPTION) => details.description = checker.text(name, field.node),
            (ValueType::Text, key::URL) => details.url = checker.text(name, field.node),
            (ValueType::Text, key::COLOR) => details.color = checker.text(name, field.node),
            (ValueType::Text, key::ORIGIN) => details.origin = checker.text(name, field.node),
            (ValueType::OriginPart, key::ORIGIN_PART) => add_origin_part(details, field, checker),
            (ValueType::Text, key::TAG) => add_first_tag(&mut details.tags, field, checker),
            (ValueType::List(ValueType::Text), key::TAGS) => add_tags(&mut details.tags, field, checker),
            (ValueType::Choice(words), key::PRIORITY) => {
                details.priority = checker.choice(name, &field.node, words).and_then(Priority::named);
            }
            (ValueType::List(ValueType::Record(_)), key::ALARMS) => {
                (details.alarms, details.silent_alarms) = checker.alarms(field.node);
            }
            _ => no_check_for(spec),
        }
    }

    fn add_unknown(&mut self, mut field: Field, checker: &mut Checker<'_>) {
        checker.unknown_field(&field, &schema::ENTRY);
        if let Value::Record(record) = &mut field.node.value {
            record.drop_merge_markers();
        }
        self.details().unchecked_fields.fields.push(Field { replaces: false, ..field });
    }

    fn build(mut self, kind: EntryKind, checker: &mut Checker<'_>) -> Option<Entry> {
        if kind == EntryKind::Todo
            && let Some(beginning) = self.timing.take_todo_beginning()
        {
            self.details().unchecked_fields.set(key::BEGINS, beginning);
        }
        checker.is_imported = self.details.as_ref().is_some_and(|details| details.origin.is_some());
        let (timing, series) = self.timing.resolve(kind, checker)?;
        let entry = Entry {
            kind,
            title: self.title?,
            timing,
            is_cancelled: self.is_cancelled,
            is_done: self.is_done,
            span: checker.declaration_span(),
            series,
            details: self.details,
        };
        checker.suspect_ineffective_status(&entry);
        if let Some(span) = self.alarms_span {
            checker.suspect_unanchored_alarm(&entry, span);
        }
        Some(entry)
    }
}

/// A value that names no part earns only a warning, and is kept as an unknown field.
fn add_origin_part(details: &mut EntryDetails, field: Field, checker: &mut Checker<'_>) {
    details.origin_part = OriginPart::read(field.value());
    if details.origin_part.is_none() {
        let problem = Diagnostic::warning(
            DiagnosticKind::InvalidValue,
            field.node.span,
            "this `origin-part` names no part",
        );
        checker.report(problem.help("an import writes it, as in `{ from: 2026-03-23 }`"));
        details.unchecked_fields.fields.push(field);
    }
}

/// The value of `tag` goes before those of `tags`, whichever field is written first.
fn add_first_tag(tags: &mut Vec<CompactString>, field: Field, checker: &mut Checker<'_>) {
    if matches!(field.node.value, Value::List(_)) {
        let problem = Diagnostic::error(
            DiagnosticKind::WrongType,
            field.span(),
            "`tag` takes one tag; a list goes in `tags`",
        );
        checker.report(problem.suggest(format!("tags: {}", field.node.value)));
    } else if let Some(tag) = checker.text(key::TAG, field.node) {
        tags.retain(|other| *other != tag);
        tags.insert(0, tag);
    }
}

fn add_tags(tags: &mut Vec<CompactString>, field: Field, checker: &mut Checker<'_>) {
    let mut seen: FxHashSet<_> = tags.iter().cloned().collect();
    let listed = checker.list(key::TAGS, field.node, |checker, item| checker.text(key::TAGS, item));
    tags.extend(listed.into_iter().filter(|tag| seen.insert(tag.clone())));
}
