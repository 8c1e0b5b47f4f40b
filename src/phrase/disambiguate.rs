//! Decides which tokens only look temporal and really belong to the title or the location. Enter at
//! [`disambiguate`].
//!
//! The lexer reads `Buy sun cream friday` as having two dates. Each rule here looks at a token's neighbours
//! and at the rest of the phrase, and may *demote* the token, which turns it into a plain word. What can
//! still be read in two ways afterwards is refused, with advice on how to say it.

use std::ops::Range;

use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::duration::DurationExpr;
use super::token::{Token, TokenCategory, TokenKind};
use crate::diagnostic::{Diagnostic, DiagnosticKind};

/// Words that are no nouns, so that a token before one does not describe it.
const CONNECTIVES: &str = "with|w/|at|in|on|for|to|and|or|about|re|re:|from|via|near|by|-|–|—|&";
/// Words after which a date is what the entry is about, not when it is: `Slides for friday`.
const TOPIC_PREPOSITIONS: &str = "for|about|of|re|before|after";
/// From here up, `400m` is taken for metres or millions unless it follows a temporal token.
const IMPLAUSIBLE_MINUTES: u32 = 200;
/// The same limit for a phrase that has no start time.
const IMPLAUSIBLE_MINUTES_WITHOUT_TIME: u32 = 100;

pub(super) fn disambiguate(text: &str, tokens: &mut [Token]) -> Result<(), Diagnostic> {
    let mut disambiguator = Disambiguator { text, tokens };
    disambiguator.demote_within_location();
    disambiguator.demote_where(Disambiguator::reads_as_title);
    // This runs twice, because demoting one token changes what its neighbours can depend on.
    disambiguator.demote_where(Disambiguator::lacks_required_token);
    disambiguator.demote_where(Disambiguator::lacks_required_token);
    disambiguator.demote_surplus_dates();
    for index in 0..disambiguator.tokens.len() {
        disambiguator.refuse_weekday_within_title(index)?;
        disambiguator.refuse_bare_hour(index)?;
        disambiguator.refuse_unfinished_repeat(index)?;
    }
    Ok(())
}

/// A phrase and its tokens. Methods name a token by its index.
struct Disambiguator<'a> {
    text: &'a str,
    tokens: &'a mut [Token],
}

/// Whether the word is among the choices, which are separated by `|`. Case is ignored.
fn is_one_of(word: &str, choices: &str) -> bool {
    choices.split('|').any(|choice| choice.eq_ignore_ascii_case(word))
}

/// Questions about a token and its neighbours.
impl Disambiguator<'_> {
    fn kind(&self, index: usize) -> &TokenKind {
        &self.tokens[index].kind
    }

    fn previous_kind(&self, index: usize) -> Option<&TokenKind> {
        self.tokens[..index].last().map(|token| &token.kind)
    }

    /// The token as it was typed.
    fn spelling(&self, index: usize) -> &str {
        self.tokens[index].span.text(self.text)
    }

    fn first_word(&self, index: usize) -> &str {
        self.spelling(index).split_whitespace().next().unwrap_or_default()
    }

    fn is_one_word(&self, index: usize) -> bool {
        self.first_word(index) == self.spelling(index)
    }

    fn is_capitalized(&self, index: usize) -> bool {
        self.spelling(index).starts_with(char::is_uppercase)
    }

    /// The token's spelling, if it exists and is a plain word.
    fn plain_word(&self, index: usize) -> Option<&str> {
        matches!(self.tokens.get(index)?.kind, TokenKind::Word).then(|| self.spelling(index))
    }

    fn word_before(&self, index: usize) -> Option<&str> {
        self.plain_word(index.checked_sub(1)?)
    }

    /// The next word, if the token could describe it as `Sunday` does `roast`. Punctuation rules that out.
    fn noun_after(&self, index: usize) -> Option<&str> {
        let word = self.plain_word(index + 1)?;
        let is_followed_by_space =
            self.text[self.tokens[index].span.end()..].starts_with(char::is_whitespace);
        (is_followed_by_space && !is_one_of(word, CONNECTIVES)).then_some(word)
    }

    fn follows_temporal(&self, index: usize) -> bool {
        self.previous_kind(index).is_some_and(TokenKind::is_temporal)
    }

    /// Whether any token but this one passes the test.
    fn any_other(&self, index: usize, test: fn(&TokenKind) -> bool) -> bool {
        self.tokens.iter().enumerate().any(|(other, token)| other != index && test(&token.kind))
    }

    fn has_other_date(&self, index: usize) -> bool {
        self.any_other(index, TokenKind::gives_start_date)
    }

    fn has_other_time(&self, index: usize) -> bool {
        self.any_other(index, TokenKind::gives_start_time)
    }

    fn has_other_repeat(&self, index: usize) -> bool {
        self.any_other(index, TokenKind::is_repeat)
    }
}

