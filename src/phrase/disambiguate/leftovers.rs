//! Refuses a phrase whose title still has a piece of a date, a time or a zone in it. Enter at
//! [`Disambiguator::refuse_leftovers`].
//!
//! Such a piece shows that the grammar has understood only a part, so the entry would be at the wrong time. But
//! titles have numbers and months too, as in `Room 204` and `Call May`. So a word counts only together with
//! others, or where it touches a temporal token.

use std::ops::Range;

use winnow::Parser;

use super::neighbours::Disambiguator;
use super::vocabulary::WordClass::{self, Closer, Link, Month, Number, Pointer, Unit, Weekday};
use super::vocabulary::misspelled_name;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};
use crate::phrase::calendar_date_grammar::{date_with_month, four_digit_year};
use crate::phrase::lexer::is_separator;
use crate::phrase::numbers::ordinal;
use crate::phrase::time_grammar::explicit_time;
use crate::phrase::token::{Token, TokenKind};
use crate::phrase::words::is_one_of;

/// No title ends in one of these. `in` and `on` are missing, because of `Check in` and `Log on`.
const DANGLING: &str = "of|past|to|until|till|til|through|between|before|after|since|next|last|this|the|each|or|and|at|from|\
    around|about|following|previous|coming|starting|within|mid";
/// These continue a date or time that they follow.
const CONTINUING: &str =
    "of|for|past|until|till|til|through|thru|next|last|this|in|after|before|or|and|to|starting|ending";

/// Before `time`, these name no place.
const PASTIMES: &str = "story|quiet|family|nap|play|focus|bath|tea|screen|free|me|tummy|reading|snack|prep|study|travel|\
    first|second|last|on";

struct TitleWord<'a> {
    span: Span,
    typed: &'a str,
    /// In lower case, and without punctuation around it.
    text: String,
    class: Option<WordClass>,
    /// A rule has given it to the title on purpose.
    is_demoted: bool,
}

/// Words of the title that stand together.
struct Stretch<'a> {
    words: Vec<TitleWord<'a>>,
    follows_temporal: bool,
    precedes_temporal: bool,
}

/// What the phrase says outside its title.
#[derive(Clone, Copy)]
struct Given {
    has_day: bool,
    has_time: bool,
    /// Whether the title has more than one stretch, or quoted text besides.
    has_more_title: bool,
}

