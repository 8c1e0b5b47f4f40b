//! What entries inherit from their calendar and their file.

use super::EntryKind;
use super::fields::{each_temporal, fold_literals, split_start};
use super::read::{Reader, check_field};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Help, Span};
use crate::syntax::{Field, Keyword, Parsed, Parser, Record, Value, key};
use crate::time::Zone;

/// The settings without which an entry would be shown at a wrong time.
const DECISIVE: [&str; 6] = [key::TZ, key::DATE, key::START, key::DURATION, key::END, key::RECURS];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Defaults {
    /// All but the zone and the year.
    fields: Record,
    pub(crate) zone: Option<Zone>,
    year: Option<i32>,
    /// Decisive settings that are written but wrong. Entries that rely on one are withheld.
    unreadable: Vec<&'static str>,
}

impl Defaults {
    /// These defaults with the `defaults` blocks of a file laid over them.
    pub(super) fn under_file(&self, text: &str, problems: &mut Vec<Diagnostic>) -> Option<Self> {
        memchr::memmem::find(text.as_bytes(), Keyword::Defaults.as_str().as_bytes())?;
        let (mut defaults, mut written) = (self.clone(), Record::EMPTY);
        for parsed in Parser::new(text) {
            match parsed {
                Parsed::Sound(block) | Parsed::Faulty(block) if block.keyword == Keyword::Defaults => {
                    written.fields.extend(block.fields)
                }
                Parsed::Broken(error_node) if error_node.keyword == Some(Keyword::Defaults) => {
                    defaults.adopt(error_node.salvage(text), Span::NONE, &mut Vec::new());
                    let mentions = |key: &&str| error_node.span.text(text).contains(key);
                    defaults.unreadable.extend([key::DATE, key::RECURS].into_iter().filter(mentions));
                }
                _ => {}
            }
        }
        written.normalize(problems);
        let span = written.fields.first().map_or(Span::NONE, Field::span);
        defaults.adopt(written, span, problems);
        Some(defaults)
    }

    /// Takes over the sound fields, and reports the others.
    pub(super) fn adopt(&mut self, mut written: Record, span: Span, problems: &mut Vec<Diagnostic>) {
        split_start(&mut written, problems);
        self.year = take_year(&mut written).or(self.year);
        self.fill_in_year(&mut written);
        for mut field in written.fields {
            let known = problems.len();
            let mut reader = Reader::new(problems, span);
            let decisive = DECISIVE.into_iter().find(|&key| key == field.key);
            if matches!(field.key.as_str(), key::NAME | key::ALIAS | key::ORIGIN) {
                reader.report(Diagnostic::error(
                    DiagnosticKind::MisplacedField,
                    field.key_span,
                    format!("`{}` belongs to one entry, and cannot be a default", field.key),
                ));
            } else if !check_field(&field, &mut reader) {
                self.unreadable.extend(decisive);
                if let Some(problem) = problems.get_mut(known).filter(|_| decisive.is_some()) {
                    problem.help.push(Help::Advice(
                        "until then, the entries that inherit this are left out".to_owned(),
                    ));
                }
            } else if field.key == key::TZ {
                self.zone = reader.zone(&field.node).flatten();
                self.unreadable.retain(|&key| key != key::TZ);
            } else {
                field.key_span = Span::NONE;
                field.node.forget_spans();
                self.fields.merge(Record { fields: vec![field] });
            }
        }
    }

    /// Whether the entry relies on a setting that could not be read.
    pub(super) fn withholds(&self, kind: EntryKind, written: &Record) -> bool {
        self.unreadable.iter().any(|&key| match key {
            key::DATE => {
                let mut probe = written.clone();
                Self { year: Some(2000), ..Self::default() }.fill_in_year(&mut probe);
                probe != *written
            }
            key::RECURS => written.has(key::RECURS),
            key::TZ => {
                !written.mentions(key)
                    && (self.is_timed(kind, written)
                        || matches!(written.get(key::DUE), Some(Value::DateTime(_))))
            }
            _ => !written.mentions(key) && self.makes_sense(key, kind, written),
        })
    }

