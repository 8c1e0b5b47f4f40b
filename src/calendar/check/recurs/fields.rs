//! Checking each field of `recurs` on its own. Enter at [`Checker::recurs`].

use chrono::Weekday;

use crate::calendar::InstanceSelector;
use crate::calendar::check::checker::{Checker, Spanned, no_check_for, spanned, wrong_type};
use crate::calendar::rule::{Frequency, Rule, RuleEnd};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::key::{ValueType, schema};
use crate::syntax::{Field, Node, Value, key};
use crate::time::{CalendarDuration, WEEK, weekday_name, weekday_named};

/// What a word in `freq` means: `biweekly` is a weekly frequency with an interval of 2.
#[derive(Clone, Copy)]
pub(super) struct FreqValue {
    pub(super) frequency: Frequency,
    pub(super) interval: u32,
}

impl FreqValue {
    fn named(word: &str) -> Option<Self> {
        match word {
            "biweekly" => Some(Self { frequency: Frequency::Weekly, interval: 2 }),
            _ => Some(Self { frequency: Frequency::named(word)?, interval: 1 }),
        }
    }
}

/// The fields of `recurs`, each checked on its own.
#[derive(Default)]
pub(in crate::calendar::check) struct RecursFields {
    /// The span of the whole record.
    pub(super) span: Span,
    pub(super) freq: Option<FreqValue>,
    pub(super) interval: Option<u32>,
    /// `day`.
    pub(super) weekdays: Vec<Weekday>,
    /// `ord`.
    pub(super) ordinals: Vec<i32>,
    /// `date.month`.
    pub(super) months: Vec<i32>,
    /// `date.day`.
    pub(super) month_days: Vec<i32>,
    pub(super) rule: Option<(Rule, RuleEnd)>,
    pub(super) due_after: Option<Spanned<CalendarDuration>>,
    pub(super) from: Option<Spanned<InstanceSelector>>,
    pub(super) until: Option<Spanned<InstanceSelector>>,
    pub(super) count: Option<Spanned<u64>>,
    pub(super) except: Vec<Spanned<InstanceSelector>>,
    pub(super) also: Vec<Spanned<InstanceSelector>>,
}

impl RecursFields {
    fn add(&mut self, field: Field, checker: &mut Checker<'_>) {
        let Some(spec) = schema::RECURS.field(&field.key) else {
            return checker.unknown_field(&field, &schema::RECURS);
        };
        let (name, span, node) = (spec.name, field.node.span, field.node);
        match (spec.value_type, name) {
            (ValueType::Choice(words), key::FREQ) => {
                self.freq = checker.choice(name, &node, words).and_then(FreqValue::named);
            }
            (ValueType::Positive { max }, key::INTERVAL) => {
                self.interval = checker.positive(name, &node, max)
            }
            (ValueType::OneOrList(&ValueType::Position { max }), key::ORD) => {
                self.ordinals =
                    checker.one_or_list(name, &node, |checker, item| checker.position(name, item, max));
            }
            (ValueType::OneOrList(ValueType::Weekday), key::DAY) => {
                self.weekdays = checker.one_or_list(name, &node, Checker::weekday);
            }
            (ValueType::Record(_), key::DATE) => self.add_date(&node, checker),
            (ValueType::Rule, key::RULE) => self.rule = checker.rule(node),
            (ValueType::Duration, key::DUE_AFTER) => self.due_after = spanned(checker.due_after(&node), span),
            (ValueType::DateOrDateTime, key::FROM) => {
                self.from = spanned(checker.date_or_date_time(name, &node), span);
            }
            (ValueType::DateOrDateTime, key::UNTIL) => {
                self.until = spanned(checker.date_or_date_time(name, &node), span);
            }
            (ValueType::Positive { max }, key::COUNT) => {
                self.count = spanned(checker.positive(name, &node, max), span);
            }
            (ValueType::List(ValueType::DateOrDateTime), key::EXCEPT) => {
                self.except = checker.list(name, node, |checker, item| {
                    spanned(checker.date_or_date_time(name, &item), item.span)
                });
            }
            (ValueType::List(ValueType::DateOrDateTime), key::ALSO) => {
                self.also = checker.list(name, node, |checker, item| {
                    spanned(checker.date_or_date_time(name, &item), item.span)
                });
            }
            _ => no_check_for(spec),
        }
    }

