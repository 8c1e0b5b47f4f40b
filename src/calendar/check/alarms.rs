//! Checking the field `alarms`. Enter at [`Checker::alarms`].

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::checker::{Checker, no_check_for, wrong_type};
use crate::calendar::{Alarm, AlarmKind, Repetition, SilentAlarm, Trigger};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::key::{ValueType, schema};
use crate::syntax::{Field, Node, Record, Value, key};
use crate::time::UnixTime;

/// How an entry's alarms have used one trigger so far.
struct TriggerUses {
    first_span: Span,
    count: usize,
}

/// The fields of one alarm, each checked on its own.
#[derive(Default)]
struct AlarmFields {
    triggers: Vec<Trigger>,
    kind: AlarmKind,
    recipients: Vec<Value>,
    unchecked_fields: Record,
}

impl Checker<'_> {
    /// The alarms that ring, and those that are only kept for export.
    pub(super) fn alarms(&mut self, node: Node) -> (Vec<Alarm>, Vec<SilentAlarm>) {
        if let Value::Duration(duration) = node.value {
            let problem = wrong_type(key::ALARMS, &node, "a list of records");
            self.report(problem.suggest_and_fix(format!("[{{ before: {duration} }}]")));
            return (Vec::new(), Vec::new());
        }
        let mut uses_by_trigger: FxHashMap<Trigger, TriggerUses> = FxHashMap::default();
        let mut silent_alarms = Vec::new();
        let alarms = self.list(key::ALARMS, node, |checker, item| {
            if let Some(record) = item.value.as_record()
                && SilentAlarm::is_written_as(record)
            {
                silent_alarms.push(SilentAlarm { properties: record.clone() });
                return None;
            }
            let span = item.span;
            let alarm = checker.alarm(item)?;
            let uses =
                uses_by_trigger.entry(alarm.trigger).or_insert(TriggerUses { first_span: span, count: 0 });
            uses.count += 1;
            let is_inherited = span == Span::NONE;
            if uses.count > 1 && !is_inherited {
                checker.report(duplicate_alarm(span, uses.first_span));
            }
            Some(Alarm { duplicate_number: uses.count, ..alarm })
        });
        (alarms, silent_alarms)
    }

    fn alarm(&mut self, node: Node) -> Option<Alarm> {
        if let Value::Duration(duration) = node.value {
            let problem = wrong_type(key::ALARMS, &node, "records");
            return self.reject(problem.suggest_and_fix(format!("{{ before: {duration} }}")));
        }
        let span = node.span;
        let errors_before = self.error_count();
        let mut fields = AlarmFields::default();
        for field in self.record(key::ALARMS, node, &schema::ALARM)?.fields {
            if field.node.value != Value::Undefined {
                fields.add(field, self);
            }
        }
        if self.error_count() > errors_before {
            return None;
        }
        let AlarmFields { triggers, kind, recipients, mut unchecked_fields } = fields;
        let [trigger] = triggers[..] else {
            let message = "an alarm needs exactly one of `before`, `after` and `at`";
            return self.reject(Diagnostic::error(DiagnosticKind::ConflictingFields, span, message));
        };
        let repetition = take_repetition(&mut unchecked_fields);
        let acknowledged = take_acknowledged(&mut unchecked_fields);
        Some(Alarm {
            trigger,
            kind,
            to: recipients,
            repetition,
            acknowledged,
            duplicate_number: 1,
            unchecked_fields,
        })
    }

    /// One person or a list of them, which may be empty.
    fn people(&mut self, key: &str, node: Node) -> Vec<Value> {
        match node.value {
            Value::List(_) => self.list(key, node, |checker, item| checker.person(key, item)),
            _ => self.person(key, node).into_iter().collect(),
        }
    }

    fn person(&mut self, key: &str, node: Node) -> Option<Value> {
        match &node.value {
            Value::Record(person) if ["email", "address", "name"].iter().any(|part| person.has(part)) => {
                Some(node.value)
            }
            _ => self.text(key, node).map(Value::Text),
        }
    }
}

impl AlarmFields {
    fn add(&mut self, field: Field, checker: &mut Checker<'_>) {
        let Some(spec) = schema::ALARM.field(&field.key) else {
            checker.unknown_field(&field, &schema::ALARM);
            self.unchecked_fields.fields.push(field);
            return;
        };
        let (name, node) = (spec.name, field.node);
        match (spec.value_type, name) {
            (ValueType::Duration, key::BEFORE) => {
                if let Some(duration) = checker.duration(name, &node) {
                    self.triggers.push(Trigger::Before(duration.balanced()));
                }
            }
            (ValueType::Duration, key::AFTER) => {
                if let Some(duration) = checker.duration(name, &node) {
                    self.triggers.push(Trigger::After(duration.balanced()));
                }
            }
            (ValueType::DateTime, key::AT) => {
                if let Some(date_time) = checker.date_time(name, &node) {
                    self.triggers.push(Trigger::At(date_time));
                }
            }
            (ValueType::Choice(words), key::TYPE) => {
                self.kind =
                    checker.choice(name, &node, words).and_then(AlarmKind::of_action).unwrap_or_default();
            }
            (ValueType::OneOrList(ValueType::Person), key::TO) => {
                self.recipients = checker.people(name, node)
            }
            _ => no_check_for(spec),
        }
    }
}

fn duplicate_alarm(span: Span, first_span: Span) -> Diagnostic {
    Diagnostic::warning(DiagnosticKind::DuplicateAlarm, span, "two alarms ring at the same time")
        .help("remove one, or give it another lead time")
        .also_at(None, first_span, "the first is here")
}

/// Takes `repeat` and `interval` out of the unknown fields, if they hold a count and a duration.
/// Files may use the two names for something else, so other values are not an error.
fn take_repetition(unknown: &mut Record) -> Option<Repetition> {
    let count = unknown.get(key::REPEAT)?.as_u32()?;
    let Value::Duration(interval) = unknown.get(key::INTERVAL)?.to_literal_or_clone() else { return None };
    let repetition = Repetition::new(count, interval.balanced())?;
    unknown.remove(key::REPEAT);
    unknown.remove(key::INTERVAL);
    Some(repetition)
}

/// Takes `acknowledged` out of the unknown fields, if it holds a time in UTC.
fn take_acknowledged(unknown: &mut Record) -> Option<UnixTime> {
    let text = unknown.get(key::ACKNOWLEDGED)?.as_str()?;
    let utc = NaiveDateTime::parse_from_str(text, Alarm::ACKNOWLEDGED_FORMAT).ok()?;
    unknown.remove(key::ACKNOWLEDGED);
    Some(UnixTime::from_utc(utc))
}