impl Disambiguator<'_> {
    pub(super) fn refuse_leftovers(&self) -> Result<(), Diagnostic> {
        let stretches = self.stretches();
        let any = |test: fn(&TokenKind) -> bool| self.tokens.iter().any(|token| test(&token.kind));
        let given = Given {
            has_day: any(|kind| {
                kind.gives_start_date()
                    || matches!(
                        kind,
                        TokenKind::Repeat(..) | TokenKind::Period(_) | TokenKind::RelativeTime(..)
                    )
            }),
            has_time: any(TokenKind::gives_start_time),
            has_more_title: stretches.len() > 1 || any(|kind| matches!(kind, TokenKind::Quoted)),
        };
        // An invalid token has a message of its own, which says more.
        if any(|kind| matches!(kind, TokenKind::Invalid(_))) {
            return Ok(());
        }
        let Some([first, .., last] | [first @ last]) =
            stretches.iter().find_map(|stretch| stretch.leftover(given))
        else {
            return Ok(());
        };
        let span = first.span.to(last.span);
        let message = format!(
            "`{}` looks like part of a date or time, but cannot be read as one",
            excerpt(span.text(self.text))
        );
        let error = Diagnostic::error(DiagnosticKind::UnexpectedText, span, message);
        let quoting = format!("if it belongs to the title, put that in quotes: {}", self.with_quoted_title());
        Err(match misspelled_name(&first.text) {
            Some(name) => error.help(format!("did you mean `{name}`?")).help(quoting),
            None if span == first.span && ordinal.parse(&first.text).is_ok() => {
                error.help(format!("for the day, write `the {}`", first.text)).help(quoting)
            }
            None => error.help(quoting),
        })
    }

    fn stretches(&self) -> Vec<Stretch<'_>> {
        let location = self.location_range().unwrap_or(0..0);
        let is_title =
            |index: usize| self.plain_word(index).is_some() && !self.is_in_location(index, &location);
        let mut stretches: Vec<Stretch<'_>> = Vec::new();
        for index in (0..self.tokens.len()).filter(|&index| is_title(index)) {
            if index == 0 || !is_title(index - 1) {
                let follows_temporal = self.follows_temporal(index) && self.is_followed_by_space(index - 1);
                stretches.push(Stretch { words: Vec::new(), follows_temporal, precedes_temporal: false });
            }
            if let Some(stretch) = stretches.last_mut() {
                stretch.words.push(self.title_word(&self.tokens[index]));
                stretch.precedes_temporal = self.next_kind(index).is_some_and(TokenKind::is_temporal);
            }
        }
        stretches
    }

    /// A location ends at the first token that is not a word.
    fn is_in_location(&self, index: usize, location: &Range<usize>) -> bool {
        location.contains(&index)
            && (location.start..index).all(|earlier| self.kind(earlier).category().is_none())
    }

    fn is_followed_by_space(&self, index: usize) -> bool {
        self.text[self.tokens[index].span.end()..].starts_with([' ', ','])
    }

    fn title_word(&self, token: &Token) -> TitleWord<'_> {
        let typed = token.span.text(self.text);
        let text = typed.trim_matches(['(', ')', ',', '.', ';', ':', '?', '!']).to_ascii_lowercase();
        let is_demoted = matches!(token.kind, TokenKind::Demoted);
        TitleWord { span: token.span, typed, class: WordClass::of(&text), text, is_demoted }
    }

    /// The phrase as it could be typed to keep all these words in the title.
    fn with_quoted_title(&self) -> String {
        let location = self.location_range().unwrap_or(0..0);
        let (mut title, mut rest) = (Vec::new(), Vec::new());
        for index in 0..self.tokens.len() {
            let is_title = self.kind(index).category().is_none() && !self.is_in_location(index, &location);
            let part = if is_title { &mut title } else { &mut rest };
            part.push(self.spelling(index).trim_matches('"'));
        }
        let title = format!("\"{}\"", title.join(" "));
        let after_todo = usize::from(matches!(self.kind(0), TokenKind::Todo));
        rest.insert(after_todo, &title);
        excerpt(rest.join(" ").trim()).into_owned()
    }
}

impl<'a> Stretch<'a> {
    fn leftover(&self, given: Given) -> Option<&[TitleWord<'a>]> {
        let words = &self.words[..];
        let is_all_of_title = !given.has_more_title;
        let continuation = || continuation(words, given, is_all_of_title).filter(|_| self.follows_temporal);
        let dangling = || dangling_end(words, is_all_of_title).filter(|_| self.precedes_temporal);
        let anywhere = || (0..words.len()).find_map(|start| unread_at(&words[start..], given));
        let is_only_vocabulary = words.iter().all(|word| {
            word.class.is_some_and(|class| class != Month) && !is_separator(word.typed) && !word.is_demoted
        });
        let whole = || {
            (self.precedes_temporal && !is_all_of_title && is_only_vocabulary && words.len() > 1)
                .then_some(words)
        };
        continuation()
            .or_else(anywhere)
            .or_else(dangling)
            .or_else(whole)
            .or_else(|| number_at_end(words, given))
    }
}

