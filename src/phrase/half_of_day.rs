//! What settles am or pm where a phrase does not say: a word of its title, or the time of the entry that is
//! being moved. Each counts only for the hours that it makes likely, so `Dinner at 2` is still a guess.

use std::ops::RangeInclusive;

use chrono::{NaiveTime, Timelike};

use super::time_expr::{PartOfDay, TimeExpr};
use super::words::is_one_of;

const TITLE_WORDS: [(&str, RangeInclusive<u32>, PartOfDay); 5] = [
    ("breakfast|morning|sunrise|dawn|wake|wakeup", 3..=11, PartOfDay::Morning),
    ("brunch|lunch|luncheon", 9..=11, PartOfDay::Morning),
    ("brunch|lunch|luncheon", 1..=4, PartOfDay::AfternoonOrEvening),
    ("afternoon", 1..=6, PartOfDay::AfternoonOrEvening),
    (
        "dinner|supper|drinks|evening|night|tonight|sunset|dusk|bedtime|nightcap",
        5..=11,
        PartOfDay::AfternoonOrEvening,
    ),
];
/// An entry's own time says nothing about one that is further away.
const MAX_MOVE_HOURS: i64 = 4;
/// Nor does a morning entry make a time before this hour likely.
const FIRST_WAKING_HOUR: u32 = 5;

/// `None` too if the title's words disagree.
pub(super) fn by_title(title: &str, time: TimeExpr) -> Option<PartOfDay> {
    let has_word = |words: &str| title.split(|c: char| !c.is_alphabetic()).any(|word| is_one_of(word, words));
    let mut fitting =
        TITLE_WORDS.iter().filter(|(words, hours, _)| hours.contains(&time.hour) && has_word(words));
    let (.., first) = fitting.next()?;
    fitting.all(|(.., other)| other == first).then_some(*first)
}

pub(super) fn by_current_time(current: NaiveTime, time: TimeExpr) -> Option<PartOfDay> {
    let is_likely = |reading: NaiveTime| {
        (reading - current).num_minutes().abs() <= 60 * MAX_MOVE_HOURS
            && (reading.hour() >= FIRST_WAKING_HOUR || current.hour() <= FIRST_WAKING_HOUR)
    };
    [PartOfDay::Morning, PartOfDay::AfternoonOrEvening]
        .into_iter()
        .find(|&half| time.resolve(Some(half)).is_ok_and(is_likely))
}
