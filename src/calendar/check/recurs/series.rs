//! From the checked fields of `recurs` to a recurrence set (RFC 5545, 3.8.5). Enter at [`RecursFields::into_series`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::fields::RecursFields;
use super::pattern::DEFAULT_FROM;
use crate::calendar::check::checker::{Checker, Spanned};
use crate::calendar::rule::{Pattern, Rule, RuleEnd};
use crate::calendar::series::todo_beginning;
use crate::calendar::{EntryKind, InstanceSelector, Series, SeriesEnd};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::time::{CalendarDuration, Zone};

/// What a series depends on in its entry, outside `recurs`.
pub(in crate::calendar::check) struct SeriesContext {
    pub(in crate::calendar::check) kind: EntryKind,
    pub(in crate::calendar::check) date: Option<Spanned<NaiveDate>>,
    pub(in crate::calendar::check) time: Option<NaiveTime>,
    pub(in crate::calendar::check) zone: Option<Zone>,
}

/// A series, with the date and time that it gives its entry.
pub(in crate::calendar::check) struct CheckedSeries {
    pub(in crate::calendar::check) series: Series,
    /// The day of the first occurrence or, if there is none, the day that the series starts from.
    pub(in crate::calendar::check) first_date: NaiveDate,
    /// The entry's `start`, or else the time in `from`.
    pub(in crate::calendar::check) time: Option<NaiveTime>,
}

/// What is written of a series' DTSTART, in `date` and `start` or in `recurs.from`.
#[derive(Clone, Copy)]
struct SeriesStart {
    date: Option<NaiveDate>,
    time: Option<NaiveTime>,
}

impl SeriesStart {
    fn wall_time(self) -> NaiveDateTime {
        self.date.unwrap_or(DEFAULT_FROM).and_time(self.time.unwrap_or(NaiveTime::MIN))
    }
}

impl RecursFields {
    /// Checks the fields against each other and against the entry's.
    pub(in crate::calendar::check) fn into_series(
        mut self,
        context: &SeriesContext,
        checker: &mut Checker<'_>,
    ) -> Option<CheckedSeries> {
        let start = self.start(context, checker)?;
        let end = self.end(start, context.zone, checker)?;
        let mut rdates = self.rdates(start, checker)?;
        let due_after = self.due_after_for(context.kind, checker);
        let pattern_start = todo_beginning(start.wall_time(), due_after);

        let pattern = if let Some((rule, _)) = self.rule.take() {
            if let Some(problem) = self.conflict_with_rule(&rule, start) {
                return checker.reject(problem);
            }
            Some(Pattern::new(rule, pattern_start))
        } else if self.has_pattern_fields() || rdates.is_empty() {
            Some(Pattern::from_first_match(self.pattern_rule(start.date, checker)?, pattern_start))
        } else {
            // The series is only a list of dates, and its written start is one of them.
            if start.date.is_some() {
                rdates.push(start.wall_time());
            }
            None
        };

        let has_rule = pattern.is_some();
        let series = Series::with_due_after(pattern, due_after, end, Vec::new(), rdates);
        checker.suspect_unmatched_exceptions(&series, &self.except);
        let series = series.with_except(self.except.iter().map(|item| item.value).collect());
        if has_rule && series.pattern.is_none() {
            checker.report(never_matches(self.span, start, end));
        }
        let first_date = series.first().unwrap_or(start.wall_time()).date();
        Some(CheckedSeries { series, first_date, time: start.time })
    }

    fn start(&self, context: &SeriesContext, checker: &mut Checker<'_>) -> Option<SeriesStart> {
        let Some(from) = self.from else {
            return Some(SeriesStart { date: context.date.map(|date| date.value), time: context.time });
        };
        let conflict =
            |message: &str| Diagnostic::error(DiagnosticKind::ConflictingFields, from.span, message);
        if let Some(date) = context.date {
            let problem = conflict("the first date is given twice: on a series, `date` means `recurs.from`");
            return checker.reject(problem.help("remove one of the two").also_at(
                None,
                date.span,
                "first given here",
            ));
        }
        let date = from.value.date();
        let time = match (from.value, context.time) {
            (InstanceSelector::Date(_), time) => time,
            (InstanceSelector::DateTime(from), Some(time)) if time != from.time() => {
                let problem = conflict("the time in `from` differs from `start`");
                return checker.reject(problem.suggest(date.to_string()));
            }
            (InstanceSelector::DateTime(from), _) => Some(from.time()),
        };
        Some(SeriesStart { date: Some(date), time })
    }

