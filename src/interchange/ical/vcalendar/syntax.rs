//! The small pieces of vCalendar's syntax that differ from iCalendar's: lists, times and parameters.

use crate::interchange::ical::property::Property;
use crate::interchange::ical::writer::escape_parameter;
use crate::time::{DateExt, IcalDateTime};

/// A logical line, and its number in the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct NumberedLine<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

pub(super) fn is_begin(line: &str, components: &[&str]) -> bool {
    is_delimiter(line, "BEGIN", components)
}

pub(super) fn is_end(line: &str, components: &[&str]) -> bool {
    is_delimiter(line, "END", components)
}

fn is_delimiter(line: &str, keyword: &str, components: &[&str]) -> bool {
    let Some((name, value)) = line.split_once(':') else { return false };
    name.trim().eq_ignore_ascii_case(keyword)
        && components.iter().any(|component| value.trim().eq_ignore_ascii_case(component))
}

/// The properties of this name, each with the number of its line.
pub(super) fn properties_named<'a>(
    lines: &[NumberedLine<'a>],
    name: &str,
) -> impl Iterator<Item = (usize, Property<'a>)> {
    lines.iter().filter_map(move |line| {
        // Comparing the start first saves parsing most lines.
        if !line.text.get(..name.len())?.eq_ignore_ascii_case(name) {
            return None;
        }
        let property = Property::parse(line.text)?;
        (property.name == name).then_some((line.number, property))
    })
}

/// Splits a compound value at each semicolon that has no backslash before it.
pub(super) fn split_fields(value: &str) -> Vec<&str> {
    let mut follows_backslash = false;
    let is_separator = |c: char| {
        let is_escaped = follows_backslash;
        follows_backslash = c == '\\';
        c == ';' && !is_escaped
    };
    value.split(is_separator).map(str::trim).collect()
}

/// Reads what iCalendar allows, and also ISO 8601's separators and its 24:00 for the end of a day.
pub(super) fn parse_date_time(text: &str) -> Option<IcalDateTime> {
    let text = text.replace(['-', ':', ' ', '\t'], "");
    if !text.contains("T240000") {
        return IcalDateTime::parse(&text);
    }
    let start_of_day = IcalDateTime::parse(&text.replace("T240000", "T000000"))?;
    Some(IcalDateTime::DateTime(start_of_day.wall().date().plus_days(1).midnight(), start_of_day.zone()))
}

/// The property's name and parameters in iCalendar's spelling. vCalendar lets a parameter's value stand
/// without its name, as in `ATTACH;URL:`.
pub(super) fn name_and_parameters(property: &Property<'_>) -> String {
    let mut text = property.name.to_string();
    for (name, value) in property.parameters() {
        let keyword = name.to_ascii_uppercase();
        let (name, value) = match (keyword.as_str(), value.as_str()) {
            ("INLINE", "") => continue,
            ("URL", "") | ("VALUE", "URL") => ("VALUE", "URI"),
            ("CONTENT-ID" | "CID", "") => ("VALUE", "CONTENT-ID"),
            ("BASE64" | "QUOTED-PRINTABLE", "") => ("ENCODING", name),
            (_, "") => ("TYPE", name),
            (_, value) => (name, value),
        };
        text.push_str(&format_parameter(name, value));
    }
    text
}

/// Returns `;NAME="value"`.
pub(super) fn format_parameter(name: &str, value: &str) -> String {
    format!(";{name}=\"{}\"", escape_parameter(value))
}
