//! What settles am or pm where a phrase does not say: a word of its title, or the time of the entry that is
//! being moved. Each counts only for the hours that it makes likely, so `Dinner at 2` is still a guess.

use std::ops::RangeInclusive;

use chrono::{NaiveTime, Timelike};

use super::time_expr::{PartOfDay, TimeExpr};
use super::words::is_one_of;

const TITLE_WORDS: [(&str, RangeInclusive<u32>, PartOfDay); 6] = [
    ("morning|sunrise|wakeup", 3..=11, PartOfDay::Morning),
    ("breakfast", 5..=11, PartOfDay::Morning),
    ("brunch|lunch|luncheon", 9..=11, PartOfDay::Morning),
    ("brunch|lunch|luncheon", 1..=4, PartOfDay::Afternoon),
    ("afternoon", 1..=6, PartOfDay::Afternoon),
    ("dinner|supper|drinks|evening|night|tonight|sunset|dusk|bedtime|nightcap", 5..=11, PartOfDay::Evening),
];
/// A title that starts with one of these is about preparing for the meal, which may be at any time.
const ERRANDS: &str = "buy|book|order|reserve|get|pick|plan|shop|cancel|confirm|call|pay|pack|defrost";
/// An entry's own time says nothing about one that is further away.
const MAX_MOVE_HOURS: i64 = 4;
/// `10:30` is also how the 24-hour clock writes the morning, so an evening entry must be nearer for that.
const MAX_MOVE_HOURS_FOR_TWO_DIGITS: i64 = 2;
/// Nor does a morning entry make a time before this hour likely.
const FIRST_WAKING_HOUR: u32 = 5;

/// `None` too if the title's words disagree.
pub(super) fn by_title(title: &str, time: TimeExpr) -> Option<PartOfDay> {
    if title.split_whitespace().next().is_some_and(|first| is_one_of(first, ERRANDS)) {
        return None;
    }
    let title = title.to_lowercase().replace("wake up", "wakeup");
    let has_word = |words: &str| has_word(&title, words);
    let mut fitting =
        TITLE_WORDS.iter().filter(|(words, hours, _)| hours.contains(&time.hour) && has_word(words));
    let (.., first) = fitting.next()?;
    fitting.all(|(.., other)| other == first).then_some(*first)
}

fn has_word(title: &str, words: &str) -> bool {
    title.split(|c: char| !c.is_alphabetic()).any(|word| is_one_of(word, words))
}

/// Whether `12` may be midnight with this title.
pub(super) fn suggests_night(title: &str) -> bool {
    has_word(title, "night|nightcap|bedtime")
}

pub(super) fn by_current_time(current: NaiveTime, time: TimeExpr) -> Option<PartOfDay> {
    let max_hours =
        if time.is_explicit && time.hour >= 10 { MAX_MOVE_HOURS_FOR_TWO_DIGITS } else { MAX_MOVE_HOURS };
    let is_likely = |reading: NaiveTime| {
        (reading - current).num_minutes().abs() <= 60 * max_hours
            && (reading.hour() >= FIRST_WAKING_HOUR || current.hour() <= FIRST_WAKING_HOUR)
    };
    [PartOfDay::Morning, PartOfDay::Afternoon]
        .into_iter()
        .find(|&half| time.resolve(Some(half)).is_ok_and(is_likely))
}
