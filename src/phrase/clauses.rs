//! Collects what the tokens of a phrase say, and refuses a phrase that says one thing twice. Enter at
//! [`Clauses::collect`].

use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::duration::{DurationExpr, SignedOffset};
use super::guess::Guess;
use super::lexer::is_separator;
use super::model::Phrase;
use super::period::Period;
use super::time_expr::{PartOfDay, TimeExpr};
use super::token::{Token, TokenError, TokenKind};
use super::words::is_one_of;
use crate::calendar::rule::{DayFilter, Rule};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::time::Zone;

/// One thing that a phrase says, and the token that says it.
#[derive(Clone, Copy)]
pub(super) struct Clause<T> {
    pub(super) value: T,
    pub(super) span: Span,
}

/// What a phrase says about when its entry is, before any of it is resolved.
#[derive(Default)]
pub(super) struct Clauses {
    pub(super) date: Option<Clause<DateExpr>>,
    /// The last day of the repeat if there is one, and otherwise of the entry.
    pub(super) last_day: Option<Clause<DateExpr>>,
    /// The days of a list, after its first.
    pub(super) further_dates: Option<Clause<Vec<DateExpr>>>,
    pub(super) period: Option<Clause<Period>>,
    pub(super) start: Option<Clause<TimeExpr>>,
    pub(super) end: Option<Clause<TimeExpr>>,
    /// Whether `start` and `end` come from one token, such as `2-4pm`.
    pub(super) has_time_range: bool,
    /// The start as it was typed, if that is only a number.
    pub(super) bare_start: Option<String>,
    /// The zone after the end, if the start has another.
    pub(super) end_zone: Option<Clause<Zone>>,
    pub(super) relative_time: Option<Clause<(SignedOffset, OffsetBase)>>,
    pub(super) part_of_day: Option<PartOfDay>,
    /// A length with hours or less, which is always that of the entry.
    pub(super) clock_length: Option<Clause<DurationExpr>>,
    /// A length in whole days or more. It is that of the repeat if there is one, and otherwise of the entry.
    pub(super) day_length: Option<Clause<DurationExpr>>,
    pub(super) rule: Option<Clause<Rule>>,
    pub(super) count: Option<Clause<u32>>,
    pub(super) except_dates: Option<Clause<Vec<DateExpr>>>,
    pub(super) except_weekdays: Option<Clause<DayFilter>>,
}

impl Clauses {
    /// Returns what needs resolving. Everything else, such as the title and the tags, goes straight into
    /// `phrase`.
    pub(super) fn collect(text: &str, tokens: &[Token], phrase: &mut Phrase) -> Result<Self, Diagnostic> {
        let mut clauses = Self::default();
        let (mut title, mut location) = (Vec::new(), Vec::new());
        let mut is_in_location = false;
        for token in tokens {
            match token.kind.category() {
                None if is_in_location => location.push(token),
                None => title.push(token),
                Some(category) => {
                    is_in_location = matches!(token.kind, TokenKind::LocationSign);
                    phrase.recognized.push((token.span, category));
                    clauses.add(text, token, phrase)?;
                }
            }
        }
        for pair in tokens.windows(2) {
            let spelling = pair[0].span.text(text);
            let is_before_word =
                matches!((&pair[0].kind, &pair[1].kind), (TokenKind::Zone(_), TokenKind::Word));
            if is_before_word && is_one_of(spelling, "pt|ct|mt|uk") {
                phrase.guesses.push(Guess::WordIsZone(spelling.to_owned()));
            }
        }
        phrase.title = join_words(text, &title);
        phrase.location = Some(join_words(text, &location)).filter(|location| !location.is_empty());
        Ok(clauses)
    }

