//! The `recurs` record.

use chrono::{Datelike, NaiveDate, NaiveTime, Weekday};

use super::Reader;
use super::value::wrong_type;
use crate::calendar::rule::{Frequency, NthDay, Pattern, Rule, RuleEnd};
use crate::calendar::series::todo_beginning;
use crate::calendar::{EntryKind, InstanceSelector, Series, SeriesEnd};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Node, Record, Value, key};
use crate::time::{CalendarDuration, WEEK, Zone, weekday_name, weekday_named};

/// Where a series without `from` starts, so that a calendar never depends on the day it is read.
pub(crate) const DEFAULT_FROM: NaiveDate = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap();

const FREQUENCIES: [(&str, Frequency, u32); 5] = [
    ("daily", Frequency::Daily, 1),
    ("weekly", Frequency::Weekly, 1),
    ("biweekly", Frequency::Weekly, 2),
    ("monthly", Frequency::Monthly, 1),
    ("yearly", Frequency::Yearly, 1),
];

/// The fields of `recurs`, each checked on its own.
#[derive(Default)]
pub(super) struct Recurs {
    span: Span,
    freq: Option<(Frequency, u32)>,
    interval: Option<u32>,
    weekdays: Vec<Weekday>,
    ordinals: Vec<i32>,
    months: Vec<i32>,
    month_days: Vec<i32>,
    rule: Option<(Rule, RuleEnd)>,
    due_after: Option<(CalendarDuration, Span)>,
    from: Option<(InstanceSelector, Span)>,
    until: Option<(InstanceSelector, Span)>,
    count: Option<(u64, Span)>,
    except: Vec<InstanceSelector>,
    also: Vec<(InstanceSelector, Span)>,
}

/// The rule that a `recurs` record spells, whether or not it has an occurrence between its bounds.
pub(crate) fn read_series_pattern(recurs: &Record, from: NaiveDate) -> Option<Rule> {
    let mut problems = Vec::new();
    let mut reader = Reader::new(&mut problems, Span::NONE);
    let mut recurs = reader.recurs(Value::Record(recurs.clone()).into())?;
    let rule =
        recurs.rule.take().map(|(rule, _)| rule).or_else(|| recurs.plain_rule(Some(from), &mut reader))?;
    Some(rule.explicit(from))
}

