//! Finding the vCalendars in a file, and the entries in each. Enter at [`translate`].

use std::borrow::Cow;

use super::entry::translate_entry;
use super::syntax::{NumberedLine, is_begin, is_end};
use super::zone::LocalZone;
use crate::interchange::ical::dialect::{Dialect, escape_vcalendar_backslashes, is_vcalendar_text};
use crate::interchange::ical::property::Property;
use crate::interchange::ical::unfolded::Unfolded;

/// The parser refuses a file with even fewer lines than this, so any more are not worth their memory.
const MAX_LINES: usize = 5_000_000;
const ENTRY_COMPONENTS: [&str; 2] = ["VEVENT", "VTODO"];

/// Translates each calendar that says `VERSION:1.0`, and copies the others. `escaped_lines` are the
/// numbers, in order, of the lines that have iCalendar's escapes already.
pub(crate) fn translate(mut input: Unfolded, escaped_lines: &[usize]) -> Unfolded {
    let mut output = Unfolded { notes: std::mem::take(&mut input.notes), ..Unfolded::default() };
    let lines: Vec<NumberedLine<'_>> =
        input.lines().take(MAX_LINES).map(|(number, text)| NumberedLine { number, text }).collect();
    for calendar in lines.chunk_by(|_, next| !is_begin(next.text, &["VCALENDAR"])) {
        if is_vcalendar(calendar) {
            let texts: Vec<_> =
                calendar.iter().map(|line| with_icalendar_escapes(line, escaped_lines)).collect();
            let escaped: Vec<_> = calendar
                .iter()
                .zip(&texts)
                .map(|(line, text)| NumberedLine { number: line.number, text })
                .collect();
            translate_calendar(&escaped, &mut output);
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

/// This is done after the characters are decoded, because in Shift_JIS the byte of a backslash can be half
/// of a character.
fn with_icalendar_escapes<'a>(line: &NumberedLine<'a>, escaped_lines: &[usize]) -> Cow<'a, str> {
    if line.text.contains('\\')
        && escaped_lines.binary_search(&line.number).is_err()
        && let Some(mut property) = Property::parse(line.text)
        && is_vcalendar_text(&property.name)
    {
        property.value = escape_vcalendar_backslashes(&property.value).into();
        return property.to_string().into();
    }
    line.text.into()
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
