//! An `override` declaration, and how it changes an occurrence.
//!
//! [`occurrence_base`] writes the occurrence out as a one-off, [`merge_override`] lays the override's fields over
//! that, and [`check_occurrence`] makes an entry of the result. `link` calls them for each override.

use chrono::NaiveDateTime;
use compact_str::CompactString;

use super::check::{Checker, check_entry};
use super::{DeclarationIndex, Defaults, Entry, EntryKind, InstanceSelector, split_due, split_start};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::key::schema;
use crate::syntax::{Declaration, Record, Value, key};

/// An `override` declaration, such as `override @climb 2026-03-17 { cancelled: true }`.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    /// The name of the entry that it changes, without the `@`.
    pub(crate) name: CompactString,
    pub(super) name_span: Span,
    /// The occurrences that it changes.
    pub(crate) selector: InstanceSelector,
    pub(super) selector_span: Span,
    /// The fields in its braces. Their types are checked only once they are merged into an occurrence.
    pub(crate) patch: Record,
    pub(crate) span: Span,
}

impl Override {
    /// Checks what can be checked without the entry. Of the defaults, only the year applies.
    pub(super) fn check(
        declaration: Declaration,
        defaults: &Defaults,
        problems: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let span = declaration.span;
        let problems_before = problems.len();
        let [name, instance] = declaration.head() else { return None };
        let (name, mut instance) = (name.node.clone(), instance.node.clone());
        let mut patch = declaration.into_record(problems);
        split_start(&mut patch, problems);
        defaults.give_year(&mut instance.value);
        defaults.fill_in_year(&mut patch);
        patch.fields.shrink_to_fit();

        let mut checker = Checker::new(problems, span);
        for field in &patch.fields {
            if schema::ENTRY.field(&field.key).is_some_and(|spec| !spec.can_be_overridden) {
                let message = format!("`{}` cannot be overridden", field.key);
                let problem = Diagnostic::error(DiagnosticKind::MisplacedField, field.key_span, message);
                checker.report(problem.help("it belongs to the whole series: change it there"));
            }
        }
        let selector = checker.date_or_date_time(key::INSTANCE, &instance)?;
        if problems.len() > problems_before {
            return None;
        }
        let name_span = name.span;
        let Value::Name(name) = name.value else { return None };
        Some(Self { name, name_span, selector, selector_span: instance.span, patch, span })
    }
}

/// One occurrence after its overrides: in iCalendar, a component with a RECURRENCE-ID (RFC 5545, 3.8.4.4).
#[derive(Clone, Debug)]
pub(crate) struct ModifiedInstance {
    /// When it would have been without them.
    pub(crate) instance: NaiveDateTime,
    /// The occurrence as a one-off.
    pub(crate) entry: Entry,
    /// Its overrides, in the order in which they apply.
    pub(super) overrides: Vec<DeclarationIndex>,
}

/// What an override is laid over: the entry's effective `fields`, restated as a one-off at the instance.
/// An event's `end` becomes a `duration`, so that moving the start keeps the length.
pub(crate) fn occurrence_base(fields: &Record, entry: &Entry, instance: NaiveDateTime) -> Record {
    let is_inherited = |key: &str| {
        !matches!(key, key::NAME | key::ALIAS | key::RECURS | key::END | key::DUE | key::DATE | key::START)
    };
    let mut base = Record { fields: Vec::with_capacity(fields.fields.len() + 2) };
    base.fields.extend(fields.fields.iter().filter(|field| is_inherited(&field.key)).cloned());
    base.set(key::DATE, instance.date());
    if entry.timing.time.is_some() {
        base.set(key::START, instance.time());
    }
    if fields.has(key::END) && entry.kind == EntryKind::Event {
        base.set(key::DURATION, entry.timing.length());
    }
    base
}

/// Lays an override's fields over those of an occurrence, and drops an inherited length that would conflict.
pub(crate) fn merge_override(kind: EntryKind, occurrence: &mut Record, mut patch: Record) {
    if kind == EntryKind::Todo {
        split_due(&mut patch);
    }
    // `duration` and `end` say the same thing, so either replaces the other.
    if patch.has(key::END) {
        occurrence.remove(key::DURATION);
    }
    if patch.has(key::DURATION) {
        occurrence.remove(key::END);
    }
    // Between timed and all-day, only a duration of several whole days keeps its meaning.
    let toggles_all_day = patch.mentions(key::START) && patch.has(key::START) != occurrence.has(key::START);
    if toggles_all_day {
        occurrence.remove(key::END);
        if !lasts_several_whole_days(occurrence) {
            occurrence.remove(key::DURATION);
        }
    }
    occurrence.merge(patch);
}

fn lasts_several_whole_days(record: &Record) -> bool {
    match record.get(key::DURATION).map(Value::to_literal_or_clone) {
        Some(Value::Duration(duration)) => duration.calendar_days() > 1 && duration.elapsed_seconds() == 0,
        _ => false,
    }
}

/// The one-off that the merged fields of an occurrence of `parent` stand for, or `None` if an error was reported.
pub(super) fn check_occurrence(
    parent: &Entry,
    mut merged: Record,
    override_span: Span,
    problems: &mut Vec<Diagnostic>,
) -> Option<Entry> {
    let mut checker = Checker::new(problems, override_span);
    if !merged.has(key::DATE) {
        let problem =
            Diagnostic::error(DiagnosticKind::MissingField, override_span, "an occurrence needs a date");
        return checker.reject(problem.help("to drop it, write `cancelled: true`"));
    }
    // An override may take the title away, although an entry needs one.
    if !merged.has(key::TITLE) {
        merged.set(key::TITLE, Value::text(""));
    }
    check_entry(parent.kind, merged, parent.timing.zone, &mut checker)
}