impl Reader<'_> {
    pub(super) fn recurs(&mut self, node: Node) -> Option<Recurs> {
        let mut recurs = Recurs { span: node.span, ..Recurs::default() };
        for field in self.record(key::RECURS, node, "{ freq: weekly, day: Monday }")?.fields {
            let (name, node, span) = (field.key.as_str(), &field.node, field.node.span);
            match name {
                _ if node.value == Value::Undefined => {}
                key::FREQ => {
                    recurs.freq = self
                        .choice(name, node, &FREQUENCIES, |choice| choice.0)
                        .map(|(_, unit, step)| (unit, step))
                }
                key::INTERVAL => {
                    recurs.interval =
                        self.positive(name, node, 1_000_000).and_then(|step| step.try_into().ok())
                }
                key::DAY => recurs.weekdays = self.one_or_list(name, node, Self::weekday),
                key::ORD => {
                    recurs.ordinals =
                        self.one_or_list(name, node, |reader, node| reader.place(key::ORD, node, 5))
                }
                key::DATE => self.recurring_date(node, &mut recurs),
                key::RULE => recurs.rule = self.rule(field.node),
                key::DUE_AFTER => recurs.due_after = self.due_after(node).map(|length| (length, span)),
                key::FROM => recurs.from = self.pick(name, node).map(|from| (from, span)),
                key::UNTIL => recurs.until = self.pick(name, node).map(|until| (until, span)),
                key::COUNT => recurs.count = self.positive(name, node, u64::MAX).map(|count| (count, span)),
                key::EXCEPT => {
                    recurs.except =
                        self.list(name, field.node, |reader, item| reader.pick(key::EXCEPT, &item))
                }
                key::ALSO => {
                    recurs.also = self.list(name, field.node, |reader, item| {
                        Some((reader.pick(key::ALSO, &item)?, item.span))
                    })
                }
                _ => self.unknown(&field, &key::OF_RECURS),
            }
        }
        Some(recurs)
    }

    /// A value of another type is only warned of, because files may have it as a field of their own.
    fn due_after(&mut self, node: &Node) -> Option<CalendarDuration> {
        if let Value::Duration(length) = node.value.folded() {
            return Some(length);
        }
        self.reject(Diagnostic::warning(
            DiagnosticKind::WrongType,
            node.span,
            "`due-after` takes a length such as `6d`; this does nothing",
        ))
    }

    fn weekday(&mut self, node: &Node) -> Option<Weekday> {
        match &node.value {
            Value::Ident(word) if let Some(day) = weekday_named(word) => Some(day),
            Value::Int(day) => {
                self.reject(wrong_type(key::DAY, node, "a weekday").suggest(format!("date.day: {day}")))
            }
            _ => self.choice(key::DAY, node, &WEEK, weekday_name),
        }
    }

    /// A position counted from the start or, if negative or `last`, from the end.
    fn place(&mut self, key: &str, node: &Node, most: i32) -> Option<i32> {
        match node.value {
            Value::Ident(ref word) if word == "last" => Some(-1),
            Value::Int(number) if (1..=i128::from(most)).contains(&number.abs()) => number.try_into().ok(),
            _ => self.reject(Diagnostic::error(
                DiagnosticKind::InvalidValue,
                node.span,
                format!(
                    "`{key}` is a number from 1 to {most}, `last`, or a negative number to count from the end"
                ),
            )),
        }
    }

    fn recurring_date(&mut self, node: &Node, recurs: &mut Recurs) {
        let Some(parts) = node
            .value
            .as_record()
            .cloned()
            .or_else(|| node.value.parts().filter(|parts| parts.has(key::MONTH)))
        else {
            return self.report(wrong_type(
                "recurs.date",
                node,
                "a day of the year such as `03-15`, or `{ day: 15 }`",
            ));
        };
        for part in parts.fields.iter().filter(|part| *part.value() != Value::Undefined) {
            match part.key.as_str() {
                key::DAY => {
                    recurs.month_days = self
                        .one_or_list("date.day", &part.node, |reader, day| reader.place("date.day", day, 31))
                }
                key::MONTH => {
                    recurs.months = self.one_or_list("date.month", &part.node, |reader, month| {
                        reader.positive("date.month", month, 12)?.try_into().ok()
                    });
                }
                other => {
                    let problem = Diagnostic::error(
                        DiagnosticKind::MisplacedField,
                        part.key_span.or(node.span),
                        format!("`recurs.date` has a `month` and a `day`, but no `{other}`"),
                    );
                    self.report(problem.help("the first date of a series goes in `recurs.from`"));
                }
            }
        }
    }

    fn rule(&mut self, node: Node) -> Option<(Rule, RuleEnd)> {
        let span = node.span;
        match Rule::parse(&self.text(key::RULE, node)?) {
            Ok(rule) => Some(rule),
            Err(reason) => self.reject(Diagnostic::error(
                DiagnosticKind::InvalidRule,
                span,
                format!("this rule is not valid: {reason}"),
            )),
        }
    }
}

