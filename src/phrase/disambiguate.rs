//! Giving back to the title what only looks like a date, a time or a length.

use super::Role;
use super::clock::Form;
use super::day::Day;
use super::part::Part;
use super::scan::Piece;
use crate::diagnostic::{Diagnostic, DiagnosticKind};

/// Words that start a new thought, so that what stands before them describes nothing.
const CONNECTIVES: &str = "with|w/|at|in|on|for|to|and|or|about|re|re:|from|via|near|by|-|–|—|&";
/// Words after which a day is what the entry is about, not when it is.
const TOPIC_MARKS: &str = "for|about|of|re|before|after";
/// A number of minutes from here up is more likely metres or millions.
const IMPLAUSIBLE_MINUTES: u32 = 200;

pub(super) fn settle(text: &str, pieces: &mut [Piece]) -> Result<(), Diagnostic> {
    let mut phrase = Pieces { text, pieces };
    phrase.settle_place();
    phrase.give_back(Pieces::is_adjective);
    phrase.give_back(Pieces::lacks_company);
    phrase.give_back(Pieces::lacks_company);
    phrase.choose_date();
    (0..phrase.pieces.len()).try_for_each(|index| phrase.insist(index))
}

struct Pieces<'a> {
    text: &'a str,
    pieces: &'a mut [Piece],
}

fn is_one_of(word: &str, choices: &str) -> bool {
    choices.split('|').any(|choice| choice.eq_ignore_ascii_case(word))
}

