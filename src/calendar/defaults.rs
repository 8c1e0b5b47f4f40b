//! What entries inherit from their calendar and their file.
//!
//! [`Defaults::extended_by_file`] reads the `defaults` declarations, and [`Defaults::apply`] gives them to an entry.

use super::EntryKind;
use super::check::{Checker, is_valid_default};
use super::normalize::{fold_literals, split_start, visit_temporal_values};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Help, Span};
use crate::syntax::key::schema;
use crate::syntax::{Field, Keyword, Parsed, Parser, Record, Value, key};
use crate::time::Zone;

/// The defaults in force in one file: the calendar's `tz`, then the `defaults` in the file that declares the
/// calendar, then the file's own.
///
/// An entry's *written* fields are those in its declaration. Its *effective* fields also include what it inherits.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Defaults {
    /// Every default but the zone and the year.
    fields: Record,
    pub(crate) zone: Option<Zone>,
    /// `date.year`, which completes every date that is written without one.
    year: Option<i32>,
    /// The defaults that decide timing and have an error. An entry that would inherit one is not loaded,
    /// because its time would be a guess.
    invalid_keys: Vec<&'static str>,
}

impl Defaults {
    /// These defaults with those of the file's text laid over them, or `None` if the text cannot have any.
    pub(super) fn extended_by_file(&self, text: &str, problems: &mut Vec<Diagnostic>) -> Option<Self> {
        // Most files lack the keyword, and this spares them a second parse.
        memchr::memmem::find(text.as_bytes(), Keyword::Defaults.as_str().as_bytes())?;
        let mut defaults = self.clone();
        let mut written = Record::EMPTY;
        for parsed in Parser::new(text) {
            match parsed {
                Parsed::Valid(declaration) | Parsed::Recovered(declaration)
                    if declaration.keyword == Keyword::Defaults =>
                {
                    written.fields.extend(declaration.fields);
                }
                Parsed::Failed(error_node) if error_node.keyword == Some(Keyword::Defaults) => {
                    // The syntax error is reported when the file is compiled, so these problems are dropped.
                    defaults.extend(error_node.salvage(text), Span::NONE, &mut Vec::new());
                    // These two are never salvaged, so any mention of them counts as invalid.
                    for key in [key::DATE, key::RECURS] {
                        if error_node.span.text(text).contains(key) {
                            defaults.invalid_keys.push(key);
                        }
                    }
                }
                _ => {}
            }
        }
        written.normalize(problems);
        let span = written.fields.first().map_or(Span::NONE, Field::span);
        defaults.extend(written, span, problems);
        Some(defaults)
    }

    /// Adds the valid fields as defaults, and reports the others. A problem without a span is shown at `span`.
    pub(super) fn extend(&mut self, mut written: Record, span: Span, problems: &mut Vec<Diagnostic>) {
        split_start(&mut written, problems);
        self.year = take_year(&mut written).or(self.year);
        self.fill_in_year(&mut written);
        for field in written.fields {
            self.add_field(field, span, problems);
        }
    }

    fn add_field(&mut self, mut field: Field, span: Span, problems: &mut Vec<Diagnostic>) {
        let spec = schema::ENTRY.field(&field.key);
        let first_new_problem = problems.len();
        let mut checker = Checker::new(problems, span);
        if spec.is_some_and(|spec| !spec.can_be_default) {
            let message = format!("`{}` belongs to one entry, and cannot be a default", field.key);
            checker.report(Diagnostic::error(DiagnosticKind::MisplacedField, field.key_span, message));
        } else if !is_valid_default(&field, &mut checker) {
            let Some(spec) = spec.filter(|spec| spec.decides_timing) else { return };
            self.invalid_keys.push(spec.name);
            if let Some(problem) = problems.get_mut(first_new_problem) {
                let consequence = "until then, the entries that inherit this are left out";
                problem.help.push(Help::Advice(consequence.to_owned()));
            }
        } else if field.key == key::TZ {
            self.zone = checker.zone(&field.node);
            self.invalid_keys.retain(|&key| key != key::TZ);
        } else {
            // The spans would be wrong in any other file that inherits the field.
            field.key_span = Span::NONE;
            field.node.forget_spans();
            self.fields.merge(Record { fields: vec![field] });
        }
    }

    /// Whether an entry with these written fields would inherit a default that decides timing and has an error.
    pub(super) fn would_pass_on_invalid(&self, kind: EntryKind, written: &Record) -> bool {
        self.invalid_keys.iter().any(|&key| match key {
            key::DATE => has_date_without_year(written),
            key::RECURS => written.has(key::RECURS),
            key::TZ => {
                let is_due_at_a_time = matches!(written.get(key::DUE), Some(Value::DateTime(_)));
                !written.mentions(key::TZ) && (self.is_timed(kind, written) || is_due_at_a_time)
            }
            _ => !written.mentions(key) && self.applies_to(key, kind, written),
        })
    }

    /// The written fields, laid over the defaults that apply to such an entry. The zone is not among them.
    pub(super) fn apply(&self, kind: EntryKind, written: Record) -> Record {
        let mut record = if self.fields.is_empty() {
            written
        } else {
            let mut inherited = self.inherited_by(kind, &written);
            inherited.merge(written);
            inherited
        };
        self.fill_in_year(&mut record);
        record
    }

