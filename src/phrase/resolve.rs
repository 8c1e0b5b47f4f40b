//! Works out the dates and times that a phrase's clauses mean together, or refuses clauses that contradict
//! each other. Enter at [`Clauses::resolve`].

use chrono::{NaiveDate, Timelike};

use super::clauses::{Clause, Clauses};
use super::context::{OffsetBase, PhraseContext};
use super::date_expr::DateExpr;
use super::duration::SignedOffset;
use super::model::{Phrase, Repeat};
use super::time_expr::TimeExpr;
use crate::calendar::rule::{DayFilter, Frequency, NthDay, Pattern, Rule};
use crate::diagnostic::DiagnosticKind::{
    Ambiguous, ConflictingFields, EmptyRule, EndBeforeStart, InvalidRule, InvalidValue, MissingField,
};
use crate::diagnostic::{Diagnostic, Span};
use crate::time::{DateExt, WEEK};

/// For `map_err`: reports why the date or time at the span does not exist.
pub(super) fn invalid_at<E: std::error::Error>(span: Span) -> impl FnOnce(E) -> Diagnostic {
    move |error| Diagnostic::error(InvalidValue, span, error.to_string())
}

impl Clauses {
    /// Fills in the phrase's dates, times, length and repeat.
    pub(super) fn resolve(mut self, phrase: &mut Phrase, context: &PhraseContext) -> Result<(), Diagnostic> {
        if let Some(date) = &self.date {
            phrase.date =
                Some(date.value.resolve(context, context.now.date()).map_err(invalid_at(date.span))?);
        }
        // In `every monday until june 30 9am`, the time is when each occurrence starts.
        if self.start.is_none() && self.rule.is_some() {
            self.start = self.end.take();
        }
        self.resolve_times(phrase, context)?;
        self.move_past_midnight(phrase, context)?;
        let first_day = phrase.date.unwrap_or(context.selected);
        let last_day = self.resolve_last_day(first_day, context)?;
        match self.rule.take() {
            Some(rule) => self.resolve_repeat(rule, first_day, last_day, phrase, context)?,
            None => self.resolve_one_off(last_day, phrase)?,
        }
        self.resolve_clock_length(phrase)
    }

    fn resolve_times(&self, phrase: &mut Phrase, context: &PhraseContext) -> Result<(), Diagnostic> {
        if let Some(Clause { value: (offset, base), span }) = self.relative_time {
            if self.start.is_some() {
                return Err(Diagnostic::error(
                    Ambiguous,
                    span,
                    "this is ambiguous: the phrase has two times",
                ));
            }
            resolve_relative_time(offset, base, span, phrase, context)?;
        } else if let Some(start) = self.start {
            self.resolve_start(start, phrase)?;
        } else if let Some(end) = self.end {
            let message = "the phrase says when it ends, but not when it starts";
            return Err(Diagnostic::error(MissingField, end.span, message));
        }
        if phrase.end.is_none()
            && let Some(end) = self.end
        {
            phrase.end = Some(end.value.resolve(None).map_err(invalid_at(end.span))?);
        }
        if phrase.is_all_day
            && let Some(start) = self.start
        {
            return Err(Diagnostic::error(
                ConflictingFields,
                start.span,
                "the phrase says both `all day` and a time",
            ));
        }
        Ok(())
    }

    /// Sets the start. An end on the same day is set with it, since each can decide the other's am or pm.
    fn resolve_start(&self, start: Clause<TimeExpr>, phrase: &mut Phrase) -> Result<(), Diagnostic> {
        let invalid = invalid_at(start.span);
        match self.end {
            Some(end) if self.has_time_range || self.last_day.is_none() => {
                let (start, end) =
                    TimeExpr::resolve_range(start.value, end.value, self.part_of_day).map_err(invalid)?;
                phrase.start = Some(start);
                phrase.end = Some(end);
            }
            _ => phrase.start = Some(start.value.resolve(self.part_of_day).map_err(invalid)?),
        }
        Ok(())
    }

