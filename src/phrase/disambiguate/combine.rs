//! Tokens that say one thing together, wherever they stand. Enter at [`Disambiguator::combine`].

use chrono::Weekday;
use winnow::Parser;

use super::neighbours::Disambiguator;
use crate::calendar::rule::{Frequency, Rule};
use crate::phrase::context::OffsetBase;
use crate::phrase::date_expr::DateExpr;
use crate::phrase::duration::SignedOffset;
use crate::phrase::period::Period;
use crate::phrase::time_grammar::time_with_h;
use crate::phrase::token::{TokenError, TokenKind};
use crate::phrase::weekday_list::filter_of;
use crate::phrase::words::is_one_of;
use crate::time::days_between;

/// Below this, `2h30` is a length that lacks its start.
const FIRST_HOUR_WITH_H: u32 = 6;

impl Disambiguator<'_> {
    pub(super) fn combine(&mut self) {
        for index in 0..self.tokens.len() {
            self.combine_day_with_period(index);
            self.combine_weekdays_with_repeat(index);
            self.read_length_as_time(index);
        }
    }

    fn find_other(&self, index: usize, test: impl Fn(&TokenKind) -> bool) -> Option<usize> {
        (0..self.tokens.len())
            .find(|&other| other != index && test(self.kind(other)) && !self.is_topic(other))
    }

    /// `friday 3pm next week`, `in 2 weeks on friday`, `next month on the 5th`.
    fn combine_day_with_period(&mut self, index: usize) {
        let period = match *self.kind(index) {
            TokenKind::Period(period) => period,
            TokenKind::Date(DateExpr::Relative(SignedOffset { months: 0, days, .. }, OffsetBase::Now))
                if days > 0 && days % 7 == 0 =>
            {
                Period::Week(days / 7)
            }
            _ => return,
        };
        let day_in_period = |kind: &TokenKind| match (kind, period) {
            (&TokenKind::Date(DateExpr::ComingWeekday(weekday)), Period::Week(weeks_ahead)) => {
                Some(DateExpr::WeekdayInWeek { weekday, weeks_ahead })
            }
            (&TokenKind::Date(DateExpr::DayOfMonth(day)), Period::Month(_) | Period::NamedMonth { .. }) => {
                Some(DateExpr::InPeriod { period, day: Some(day) })
            }
            (&TokenKind::Date(DateExpr::Calendar { year: None, month, day }), Period::Year(years_ahead)) => {
                Some(DateExpr::InRelativeYear { years_ahead, month, day })
            }
            _ => None,
        };
        if !self.is_topic(index)
            && let Some(other) = self.find_other(index, |kind| day_in_period(kind).is_some())
            && let Some(date) = day_in_period(self.kind(other))
        {
            self.tokens[other].kind = TokenKind::Date(date);
            self.tokens[index].kind = TokenKind::Filler;
        }
    }

    /// `tue/thu 6pm weekly`, `mon-fri 9am until june 30`. Without a sign of repeating, `sat and sun` is two days.
    fn combine_weekdays_with_repeat(&mut self, index: usize) {
        let days = match self.kind(index) {
            TokenKind::Weekdays(days) => days.clone(),
            &TokenKind::DateRange(DateExpr::ComingWeekday(first), DateExpr::ComingWeekday(last)) => {
                days_between(first, last)
            }
            _ => return,
        };
        let is_list = matches!(self.kind(index), TokenKind::Weekdays(_));
        let lacks_days = |kind: &TokenKind| match kind {
            TokenKind::Repeat(rule, _) if rule.frequency == Frequency::Weekly => {
                rule.days.weekdays.is_empty()
            }
            // `every day from fri until sun` has a first and a last day.
            TokenKind::Repeat(rule, _) => is_list && rule.frequency == Frequency::Daily && rule.interval == 1,
            _ => false,
        };
        let ends_repeat = |kind: &TokenKind| match kind {
            TokenKind::Length(length) => !length.has_clock_time(),
            _ => matches!(kind, TokenKind::Until(Some(_), _) | TokenKind::Count(_)),
        };
        let weekly =
            |interval| Box::new(Rule { interval, days: filter_of(&days), ..Rule::new(Frequency::Weekly) });
        if let Some(other) = self.find_other(index, lacks_days)
            && let TokenKind::Repeat(rule, _) = &mut self.tokens[other].kind
        {
            *rule = weekly(rule.interval);
            self.tokens[index].kind = TokenKind::Filler;
        } else if self.find_other(index, ends_repeat).is_some() && !self.has_other_repeat(index) {
            self.tokens[index].kind = TokenKind::Repeat(weekly(1), None);
        } else if is_list {
            self.tokens[index].kind = self.weekdays_without_repeat(index, &days);
        }
    }

    fn weekdays_without_repeat(&self, index: usize, days: &[Weekday]) -> TokenKind {
        match *days {
            _ if self.has_other_date(index)
                && self.word_before(index).is_some()
                && !self.has_other_time(index) =>
            {
                TokenKind::Demoted
            }
            [first, second] if second == first.succ() => {
                TokenKind::DateRange(DateExpr::ComingWeekday(first), DateExpr::ComingWeekday(second))
            }
            _ => TokenKind::Invalid(TokenError::SeveralWeekdays),
        }
    }

    /// `fri 15h30` has no other start, so that is no length.
    fn read_length_as_time(&mut self, index: usize) {
        if matches!(self.kind(index), TokenKind::Length(_))
            && !self.has_other_time(index)
            && let Ok(time) = time_with_h.parse(&self.spelling(index).to_ascii_lowercase())
            && (FIRST_HOUR_WITH_H..24).contains(&time.hour)
            && (time.hour > 12 || self.spelling(index).ends_with(|c: char| c.is_ascii_digit()))
        {
            self.tokens[index].kind = TokenKind::Time(time);
        }
    }

    /// In `Book a table for friday`, the `for` goes with the date, since no other is left. So does the `of` in
    /// `5pm of tomorrow`.
    pub(super) fn take_prepositions(&mut self) {
        for index in 2..self.tokens.len() {
            let kind = self.kind(index);
            let starts_entry =
                kind.gives_start_date() || kind.gives_start_time() || matches!(kind, TokenKind::Period(_));
            let follows_time = self.kind(index - 2).gives_start_time();
            let is_taken = |word| is_one_of(word, "for") || (follows_time && is_one_of(word, "of"));
            if starts_entry && self.word_before(index).is_some_and(is_taken) {
                self.tokens[index - 1].kind = TokenKind::Filler;
            }
        }
    }
}