/// The first words, if they go on with the date or time before them: `of next`, `or 4`, `in a few weeks`.
fn continuation<'s, 'a>(
    words: &'s [TitleWord<'a>],
    given: Given,
    is_all_of_title: bool,
) -> Option<&'s [TitleWord<'a>]> {
    let is_alarm = matches!(words, [verb, object, ..] if verb.text == "remind" && object.text == "me");
    if is_alarm && !is_all_of_title {
        return Some(words);
    }
    let before_with = words.split(|word| word.text == "with").next().unwrap_or(words);
    if given.has_time && !is_all_of_title && is_unknown_zone(before_with) {
        return Some(before_with);
    }
    let length = words.iter().take_while(|word| word.class.is_some() || word.is_demoted).count();
    let (run, rest) = words.split_at(length);
    let first = run.first().filter(|first| !is_separator(first.typed) && !first.is_demoted)?;
    let is_head_count = matches!(run, [_, count] if first.text == "for" && count.class == Some(Number));
    if rest.is_empty() {
        return (!is_all_of_title && !is_head_count && run.iter().any(|word| word.class != Some(Month)))
            .then_some(run);
    }
    // In `tomorrow 5 Haircut` the title starts with its capital.
    let precedes_title = rest.first().is_some_and(|word| word.typed.starts_with(char::is_uppercase))
        && run.iter().all(|word| !word.typed.starts_with(char::is_uppercase))
        && run.last().is_some_and(|last| {
            matches!(last.class, Some(Unit | Closer)) || (last.class == Some(Number) && !given.has_time)
        });
    if precedes_title && !is_head_count {
        return Some(run);
    }
    // `friday last day of school` has a title.
    let has_unit = run
        .last()
        .is_some_and(|last| matches!(last.class, Some(Unit | Weekday | Closer)) && last.text != "time");
    (has_unit && run.len() > 1 && is_one_of(&first.text, CONTINUING)).then_some(run)
}

/// `WAST`, `Atlantis time`.
fn is_unknown_zone(words: &[TitleWord<'_>]) -> bool {
    match words {
        [word] => {
            let is_abbreviation =
                (3..=5).contains(&word.text.len()) && !word.typed.contains(char::is_lowercase);
            is_abbreviation
                && word.text.ends_with('t')
                && !is_one_of(&word.text, "test|hiit|sat|act|art|edit|audit|mot|dmt|kit")
        }
        [first, .., last] => {
            let may_be_place = first.typed.starts_with(char::is_uppercase) || words.len() == 2;
            words.len() <= 4 && last.text == "time" && may_be_place && !is_one_of(&first.text, PASTIMES)
        }
        [] => false,
    }
}

/// The last word, if it only makes sense with the date or time after it: `Dentist 10 past`, `Report before`.
fn dangling_end<'s, 'a>(words: &'s [TitleWord<'a>], is_all_of_title: bool) -> Option<&'s [TitleWord<'a>]> {
    let (last, earlier) = words.split_last()?;
    let is_set_off = last.typed.ends_with([',', ':', ';', '.', '!', '?', ')']);
    let is_whole_title = is_all_of_title && earlier.is_empty();
    // `Talk to`, but `What Comes Next` is a name.
    let is_name = !earlier.is_empty()
        && last.typed.starts_with(char::is_uppercase)
        && last.typed.contains(char::is_lowercase);
    (is_one_of(&last.text, DANGLING) && !is_set_off && !is_whole_title && !is_name)
        .then(|| &words[earlier.len()..])
}

/// `Call Anna 28th` and `Lunch 28th with Anna`, but not `Anna's 21st`.
fn number_at_end<'s, 'a>(words: &'s [TitleWord<'a>], given: Given) -> Option<&'s [TitleWord<'a>]> {
    let words = words.split(|word| word.text == "with").next()?;
    let [.., before, last] = words else { return None };
    let is_day = last.text.starts_with(|c: char| c.is_ascii_digit())
        && ordinal.parse(&last.text).is_ok_and(|day| day <= 31);
    let is_possessive = before.text.ends_with(['\'', '’'])
        || before.text.ends_with("'s")
        || before.text.ends_with("’s")
        || is_one_of(&before.text, "my|our|her|his|their|happy");
    (is_day && !given.has_day && !is_possessive).then(|| &words[words.len() - 1..])
}

