//! vCalendar 1.0 (versit, 1996), which old phones and organisers write, as iCalendar 2.0. Enter at
//! [`translate`].
//!
//! What is iCalendar already passes unchanged, since many files mix the two.

mod alarm;
mod attendee;
mod clock;
mod entry;
mod rule;

use self::clock::Clock;
use self::entry::Entry;
use super::unfold::Dialect;
use super::{Property, Unfolded};

/// A logical line and its number in the file.
type Line<'a> = (usize, &'a str);

pub(super) fn translate(mut source: Unfolded) -> Unfolded {
    /// Parsing refuses a file with fewer than this, so the rest is not worth the memory.
    const MOST_LINES: usize = 5_000_000;
    let mut output = Unfolded::default();
    output.notes = std::mem::take(&mut source.notes);
    let lines: Vec<Line<'_>> = source.lines().take(MOST_LINES).collect();
    for calendar in lines.chunk_by(|_, &(_, next)| !is_mark(next, "BEGIN", &["VCALENDAR"])) {
        if calendar.iter().any(|(_, line)| Dialect::set_by(line.as_bytes()) == Some(Dialect::VCalendar)) {
            translate_calendar(calendar, &mut output);
        } else {
            calendar.iter().for_each(|&(number, line)| output.push(number, line));
        }
    }
    output
}

fn translate_calendar(lines: &[Line<'_>], output: &mut Unfolded) {
    const ENTRIES: [&str; 2] = ["VEVENT", "VTODO"];
    let clock = Clock::of(lines, output);
    let are_together = |&(_, line): &Line<'_>, &(_, next): &Line<'_>| {
        !is_mark(next, "BEGIN", &ENTRIES)
            && !is_mark(line, "END", &ENTRIES)
            && !is_mark(next, "END", &["VCALENDAR"])
    };
    for section in lines.chunk_by(are_together) {
        if is_mark(section[0].1, "BEGIN", &ENTRIES) {
            Entry::translate(section, &clock, output);
            continue;
        }
        for &(number, line) in section {
            let is_version = Dialect::set_by(line.as_bytes()).is_some();
            output.push(number, if is_version { "VERSION:2.0" } else { line });
        }
    }
}

/// Whether the line is the BEGIN or END of one of the components.
fn is_mark(line: &str, mark: &str, components: &[&str]) -> bool {
    line.split_once(':').is_some_and(|(name, value)| {
        name.trim().eq_ignore_ascii_case(mark)
            && components.iter().any(|component| value.trim().eq_ignore_ascii_case(component))
    })
}

/// The properties of that name, each with its line's number.
fn named<'a>(lines: &[Line<'a>], name: &str) -> impl Iterator<Item = (usize, Property<'a>)> {
    let may_be = |line: &str| line.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    lines
        .iter()
        .filter(move |(_, line)| may_be(line))
        .filter_map(|&(number, line)| Some((number, Property::parse(line)?)))
        .filter(move |(_, property)| property.name == name)
}

/// The parts of a value, which semicolons without a backslash separate.
fn fields(value: &str) -> Vec<&str> {
    let mut previous = ' ';
    value.split(|c| std::mem::replace(&mut previous, c) != '\\' && c == ';').map(str::trim).collect()
}