    /// Moves the date on by a day for a time such as `tonight at 1` or `today at midnight`.
    fn move_past_midnight(&self, phrase: &mut Phrase, context: &PhraseContext) -> Result<(), Diagnostic> {
        let Some(start) = self.start else { return Ok(()) };
        // Today's own midnight has passed, so the next one is meant.
        let is_midnight_today =
            start.value.is_midnight() && phrase.date == Some(context.now.date()) && self.rule.is_none();
        if !is_midnight_today && !start.value.is_on_next_day(self.part_of_day) {
            return Ok(());
        }
        match &self.rule {
            None => phrase.date = Some(phrase.date.unwrap_or(context.selected).plus_days(1)),
            Some(rule) if rule.value.frequency == Frequency::Daily => {}
            Some(_) => {
                let message = "this is ambiguous: the time is on the following day";
                return Err(Diagnostic::error(Ambiguous, start.span, message)
                    .help("name that day, as in `every saturday 1am`"));
            }
        }
        Ok(())
    }

    fn resolve_last_day(
        &self,
        first_day: NaiveDate,
        context: &PhraseContext,
    ) -> Result<Option<Clause<NaiveDate>>, Diagnostic> {
        let Some(Clause { value: last, span }) = &self.last_day else { return Ok(None) };
        let last_day = last.resolve(context, first_day).map_err(invalid_at(*span))?;
        // `mar 23-20` is a mistake, and not an event that lasts until next year.
        let names_one_month = match (self.date.as_ref().map(|date| &date.value), last) {
            (
                Some(DateExpr::Calendar { month: first_month, .. }),
                DateExpr::Calendar { year: None, month, .. },
            ) => first_month == month,
            _ => false,
        };
        let wraps_around = self.rule.is_none() && names_one_month && last_day > first_day.last_of_month();
        if last_day < first_day || wraps_around {
            return Err(Diagnostic::error(EndBeforeStart, *span, "this ends before it starts"));
        }
        Ok(Some(Clause { value: last_day, span: *span }))
    }

    /// Sets how many days an entry lasts that does not repeat.
    fn resolve_one_off(
        &self,
        last_day: Option<Clause<NaiveDate>>,
        phrase: &mut Phrase,
    ) -> Result<(), Diagnostic> {
        let repeat_only_clause =
            span_of(&self.count).or(span_of(&self.except_dates)).or(span_of(&self.except_weekdays));
        if let Some(span) = repeat_only_clause {
            return Err(Diagnostic::error(MissingField, span, "this needs a repeat, such as `every week`"));
        }
        if let Some(last_day) = last_day {
            if let Some(length) = self.day_length {
                return Err(both_end_and_length(length.span));
            }
            let has_end_on_last_day = phrase.end.is_some() && !self.has_time_range;
            if phrase.start.is_some() && !has_end_on_last_day {
                let message = "this is ambiguous: is it one long event, or one on each day?";
                let advice = "for one, write `fri 6pm to sun 2pm`; \
                    for several, `every mon-fri 9-5` or `every day 6pm from fri until sun`";
                return Err(Diagnostic::error(Ambiguous, last_day.span, message).help(advice));
            }
            phrase.last_day = Some(last_day.value);
        }
        if let Some(Clause { value: duration, span }) = self.day_length {
            if duration.months > 0 || duration.length.is_zero() {
                return Err(length_not_in_days(span));
            }
            phrase.length = Some(duration.length);
        }
        Ok(())
    }

    fn resolve_clock_length(&self, phrase: &mut Phrase) -> Result<(), Diagnostic> {
        let Some(Clause { value: duration, span }) = self.clock_length else { return Ok(()) };
        if phrase.end.is_some() || phrase.length.is_some() {
            return Err(both_end_and_length(span));
        }
        if duration.months > 0 {
            return Err(length_not_in_days(span));
        }
        phrase.length = Some(duration.length);
        Ok(())
    }

    /// Sets the repeat, and moves the phrase's date to its first occurrence on or after `from`.
    fn resolve_repeat(
        &self,
        rule: Clause<Rule>,
        from: NaiveDate,
        last_day: Option<Clause<NaiveDate>>,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
        let Clause { value: mut rule, span } = rule;
        if let Some(weekdays) = &self.except_weekdays {
            exclude_weekdays(&mut rule, weekdays)?;
        }
        let rule = rule.explicit(from);
        let Some(first) = Pattern::from_first_match(rule.clone(), from.midnight()).first() else {
            return Err(Diagnostic::error(EmptyRule, span, "this repeat never matches a day"));
        };
        let until = self.resolve_repeat_end(first.date(), last_day)?;
        let mut except = Vec::new();
        if let Some(Clause { value: dates, span }) = &self.except_dates {
            for date in dates {
                except.push(date.resolve(context, first.date()).map_err(invalid_at(*span))?);
            }
        }
        phrase.date = Some(first.date());
        phrase.repeat = Some(Repeat { rule, until, count: self.count.map(|count| count.value), except });
        Ok(())
    }

