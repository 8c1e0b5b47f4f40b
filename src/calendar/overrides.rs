//! Overrides, and the changed occurrences they make.

use chrono::NaiveDateTime;
use compact_str::CompactString;

use super::model::DeclarationIndex;
use super::read::{Reader, read_entry};
use super::{Defaults, Entry, EntryKind, InstanceSelector, split_due, split_start};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Declaration, Record, Value, key};

/// An `override` declaration.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    pub(crate) name: CompactString,
    pub(crate) name_span: Span,
    pub(crate) pick: InstanceSelector,
    pub(crate) pick_span: Span,
    pub(crate) patch: Record,
    pub(crate) span: Span,
}

impl Override {
    pub(super) fn read(
        declaration: Declaration,
        defaults: &Defaults,
        problems: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let (span, known) = (declaration.span, problems.len());
        let [target, instance] = declaration.head() else { return None };
        let (target, mut instance) = (target.node.clone(), instance.node.clone());
        let mut patch = declaration.into_record(problems);
        split_start(&mut patch, problems);
        defaults.give_year(&mut instance.value);
        defaults.fill_in_year(&mut patch);
        patch.fields.shrink_to_fit();
        let mut reader = Reader::new(problems, span);
        for field in patch
            .fields
            .iter()
            .filter(|field| matches!(field.key.as_str(), key::NAME | key::ALIAS | key::RECURS))
        {
            let problem = Diagnostic::error(
                DiagnosticKind::MisplacedField,
                field.key_span,
                format!("`{}` cannot be overridden", field.key),
            );
            reader.report(problem.help("it belongs to the whole series: change it there"));
        }
        let pick = reader.pick(key::INSTANCE, &instance)?;
        let Value::Name(name) = target.value else { return None };
        (problems.len() == known).then_some(Self {
            name,
            name_span: target.span,
            pick,
            pick_span: instance.span,
            patch,
            span,
        })
    }
}

/// One occurrence after its overrides.
#[derive(Clone, Debug)]
pub(crate) struct ModifiedInstance {
    /// When it would have been.
    pub(crate) instance: NaiveDateTime,
    pub(crate) entry: Entry,
    /// Its overrides, in the order in which they apply.
    pub(super) overrides: Vec<DeclarationIndex>,
}

/// What an override is laid over: the fields of the entry as a one-off at the instance, with a
/// `duration` for any `end`, so that moving the start keeps the length.
pub(crate) fn occurrence_base(fields: &Record, entry: &Entry, instance: NaiveDateTime) -> Record {
    let is_kept = |name: &str| {
        !matches!(name, key::NAME | key::ALIAS | key::RECURS | key::END | key::DUE | key::DATE | key::START)
    };
    let mut base = Record { fields: Vec::with_capacity(fields.fields.len() + 2) };
    base.fields.extend(fields.fields.iter().filter(|field| is_kept(&field.key)).cloned());
    base.set(key::DATE, instance.date());
    base.set_some(key::START, entry.timing.time.map(|_| instance.time()));
    if fields.has(key::END) && entry.kind == EntryKind::Event {
        base.set(key::DURATION, entry.timing.length());
    }
    base
}

pub(crate) fn merge_override(kind: EntryKind, record: &mut Record, mut patch: Record) {
    if kind == EntryKind::Todo {
        split_due(&mut patch);
    }
    // An inherited length that no longer fits gives way: hours on an event made all-day, or the other spelling.
    let was_timed = record.has(key::START);
    let is_timed = if patch.mentions(key::START) { patch.has(key::START) } else { was_timed };
    let lasts_days = || {
        let length = record.get(key::DURATION).map(Value::folded);
        matches!(length, Some(Value::Duration(length)) if length.calendar_days() > 1 && length.elapsed_seconds() == 0)
    };
    if patch.has(key::END) || (was_timed != is_timed && !lasts_days()) {
        record.remove(key::DURATION);
    }
    if patch.has(key::DURATION) || was_timed != is_timed {
        record.remove(key::END);
    }
    record.merge(patch);
}

/// The occurrence that the merged record stands for, if it is sound.
pub(super) fn read_occurrence(
    series: &Entry,
    mut record: Record,
    span: Span,
    problems: &mut Vec<Diagnostic>,
) -> Option<Entry> {
    let mut reader = Reader::new(problems, span);
    if !record.has(key::DATE) {
        return reader.reject(
            Diagnostic::error(DiagnosticKind::MissingField, span, "an occurrence needs a date")
                .help("to drop it, write `cancelled: true`"),
        );
    }
    if !record.has(key::TITLE) {
        record.set(key::TITLE, Value::text(""));
    }
    read_entry(series.kind, record, series.timing.zone, &mut reader)
}