/// The rules that demote tokens.
impl Disambiguator<'_> {
    /// Works from left to right, so the test of each token sees the demotions before it.
    fn demote_where(&mut self, test: fn(&Self, usize) -> bool) {
        for index in 0..self.tokens.len() {
            if test(self, index) {
                self.tokens[index].kind = TokenKind::Word;
            }
        }
    }

    /// Demotes the temporal tokens in a location, as in `sat 7pm @ TGI Friday`. Those at its end are spared
    /// if they say something that the rest of the phrase does not, as in `@ Luigi's tomorrow 1pm`.
    fn demote_within_location(&mut self) {
        let Some(mut location) = self.location_range() else { return };
        let outside = self.tokens[..location.start].iter().chain(&self.tokens[location.end..]);
        let given_outside: Vec<TokenCategory> = outside.filter_map(|token| token.kind.category()).collect();
        // The location keeps at least its first token.
        while location.len() > 1 && self.adds_to_phrase(location.end - 1, &given_outside) {
            location.end -= 1;
        }
        for token in &mut self.tokens[location] {
            if token.kind.is_temporal() {
                token.kind = TokenKind::Word;
            }
        }
    }

    /// The tokens from the first `@` to the next marker, both excluded.
    fn location_range(&self) -> Option<Range<usize>> {
        let start = self.tokens.iter().position(|token| matches!(token.kind, TokenKind::LocationSign))? + 1;
        let is_marker = |token: &Token| token.kind.category() == Some(TokenCategory::Marker);
        let length = self.tokens[start..].iter().take_while(|token| !is_marker(token)).count();
        Some(start..start + length)
    }

    /// Whether a token at the end of a location is temporal, and of a category that is not given outside it.
    fn adds_to_phrase(&self, index: usize, given_outside: &[TokenCategory]) -> bool {
        // In `7pm @ TGI Friday` the time is given before the location, so the day would have been too.
        let is_part_of_name = matches!(self.kind(index), TokenKind::Date(DateExpr::ComingWeekday(_)))
            && self.is_capitalized(index)
            && given_outside.contains(&TokenCategory::Time);
        !is_part_of_name
            && self.kind(index).category().is_some_and(|category| !given_outside.contains(&category))
    }

    /// Whether the token reads as part of the title, which it mostly does by describing the noun after it.
    fn reads_as_title(&self, index: usize) -> bool {
        let noun = self.noun_after(index);
        let has_lowercase_noun = noun.is_some_and(|noun| noun.starts_with(char::is_lowercase));
        let is_first = index == 0;
        match self.kind(index) {
            // `Buy sun cream` and `SAT prep`, but not `sat brunch`.
            TokenKind::Date(DateExpr::ComingWeekday(_))
                if is_one_of(self.spelling(index), "sun|sat|wed|mon") =>
            {
                let opens_with_only_date =
                    is_first && !self.is_capitalized(index) && !self.has_other_date(index);
                noun.is_some() && !opens_with_only_date && !self.follows_temporal(index)
            }
            // `Watch the 5th element` and `Meet on the 5th floor`.
            TokenKind::Date(DateExpr::DayOfMonth(_)) if !is_first => {
                if is_one_of(self.first_word(index), "on") { has_lowercase_noun } else { noun.is_some() }
            }
            // `Fix 24/7 support`.
            TokenKind::Date(DateExpr::Numeric { year: None, .. }) => {
                self.is_one_word(index) && noun.is_some() && (!is_first || self.has_other_date(index))
            }
            // `Weekly review`.
            TokenKind::Repeat(..) => {
                let is_adverb =
                    self.is_one_word(index) && self.spelling(index).to_ascii_lowercase().ends_with("ly");
                let describes_noun = noun.is_some() && !self.follows_temporal(index);
                is_adverb && (describes_noun || self.has_other_repeat(index))
            }
            TokenKind::Length(duration) => self.length_reads_as_title(index, *duration),
            // `Tea at 10 Downing Street`.
            TokenKind::Time(time) if !time.is_explicit => {
                let is_address = !is_first
                    && !self.follows_temporal(index)
                    && noun.is_some_and(|noun| noun.starts_with(char::is_uppercase));
                is_address || self.has_other_time(index)
            }
            // `Midnight Cowboy 8pm`.
            TokenKind::Time(_) if is_one_of(self.spelling(index), "noon|midday|midnight") => {
                self.has_other_time(index)
            }
            // `Count from 1 to 10 at 3pm`.
            TokenKind::TimeRange(start, end) if !start.is_explicit && !end.is_explicit => {
                self.has_other_time(index)
            }
            // `tomorrow morning run`.
            TokenKind::PartOfDay(_) => self.is_one_word(index) && has_lowercase_noun,
            _ => false,
        }
    }

    /// `100m sprint`, `Swim 400m`, `3D printing`, `Plan 2 weeks`.
    fn length_reads_as_title(&self, index: usize, duration: DurationExpr) -> bool {
        let first_word = self.first_word(index);
        let precedes_first_day = self.tokens.get(index + 1).is_some_and(|next| next.kind.gives_start_date())
            && is_one_of(self.first_word(index + 1), "from|starting");
        if is_one_of(first_word, "for|lasting") || self.follows_temporal(index) || precedes_first_day {
            return false;
        }
        let is_distance = self.is_one_word(index)
            && first_word.ends_with('m')
            && duration.length.minutes >= IMPLAUSIBLE_MINUTES;
        let has_capital_unit = first_word.ends_with(['M', 'D']);
        self.noun_after(index).is_some() || is_distance || has_capital_unit || !duration.has_clock_time()
    }

    /// Whether the token has a meaning only together with another, which the phrase lacks: a count needs a
    /// repeat, and `morning` needs a time.
    fn lacks_required_token(&self, index: usize) -> bool {
        match self.kind(index) {
            // Right after a temporal token these are kept, so that the missing repeat is reported.
            TokenKind::Count(_) | TokenKind::ExceptDates(_) | TokenKind::ExceptWeekdays(_) => {
                !self.has_other_repeat(index) && !self.follows_temporal(index)
            }
            TokenKind::PartOfDay(_) => !self.has_other_time(index),
            TokenKind::Length(duration) => self.is_unusable_length(index, *duration),
            _ => false,
        }
    }

    fn is_unusable_length(&self, index: usize, duration: DurationExpr) -> bool {
        if self.any_other(index, |kind| matches!(kind, TokenKind::Todo)) {
            // A todo has no length, but a number of days can say how long it repeats.
            return duration.has_clock_time() || !self.has_other_repeat(index);
        }
        if self.follows_temporal(index) {
            return false;
        }
        let may_be_metres = self.spelling(index).ends_with('m')
            && duration.length.minutes >= IMPLAUSIBLE_MINUTES_WITHOUT_TIME;
        let is_superseded = self.tokens[index + 1..].iter().any(|later| {
            matches!(later.kind, TokenKind::Length(other) if other.has_clock_time() == duration.has_clock_time())
        });
        (may_be_metres && !self.has_other_time(index)) || is_superseded
    }

    /// Of several tokens that choose the day, keeps those with the lowest [`Self::title_score`]. If that
    /// leaves two dates, the phrase is refused later.
    fn demote_surplus_dates(&mut self) {
        let chooses_day = |kind: &TokenKind| match kind {
            TokenKind::Repeat(rule, _) => !rule.days.weekdays.is_empty(),
            _ => kind.gives_start_date(),
        };
        let candidates: Vec<usize> =
            (0..self.tokens.len()).filter(|&index| chooses_day(self.kind(index))).collect();
        let scores: Vec<u32> = candidates.iter().map(|&index| self.title_score(index)).collect();
        let Some(&lowest) = scores.iter().min() else { return };
        for (index, score) in candidates.into_iter().zip(scores) {
            if score > lowest {
                self.tokens[index].kind = TokenKind::Word;
            }
        }
    }

    /// How much evidence there is that a date is part of the title. Zero is none.
    fn title_score(&self, index: usize) -> u32 {
        if self.kind(index).is_repeat() {
            return 0;
        }
        let is_topic = self.word_before(index).is_some_and(|word| is_one_of(word, TOPIC_PREPOSITIONS));
        let topic_score = if is_topic { 2 } else { 0 };
        if is_one_of(self.first_word(index), "on|from|by|due|starting|next|this|in") {
            return topic_score;
        }
        let spelling_score = match self.kind(index) {
            // `the 5th` and `24/7` are numbers as often as dates.
            TokenKind::Date(DateExpr::DayOfMonth(_) | DateExpr::Numeric { year: None, .. }) => 1,
            kind if occurs_in_names(kind) && self.is_capitalized(index) => match self.noun_after(index) {
                Some(_) => 2,
                None => 1,
            },
            _ => 0,
        };
        topic_score + spelling_score
    }
}

