//! Works out the dates and times that a phrase's clauses mean together, or refuses clauses that contradict
//! each other. Enter at [`Clauses::resolve`].

mod repeat;
mod times;

use chrono::NaiveDate;

use super::clauses::{Clause, Clauses, invalid_at, span_of};
use super::context::{OffsetBase, PhraseContext};
use super::date_expr::DateExpr;
use super::guess::Guess;
use super::model::Phrase;
use super::period::Period;
use crate::calendar::rule::Frequency;
use crate::diagnostic::DiagnosticKind::{
    Ambiguous, ConflictingFields, EndBeforeStart, InvalidValue, MissingField,
};
use crate::diagnostic::{Diagnostic, Span};
use crate::time::DateExt;

impl Clauses {
    /// Fills in the phrase's dates, times, length and repeat.
    pub(in crate::phrase) fn resolve(
        mut self,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
        self.resolve_period(phrase, context)?;
        if let Some(Clause { value: date, span }) = &self.date {
            phrase.date =
                Some(date.resolve(context, date.first_candidate(context)).map_err(invalid_at(*span))?);
        }
        // In `every monday until june 30 9am`, the time is when each occurrence starts.
        if self.start.is_none() && self.rule.is_some() {
            self.start = self.end.take();
        }
        let typed_day = phrase.date;
        self.resolve_times(phrase, context)?;
        self.move_past_midnight(phrase, context)?;
        let first_day = phrase.date.unwrap_or(context.selected);
        let last_day = self.resolve_last_day(first_day, context)?;
        if let (Some(Clause { value: DateExpr::Before(_), .. }), Some(last_day)) = (&self.last_day, last_day)
        {
            phrase.guesses.push(Guess::UntilMonth(last_day.value));
        }
        match self.rule.take() {
            Some(rule) => self.resolve_repeat(rule, first_day, last_day, phrase, context)?,
            None => self.resolve_one_off(last_day, phrase)?,
        }
        self.resolve_further_dates(typed_day.unwrap_or(first_day), phrase, context)?;
        self.resolve_end_zone(phrase, context)?;
        self.resolve_clock_length(phrase)
    }

    /// `typed_day` is the list's first. If a time after midnight has moved that, the others move alike.
    fn resolve_further_dates(
        &self,
        typed_day: NaiveDate,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
        let Some(Clause { value: dates, span }) = &self.further_dates else { return Ok(()) };
        if phrase.repeat.is_some() || phrase.last_day.is_some() || phrase.is_todo || self.end_zone.is_some() {
            let message = "this is ambiguous: the phrase has two dates";
            return Err(Diagnostic::error(Ambiguous, *span, message).help("add an entry for each"));
        }
        let days_moved = phrase.date.unwrap_or(typed_day).days_since(typed_day);
        for date in dates {
            let from =
                if matches!(date, DateExpr::ComingWeekday(_)) { typed_day } else { context.now.date() };
            phrase
                .further_dates
                .push(date.resolve(context, from).map_err(invalid_at(*span))?.plus_days(days_moved));
        }
        Ok(())
    }

    /// Turns a week, month or year into a first day, and for a repeat that fits into it a last day too.
    fn resolve_period(&mut self, phrase: &mut Phrase, context: &PhraseContext) -> Result<(), Diagnostic> {
        let Some(Clause { value: period, span }) = self.period else { return Ok(()) };
        if let Some(date) = &self.date {
            let message = "this is ambiguous: the phrase has two dates";
            return Err(Diagnostic::error(Ambiguous, span, message).also_at(
                None,
                date.span,
                "the other is here",
            ));
        }
        let today = context.now.date();
        let fits_in = |frequency| match period {
            Period::Week(_) => {
                frequency == Frequency::Daily
                    || self.rule.as_ref().is_some_and(|rule| rule.value.days.weekdays.len() > 1)
            }
            Period::Month(_) | Period::NamedMonth { .. } => {
                matches!(frequency, Frequency::Daily | Frequency::Weekly)
            }
            Period::Year(_) => frequency != Frequency::Yearly,
        };
        let date = if self.rule.as_ref().is_some_and(|rule| fits_in(rule.value.frequency)) {
            let days = period.days(today, today);
            self.last_day.get_or_insert(Clause { value: DateExpr::on(days.last), span });
            DateExpr::on(days.first.max(today))
        } else if let Some(offset) = period.as_offset() {
            let date = DateExpr::Relative(offset, OffsetBase::Now);
            phrase.guesses.push(Guess::DayInPeriod(date.resolve(context, today).map_err(invalid_at(span))?));
            date
        } else {
            return Err(Diagnostic::error(MissingField, span, "this names no day")
                .help("name one, as in `jun 3` or `friday`, or put the title in quotes"));
        };
        self.date = Some(Clause { value: date, span });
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
            if phrase.start.is_some() && duration.length.calendar_days() >= 7 {
                let message = "this is ambiguous: is it one long event, or a repeat?";
                return Err(Diagnostic::error(Ambiguous, span, message)
                    .help("for a repeat, say `every`; for one event, give its end"));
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
}

fn both_end_and_length(span: Span) -> Diagnostic {
    Diagnostic::error(ConflictingFields, span, "the phrase has both an end and a length")
}

fn length_not_in_days(span: Span) -> Diagnostic {
    Diagnostic::error(InvalidValue, span, "give the length in days or weeks")
}
