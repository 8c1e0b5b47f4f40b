//! Finding the vCalendars in a file, and the entries in each. Enter at [`translate`].

use super::entry::translate_entry;
use super::syntax::{NumberedLine, is_begin, is_end};
use super::zone::LocalZone;
use crate::interchange::ical::dialect::Dialect;
use crate::interchange::ical::unfolded::Unfolded;

/// The parser refuses a file with even fewer lines than this, so any more are not worth their memory.
const MAX_LINES: usize = 5_000_000;
const ENTRY_COMPONENTS: [&str; 2] = ["VEVENT", "VTODO"];

/// Translates each calendar that says `VERSION:1.0`, and copies the others.
pub(crate) fn translate(mut input: Unfolded) -> Unfolded {
    let mut output = Unfolded { notes: std::mem::take(&mut input.notes), ..Unfolded::default() };
    let lines: Vec<NumberedLine<'_>> =
        input.lines().take(MAX_LINES).map(|(number, text)| NumberedLine { number, text }).collect();
    for calendar in lines.chunk_by(|_, next| !is_begin(next.text, &["VCALENDAR"])) {
        if is_vcalendar(calendar) {
            translate_calendar(calendar, &mut output);
        } else {
            for line in calendar {
                output.push(line.number, line.text);
            }
        }
    }
    output
}

fn is_vcalendar(lines: &[NumberedLine<'_>]) -> bool {
    lines.iter().any(|line| Dialect::declared_by(line.text.as_bytes()) == Some(Dialect::VCalendar))
}

fn translate_calendar(lines: &[NumberedLine<'_>], output: &mut Unfolded) {
    let zone = LocalZone::of(lines, output);
    for section in lines.chunk_by(|line, next| !is_entry_boundary(line.text, next.text)) {
        if is_begin(section[0].text, &ENTRY_COMPONENTS) {
            translate_entry(section, &zone, output);
            continue;
        }
        for line in section {
            let is_version = Dialect::declared_by(line.text.as_bytes()).is_some();
            output.push(line.number, if is_version { "VERSION:2.0" } else { line.text });
        }
    }
}

/// Whether an entry begins or ends between two lines. The end of the calendar ends an unfinished entry.
fn is_entry_boundary(line: &str, next: &str) -> bool {
    is_begin(next, &ENTRY_COMPONENTS) || is_end(line, &ENTRY_COMPONENTS) || is_end(next, &["VCALENDAR"])
}
