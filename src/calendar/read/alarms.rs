use rustc_hash::FxHashMap;

use super::Reader;
use super::value::wrong_type;
use crate::calendar::{Alarm, AlarmKind, Pick, Trigger};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Node, Record, Value, key};

impl Reader<'_> {
    pub(super) fn alarms(&mut self, node: Node) -> Vec<Alarm> {
        if let Value::Length(lead) = node.value {
            self.report(
                wrong_type(key::ALARMS, &node, "a list of records")
                    .correct(format!("[{{ before: {lead} }}]")),
            );
            return Vec::new();
        }
        let mut seen: FxHashMap<Trigger, (Span, usize)> = FxHashMap::default();
        self.list(key::ALARMS, node, |reader, item| {
            let span = item.span;
            let mut alarm = reader.alarm(item)?;
            let (first, count) = seen.entry(alarm.trigger).or_insert((span, 0));
            alarm.twins_before = std::mem::replace(count, *count + 1);
            if alarm.twins_before > 0 && span != Span::NONE {
                let problem = Diagnostic::warning(span, "two alarms ring at the same time");
                reader.report(problem.help("remove one, or give it another lead time").also_at(
                    None,
                    *first,
                    "the first is here",
                ));
            }
            Some(alarm)
        })
    }

    fn alarm(&mut self, node: Node) -> Option<Alarm> {
        if let Value::Length(lead) = node.value {
            return self
                .reject(wrong_type(key::ALARMS, &node, "records").correct(format!("{{ before: {lead} }}")));
        }
        let (span, errors) = (node.span, self.errors);
        let (mut triggers, mut kind, mut to, mut unknown) =
            (Vec::new(), AlarmKind::default(), None, Record::EMPTY);
        for field in self.record(key::ALARMS, node, "{ before: 15m }")?.fields {
            match field.key.as_str() {
                _ if field.node.value == Value::Undefined => {}
                key::BEFORE => triggers.extend(
                    self.length(key::BEFORE, &field.node).map(|lead| Trigger::Before(lead.carried())),
                ),
                key::AFTER => triggers
                    .extend(self.length(key::AFTER, &field.node).map(|lag| Trigger::After(lag.carried()))),
                key::AT => match self.pick(key::AT, &field.node) {
                    Some(Pick::At(at)) => triggers.push(Trigger::At(at)),
                    Some(Pick::Day(day)) => self.report(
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
                key::TO => to = self.text(key::TO, field.node),
                _ => {
                    self.unknown(&field, &key::OF_ALARM);
                    unknown.fields.push(field);
                }
            }
        }
        match triggers[..] {
            _ if self.errors > errors => None,
            [trigger] => Some(Alarm { trigger, kind, to, twins_before: 0, unknown }),
            _ => self
                .reject(Diagnostic::error(span, "an alarm needs exactly one of `before`, `after` and `at`")),
        }
    }
}
