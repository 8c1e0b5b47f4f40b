//! The field `alarms`.

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::Reader;
use super::value::wrong_type;
use crate::calendar::{Alarm, AlarmKind, InstanceSelector, Repetition, SilentAlarm, Trigger};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Node, Record, Value, key};
use crate::time::UnixTime;

impl Reader<'_> {
    pub(super) fn alarms(&mut self, node: Node) -> (Vec<Alarm>, Vec<SilentAlarm>) {
        if let Value::Duration(lead) = node.value {
            self.report(
                wrong_type(key::ALARMS, &node, "a list of records")
                    .correct(format!("[{{ before: {lead} }}]")),
            );
            return (Vec::new(), Vec::new());
        }
        let mut seen: FxHashMap<Trigger, (Span, usize)> = FxHashMap::default();
        let mut silent = Vec::new();
        let ringing = self.list(key::ALARMS, node, |reader, item| {
            if let Some(record) = item.value.as_record()
                && SilentAlarm::is_written_as(record)
            {
                silent.push(SilentAlarm { properties: record.clone() });
                return None;
            }
            let span = item.span;
            let mut alarm = reader.alarm(item)?;
            let (first, count) = seen.entry(alarm.trigger).or_insert((span, 0));
            alarm.twins_before = std::mem::replace(count, *count + 1);
            if alarm.twins_before > 0 && span != Span::NONE {
                let problem = Diagnostic::warning(
                    DiagnosticKind::DuplicateAlarm,
                    span,
                    "two alarms ring at the same time",
                );
                reader.report(problem.help("remove one, or give it another lead time").also_at(
                    None,
                    *first,
                    "the first is here",
                ));
            }
            Some(alarm)
        });
        (ringing, silent)
    }

    fn alarm(&mut self, node: Node) -> Option<Alarm> {
        if let Value::Duration(lead) = node.value {
            return self
                .reject(wrong_type(key::ALARMS, &node, "records").correct(format!("{{ before: {lead} }}")));
        }
        let (span, errors) = (node.span, self.errors);
        let (mut triggers, mut kind, mut to, mut unknown) =
            (Vec::new(), AlarmKind::default(), Vec::new(), Record::EMPTY);
        for field in self.record(key::ALARMS, node, "{ before: 15m }")?.fields {
            match field.key.as_str() {
                _ if field.node.value == Value::Undefined => {}
                key::BEFORE => triggers.extend(
                    self.length(key::BEFORE, &field.node).map(|lead| Trigger::Before(lead.balanced())),
                ),
                key::AFTER => triggers
                    .extend(self.length(key::AFTER, &field.node).map(|lag| Trigger::After(lag.balanced()))),
                key::AT => match self.pick(key::AT, &field.node) {
                    Some(InstanceSelector::DateTime(at)) => triggers.push(Trigger::At(at)),
                    Some(InstanceSelector::Date(day)) => self.report(
                        wrong_type(key::AT, &field.node, "a date with a time")
                            .suggest(format!("{day}T09:00")),
                    ),
                    None => {}
                },
                key::TYPE => {
                    kind = self
                        .choice(key::TYPE, &field.node, &AlarmKind::ALL, AlarmKind::as_str)
                        .unwrap_or(kind)
                }
                key::TO => to = self.recipients(field.node),
                _ => {
                    self.unknown(&field, &key::OF_ALARM);
                    unknown.fields.push(field);
                }
            }
        }
        match triggers[..] {
            _ if self.errors > errors => None,
            [trigger] => {
                let repetition = take_repetition(&mut unknown);
                let acknowledged = take_acknowledged(&mut unknown);
                Some(Alarm { trigger, kind, to, repetition, acknowledged, twins_before: 0, unknown })
            }
            _ => self.reject(Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                span,
                "an alarm needs exactly one of `before`, `after` and `at`",
            )),
        }
    }

    fn recipients(&mut self, node: Node) -> Vec<Value> {
        let items = match node.value {
            Value::List(items) => items,
            _ => vec![node],
        };
        let recipient = |item: Node| match &item.value {
            Value::Record(person) if ["email", "address", "name"].iter().any(|name| person.has(name)) => {
                Some(item.value)
            }
            _ => self.text(key::TO, item).map(Value::Text),
        };
        items.into_iter().filter_map(recipient).collect()
    }
}

/// Files may use `repeat` and `interval` for something else, so what does not fit is no error.
fn take_repetition(unknown: &mut Record) -> Option<Repetition> {
    let &Value::Int(count) = unknown.get(key::REPEAT)? else { return None };
    let Value::Duration(interval) = unknown.get(key::INTERVAL)?.folded() else { return None };
    let repetition = Repetition::new(count.try_into().ok()?, interval.balanced())?;
    unknown.remove(key::REPEAT);
    unknown.remove(key::INTERVAL);
    Some(repetition)
}

fn take_acknowledged(unknown: &mut Record) -> Option<UnixTime> {
    let text = unknown.get(key::ACKNOWLEDGED)?.as_str()?;
    let utc = NaiveDateTime::parse_from_str(text, Alarm::ACKNOWLEDGED_FORMAT).ok()?;
    unknown.remove(key::ACKNOWLEDGED);
    Some(UnixTime::from_utc(utc))
}