    /// At most one of `count`, `until` and the text of `rule` may give the end.
    fn end(&self, start: SeriesStart, zone: Option<Zone>, checker: &mut Checker<'_>) -> Option<SeriesEnd> {
        let rule_end = self.rule.as_ref().map_or(RuleEnd::Never, |&(_, end)| end);
        match (self.count, self.until) {
            (None, None) => Some(match rule_end {
                RuleEnd::Never => SeriesEnd::Never,
                RuleEnd::Count(count) => SeriesEnd::Count(count),
                RuleEnd::Until(until) => SeriesEnd::Until(until.until_in_zone(zone)),
            }),
            (Some(count), Some(until)) => {
                let (earlier, later) = (count.span.min(until.span), count.span.max(until.span));
                let message = "a series ends by `count` or by `until`, not both";
                let problem = Diagnostic::error(DiagnosticKind::ConflictingFields, later, message);
                checker.reject(problem.help("remove one of the two").also_at(
                    None,
                    earlier,
                    "the other is here",
                ))
            }
            (Some(Spanned { span, .. }), None) | (None, Some(Spanned { span, .. }))
                if rule_end != RuleEnd::Never =>
            {
                let message = "the end is given twice: the `rule` has its own `COUNT` or `UNTIL`";
                checker.reject(Diagnostic::error(DiagnosticKind::ConflictingFields, span, message))
            }
            (Some(count), None) if start.date.is_none() => {
                let message = "`count` needs a `from` to count from";
                let problem = Diagnostic::error(DiagnosticKind::MissingField, count.span, message);
                checker.reject(problem.suggest("recurs.from: YYYY-MM-DD"))
            }
            (Some(count), None) => Some(SeriesEnd::Count(count.value)),
            (None, Some(until)) => Some(SeriesEnd::Until(until.value.end())),
        }
    }

    /// The items of `also`. One without a time takes that of the series.
    fn rdates(&self, start: SeriesStart, checker: &mut Checker<'_>) -> Option<Vec<NaiveDateTime>> {
        let mut rdates = Vec::with_capacity(self.also.len());
        for item in &self.also {
            match item.value {
                InstanceSelector::Date(date) => rdates.push(date.and_time(start.wall_time().time())),
                InstanceSelector::DateTime(date_time) if start.time.is_some() => rdates.push(date_time),
                InstanceSelector::DateTime(date_time) => {
                    let message = "an all-day series has no times";
                    let problem = Diagnostic::error(DiagnosticKind::ConflictingFields, item.span, message);
                    return checker.reject(problem.suggest(date_time.date().to_string()));
                }
            }
        }
        Some(rdates)
    }

    /// The `due-after` that has an effect. On an event it has none, which earns a warning.
    fn due_after_for(&self, kind: EntryKind, checker: &mut Checker<'_>) -> Option<CalendarDuration> {
        let due_after = self.due_after?;
        if kind == EntryKind::Event {
            let message = "`due-after` is for todos, and does nothing here";
            return checker.reject(Diagnostic::warning(
                DiagnosticKind::MisplacedField,
                due_after.span,
                message,
            ));
        }
        Some(due_after.value)
    }

    /// The error if the other fields do not go with the rule that is written in `rule`.
    fn conflict_with_rule(&self, rule: &Rule, start: SeriesStart) -> Option<Diagnostic> {
        let error = |message: &str, help: &str| {
            Some(Diagnostic::error(DiagnosticKind::InvalidRule, self.span, message).help(help))
        };
        if self.has_pattern_fields() {
            error(
                "`rule` stands in place of `freq`, `interval`, `day`, `ord` and `date`",
                "use either the rule or those fields",
            )
        } else if start.date.is_none() {
            error("`rule` needs a `from`, which acts as its DTSTART", "write `from: YYYY-MM-DD`")
        } else if rule.sets_times() && start.time.is_none() {
            error("this rule chooses times of day, so the entry needs a `start`", "write `start: 09:00`")
        } else {
            None
        }
    }
}

fn never_matches(span: Span, start: SeriesStart, end: SeriesEnd) -> Diagnostic {
    let cause = match end {
        SeriesEnd::Until(until) => {
            format!("no day from {} until {} fits it", start.wall_time().date(), until.date())
        }
        SeriesEnd::Never | SeriesEnd::Count(_) => "no day fits all its parts".to_owned(),
    };
    Diagnostic::warning(DiagnosticKind::EmptyRule, span, format!("this rule never matches: {cause}"))
}
