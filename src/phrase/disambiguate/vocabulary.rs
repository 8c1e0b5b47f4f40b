//! The words of which dates and times are made, for finding pieces of one in a title. Enter at [`WordClass::of`].

use winnow::Parser;
use winnow::combinator::alt;

use crate::phrase::numbers::{cardinal, ordinal};
use crate::phrase::time_grammar::time;
use crate::phrase::words::{is_one_of, month_named, plural_weekday, weekday};
use crate::time::{MONTHS, WEEK, weekday_name};

const LINKS: &str = "of|for|past|to|until|till|til|through|thru|from|between|and|or|before|after|at|on|in|by|since|around|\
    about|the|a|an|each|starting|ending|within|early|late|mid|end|start|beginning|middle|half|quarter|few|several|couple|-";
const POINTERS: &str = "this|next|last|following|coming|upcoming|previous";
const UNITS: &str = "second|seconds|minute|minutes|min|mins|hour|hours|hr|hrs|day|days|week|weeks|weekend|weekday|fortnight|\
    month|months|year|years|morning|afternoon|evening|night|noon|midnight|lunchtime";
const CLOSERS: &str =
    "ago|later|hence|now|am|pm|a.m|p.m|o'clock|ish|time|times|eod|today|tomorrow|tonight|yesterday";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WordClass {
    /// `of`, `the`, `past`.
    Link,
    /// `next`, `this`.
    Pointer,
    Number,
    /// `week`, `morning`.
    Unit,
    Month,
    Weekday,
    /// `ago`, `pm`.
    Closer,
}

impl WordClass {
    /// The word must be in lower case, and without punctuation around it.
    pub(super) fn of(word: &str) -> Option<Self> {
        let lists =
            [(LINKS, Self::Link), (POINTERS, Self::Pointer), (UNITS, Self::Unit), (CLOSERS, Self::Closer)];
        if let Some((_, class)) = lists.into_iter().find(|(words, _)| is_one_of(word, words)) {
            Some(class)
        } else if month_named(word).is_some() {
            Some(Self::Month)
        } else if alt((weekday, plural_weekday)).parse(word).is_ok() {
            Some(Self::Weekday)
        } else {
            let is_number =
                cardinal.parse(word).is_ok() || ordinal.parse(word).is_ok() || time.parse(word).is_ok();
            is_number.then_some(Self::Number)
        }
    }
}

/// The name of a day or month that the word misses by a letter or two, as `wendesday` and `satterday` do.
pub(super) fn misspelled_name(word: &str) -> Option<&'static str> {
    const OTHER_WORDS: &str = "sundae|sundry";
    if word.len() < 6
        || WordClass::of(word).is_some()
        || is_one_of(word, OTHER_WORDS)
        || !word.chars().all(char::is_alphabetic)
    {
        return None;
    }
    let long_months = MONTHS.into_iter().filter(|name| name.len() > 6);
    let mut names = WEEK.map(weekday_name).into_iter().chain(long_months).chain(["tomorrow", "tonight"]);
    names.find(|name| {
        let name = name.to_ascii_lowercase();
        let has_same_ends = word.len() >= 7 && word.ends_with("day") && word.starts_with(&name[..2]);
        strsim::damerau_levenshtein(&name, word) <= if has_same_ends { 2 } else { 1 }
    })
}
