//! Putting the parts of a phrase together.

use chrono::{NaiveDate, NaiveTime, Timelike};

use super::clock::{Clock, Daytime};
use super::day::Day;
use super::length::Amount;
use super::part::Part;
use super::scan::Piece;
use super::{Context, Phrase, Repeat};
use crate::calendar::rule::{DayFilter, Frequency, NthDay, Pattern, Rule};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::time::{DateExt, WEEK};

type Said<T> = Option<(T, Span)>;

/// Each thing that a phrase can say once.
#[derive(Default)]
struct Slots {
    day: Said<Day>,
    last_day: Said<Day>,
    start: Said<Clock>,
    end: Said<Clock>,
    /// The start and end were said as one range, so that each can lend the other its am or pm.
    is_range: bool,
    soon: Said<(Amount, i64, bool)>,
    daytime: Option<Daytime>,
    length: Said<Amount>,
    /// Days or more: how long a repeat goes on, or else the entry.
    long_length: Said<Amount>,
    rule: Said<Rule>,
    count: Said<u32>,
    except: Said<Vec<Day>>,
    except_weekdays: Said<DayFilter>,
}

fn once<T>(slot: &mut Said<T>, value: T, span: Span, what: &str) -> Result<(), Diagnostic> {
    match slot.replace((value, span)) {
        None => Ok(()),
        Some((_, first)) => Err(Diagnostic::error(
            DiagnosticKind::Ambiguous,
            span,
            format!("this is ambiguous: the phrase has two {what}"),
        )
        .help("put the title in quotes if one belongs to it; for a repeat, say `every`")
        .also_at(None, first, "the other is here")),
    }
}

fn at<T>(span: Span, result: Result<T, impl std::fmt::Display>) -> Result<T, Diagnostic> {
    result.map_err(|reason| Diagnostic::error(DiagnosticKind::InvalidValue, span, reason.to_string()))
}

pub(super) fn gather(text: &str, pieces: &[Piece], context: &Context) -> Result<Phrase, Diagnostic> {
    let (mut phrase, mut slots) = (Phrase::default(), Slots::default());
    let (mut title, mut place, mut is_in_place) = (Vec::new(), Vec::new(), false);
    for piece in pieces {
        let Some(role) = piece.part.role() else {
            if is_in_place { &mut place } else { &mut title }.push(piece);
            continue;
        };
        is_in_place = matches!(piece.part, Part::Place);
        phrase.understood.push((piece.span, role));
        match &piece.part {
            Part::Todo => phrase.is_todo = true,
            Part::AllDay => phrase.is_all_day = true,
            Part::Tag => phrase.tags.push(piece.span.text(text)[1..].trim_end_matches('.').to_owned()),
            Part::Alarm(lead) if phrase.alarms.iter().all(|other| other.balanced() != lead.balanced()) => {
                phrase.alarms.push(*lead)
            }
            Part::Priority(priority) => phrase.priority = Some(*priority),
            Part::Zone(zone) if phrase.zone.replace(*zone).is_some() => {
                return Err(Diagnostic::error(
                    DiagnosticKind::Ambiguous,
                    piece.span,
                    "the phrase names two zones",
                ));
            }
            part => slots.fill(part, piece.span)?,
        }
    }
    phrase.title = joined(text, &title);
    phrase.place = Some(joined(text, &place)).filter(|place| !place.is_empty());
    slots.resolve(&mut phrase, context)?;
    Ok(phrase)
}

/// The words with their own spacing, less the punctuation that only set them off from a date.
fn joined(text: &str, pieces: &[&Piece]) -> String {
    let is_joint = |piece: &&&Piece| matches!(piece.span.text(text), "-" | "–" | "—" | ":" | ",");
    let start = pieces.iter().take_while(is_joint).count();
    let pieces = &pieces[start..pieces.len() - pieces[start..].iter().rev().take_while(is_joint).count()];
    let mut joined = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        if let Some(before) = index.checked_sub(1).map(|before| pieces[before]) {
            let between = &text[before.span.end()..piece.span.start()];
            joined.push_str(if between.chars().all(|c| c == ' ' || c == '\u{3000}' || c == '\u{a0}') {
                between
            } else {
                " "
            });
        }
        joined.push_str(&piece.content(text));
    }
    if pieces.last().is_some_and(|last| matches!(last.part, Part::Word)) && joined.ends_with([',', ':', ';'])
    {
        joined.pop();
    }
    joined
}

