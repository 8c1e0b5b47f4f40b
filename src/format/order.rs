//! Putting a month file into date order while moving as little as possible. Enter at [`sort`].
//!
//! The longest run of declarations that are in order stays where it is, and so does everything without a date:
//! blank lines, free comments, `defaults`. Each other declaration is a *stray*, and goes next to one that stays.
//! So a line that was appended finds its week, and the headings of the weeks do not move.

use chrono::{Datelike, NaiveDate, NaiveTime};
use rustc_hash::FxHashMap;

use super::outline::Part;
use crate::calendar::LineDate;
use crate::diagnostic::Span;
use crate::edit::longest_ascending_run;

/// A declaration with a date, and its surroundings in the old text.
#[derive(Clone, Copy)]
struct Dated {
    /// An index into the parts.
    index: usize,
    start: (NaiveDate, Option<NaiveTime>),
    /// Counts the parts above it that have no date, such as headings. Blank lines do not count.
    section: usize,
    /// It has a blank line, or an end of the file, on both sides.
    stands_alone: bool,
}

/// The strays that go right above and right below a declaration that stays.
#[derive(Default)]
struct Arrivals {
    above: Vec<Dated>,
    below: Vec<Dated>,
}

/// `dates` has the span of each declaration that has one.
pub(super) fn sort<'a>(parts: Vec<Part<'a>>, dates: &FxHashMap<Span, LineDate>) -> Vec<Part<'a>> {
    let mut dated = dated_parts(&parts, dates);
    // The sort is stable, because duplicates get their UIDs by their order.
    dated.sort_by_key(|each| each.start);
    let staying = longest_ascending_run(&dated, |each| each.index);
    let mut arrivals: Vec<Arrivals> = staying.iter().map(|_| Arrivals::default()).collect();
    for slot in 0..=staying.len() {
        let (previous, next) = (slot.checked_sub(1).map(|slot| staying[slot]), staying.get(slot).copied());
        let strays = &dated[previous.map_or(0, |previous| previous + 1)..next.unwrap_or(dated.len())];
        let split = match (previous, next) {
            (Some(previous), Some(next)) => count_nearer_to_previous(strays, dated[previous], dated[next]),
            (Some(_), None) => strays.len(),
            (None, _) => 0,
        };
        if previous.is_some() {
            arrivals[slot - 1].below = strays[..split].to_vec();
        }
        if next.is_some() {
            arrivals[slot].above = strays[split..].to_vec();
        }
    }
    let hosts = staying.into_iter().map(|position| dated[position]).zip(arrivals);
    rearrange(parts, hosts)
}

fn dated_parts(parts: &[Part<'_>], dates: &FxHashMap<Span, LineDate>) -> Vec<Dated> {
    let is_blank_or_end = |part: Option<&Part<'_>>| part.is_none_or(|part| matches!(part, Part::Blank));
    let mut latest_override_times: FxHashMap<NaiveDate, Option<NaiveTime>> = FxHashMap::default();
    let (mut dated, mut section) = (Vec::new(), 0);
    for (index, part) in parts.iter().enumerate() {
        let date = match part {
            Part::Blank => continue,
            Part::FreeLine(_) => None,
            Part::Declaration(declaration) => dates.get(&declaration.span),
        };
        let Some(date) = date else {
            section += 1;
            continue;
        };
        let (day, mut time) = date.sort_key();
        // Overrides of one day may meet in an occurrence, where the later wins. So none may pass another.
        if date.is_override {
            let latest = latest_override_times.entry(day).or_default();
            time = time.max(*latest);
            *latest = time;
        }
        let stands_alone = is_blank_or_end(parts[..index].last()) && is_blank_or_end(parts.get(index + 1));
        dated.push(Dated { index, start: (day, time), section, stands_alone });
    }
    dated
}

/// How many of the strays between two declarations go below the first. The others go above the second.
/// Between sections a stray joins its week, or else stays in its section, or else joins the nearer day.
fn count_nearer_to_previous(strays: &[Dated], previous: Dated, next: Dated) -> usize {
    let days = |from: &Dated, to: &Dated| to.start.0 - from.start.0;
    let in_week_of = |stray: &Dated, other: &Dated| stray.start.0.iso_week() == other.start.0.iso_week();
    let joins_next = |stray: &Dated| {
        let by_week = (in_week_of(stray, &previous), in_week_of(stray, &next));
        let by_section = (stray.section == previous.section, stray.section == next.section);
        match (by_week, by_section) {
            ((true, false), _) if previous.section != next.section => false,
            ((false, true), _) if previous.section != next.section => true,
            (_, (true, false)) => false,
            (_, (false, true)) => true,
            _ => days(stray, &next) < days(&previous, stray),
        }
    };
    strays.iter().position(joins_next).unwrap_or(strays.len())
}

/// Moves the strays to their hosts. Where both stood between blank lines, they do so again.
fn rearrange<'a>(parts: Vec<Part<'a>>, hosts: impl Iterator<Item = (Dated, Arrivals)>) -> Vec<Part<'a>> {
    let mut slots: Vec<Vec<Part<'a>>> = parts.into_iter().map(|part| vec![part]).collect();
    for (host, Arrivals { above, below }) in hosts {
        let mut joined = Vec::new();
        for dated in above.iter().chain([&host]).chain(&below) {
            let blank = || (host.stands_alone && dated.stands_alone).then_some(Part::Blank);
            joined.extend(blank());
            joined.append(&mut slots[dated.index]);
            joined.extend(blank());
        }
        slots[host.index] = joined;
    }
    slots.into_iter().flatten().collect()
}
