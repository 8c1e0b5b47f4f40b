//! The start and end of a phrase on the clock. Enter at [`Clauses::resolve_times`].

use chrono::{NaiveDate, Timelike};

use crate::calendar::rule::Frequency;
use crate::diagnostic::DiagnosticKind::{Ambiguous, ConflictingFields, EndBeforeStart, MissingField};
use crate::diagnostic::{Diagnostic, Span};
use crate::phrase::clauses::{Clause, Clauses, invalid_at};
use crate::phrase::context::{OffsetBase, PhraseContext};
use crate::phrase::date_expr::DateExpr;
use crate::phrase::duration::SignedOffset;
use crate::phrase::guess::Guess;
use crate::phrase::half_of_day;
use crate::phrase::model::Phrase;
use crate::phrase::time_expr::TimeExpr;
use crate::time::DateExt;

impl Clauses {
    pub(super) fn resolve_times(
        &self,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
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
            self.resolve_start(start, phrase, context)?;
        } else if let Some(end) = self.end {
            let message = "the phrase says when it ends, but not when it starts";
            return Err(Diagnostic::error(MissingField, end.span, message));
        } else if let Some(part_of_day) = self.part_of_day {
            match context.current_time {
                Some(time) if part_of_day.includes(time) => phrase.start = Some(time),
                Some(time) => {
                    let message = format!(
                        "give an hour, since {} is not in that part of the day",
                        time.format("%H:%M")
                    );
                    return Err(Diagnostic::error(MissingField, Span::NONE, message));
                }
                None if phrase.is_todo => {}
                None => phrase.guesses.push(Guess::NoHour),
            }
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
    fn resolve_start(
        &self,
        start: Clause<TimeExpr>,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
        let Clause { value: start, span } = start;
        let is_24_hour_morning = start.is_explicit && (10..12).contains(&start.hour);
        let half = self
            .part_of_day
            .or_else(|| {
                half_of_day::by_current_time(context.current_time?, start)
                    .filter(|_| !(context.shows_24_hours && is_24_hour_morning))
            })
            .or_else(|| half_of_day::by_title(&phrase.title, start));
        let end = self
            .end
            .map(|end| end.value)
            .filter(|_| (self.has_time_range || self.last_day.is_none()) && self.end_zone.is_none());
        let time = match end {
            Some(end) => {
                let (start, end) = TimeExpr::resolve_range(start, end, half).map_err(invalid_at(span))?;
                phrase.end = Some(end);
                start
            }
            None => start.resolve(half).map_err(invalid_at(span))?,
        };
        phrase.start = Some(time);

        let is_open = start.could_be_am_or_pm() && end.is_none_or(TimeExpr::could_be_am_or_pm);
        let is_guess = match half {
            Some(_) => {
                is_24_hour_morning
                    && time.hour() > 12
                    && context.current_time.is_some()
                    && self.part_of_day.is_none()
            }
            None if start.hour == 12 => half_of_day::suggests_night(&phrase.title),
            None => !is_24_hour_morning,
        };
        if is_open && is_guess {
            phrase.guesses.push(Guess::HalfOfDay(time));
        } else if let Some(number) = self.bare_start.clone().filter(|_| !phrase.title.is_empty()) {
            phrase.guesses.push(Guess::NumberIsTime(number, time));
        }
        Ok(())
    }

    /// Moves the date on by a day for a time such as `tonight at 1` or `today at midnight`.
    pub(super) fn move_past_midnight(
        &self,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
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

    /// Gives an end that was typed in another zone in the zone of the start.
    pub(super) fn resolve_end_zone(
        &self,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
        let (Some(Clause { value: end_zone, span }), Some(zone), Some(start), Some(end)) =
            (self.end_zone, phrase.zone, phrase.start, phrase.end)
        else {
            return Ok(());
        };
        if phrase.repeat.is_some() {
            return Err(Diagnostic::error(
                Ambiguous,
                span,
                "a repeat has one zone, but the phrase names two",
            ));
        }
        let first_day = phrase.date.unwrap_or(context.selected);
        let end_on = |day: NaiveDate| zone.wall(end_zone.instant(day.and_time(end)));
        let last_days = phrase.last_day.map_or([first_day, first_day.plus_days(1)], |last_day| [last_day; 2]);
        let Some(end) = last_days.map(end_on).into_iter().find(|&end| end > first_day.and_time(start)) else {
            return Err(Diagnostic::error(EndBeforeStart, span, "this ends before it starts"));
        };
        (phrase.last_day, phrase.end) = (Some(end.date()), Some(end.time()));
        Ok(())
    }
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
