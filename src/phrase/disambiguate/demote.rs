//! The rules that turn a token back into words of the title or the location.

use std::ops::Range;

use super::neighbours::Disambiguator;
use super::vocabulary::WordClass;
use crate::phrase::calendar_date_grammar::COUNTED_NOUNS;
use crate::phrase::context::OffsetBase;
use crate::phrase::date_expr::DateExpr;
use crate::phrase::duration::DurationExpr;
use crate::phrase::period::Period;
use crate::phrase::time_expr::TimeExpr;
use crate::phrase::token::{Token, TokenCategory, TokenKind};
use crate::phrase::words::is_one_of;

/// From here up, `400m` is taken for metres or millions unless it follows a temporal token.
const IMPLAUSIBLE_MINUTES: u32 = 200;
/// The same limit for a phrase that has no start time.
const IMPLAUSIBLE_MINUTES_WITHOUT_TIME: u32 = 100;
/// A number after one of these says which or how many.
const NUMBERED: &str = "room|gate|platform|terminal|floor|level|chapter|page|part|episode|season|lesson|unit|week|day|\
    round|game|act|phase|step|stage|sprint|version|number|no|table|court|hall|studio|channel|bus|route|flight|for|of|top|\
    grade|age|verse|year|question|exercise|slide";
const STREETS: &str = "ave|avenue|st|street|floor|road|rd|blvd|boulevard|lane|ln|drive|way|square|sq|\
    place|plaza|court|close|terrace|crescent|gardens|row|broadway|rue";