    /// `recurs.date` is a record, or a literal such as `03-15` that stands for one.
    fn add_date(&mut self, node: &Node, checker: &mut Checker<'_>) {
        let parts = match &node.value {
            Value::Record(parts) => Some(parts.clone()),
            literal => literal.parts().filter(|parts| parts.has(key::MONTH)),
        };
        let Some(parts) = parts else {
            let expected = format!("a day of the year such as `03-15`, or `{}`", schema::RECURS_DATE.example);
            return checker.report(wrong_type("recurs.date", node, &expected));
        };
        for part in parts.fields.iter().filter(|part| *part.value() != Value::Undefined) {
            let Some(spec) = schema::RECURS_DATE.field(&part.key) else {
                let problem = Diagnostic::error(
                    DiagnosticKind::MisplacedField,
                    part.key_span.or(node.span),
                    format!("`recurs.date` has a `month` and a `day`, but no `{}`", part.key),
                );
                checker.report(problem.help("the first date of a series goes in `recurs.from`"));
                continue;
            };
            match (spec.value_type, spec.name) {
                (ValueType::OneOrList(&ValueType::Positive { max }), key::MONTH) => {
                    let path = "date.month";
                    self.months = checker
                        .one_or_list(path, &part.node, |checker, item| checker.positive(path, item, max));
                }
                (ValueType::OneOrList(&ValueType::Position { max }), key::DAY) => {
                    let path = "date.day";
                    self.month_days = checker
                        .one_or_list(path, &part.node, |checker, item| checker.position(path, item, max));
                }
                _ => no_check_for(spec),
            }
        }
    }
}

impl Checker<'_> {
    /// Returns `None` only if the value is not a record. A field with an error is left out.
    pub(in crate::calendar::check) fn recurs(&mut self, node: Node) -> Option<RecursFields> {
        let mut recurs = RecursFields { span: node.span, ..RecursFields::default() };
        for field in self.record(key::RECURS, node, &schema::RECURS)?.fields {
            if field.node.value != Value::Undefined {
                recurs.add(field, self);
            }
        }
        Some(recurs)
    }

    /// A value of another type earns only a warning, because a file may use this name for a field of its own.
    fn due_after(&mut self, node: &Node) -> Option<CalendarDuration> {
        if let Value::Duration(duration) = node.value.to_literal_or_clone() {
            return Some(duration);
        }
        let message = "`due-after` takes a length such as `6d`; this does nothing";
        self.reject(Diagnostic::warning(DiagnosticKind::WrongType, node.span, message))
    }

    fn weekday(&mut self, node: &Node) -> Option<Weekday> {
        match &node.value {
            Value::Ident(word) if let Some(weekday) = weekday_named(word) => Some(weekday),
            Value::Int(month_day) => {
                self.reject(wrong_type(key::DAY, node, "a weekday").suggest(format!("date.day: {month_day}")))
            }
            _ => self.choice(key::DAY, node, &WEEK.map(weekday_name)).and_then(weekday_named),
        }
    }

    fn rule(&mut self, node: Node) -> Option<(Rule, RuleEnd)> {
        let span = node.span;
        match Rule::parse(&self.text(key::RULE, node)?) {
            Ok(rule_and_end) => Some(rule_and_end),
            Err(error) => {
                let message = format!("this rule is not valid: {error}");
                self.reject(Diagnostic::error(DiagnosticKind::InvalidRule, span, message))
            }
        }
    }
}