impl Slots {
    fn fill(&mut self, part: &Part, span: Span) -> Result<(), Diagnostic> {
        match part.clone() {
            Part::Date(day) => once(&mut self.day, day, span, "dates"),
            Part::Dates(first, last) => once(&mut self.day, first, span, "dates")
                .and_then(|()| once(&mut self.last_day, last, span, "ends")),
            Part::DateAndTime(day, clock) => once(&mut self.day, day, span, "dates")
                .and_then(|()| once(&mut self.start, clock, span, "times")),
            Part::Today(daytime) => {
                self.daytime = Some(daytime);
                once(&mut self.day, Day::after(Amount::default(), 1, false), span, "dates")
            }
            Part::Time(clock) => once(&mut self.start, clock, span, "times"),
            Part::Times(start, end) => {
                self.is_range = true;
                once(&mut self.start, start, span, "times")
                    .and_then(|()| once(&mut self.end, end, span, "ends"))
            }
            Part::Soon(amount, sign, is_signed) => {
                once(&mut self.soon, (amount, sign, is_signed), span, "times")
            }
            Part::Daytime(daytime) => {
                self.daytime = Some(daytime);
                Ok(())
            }
            Part::Lasting(amount) if amount.has_clock_time() => {
                once(&mut self.length, amount, span, "lengths")
            }
            Part::Lasting(amount) => once(&mut self.long_length, amount, span, "lengths"),
            Part::Until(day, clock) => {
                day.map_or(Ok(()), |day| once(&mut self.last_day, day, span, "ends"))?;
                clock.map_or(Ok(()), |clock| once(&mut self.end, clock, span, "ends"))
            }
            Part::Repeat(rule, daytime) => {
                self.daytime = daytime.or(self.daytime);
                once(&mut self.rule, *rule, span, "repeats")
            }
            Part::Count(count) => once(&mut self.count, count, span, "counts"),
            Part::Except(days) => once(&mut self.except, days, span, "lists of exceptions"),
            Part::ExceptWeekdays(days) => once(&mut self.except_weekdays, days, span, "lists of exceptions"),
            Part::Fault(reason) => Err(Diagnostic::error(DiagnosticKind::InvalidValue, span, reason)),
            _ => Ok(()),
        }
    }