impl Disambiguator<'_> {
    /// Works from left to right, so the test of each token sees the demotions before it.
    pub(super) fn demote_where(&mut self, test: fn(&Self, usize) -> bool) {
        for index in 0..self.tokens.len() {
            if test(self, index) {
                self.tokens[index].kind = TokenKind::Demoted;
            }
        }
    }

    /// Demotes the temporal tokens in a location, as in `sat 7pm @ TGI Friday`. Those at its end are spared
    /// if they say something that the rest of the phrase does not, as in `@ Luigi's tomorrow 1pm`.
    pub(super) fn demote_within_location(&mut self) {
        let Some(mut location) = self.location_range() else { return };
        let outside = self.tokens[..location.start].iter().chain(&self.tokens[location.end..]);
        let given_outside: Vec<TokenCategory> = outside.filter_map(|token| token.kind.category()).collect();
        // The location keeps at least its first token.
        while location.len() > 1 && self.adds_to_phrase(location.end - 1, &given_outside) {
            location.end -= 1;
        }
        for token in &mut self.tokens[location] {
            if token.kind.is_temporal() {
                token.kind = TokenKind::Demoted;
            }
        }
    }

    /// The tokens from the first `@` to the next marker, both excluded.
    pub(super) fn location_range(&self) -> Option<Range<usize>> {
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
    pub(super) fn reads_as_title(&self, index: usize) -> bool {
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
                let is_noun = |noun: &str| WordClass::of(&noun.to_ascii_lowercase()).is_none();
                noun.is_some_and(is_noun) && !opens_with_only_date && !self.follows_temporal(index)
            }
            // `Watch the 5th element` and `Meet on the 5th floor`.
            TokenKind::Date(DateExpr::DayOfMonth(_))
                if is_one_of(self.first_word(index), "on") && !is_first =>
            {
                let noun = noun.map(|noun| noun.trim_end_matches(['.', ',']));
                (has_lowercase_noun && self.has_other_date(index))
                    || noun.is_some_and(|noun| is_one_of(noun, STREETS) || is_one_of(noun, COUNTED_NOUNS))
            }
            TokenKind::Date(DateExpr::DayOfMonth(_)) => {
                // `The 39 Steps` has no ordinal.
                noun.is_some() && (!is_first || self.spelling(index).ends_with(|c: char| c.is_ascii_digit()))
            }
            // `End of year party`.
            TokenKind::Date(DateExpr::InPeriod { .. }) if is_one_of(self.first_word(index), "end") => {
                has_lowercase_noun && !self.spelling(index).contains(" the ")
            }
            // `Fix 24/7 support`.
            TokenKind::Date(DateExpr::Numeric { year: None, .. }) => {
                self.is_one_word(index) && noun.is_some() && (!is_first || self.has_other_date(index))
            }
            // `Arabian Nights at 8`.
            TokenKind::Repeat(_, Some(_)) if self.is_one_word(index) => {
                self.is_capitalized(index) && !is_first
            }
            // `Weekly review`.
            TokenKind::Repeat(..) => {
                let is_adverb =
                    self.is_one_word(index) && self.spelling(index).to_ascii_lowercase().ends_with("ly");
                let describes_noun = noun.is_some() && !self.follows_temporal(index);
                is_adverb && (describes_noun || self.has_other_repeat(index))
            }
            TokenKind::Length(duration) => self.length_reads_as_title(index, *duration),
            TokenKind::Time(time) if !time.is_explicit => self.number_reads_as_title(index, *time),
            // `Apocalypse Now`, `Pay now or later`.
            TokenKind::RelativeTime(..) if self.spelling(index).eq_ignore_ascii_case("now") => {
                let is_alone = !self.has_other_date(index) && !self.has_other_time(index);
                !is_alone || (!is_first && self.is_capitalized(index)) || self.plain_word(index + 1).is_some()
            }
            // `Strawberry Fields Forever`.
            TokenKind::Filler => !self.follows_temporal(index),
            // `Midnight Cowboy 8pm`.
            TokenKind::Time(_) if is_one_of(self.spelling(index), "noon|midday|midnight") => {
                self.has_other_time(index)
            }
            // `Count from 1 to 10 at 3pm`, `Read chapters 2-3 tomorrow`.
            TokenKind::TimeRange(start, end) if !start.is_explicit && !end.is_explicit => {
                self.has_other_time(index) || (self.is_one_word(index) && self.is_numbering(index))
            }
            // `tomorrow morning run`.
            TokenKind::PartOfDay(_) => {
                let has_preposition = is_one_of(self.first_word(index), "in|at|on|during|the");
                !has_preposition
                    && (has_lowercase_noun
                        || (!self.follows_temporal(index)
                            && self.is_capitalized(index)
                            && !self.spelling(index).ends_with(" of")))
            }
            _ => false,
        }
    }

    /// `Tea at 10 Downing Street`, `Room 7 tonight`, `tomorrow 1000 steps`.
    fn number_reads_as_title(&self, index: usize, time: TimeExpr) -> bool {
        let noun = self.noun_after(index);
        let mut next_words = (index + 1..=index + 3).map_while(|next| self.plain_word(next));
        let has_street = next_words.any(|word| is_one_of(word.trim_end_matches(['.', ',']), STREETS));
        let is_address = index > 0
            && !self.follows_temporal(index)
            && noun.is_some_and(|noun| noun.starts_with(char::is_uppercase))
            && (has_street || time.hour > 12 || time.minute > 0);
        let is_bare =
            self.is_one_word(index) && !self.spelling(index).contains(['.', '@']) && time.meridiem.is_none();
        let may_count = is_bare || is_one_of(self.first_word(index), "around");
        let is_label = self.is_one_word(index) && time.meridiem.is_none() && self.is_numbering(index);
        is_address || self.has_other_time(index) || (may_count && noun.is_some()) || is_label
    }

    /// Whether the word before says what the number counts.
    fn is_numbering(&self, index: usize) -> bool {
        self.word_before(index)
            .is_some_and(|word| is_one_of(word, NUMBERED) || is_one_of(word.trim_end_matches('s'), NUMBERED))
    }

    /// `Central Park`, `3pm CT scan`, `Das ist gut 3pm`. A name such as `Asia/Tokyo` is always a zone.
    fn zone_reads_as_title(&self, index: usize) -> bool {
        let spelling = self.spelling(index);
        if spelling.contains('/') {
            return false;
        }
        let follows_time = self.previous_kind(index).is_some_and(|kind| {
            matches!(kind.category(), Some(TokenCategory::Time | TokenCategory::Length))
                || matches!(kind, TokenKind::Until(_, Some(_)) | TokenKind::DateTime(..))
        });
        let is_ordinary_word = is_one_of(spelling, "eastern|central|mountain|pacific|uk|ct|mt|pt|et|zulu");
        if is_ordinary_word && let Some(noun) = self.noun_after(index) {
            let begins_name = noun.starts_with(char::is_uppercase) && !is_one_of(spelling, "ct|pt|et");
            return !follows_time || begins_name || is_one_of(noun, "scan");
        }
        let is_abbreviation = self.is_one_word(index) && !spelling.contains(char::is_lowercase);
        let is_beside_time =
            self.follows_temporal(index) || self.next_kind(index).is_some_and(TokenKind::gives_start_time);
        !self.has_other_time(index) || !(is_beside_time || is_abbreviation)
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
    pub(super) fn lacks_required_token(&self, index: usize) -> bool {
        match self.kind(index) {
            // Right after a temporal token these are kept, so that the missing repeat is reported.
            TokenKind::Count(_) | TokenKind::ExceptDates(_) | TokenKind::ExceptWeekdays(_) => {
                !self.has_other_repeat(index) && !self.follows_temporal(index)
            }
            // `Walk at night` and `Late Night` keep their words, unless they go with a day.
            TokenKind::PartOfDay(_) => {
                let is_beside_day =
                    self.follows_temporal(index) || self.next_kind(index).is_some_and(TokenKind::is_temporal);
                let is_set_apart = !self.is_one_word(index)
                    && !is_one_of(self.first_word(index), "at")
                    && !self.spelling(index).contains(char::is_uppercase);
                !self.has_other_time(index) && !is_beside_day && !is_set_apart
            }
            TokenKind::Zone(_) => self.zone_reads_as_title(index),
            TokenKind::Period(period) => self.period_reads_as_title(index, *period),
            TokenKind::Filler => {
                self.spelling(index).to_ascii_lowercase().contains("forever") && !self.has_other_repeat(index)
            }
            TokenKind::Length(duration) => self.is_unusable_length(index, *duration),
            _ => false,
        }
    }

    /// `Plan next week tomorrow`, `Book the trip in June every monday`.
    fn period_reads_as_title(&self, index: usize, period: Period) -> bool {
        let is_amid_title = index > 0 && !self.follows_temporal(index);
        let is_beside_temporal =
            self.follows_temporal(index) || self.next_kind(index).is_some_and(TokenKind::is_temporal);
        if self.has_other_repeat(index) {
            return self.is_topic(index)
                || (is_amid_title && !is_beside_temporal && period.as_offset().is_none());
        }
        self.has_other_date(index) && is_amid_title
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
    pub(super) fn demote_surplus_dates(&mut self) {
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
                self.tokens[index].kind = TokenKind::Demoted;
            }
        }
    }

    /// How much evidence there is that a date is part of the title. Zero is none.
    fn title_score(&self, index: usize) -> u32 {
        if self.kind(index).is_repeat() {
            return 0;
        }
        let topic_score = if self.is_topic(index) { 2 } else { 0 };
        let describes_noun = matches!(self.kind(index), TokenKind::Date(DateExpr::DayOfMonth(_)))
            && self.noun_after(index).is_some();
        if describes_noun {
            return topic_score + 2;
        }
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
        TokenKind::PartOfNearDay(..) => true,
        _ => false,
    }
}