    /// The entry's fields over the defaults that make sense for it. The zone is not among them.
    pub(super) fn apply(&self, kind: EntryKind, mut written: Record) -> Record {
        if !self.fields.is_empty() {
            let inherited =
                self.fields.fields.iter().filter(|field| self.makes_sense(&field.key, kind, &written));
            let mut record = Record { fields: inherited.cloned().collect() };
            if let (Some(inherited), Some(own)) =
                (record.record_mut(key::RECURS), written.record(key::RECURS))
            {
                let has_date = written.has(key::DATE) || written.has(key::DUE);
                inherited.fields.retain(|field| suits_series(&field.key, own, has_date));
            }
            record.merge(written);
            written = record;
        }
        self.fill_in_year(&mut written);
        written
    }

    /// Every field that an entry written so has here: the zone included, as literals, in our order.
    pub(crate) fn effective(&self, kind: EntryKind, mut written: Record) -> Record {
        split_start(&mut written, &mut Vec::new());
        let mut record = self.apply(kind, written);
        match record.field(key::TZ).map(Field::value) {
            None => record.set(key::TZ, Value::zone(self.zone)),
            Some(Value::Undefined) => record.set(key::TZ, Value::zone(None)),
            // A wrong zone stays as it is, for whoever checks the record to find.
            Some(own) => own
                .as_str()
                .and_then(Zone::named)
                .into_iter()
                .for_each(|zone| record.set(key::TZ, Value::zone(Some(zone)))),
        }
        record.drop_merge_markers();
        fold_literals(&mut record);
        record.forget_spans();
        record.sort_by_keys(&key::OF_ENTRY);
        record
    }

    /// The fields of a new entry that says itself when it is and whether it is open, and inherits the rest.
    pub(crate) fn complete(&self, kind: EntryKind, asked: &Record) -> Record {
        let mut fields = self.effective(kind, asked.clone());
        for name in DECISIVE.into_iter().chain([key::DUE, key::CANCELLED, key::DONE]) {
            fields.set_some(name, asked.get(name).cloned());
        }
        fields
    }

    fn is_timed(&self, kind: EntryKind, written: &Record) -> bool {
        written.has(key::START)
            || (kind == EntryKind::Event && !written.mentions(key::START) && self.fields.has(key::START))
    }

    fn makes_sense(&self, key: &str, kind: EntryKind, written: &Record) -> bool {
        let (is_event, is_series) = (kind == EntryKind::Event, written.has(key::RECURS));
        match key {
            key::RECURS => is_series,
            key::START => is_event,
            key::DURATION => is_event && self.is_timed(kind, written) && !written.has(key::END),
            key::END => is_event && self.is_timed(kind, written) && !written.has(key::DURATION),
            key::DATE => is_event && !is_series,
            key::DUE => !is_event && !is_series,
            key::DONE => !is_event,
            key::ALARMS => is_event || is_series || written.has(key::DUE) || self.fields.has(key::DUE),
            _ => true,
        }
    }

    pub(crate) fn fill_in_year(&self, record: &mut Record) {
        if self.year.is_some() {
            each_temporal(record, &mut |value| self.give_year(value));
        }
    }

    /// Completes a date that has a month but no year.
    pub(crate) fn give_year(&self, value: &mut Value) {
        let parts = match value {
            Value::MonthDay { .. } => value.parts(),
            Value::Record(parts) if parts.has(key::MONTH) && !parts.has(key::YEAR) => Some(parts.clone()),
            _ => None,
        };
        if let (Some(parts), Some(year)) = (parts, self.year) {
            *value = Value::Record(parts.with(key::YEAR, year)).folded();
        }
    }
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

/// Whether a default for a field of `recurs` can stand beside what the series says itself.
fn suits_series(key: &str, own: &Record, has_date: bool) -> bool {
    let rule = own.get(key::RULE).and_then(Value::as_str).map(str::to_ascii_uppercase);
    let rule_ends = rule.as_ref().is_some_and(|rule| rule.contains("COUNT=") || rule.contains("UNTIL="));
    match key {
        key::UNTIL => !own.has(key::COUNT) && !rule_ends,
        key::COUNT => !own.has(key::UNTIL) && !rule_ends,
        key::FROM => !has_date,
        key::RULE => !own.has(key::FREQ),
        _ => rule.is_none() || !key::OF_PATTERN.contains(&key),
    }
}