    fn inherited_by(&self, kind: EntryKind, written: &Record) -> Record {
        let applicable = self.fields.fields.iter().filter(|field| self.applies_to(&field.key, kind, written));
        let mut inherited = Record { fields: applicable.cloned().collect() };
        if let Some(recurs) = inherited.record_mut(key::RECURS) {
            recurs.fields.retain(|field| recurs_default_applies_to(&field.key, written));
        }
        inherited
    }

    /// The effective fields of an entry with these written fields, in canonical form: with a `tz`,
    /// with literals for dates and times, and in the order of the schema.
    pub(crate) fn effective(&self, kind: EntryKind, mut written: Record) -> Record {
        split_start(&mut written, &mut Vec::new());
        let mut record = self.apply(kind, written);
        match record.field(key::TZ).map(Field::value) {
            None => record.set(key::TZ, Value::zone(self.zone)),
            Some(Value::Undefined) => record.set(key::TZ, Value::zone(None)),
            Some(written_zone) => {
                // An unknown zone stays as it is, so that checking the record still finds it.
                if let Some(zone) = written_zone.as_str().and_then(Zone::named) {
                    record.set(key::TZ, Value::zone(Some(zone)));
                }
            }
        }
        record.drop_merge_markers();
        fold_literals(&mut record);
        record.forget_spans();
        record.sort_by_keys(&key::OF_ENTRY);
        record
    }

    /// Like [`Defaults::effective`], for a new entry: it inherits neither its timing nor `cancelled` and `done`.
    pub(crate) fn complete(&self, kind: EntryKind, requested: &Record) -> Record {
        let mut record = self.effective(kind, requested.clone());
        let timing_keys =
            schema::ENTRY.fields.iter().filter(|spec| spec.decides_timing).map(|spec| spec.name);
        for key in timing_keys.chain([key::DUE, key::CANCELLED, key::DONE]) {
            record.set_some(key, requested.get(key).cloned());
        }
        record
    }

    /// Whether the entry has a `start`, of its own or by default.
    fn is_timed(&self, kind: EntryKind, written: &Record) -> bool {
        if written.mentions(key::START) {
            written.has(key::START)
        } else {
            kind == EntryKind::Event && self.fields.has(key::START)
        }
    }

    /// Whether a default for the key reaches an entry with these written fields.
    fn applies_to(&self, key: &str, kind: EntryKind, written: &Record) -> bool {
        let is_event = kind == EntryKind::Event;
        let is_series = written.has(key::RECURS);
        match key {
            key::RECURS => is_series,
            key::START => is_event,
            key::DURATION => is_event && self.is_timed(kind, written) && !written.has(key::END),
            key::END => is_event && self.is_timed(kind, written) && !written.has(key::DURATION),
            key::DATE => is_event && !is_series,
            key::DUE => !is_event && !is_series,
            key::DONE => !is_event,
            // A todo without a date has nothing for an alarm to count from.
            key::ALARMS => is_event || is_series || written.has(key::DUE) || self.fields.has(key::DUE),
            _ => true,
        }
    }

    /// Gives the default year to each date of an entry or override that has none.
    pub(crate) fn fill_in_year(&self, record: &mut Record) {
        if self.year.is_some() {
            visit_temporal_values(record, &mut |value| self.give_year(value));
        }
    }

    /// Gives the default year to the value, if it is a date without one.
    pub(crate) fn give_year(&self, value: &mut Value) {
        if let Some(year) = self.year
            && let Some(parts) = parts_if_without_year(value)
        {
            *value = Value::Record(parts.with(key::YEAR, year)).to_literal_or_clone();
        }
    }
}

/// The parts of the value, if it is a date that has a month but no year.
fn parts_if_without_year(value: &Value) -> Option<Record> {
    match value {
        Value::MonthDay { .. } => value.parts(),
        Value::Record(parts) if parts.has(key::MONTH) && !parts.has(key::YEAR) => Some(parts.clone()),
        _ => None,
    }
}

fn has_date_without_year(written: &Record) -> bool {
    let mut found = false;
    visit_temporal_values(&mut written.clone(), &mut |value| found |= parts_if_without_year(value).is_some());
    found
}

/// Takes a valid `date.year` out of a `defaults` record.
fn take_year(written: &mut Record) -> Option<i32> {
    let date = written.record_mut(key::DATE)?;
    let &Value::Int(year @ 1..=9999) = date.get(key::YEAR)? else { return None };
    date.remove(key::YEAR);
    if date.is_empty() {
        written.remove(key::DATE);
    }
    year.try_into().ok()
}

/// Whether a default for this field of `recurs` reaches a series. It does unless it would conflict with
/// what the series says itself, as `until` does with a `count`.
fn recurs_default_applies_to(key: &str, written: &Record) -> bool {
    let Some(recurs) = written.record(key::RECURS) else { return true };
    let rule = recurs.get(key::RULE).and_then(Value::as_str).map(str::to_ascii_uppercase);
    let rule_has_end = rule.as_ref().is_some_and(|rule| rule.contains("COUNT=") || rule.contains("UNTIL="));
    match key {
        key::UNTIL => !recurs.has(key::COUNT) && !rule_has_end,
        key::COUNT => !recurs.has(key::UNTIL) && !rule_has_end,
        key::FROM => !written.has(key::DATE) && !written.has(key::DUE),
        key::RULE => !recurs.has(key::FREQ),
        _ if key::OF_PATTERN.contains(&key) => rule.is_none(),
        _ => true,
    }
}