impl Pieces<'_> {
    fn spelling(&self, index: usize) -> &str {
        self.pieces[index].span.text(self.text)
    }

    fn first_word(&self, index: usize) -> &str {
        self.spelling(index).split_whitespace().next().unwrap_or_default()
    }

    fn word_at(&self, index: Option<usize>) -> Option<&str> {
        index
            .filter(|&index| self.pieces.get(index).is_some_and(|piece| matches!(piece.part, Part::Word)))
            .map(|index| self.spelling(index))
    }

    /// The word of the title that the piece may describe, as `Sunday` does `roast`.
    fn noun_after(&self, index: usize) -> Option<&str> {
        let is_touching = self.text[self.pieces[index].span.end()..].starts_with(char::is_whitespace);
        self.word_at(Some(index + 1)).filter(|word| is_touching && !is_one_of(word, CONNECTIVES))
    }

    fn follows_when(&self, index: usize) -> bool {
        index
            .checked_sub(1)
            .and_then(|before| self.pieces[before].part.role())
            .is_some_and(|role| role != Role::Marker)
    }

    fn is_capitalized(&self, index: usize) -> bool {
        self.spelling(index).starts_with(char::is_uppercase)
    }

    fn any_other(&self, index: usize, is_wanted: fn(&Part) -> bool) -> bool {
        self.pieces.iter().enumerate().any(|(other, piece)| other != index && is_wanted(&piece.part))
    }

    fn give_back(&mut self, belongs_to_title: fn(&Self, usize) -> bool) {
        for index in 0..self.pieces.len() {
            if belongs_to_title(self, index) {
                self.pieces[index].part = Part::Word;
            }
        }
    }

    /// A place runs to the next marker. Only a date or time that the rest lacks is taken off its end.
    fn settle_place(&mut self) {
        let Some(first) =
            self.pieces.iter().position(|piece| matches!(piece.part, Part::Place)).map(|marker| marker + 1)
        else {
            return;
        };
        let length =
            self.pieces[first..].iter().take_while(|piece| piece.part.role() != Some(Role::Marker)).count();
        let outside: Vec<Role> = self.pieces[..first]
            .iter()
            .chain(&self.pieces[first + length..])
            .filter_map(|piece| piece.part.role())
            .collect();
        let is_when = |&index: &usize| match &self.pieces[index].part {
            Part::Date(Day::Coming(_)) if self.is_capitalized(index) && outside.contains(&Role::Time) => {
                false
            }
            part => part.role().is_some_and(|role| !outside.contains(&role)),
        };
        let taken = (first + 1..first + length).rev().take_while(is_when).count();
        for piece in
            self.pieces[first..first + length - taken].iter_mut().filter(|piece| piece.part.role().is_some())
        {
            piece.part = Part::Word;
        }
    }

    /// `sun cream`, `the 5th element`, `24/7 support`, `Daily standup`, `100m sprint`, `at 10 Downing Street`.
    fn is_adjective(&self, index: usize) -> bool {
        let (first, noun) = (self.first_word(index), self.noun_after(index));
        let is_one_word = first == self.spelling(index);
        match &self.pieces[index].part {
            Part::Date(Day::Coming(_)) if is_one_of(self.spelling(index), "sun|sat|wed|mon") => {
                let leads_the_phrase =
                    index == 0 && !self.is_capitalized(index) && !self.any_other(index, Part::names_day);
                noun.is_some() && !leads_the_phrase && !self.follows_when(index)
            }
            Part::Date(Day::OfMonth(_)) => {
                noun.is_some_and(|noun| !is_one_of(first, "on") || noun.starts_with(char::is_lowercase))
                    && index > 0
            }
            Part::Date(Day::Slashed { year: None, .. }) => {
                is_one_word && noun.is_some() && (index > 0 || self.any_other(index, Part::names_day))
            }
            Part::Repeat(..) => {
                let is_adverb = is_one_word && first.to_ascii_lowercase().ends_with("ly");
                is_adverb
                    && ((noun.is_some() && !self.follows_when(index))
                        || self.any_other(index, |part| matches!(part, Part::Repeat(..))))
            }
            Part::Lasting(amount) if !is_one_of(first, "for|lasting") => {
                let is_distance = is_one_word
                    && first.ends_with(['m', 'M'])
                    && amount.length.minutes >= IMPLAUSIBLE_MINUTES;
                let leads_to_start = self.pieces.get(index + 1).is_some_and(|next| next.part.names_day())
                    && is_one_of(self.first_word(index + 1), "from|starting");
                !(self.follows_when(index) || leads_to_start)
                    && (noun.is_some()
                        || is_distance
                        || first.ends_with(['M', 'D'])
                        || !amount.has_clock_time())
            }
            Part::Time(clock) if clock.form == Form::Bare => {
                let is_address = index > 0
                    && !self.follows_when(index)
                    && noun.is_some_and(|noun| noun.starts_with(char::is_uppercase));
                is_address || self.any_other(index, Part::names_time)
            }
            Part::Time(_) if is_one_of(self.spelling(index), "noon|midday|midnight") => {
                self.any_other(index, Part::names_time)
            }
            Part::Times(start, end) if start.form.max(end.form) == Form::Bare => {
                self.any_other(index, Part::names_time)
            }
            Part::Daytime(_) => is_one_word && noun.is_some_and(|noun| noun.starts_with(char::is_lowercase)),
            _ => false,
        }
    }

    /// Parts that mean something only beside another: a count needs a repeat, `morning` a time.
    fn lacks_company(&self, index: usize) -> bool {
        let has_repeat = self.any_other(index, |part| matches!(part, Part::Repeat(..)));
        let has_time = self.any_other(index, Part::names_time);
        let is_todo = self.any_other(index, |part| matches!(part, Part::Todo));
        match &self.pieces[index].part {
            Part::Count(_) => !has_repeat && !self.follows_when(index),
            Part::Except(_) | Part::ExceptWeekdays(_) => !has_repeat && !self.follows_when(index),
            Part::Daytime(_) => !has_time,
            Part::Lasting(amount) if is_todo => amount.has_clock_time() || !has_repeat,
            Part::Lasting(amount) => {
                let is_bare_metres = self.spelling(index).ends_with('m') && amount.length.minutes >= 100;
                let rival = self.pieces[index + 1..].iter().any(|piece| matches!(piece.part, Part::Lasting(other) if other.has_clock_time() == amount.has_clock_time()));
                !self.follows_when(index) && ((is_bare_metres && !has_time) || rival)
            }
            _ => false,
        }
    }

    /// Of several days, keeps the one that alone reads as no part of the title. Otherwise all stay, to be refused.
    fn choose_date(&mut self) {
        let is_rival = |part: &Part| {
            part.names_day() || matches!(part, Part::Repeat(rule, _) if !rule.days.weekdays.is_empty())
        };
        let rivals: Vec<(usize, usize)> = (0..self.pieces.len())
            .filter(|&index| is_rival(&self.pieces[index].part))
            .map(|index| (self.likeness_to_title(index), index))
            .collect();
        let least = rivals.iter().map(|&(likeness, _)| likeness).min().unwrap_or(0);
        for &(_, index) in rivals.iter().filter(|&&(likeness, _)| likeness > least) {
            self.pieces[index].part = Part::Word;
        }
    }

    fn likeness_to_title(&self, index: usize) -> usize {
        let first = self.first_word(index);
        let is_topic = self.word_at(index.checked_sub(1)).is_some_and(|word| is_one_of(word, TOPIC_MARKS));
        let (is_nameable, is_numeric) = match &self.pieces[index].part {
            Part::Repeat(..) => return 0,
            _ if is_one_of(first, "on|from|by|due|starting|next|this|in") => (false, false),
            Part::Date(Day::Coming(_) | Day::Relative { is_signed: false, .. }) | Part::Today(_) => {
                (true, false)
            }
            Part::Date(Day::Checked(_, day)) => (matches!(**day, Day::OfMonth(_)), false),
            Part::Date(Day::OfMonth(_) | Day::Slashed { year: None, .. }) => (false, true),
            _ => (false, false),
        };
        let is_name = is_nameable && self.is_capitalized(index);
        usize::from(is_topic) * 2
            + usize::from(is_numeric)
            + usize::from(is_name)
            + usize::from(is_name && self.noun_after(index).is_some())
    }

    /// Refuses what can be read either way.
    fn insist(&self, index: usize) -> Result<(), Diagnostic> {
        let (span, spelling) = (self.pieces[index].span, self.spelling(index));
        let has_repeat = self.any_other(index, |part| matches!(part, Part::Repeat(..)));
        let before = index.checked_sub(1).map(|before| &self.pieces[before].part);
        let problem = match &self.pieces[index].part {
            Part::Date(Day::Coming(_))
                if self.is_capitalized(index)
                    && !spelling.contains(' ')
                    && self.noun_after(index).is_some()
                    && self.word_at(index.checked_sub(1)).is_some() =>
            {
                Diagnostic::error(
                    DiagnosticKind::Ambiguous,
                    span,
                    format!("`{spelling}` is ambiguous: is it the day, or part of the title?"),
                )
                .help(format!("write `on {spelling}`, or put the title in quotes"))
            }
            Part::Word
                if before.is_some_and(|before| before.names_day() || matches!(before, Part::Repeat(..)))
                    && spelling.parse().is_ok_and(|hour: u8| hour <= 24)
                    && self.word_at(Some(index + 1)).is_none()
                    && !self.any_other(index, Part::names_time) =>
            {
                Diagnostic::error(
                    DiagnosticKind::Ambiguous,
                    span,
                    format!("`{spelling}` is ambiguous: is it a time?"),
                )
                .help(format!("write `at {spelling}`, or move it into the title"))
            }
            Part::Word
                if has_repeat
                    && self.follows_when(index)
                    && is_one_of(spelling, "until|till|except|excluding|starting|ending|through|but|or") =>
            {
                Diagnostic::error(
                    DiagnosticKind::UnexpectedText,
                    span,
                    format!("cannot read what follows `{spelling}` in this repeat"),
                )
                .help("give a date, as in `until jun 30`")
            }
            Part::Word
                if matches!(before, Some(Part::Repeat(..))) && is_one_of(spelling, "and|&|of|to|on") =>
            {
                Diagnostic::error(
                    DiagnosticKind::UnexpectedText,
                    span,
                    format!("cannot read the rest of the repeat after `{}`", self.spelling(index - 1)),
                )
                .help("name days, as in `every mon and thu`")
            }
            _ => return Ok(()),
        };
        Err(problem)
    }
}