/// Whether names are made of such dates: `Sunday roast`, `USA Today`, `Friday the 13th`.
fn occurs_in_names(kind: &TokenKind) -> bool {
    match kind {
        TokenKind::Date(DateExpr::ComingWeekday(_) | DateExpr::Relative(_, OffsetBase::Now)) => true,
        TokenKind::Date(DateExpr::WithWeekday(_, date)) => matches!(**date, DateExpr::DayOfMonth(_)),
        TokenKind::PartOfToday(_) => true,
        _ => false,
    }
}

/// The rules that refuse a phrase, where a guess could silently be wrong.
impl Disambiguator<'_> {
    fn error_at(&self, index: usize, kind: DiagnosticKind, message: String) -> Diagnostic {
        Diagnostic::error(kind, self.tokens[index].span, message)
    }

    /// `Black Friday shopping`.
    fn refuse_weekday_within_title(&self, index: usize) -> Result<(), Diagnostic> {
        let spelling = self.spelling(index);
        let is_capitalized_weekday = matches!(self.kind(index), TokenKind::Date(DateExpr::ComingWeekday(_)))
            && self.is_capitalized(index)
            && !spelling.contains(' ');
        if is_capitalized_weekday && self.word_before(index).is_some() && self.noun_after(index).is_some() {
            let message = format!("`{spelling}` is ambiguous: is it the day, or part of the title?");
            let advice = format!("write `on {spelling}`, or put the title in quotes");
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