    fn resolve(mut self, phrase: &mut Phrase, context: &Context) -> Result<(), Diagnostic> {
        if let Some((day, span)) = &self.day {
            phrase.date = Some(at(*span, day.resolve(context, context.now.date()))?);
        }
        // In `every monday until june 30 9am` the time is when it starts.
        if self.start.is_none() && self.rule.is_some() {
            self.start = self.end.take();
        }
        self.resolve_times(phrase, context)?;
        self.pass_midnight(phrase, context)?;
        let first = phrase.date.unwrap_or(context.selected);
        let mut last_day = None;
        if let Some((day, span)) = &self.last_day {
            let last = at(*span, day.resolve(context, first))?;
            // `mar 23-20` does not last until next year.
            let is_backwards = match (&self.day, day) {
                (Some((Day::Calendar { month: from, .. }, _)), Day::Calendar { year: None, month, .. }) => {
                    from == month && last > first.last_of_month()
                }
                _ => false,
            };
            if last < first || (is_backwards && self.rule.is_none()) {
                return Err(Diagnostic::error(
                    DiagnosticKind::EndBeforeStart,
                    *span,
                    "this ends before it starts",
                ));
            }
            last_day = Some((last, *span));
        }
        match self.rule.take() {
            Some((rule, span)) => self.resolve_repeat(rule, span, last_day, phrase, context)?,
            None => self.resolve_extent(last_day, phrase)?,
        }
        match self.length {
            Some((_, span)) if phrase.end.is_some() || phrase.length.is_some() => Err(Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                span,
                "the phrase has both an end and a length",
            )),
            Some((amount, span)) if amount.months > 0 => {
                Err(Diagnostic::error(DiagnosticKind::InvalidValue, span, "give the length in days or weeks"))
            }
            Some((amount, _)) => {
                phrase.length = Some(amount.length);
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn resolve_times(&self, phrase: &mut Phrase, context: &Context) -> Result<(), Diagnostic> {
        match (self.soon, self.start, self.end) {
            (Some((_, span)), Some(_), _) => {
                return Err(Diagnostic::error(
                    DiagnosticKind::Ambiguous,
                    span,
                    "this is ambiguous: the phrase has two times",
                ));
            }
            (Some(((amount, sign, is_signed), span)), None, _) => {
                let base = if is_signed { context.origin } else { context.now };
                let date = at(span, Day::after(amount, sign, is_signed).resolve(context, base.date()))?;
                let start = phrase.date.filter(|_| is_signed).unwrap_or(date).and_time(base.time());
                if phrase.date.is_some() && !is_signed {
                    return Err(Diagnostic::error(
                        DiagnosticKind::Ambiguous,
                        span,
                        "this is ambiguous: it counts from now, and the phrase has a date too",
                    ));
                }
                let wall = context
                    .viewer
                    .wall(context.viewer.instant(start).plus(sign * amount.length.elapsed_seconds()));
                let time = if is_signed && context.origin != context.now {
                    wall.time()
                } else {
                    whole_minute(wall.time())
                };
                (phrase.date, phrase.start) = (Some(wall.date()), Some(time));
            }
            (None, Some((start, span)), Some((end, _))) if self.is_range || self.last_day.is_none() => {
                let (start, end) = at(span, start.resolve_range(end, self.daytime))?;
                (phrase.start, phrase.end) = (Some(start), Some(end));
            }
            (None, Some((start, span)), _) => phrase.start = Some(at(span, start.resolve(self.daytime))?),
            (None, None, Some((_, span))) => {
                return Err(Diagnostic::error(
                    DiagnosticKind::MissingField,
                    span,
                    "the phrase says when it ends, but not when it starts",
                ));
            }
            (None, None, None) => {}
        }
        if let (Some((end, span)), None) = (self.end, phrase.end) {
            phrase.end = Some(at(span, end.resolve(None))?);
        }
        match self.start.filter(|_| phrase.is_all_day) {
            Some((_, span)) => Err(Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                span,
                "the phrase says both `all day` and a time",
            )),
            None => Ok(()),
        }
    }

    fn pass_midnight(&self, phrase: &mut Phrase, context: &Context) -> Result<(), Diagnostic> {
        let is_today = phrase.date == Some(context.now.date()) && self.rule.is_none();
        match (self.start.filter(|(clock, _)| clock.is_next_day(self.daytime, is_today)), &self.rule) {
            (None, _) => {}
            (Some(_), None) => phrase.date = Some(phrase.date.unwrap_or(context.selected).plus_days(1)),
            (Some(_), Some((rule, _))) if rule.frequency == Frequency::Daily => {}
            (Some((_, span)), _) => {
                let problem = Diagnostic::error(
                    DiagnosticKind::Ambiguous,
                    span,
                    "this is ambiguous: the time is on the following day",
                );
                return Err(problem.help("name that day, as in `every saturday 1am`"));
            }
        }
        Ok(())
    }

    fn resolve_extent(&self, last_day: Said<NaiveDate>, phrase: &mut Phrase) -> Result<(), Diagnostic> {
        let stray = self
            .count
            .map(|(_, span)| span)
            .or(self.except.as_ref().map(|(_, span)| *span))
            .or(self.except_weekdays.as_ref().map(|(_, span)| *span));
        let problem = match (stray, last_day, self.long_length) {
            (Some(span), ..) => Diagnostic::error(DiagnosticKind::MissingField, span, "this needs a repeat, such as `every week`"),
            (_, Some(_), Some((_, span))) => {
                Diagnostic::error(DiagnosticKind::ConflictingFields, span, "the phrase has both an end and a length")
            }
            (_, Some((_, span)), _) if phrase.start.is_some() && (self.is_range || phrase.end.is_none()) => {
                Diagnostic::error(DiagnosticKind::Ambiguous, span, "this is ambiguous: is it one long event, or one on each day?")
                    .help("for one, write `fri 6pm to sun 2pm`; for several, `every mon-fri 9-5` or `every day 6pm from fri until sun`")
            }
            (_, _, Some((amount, span))) if amount.months > 0 || amount.length.is_zero() => {
                Diagnostic::error(DiagnosticKind::InvalidValue, span, "give the length in days or weeks")
            }
            (_, last_day, length) => {
                phrase.last_day = last_day.map(|(day, _)| day);
                phrase.length = length.map(|(amount, _)| amount.length);
                return Ok(());
            }
        };
        Err(problem)
    }

    fn resolve_repeat(
        &self,
        mut rule: Rule,
        span: Span,
        until: Said<NaiveDate>,
        phrase: &mut Phrase,
        context: &Context,
    ) -> Result<(), Diagnostic> {
        let from = phrase.date.unwrap_or(context.selected);
        if let Some((left_out, span)) = &self.except_weekdays {
            if rule.frequency == Frequency::Daily && rule.interval == 1 {
                (rule.frequency, rule.days.weekdays) = (Frequency::Weekly, WEEK.map(NthDay::from).to_vec());
            }
            rule.days.weekdays.retain(|day| !left_out.weekdays.contains(day));
            if rule.frequency != Frequency::Weekly || rule.days.weekdays.is_empty() {
                return Err(Diagnostic::error(
                    DiagnosticKind::InvalidRule,
                    *span,
                    "weekdays can be left out only of a repeat that has others",
                ));
            }
        }
        let rule = rule.explicit(from);
        let first =
            Pattern::from_first_match(rule.clone(), from.midnight()).first().map(|first| first.date());
        let first = first.ok_or_else(|| {
            Diagnostic::error(DiagnosticKind::EmptyRule, span, "this repeat never matches a day")
        })?;
        let lasting = self.long_length.map(|(amount, span)| {
            (first.plus_months(amount.months).plus_days(amount.length.calendar_days() - 1), span)
        });
        let until = match (until, lasting, self.count) {
            (Some(_), Some((_, span)), _) | (Some(_), _, Some((_, span))) | (_, Some(_), Some((_, span))) => {
                return Err(Diagnostic::error(
                    DiagnosticKind::ConflictingFields,
                    span,
                    "the repeat has two ends: give a last day or a count",
                ));
            }
            (_, _, Some((0, span))) => {
                return Err(Diagnostic::error(
                    DiagnosticKind::InvalidRule,
                    span,
                    "a repeat happens at least once",
                ));
            }
            (Some((last, span)), ..) | (_, Some((last, span)), _) if last < first => {
                return Err(Diagnostic::error(
                    DiagnosticKind::EndBeforeStart,
                    span,
                    format!("the repeat ends before its first day, {first}"),
                ));
            }
            _ => until.or(lasting).map(|(last, _)| last),
        };
        let left_out = self
            .except
            .iter()
            .flat_map(|(days, span)| days.iter().map(move |day| at(*span, day.resolve(context, first))));
        let except = left_out.collect::<Result<_, _>>()?;
        phrase.date = Some(first);
        phrase.repeat = Some(Repeat { rule, until, count: self.count.map(|(count, _)| count), except });
        Ok(())
    }
}

fn whole_minute(time: NaiveTime) -> NaiveTime {
    time.with_second(0).unwrap_or(time)
}
