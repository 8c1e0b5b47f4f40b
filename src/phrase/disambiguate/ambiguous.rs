//! The rules that refuse a token which can be read in two ways. Enter at [`Disambiguator::refuse_ambiguous`].

use super::neighbours::Disambiguator;
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::phrase::date_expr::DateExpr;
use crate::phrase::token::TokenKind;
use crate::phrase::words::{is_one_of, month_named};

impl Disambiguator<'_> {
    pub(super) fn refuse_ambiguous(&self, index: usize) -> Result<(), Diagnostic> {
        self.refuse_weekday_within_title(index)?;
        self.refuse_zone_before_noun(index)?;
        self.refuse_bare_hour(index)?;
        self.refuse_year_before_date(index)?;
        self.refuse_unfinished_repeat(index)
    }

    fn error_at(&self, index: usize, kind: DiagnosticKind, message: String) -> Diagnostic {
        Diagnostic::error(kind, self.tokens[index].span, message)
    }

    /// `Black Friday shopping`.
    fn refuse_weekday_within_title(&self, index: usize) -> Result<(), Diagnostic> {
        let spelling = self.spelling(index);
        let is_weekday = match self.kind(index) {
            TokenKind::Date(DateExpr::ComingWeekday(_)) => true,
            TokenKind::Repeat(..) => spelling.ends_with("days"),
            _ => false,
        };
        let is_capitalized_weekday = is_weekday && self.is_capitalized(index) && !spelling.contains(' ');
        if is_capitalized_weekday && self.word_before(index).is_some() && self.noun_after(index).is_some() {
            let message = format!("`{spelling}` is ambiguous: is it the day, or part of the title?");
            let advice = format!("write `on {spelling}`, or put the title in quotes");
            return Err(self.error_at(index, DiagnosticKind::Ambiguous, message).help(advice));
        }
        Ok(())
    }

    /// `9am mountain biking`.
    fn refuse_zone_before_noun(&self, index: usize) -> Result<(), Diagnostic> {
        let spelling = self.spelling(index);
        if matches!(self.kind(index), TokenKind::Zone(_))
            && is_one_of(spelling, "mountain|central")
            && self.noun_after(index).is_some()
        {
            let message = format!("`{spelling}` is ambiguous: is it the zone, or part of the title?");
            let advice = format!("write `{spelling} time`, or put the title in quotes");
            return Err(self.error_at(index, DiagnosticKind::Ambiguous, message).help(advice));
        }
        Ok(())
    }

    /// `Lunch tomorrow 3`.
    fn refuse_bare_hour(&self, index: usize) -> Result<(), Diagnostic> {
        let Some(word) = self.plain_word(index) else { return Ok(()) };
        let could_be_hour = word.parse().is_ok_and(|hour: u8| hour <= 24);
        let follows_day =
            self.previous_kind(index).is_some_and(|kind| kind.gives_start_date() || kind.is_repeat());
        if could_be_hour && follows_day && self.plain_word(index + 1).is_none() && !self.has_other_time(index)
        {
            let message = format!("`{word}` is ambiguous: is it a time?");
            let advice = format!("write `at {word}`, or move it into the title");
            return Err(self.error_at(index, DiagnosticKind::Ambiguous, message).help(advice));
        }
        Ok(())
    }

    /// `Budget 2027 march 20`.
    fn refuse_year_before_date(&self, index: usize) -> Result<(), Diagnostic> {
        let Some(word) = self.plain_word(index) else { return Ok(()) };
        let is_year = word.parse().is_ok_and(|year: u32| (2000..2100).contains(&year));
        let precedes_month =
            matches!(self.next_kind(index), Some(TokenKind::Date(DateExpr::Calendar { year: None, .. })))
                && month_named(&self.first_word(index + 1).to_ascii_lowercase()).is_some();
        if is_year && precedes_month {
            let message = format!("`{word}` is ambiguous: is it the year, or part of the title?");
            let advice = "put the year after the day, or write `on` before the date";
            return Err(self.error_at(index, DiagnosticKind::Ambiguous, message).help(advice));
        }
        Ok(())
    }

    /// `every monday until whenever`, `every monday and blursday`.
    fn refuse_unfinished_repeat(&self, index: usize) -> Result<(), Diagnostic> {
        let Some(word) = self.plain_word(index) else { return Ok(()) };
        if is_one_of(word, "until|till|except|excluding|starting|ending|through|but|or")
            && self.follows_temporal(index)
            && self.has_other_repeat(index)
        {
            let message = format!("cannot read what follows `{word}` in this repeat");
            let advice = "give a date, as in `until jun 30`";
            return Err(self.error_at(index, DiagnosticKind::UnexpectedText, message).help(advice));
        }
        if is_one_of(word, "and|&|of|to|on") && self.previous_kind(index).is_some_and(TokenKind::is_repeat) {
            let message = format!("cannot read the rest of the repeat after `{}`", self.spelling(index - 1));
            let advice = "name days, as in `every mon and thu`";
            return Err(self.error_at(index, DiagnosticKind::UnexpectedText, message).help(advice));
        }
        Ok(())
    }
}