    /// Checks that the repeat has at most one end: a last day, a length or a count. Returns its `until`.
    fn resolve_repeat_end(
        &self,
        first_day: NaiveDate,
        last_day: Option<Clause<NaiveDate>>,
    ) -> Result<Option<NaiveDate>, Diagnostic> {
        let mut ends =
            [span_of(&last_day), span_of(&self.day_length), span_of(&self.count)].into_iter().flatten();
        if let Some(second_end) = ends.nth(1) {
            let message = "the repeat has two ends: give a last day or a count";
            return Err(Diagnostic::error(ConflictingFields, second_end, message));
        }
        if let Some(Clause { value: 0, span }) = self.count {
            return Err(Diagnostic::error(InvalidRule, span, "a repeat happens at least once"));
        }
        let (until, span) = match (last_day, self.day_length) {
            (Some(Clause { value, span }), _) => (value, span),
            (None, Some(Clause { value: duration, span })) => {
                (first_day.plus_months(duration.months).plus_days(duration.length.calendar_days() - 1), span)
            }
            (None, None) => return Ok(None),
        };
        if until < first_day {
            let message = format!("the repeat ends before its first day, {first_day}");
            return Err(Diagnostic::error(EndBeforeStart, span, message));
        }
        Ok(Some(until))
    }
}

fn span_of<T>(clause: &Option<Clause<T>>) -> Option<Span> {
    clause.as_ref().map(|clause| clause.span)
}

/// Sets the date and start from `in 2 hours` or `+30m`. With a date, `+30m` keeps counting from the origin's
/// time of day, but on that date.
fn resolve_relative_time(
    offset: SignedOffset,
    base: OffsetBase,
    span: Span,
    phrase: &mut Phrase,
    context: &PhraseContext,
) -> Result<(), Diagnostic> {
    let base_time = context.time_of(base);
    let offset_day =
        DateExpr::Relative(offset, base).resolve(context, base_time.date()).map_err(invalid_at(span))?;
    if base == OffsetBase::Now && phrase.date.is_some() {
        let message = "this is ambiguous: it counts from now, and the phrase has a date too";
        return Err(Diagnostic::error(Ambiguous, span, message));
    }
    // Hours and minutes are elapsed time, even across a change of the clocks (RFC 5545, section 3.3.6).
    let before_seconds = phrase.date.unwrap_or(offset_day).and_time(base_time.time());
    let start = context.viewer.wall(context.viewer.instant(before_seconds).plus(offset.seconds));
    // The seconds of the current time are noise, but those of an occurrence's start are kept.
    let time = if base_time == context.now {
        start.time().with_second(0).unwrap_or(start.time())
    } else {
        start.time()
    };
    phrase.date = Some(start.date());
    phrase.start = Some(time);
    Ok(())
}

/// Takes weekdays out of a weekly rule. `every day` counts as a weekly rule with all seven.
fn exclude_weekdays(rule: &mut Rule, excluded: &Clause<DayFilter>) -> Result<(), Diagnostic> {
    if rule.frequency == Frequency::Daily && rule.interval == 1 {
        rule.frequency = Frequency::Weekly;
        rule.days.weekdays = WEEK.map(NthDay::from).to_vec();
    }
    rule.days.weekdays.retain(|day| !excluded.value.weekdays.contains(day));
    if rule.frequency != Frequency::Weekly || rule.days.weekdays.is_empty() {
        let message = "weekdays can be left out only of a repeat that has others";
        return Err(Diagnostic::error(InvalidRule, excluded.span, message));
    }
    Ok(())
}

fn both_end_and_length(span: Span) -> Diagnostic {
    Diagnostic::error(ConflictingFields, span, "the phrase has both an end and a length")
}

fn length_not_in_days(span: Span) -> Diagnostic {
    Diagnostic::error(InvalidValue, span, "give the length in days or weeks")
}