impl Recurs {
    /// The series and its `from`. A `from` with a time in it gives the entry its `time`.
    pub(super) fn resolve(
        mut self,
        kind: EntryKind,
        date: Option<(NaiveDate, Span)>,
        time: &mut Option<NaiveTime>,
        zone: Option<Zone>,
        reader: &mut Reader<'_>,
    ) -> Option<(Series, NaiveDate)> {
        let from = self.first_day(date, time, reader)?;
        let start = from.unwrap_or(DEFAULT_FROM).and_time(time.unwrap_or(NaiveTime::MIN));
        let end = self.end(from.is_some(), zone, reader)?;
        let mut also = Vec::with_capacity(self.also.len());
        for &(pick, span) in &self.also {
            also.push(match pick {
                InstanceSelector::Date(day) => day.and_time(start.time()),
                InstanceSelector::DateTime(at) if time.is_some() => at,
                InstanceSelector::DateTime(at) => {
                    return reader.reject(
                        Diagnostic::error(
                            DiagnosticKind::ConflictingFields,
                            span,
                            "an all-day series has no times",
                        )
                        .suggest(at.date().to_string()),
                    );
                }
            });
        }
        let due_after = match self.due_after {
            Some((_, span)) if kind == EntryKind::Event => reader.reject(Diagnostic::warning(
                DiagnosticKind::MisplacedField,
                span,
                "`due-after` is for todos, and does nothing here",
            )),
            written => written.map(|(length, _)| length),
        };
        let rule_start = todo_beginning(start, due_after);
        let pattern = match self.rule.take() {
            Some((rule, _)) => {
                Some(Pattern::new(self.raw_rule(rule, from.is_some(), time.is_some(), reader)?, rule_start))
            }
            None if self.freq.is_none() && !also.is_empty() && !self.has_pattern_fields() => {
                also.extend(from.map(|_| start));
                None
            }
            None => Some(Pattern::from_first_match(self.plain_rule(from, reader)?, rule_start)),
        };
        let has_rule = pattern.is_some();
        let series = Series::with_due_after(pattern, due_after, end, self.except, also);
        if has_rule && series.pattern.is_none() {
            let cause = match end {
                SeriesEnd::Until(until) => {
                    format!("no day from {} until {} fits it", start.date(), until.date())
                }
                _ => "no day fits all its parts".to_owned(),
            };
            reader.report(Diagnostic::warning(
                DiagnosticKind::EmptyRule,
                self.span,
                format!("this rule never matches: {cause}"),
            ));
        }
        Some((series, start.date()))
    }

    fn has_pattern_fields(&self) -> bool {
        let lists = self.weekdays.len() + self.ordinals.len() + self.months.len() + self.month_days.len();
        self.freq.is_some() || self.interval.is_some() || lists > 0
    }

    fn first_day(
        &self,
        date: Option<(NaiveDate, Span)>,
        time: &mut Option<NaiveTime>,
        reader: &mut Reader<'_>,
    ) -> Option<Option<NaiveDate>> {
        match (date, self.from) {
            (Some((_, first)), Some((_, second))) => {
                let problem = Diagnostic::error(
                    DiagnosticKind::ConflictingFields,
                    second,
                    "the first date is given twice: on a series, `date` means `recurs.from`",
                );
                reader.reject(problem.help("remove one of the two").also_at(None, first, "first given here"))
            }
            (None, Some((InstanceSelector::DateTime(at), span)))
                if *time.get_or_insert(at.time()) != at.time() =>
            {
                reader.reject(
                    Diagnostic::error(
                        DiagnosticKind::ConflictingFields,
                        span,
                        "the time in `from` differs from `start`",
                    )
                    .suggest(at.date().to_string()),
                )
            }
            _ => Some(date.map(|(date, _)| date).or(self.from.map(|(from, _)| from.date()))),
        }
    }

