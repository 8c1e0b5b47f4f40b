//! From the pattern fields of `recurs` to a rule (RFC 5545, 3.3.10). Enter at [`RecursFields::pattern_rule`].

use chrono::{Datelike, NaiveDate, Weekday};

use super::fields::RecursFields;
use crate::calendar::check::checker::Checker;
use crate::calendar::rule::{Frequency, NthDay, Rule};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Record, Value};
use crate::time::weekday_name;

/// Where a series without `from` starts. It is fixed, so that a calendar never depends on the day it is read.
pub(crate) const DEFAULT_FROM: NaiveDate = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap();

/// The [explicit](Rule::explicit) rule of a `recurs` record, even if it has no occurrence before its end.
pub(crate) fn rule_of_recurs(recurs: &Record, from: NaiveDate) -> Option<Rule> {
    let mut ignored_problems = Vec::new();
    let mut checker = Checker::new(&mut ignored_problems, Span::NONE);
    let fields = checker.recurs(Value::Record(recurs.clone()).into())?;
    let rule = match fields.rule {
        Some((rule, _)) => rule,
        None => fields.pattern_rule(Some(from), &mut checker)?,
    };
    Some(rule.explicit(from))
}

impl RecursFields {
    pub(super) fn has_pattern_fields(&self) -> bool {
        self.freq.is_some()
            || self.interval.is_some()
            || !self.weekdays.is_empty()
            || !self.ordinals.is_empty()
            || !self.months.is_empty()
            || !self.month_days.is_empty()
    }

    /// The rule that the pattern fields stand for: `{ freq: monthly, ord: last, day: Friday }` gives
    /// `FREQ=MONTHLY;BYDAY=-1FR`.
    pub(super) fn pattern_rule(&self, from: Option<NaiveDate>, checker: &mut Checker<'_>) -> Option<Rule> {
        let Some(freq) = self.freq else {
            let message = "`recurs` needs a `freq`, a `rule` or `also`";
            let problem = Diagnostic::error(DiagnosticKind::MissingField, self.span, message);
            return checker.reject(problem.suggest("freq: weekly, day: Monday"));
        };
        if let Some(problem) = self.misfit_with(freq.frequency, from) {
            return checker.reject(problem);
        }
        let mut rule = Rule::new(freq.frequency);
        rule.interval = freq.interval * self.interval.unwrap_or(1);
        rule.days.months = self.months.clone();
        rule.days.month_days = self.month_days.clone();
        rule.days.weekdays = self.by_day();
        if rule.interval > 1 && from.is_none() {
            let message = format!("without `from`, the interval counts from {DEFAULT_FROM}");
            let problem = Diagnostic::warning(DiagnosticKind::MissingField, self.span, message);
            checker.report(problem.help("give the first date with `recurs.from: YYYY-MM-DD`"));
        }
        Some(rule)
    }

    /// The error if the fields that choose days are too few for the frequency, or do not go with it.
    fn misfit_with(&self, frequency: Frequency, from: Option<NaiveDate>) -> Option<Diagnostic> {
        use Frequency::{Monthly, Weekly, Yearly};
        let error = |message: &str, suggestion: &str| {
            Some(Diagnostic::error(DiagnosticKind::InvalidRule, self.span, message).suggest(suggestion))
        };
        let day_field = || format!("day: {}", weekday_name(from.map_or(Weekday::Mon, |from| from.weekday())));
        let has_weekdays = !self.weekdays.is_empty();
        let has_month_days = !self.month_days.is_empty();
        let has_months = !self.months.is_empty();

        if !self.ordinals.is_empty() {
            if !has_weekdays {
                return error("`ord` needs a `day`", &day_field());
            }
            if frequency < Monthly {
                return error("`ord` counts within a month", "freq: monthly");
            }
            if frequency == Yearly && !has_months {
                return error("`ord` needs a month to count in", "date.month: 11");
            }
        }
        match frequency {
            Weekly if has_month_days => {
                error("a weekly series falls on weekdays, not on `date.day`", "freq: monthly")
            }
            Weekly if !has_weekdays => error("a weekly series needs a `day`", &day_field()),
            Monthly if !has_weekdays && !has_month_days => {
                let month_day = from.map_or(1, |from| from.day());
                error("a monthly series needs `day` or `date.day`", &format!("date.day: {month_day}"))
            }
            Yearly if !has_weekdays && !has_month_days && from.is_none() => {
                error("a yearly series needs a `date` or a `from`", "date: 03-15")
            }
            Yearly if has_month_days && !has_months => error("a yearly series needs a month", "date: 03-15"),
            _ => None,
        }
    }

    /// BYDAY: each `ord` with each `day`, without repeats.
    fn by_day(&self) -> Vec<NthDay> {
        let mut by_day = Vec::new();
        let mut add_weekdays = |nth: Option<i32>| {
            for &day in &self.weekdays {
                if !by_day.contains(&NthDay { nth, day }) {
                    by_day.push(NthDay { nth, day });
                }
            }
        };
        if self.ordinals.is_empty() {
            add_weekdays(None);
        }
        for &ordinal in &self.ordinals {
            add_weekdays(Some(ordinal));
        }
        by_day
    }
}