    fn add(&mut self, text: &str, token: &Token, phrase: &mut Phrase) -> Result<(), Diagnostic> {
        let span = token.span;
        match token.kind.clone() {
            TokenKind::Word
            | TokenKind::Demoted
            | TokenKind::Quoted
            | TokenKind::LocationSign
            | TokenKind::Filler => {}
            TokenKind::Weekdays(_) => return Err(invalid_at(span)(TokenError::SeveralWeekdays)),
            TokenKind::DateList(dates) => {
                if let [first, further @ ..] = &dates[..] {
                    set_once(&mut self.date, first.clone(), span, "dates")?;
                    self.further_dates = Some(Clause { value: further.to_vec(), span });
                }
            }
            TokenKind::Period(period) => set_once(&mut self.period, period, span, "dates")?,
            TokenKind::ZonedTime(date, time, zone) => {
                if let Some(date) = date {
                    set_once(&mut self.date, date, span, "dates")?;
                }
                set_once(&mut self.start, time, span, "times")?;
                self.add_zone(zone.map_err(invalid_at(span))?, span, phrase)?;
            }
            TokenKind::Date(date) => set_once(&mut self.date, date, span, "dates")?,
            TokenKind::DateRange(first, last) => {
                set_once(&mut self.date, first, span, "dates")?;
                set_once(&mut self.last_day, last, span, "ends")?;
            }
            TokenKind::DateTime(date, time) => {
                set_once(&mut self.date, date, span, "dates")?;
                set_once(&mut self.start, time, span, "times")?;
            }
            TokenKind::PartOfNearDay(days, part_of_day) => {
                self.part_of_day = Some(part_of_day);
                set_once(&mut self.date, DateExpr::days_from_today(days), span, "dates")?;
            }
            TokenKind::Time(time) => {
                let typed = span.text(text);
                self.bare_start =
                    typed.chars().all(|c| c.is_ascii_digit() || c == '.').then(|| typed.to_owned());
                set_once(&mut self.start, time, span, "times")?;
            }
            TokenKind::TimeRange(start, end) => {
                self.has_time_range = true;
                set_once(&mut self.start, start, span, "times")?;
                set_once(&mut self.end, end, span, "ends")?;
            }
            TokenKind::RelativeTime(offset, base) => {
                set_once(&mut self.relative_time, (offset, base), span, "times")?
            }
            TokenKind::PartOfDay(part_of_day) => self.part_of_day = Some(part_of_day),
            TokenKind::Length(length) if length.has_clock_time() => {
                set_once(&mut self.clock_length, length, span, "lengths")?;
            }
            TokenKind::Length(length) => set_once(&mut self.day_length, length, span, "lengths")?,
            TokenKind::Until(date, time) => {
                if let Some(date) = date {
                    set_once(&mut self.last_day, date, span, "ends")?;
                }
                if let Some(time) = time {
                    set_once(&mut self.end, time, span, "ends")?;
                }
            }
            TokenKind::Repeat(rule, part_of_day) => {
                self.part_of_day = part_of_day.or(self.part_of_day);
                set_once(&mut self.rule, *rule, span, "repeats")?;
            }
            TokenKind::Count(count) => set_once(&mut self.count, count, span, "counts")?,
            TokenKind::ExceptDates(dates) => {
                set_once(&mut self.except_dates, dates, span, "lists of exceptions")?
            }
            TokenKind::ExceptWeekdays(days) => {
                set_once(&mut self.except_weekdays, days, span, "lists of exceptions")?
            }
            TokenKind::Todo => phrase.is_todo = true,
            TokenKind::AllDay => phrase.is_all_day = true,
            TokenKind::Priority(priority) => phrase.priority = Some(priority),
            TokenKind::Tag => {
                phrase.tags.push(span.text(text).trim_start_matches('#').trim_end_matches('.').to_owned())
            }
            TokenKind::Alarm(before) => {
                if phrase.alarms.iter().all(|other| other.balanced() != before.balanced()) {
                    phrase.alarms.push(before);
                }
            }
            TokenKind::Zone(zone) => self.add_zone(zone.map_err(invalid_at(span))?, span, phrase)?,
            TokenKind::Invalid(error) => return Err(invalid_at(span)(error)),
        }
        Ok(())
    }

    /// A second zone is that of the end, as in `10am CET to 1pm ET`.
    fn add_zone(&mut self, zone: Zone, span: Span, phrase: &mut Phrase) -> Result<(), Diagnostic> {
        match phrase.zone {
            None => phrase.zone = Some(zone),
            Some(first) if first == zone => {}
            Some(_) if self.end.is_some() && !self.has_time_range && self.end_zone.is_none() => {
                self.end_zone = Some(Clause { value: zone, span });
            }
            Some(_) => {
                return Err(Diagnostic::error(DiagnosticKind::Ambiguous, span, "the phrase names two zones"));
            }
        }
        Ok(())
    }
}

/// For `map_err`: reports why what stands at the span cannot be read.
pub(super) fn invalid_at<E: std::error::Error>(span: Span) -> impl FnOnce(E) -> Diagnostic {
    move |error| Diagnostic::error(DiagnosticKind::InvalidValue, span, error.to_string())
}

/// Fills a clause that must still be empty. `plural` names what the phrase would otherwise have two of.
fn set_once<T>(clause: &mut Option<Clause<T>>, value: T, span: Span, plural: &str) -> Result<(), Diagnostic> {
    if let Some(first) = clause {
        let message = format!("this is ambiguous: the phrase has two {plural}");
        return Err(Diagnostic::error(DiagnosticKind::Ambiguous, span, message)
            .help("put the title in quotes if one belongs to it; for a repeat, say `every`")
            .also_at(None, first.span, "the other is here"));
    }
    *clause = Some(Clause { value, span });
    Ok(())
}

/// Joins plain tokens into a title or location. Neighbours keep the spaces between them. Punctuation at
/// either end is dropped, since it only set the words off from a date.
fn join_words(text: &str, mut words: &[&Token]) -> String {
    let is_punctuation = |token: &Token| is_separator(token.span.text(text));
    while let [first, rest @ ..] = words
        && is_punctuation(first)
    {
        words = rest;
    }
    while let [rest @ .., last] = words
        && is_punctuation(last)
    {
        words = rest;
    }
    let mut joined = String::new();
    let mut previous: Option<&Token> = None;
    for &word in words {
        // Two dashes are left where a date stood between them.
        if is_punctuation(word) && previous.is_some_and(is_punctuation) {
            continue;
        }
        if let Some(previous) = previous {
            let between = &text[previous.span.end()..word.span.start()];
            let is_only_spaces = between.chars().all(|c| matches!(c, ' ' | '\u{3000}' | '\u{a0}'));
            joined.push_str(if is_only_spaces { between } else { " " });
        }
        match word.kind {
            TokenKind::Quoted => joined.push_str(&unquoted(word.span.text(text))),
            _ => joined.push_str(word.span.text(text)),
        }
        previous = Some(word);
    }
    let ends_unquoted = words.last().is_some_and(|last| !matches!(last.kind, TokenKind::Quoted));
    if ends_unquoted && joined.ends_with([',', ':', ';']) {
        joined.pop();
    }
    joined
}

fn unquoted(quotation: &str) -> String {
    let mut chars = quotation.chars();
    chars.next();
    chars.next_back();
    chars.as_str().replace("\\\"", "\"")
}

pub(super) fn span_of<T>(clause: &Option<Clause<T>>) -> Option<Span> {
    clause.as_ref().map(|clause| clause.span)
}