    fn end(&self, has_from: bool, zone: Option<Zone>, reader: &mut Reader<'_>) -> Option<SeriesEnd> {
        let in_rule = self.rule.as_ref().map_or(RuleEnd::Never, |&(_, end)| end);
        let problem = match (self.count, self.until, in_rule) {
            (None, None, RuleEnd::Never) => return Some(SeriesEnd::Never),
            (None, None, RuleEnd::Count(count)) => return Some(SeriesEnd::Count(count)),
            (None, None, RuleEnd::Until(stamp)) => return Some(SeriesEnd::Until(stamp.as_bound(zone))),
            (None, Some((until, _)), RuleEnd::Never) => return Some(SeriesEnd::Until(until.end())),
            (Some((count, _)), None, RuleEnd::Never) if has_from => return Some(SeriesEnd::Count(count)),
            (Some((_, span)), None, RuleEnd::Never) => {
                Diagnostic::error(DiagnosticKind::MissingField, span, "`count` needs a `from` to count from")
                    .suggest("recurs.from: YYYY-MM-DD")
            }
            (Some((_, count)), Some((_, until)), _) => Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                count.max(until),
                "a series ends by `count` or by `until`, not both",
            )
            .help("remove one of the two")
            .also_at(None, count.min(until), "the other is here"),
            (Some((_, span)), None, _) | (None, Some((_, span)), _) => Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                span,
                "the end is given twice: the `rule` has its own `COUNT` or `UNTIL`",
            ),
        };
        reader.reject(problem)
    }

    fn raw_rule(&self, rule: Rule, has_from: bool, has_time: bool, reader: &mut Reader<'_>) -> Option<Rule> {
        let (message, help) = if self.has_pattern_fields() {
            (
                "`rule` stands in place of `freq`, `interval`, `day`, `ord` and `date`",
                "use either the rule or those fields",
            )
        } else if !has_from {
            ("`rule` needs a `from`, which acts as its DTSTART", "write `from: YYYY-MM-DD`")
        } else if rule.sets_times() && !has_time {
            ("this rule chooses times of day, so the entry needs a `start`", "write `start: 09:00`")
        } else {
            return Some(rule);
        };
        reader.reject(Diagnostic::error(DiagnosticKind::InvalidRule, self.span, message).help(help))
    }

    fn plain_rule(&self, from: Option<NaiveDate>, reader: &mut Reader<'_>) -> Option<Rule> {
        use Frequency::{Monthly, Weekly, Yearly};
        let Some((frequency, step)) = self.freq else {
            return reader.reject(
                Diagnostic::error(
                    DiagnosticKind::MissingField,
                    self.span,
                    "`recurs` needs a `freq`, a `rule` or `also`",
                )
                .suggest("freq: weekly, day: Monday"),
            );
        };
        let (has_weekdays, has_month_days) = (!self.weekdays.is_empty(), !self.month_days.is_empty());
        let day = weekday_name(from.map_or(Weekday::Mon, |from| from.weekday()));
        let lack = match frequency {
            _ if !self.ordinals.is_empty() && !has_weekdays => {
                Some(("`ord` needs a `day`", format!("day: {day}")))
            }
            _ if !self.ordinals.is_empty() && frequency < Monthly => {
                Some(("`ord` counts within a month", "freq: monthly".to_owned()))
            }
            Yearly if !self.ordinals.is_empty() && self.months.is_empty() => {
                Some(("`ord` needs a month to count in", "date.month: 11".to_owned()))
            }
            Weekly if has_month_days => {
                Some(("a weekly series falls on weekdays, not on `date.day`", "freq: monthly".to_owned()))
            }
            Weekly if !has_weekdays => Some(("a weekly series needs a `day`", format!("day: {day}"))),
            Monthly if !has_weekdays && !has_month_days => Some((
                "a monthly series needs `day` or `date.day`",
                format!("date.day: {}", from.map_or(1, |from| from.day())),
            )),
            Yearly if !has_weekdays && !has_month_days && from.is_none() => {
                Some(("a yearly series needs a `date` or a `from`", "date: 03-15".to_owned()))
            }
            Yearly if has_month_days && self.months.is_empty() => {
                Some(("a yearly series needs a month", "date: 03-15".to_owned()))
            }
            _ => None,
        };
        if let Some((message, example)) = lack {
            return reader
                .reject(Diagnostic::error(DiagnosticKind::InvalidRule, self.span, message).suggest(example));
        }
        let mut rule = Rule { interval: step * self.interval.unwrap_or(1), ..Rule::new(frequency) };
        (rule.days.months, rule.days.month_days) = (self.months.clone(), self.month_days.clone());
        let ordinals =
            self.ordinals.iter().copied().map(Some).chain(self.ordinals.is_empty().then_some(None));
        for day in ordinals.flat_map(|nth| self.weekdays.iter().map(move |&day| NthDay { nth, day })) {
            if !rule.days.weekdays.contains(&day) {
                rule.days.weekdays.push(day);
            }
        }
        if rule.interval > 1 && from.is_none() {
            let problem = Diagnostic::warning(
                DiagnosticKind::MissingField,
                self.span,
                format!("without `from`, the interval counts from {DEFAULT_FROM}"),
            );
            reader.report(problem.help("give the first date with `recurs.from: YYYY-MM-DD`"));
        }
        Some(rule)
    }
}