/// The first words, if they can only be a date or time of which the phrase has none.
fn unread_at<'s, 'a>(words: &'s [TitleWord<'a>], given: Given) -> Option<&'s [TitleWord<'a>]> {
    let first = words.first().filter(|first| !first.is_demoted)?;
    if !given.has_time && has_time_within(&first.text) {
        return words.get(..1);
    }
    let classes: Vec<WordClass> = words.iter().take(4).map_while(|word| word.class).collect();
    let text = |index: usize| words.get(index).map_or("", |word| word.text.as_str());
    let length = match classes[..] {
        [Number, Closer, ..] if is_one_of(text(1), "am|pm|a.m|p.m|o'clock") => 2,
        _ if given.has_day => return None,
        _ if misspelled_name(text(0)).is_some() || has_day_within(text(0)) => 1,
        [Pointer, Month, ..] if !words[0].typed.starts_with(char::is_uppercase) => 2,
        // `Last day of school` and `Last minute shopping` are titles.
        [Pointer, Unit] | [Pointer, Unit, Number]
            if words.len() == classes.len() && !words[0].typed.starts_with(char::is_uppercase) =>
        {
            words.len()
        }
        [Link, Month, ..]
            if is_one_of(text(0), "early|late|mid|until|till|by|of|since") && text(1) != "may" =>
        {
            2
        }
        [Month, Number, ..] if four_digit_year.parse(text(1)).is_ok() && words.len() == 2 => 2,
        [Link, Link, Link, Unit] if text(0) == "in" && is_one_of(text(2), "few|couple") => 4,
        [Link, Link, Unit, ..] if is_one_of(text(0), "in") && is_one_of(text(1), "several|few") => 3,
        [Link, Link, ..]
            if is_one_of(text(0), "end|start|beginning|middle")
                && text(1) == "of"
                && ends_in_period(&words[2..]) =>
        {
            words.len()
        }
        _ if text(0) == "all" && is_one_of(text(1), "week|weekend|month|year") => 2,
        [Link, Closer, ..] if is_one_of(text(0), "by|at") && text(1) == "eod" => 2,
        [Unit, Closer, ..] if is_one_of(text(1), "ago|later|hence") => 2,
        [Link, ..] if text(0) == "on" && is_one_of(text(1), "thanksgiving|easter") => 2,
        _ => return None,
    };
    words.get(..length)
}

/// Whether the words are only `the week` or the like.
fn ends_in_period(words: &[TitleWord<'_>]) -> bool {
    words.last().is_some_and(|last| is_one_of(&last.text, "week|month|year|day") || last.is_demoted)
        && words.iter().all(|word| word.class.is_some() || word.is_demoted)
}

/// `3pm/4pm`, `call@3pm`.
fn has_time_within(word: &str) -> bool {
    let is_time = |piece: &str| piece.ends_with('m') && explicit_time.parse(piece).is_ok();
    word.split(|c: char| !c.is_alphanumeric() && c != ':').any(is_time)
}

/// `friday/saturday`, `tomorrow?!`, `mid-june`.
fn has_day_within(word: &str) -> bool {
    let pieces: Vec<&str> =
        word.split(['/', '-', '?', '!', '.', '(', ')']).filter(|piece| !piece.is_empty()).collect();
    let is_day = |piece: &&str| {
        is_one_of(piece, "today|tomorrow|tonight")
            || (piece.len() > 5 && WordClass::of(piece) == Some(Weekday))
    };
    let is_vocabulary = pieces.iter().all(|piece| WordClass::of(piece).is_some());
    let has_month = pieces.len() > 1 && pieces.iter().any(|piece| WordClass::of(piece) == Some(Month));
    (is_vocabulary && (pieces.iter().any(is_day) || has_month))
        || (pieces.len() > 2 && date_with_month.parse(word.trim_matches(['\'', '‘', '’', '[', ']'])).is_ok())
}
