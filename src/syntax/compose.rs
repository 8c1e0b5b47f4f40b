//! A record as the declaration that a person would write: short syntax wherever it fits.

use super::{Field, FieldText, Keyword, Record, Value, key};
use crate::time::{ordinal, weekday_name, weekday_named};

/// Lines longer than this put each field of the block on a line of its own.
const WIDTH: usize = 160;
/// Attendees that take more than this get a line each, so that one person's reply changes one line.
const ATTENDEES_WIDTH: usize = 100;

/// The positions of the short syntax, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    Name,
    /// A date or an `every` pattern.
    When,
    Start,
    End,
    Duration,
    Title,
    Alarms,
}

impl Slot {
    pub(crate) fn of(field: &Field) -> Self {
        match field.key.as_str() {
            key::NAME => Self::Name,
            key::START => Self::Start,
            key::END => Self::End,
            key::DURATION => Self::Duration,
            key::TITLE => Self::Title,
            key::ALARMS => Self::Alarms,
            _ => Self::When,
        }
    }

    /// What stands between this position and the one before.
    pub(crate) fn separator(self) -> &'static str {
        if self == Self::End { "-" } else { " " }
    }
}

/// The declaration of an event or todo. Long ones span several lines, joined by `\n`.
pub(crate) fn compose(keyword: Keyword, mut record: Record) -> String {
    record.sort_by_keys(&key::OF_ENTRY);
    let mut text = keyword.as_str().to_owned();
    for (slot, spelling) in take_head(keyword, &mut record, &Record::EMPTY).unwrap_or_default() {
        text.extend([slot.separator(), &spelling]);
    }
    let paths = record.fields.iter().flat_map(written_paths);
    let fields: Vec<String> = paths.map(|(path, field)| field_text(&path, field)).collect();
    if fields.is_empty() {
        return text;
    }
    let width = text.len() + fields.iter().map(|field| field.len() + 2).sum::<usize>();
    if width <= WIDTH && !record.fields.iter().any(wants_line_each) {
        format!("{text} {{ {} }}", fields.join(", "))
    } else {
        format!("{text} {{\n  {},\n}}", fields.join(",\n  "))
    }
}

/// The declaration of an override. It is one line, unless it has a long list of attendees.
pub(crate) fn compose_override(name: &str, instance: impl Into<Value>, patch: &Record) -> String {
    let head = format!("{} @{name} {}", Keyword::Override.as_str(), instance.into());
    if !patch.fields.iter().any(wants_line_each) {
        return format!("{head} {patch}");
    }
    let fields: Vec<String> = patch.fields.iter().map(|field| field_text(&field.key, field)).collect();
    format!("{head} {{\n  {},\n}}", fields.join(",\n  "))
}

fn field_text(path: &str, field: &Field) -> String {
    if wants_line_each(field) {
        let mark = if field.replaces { "= " } else { "" };
        format!("{path}: {mark}{}", line_each(field.value(), "  ", "\n"))
    } else {
        FieldText(path, field).to_string()
    }
}

/// Whether the field is a long list of attendees.
pub(crate) fn wants_line_each(field: &Field) -> bool {
    let list = field.value();
    field.key == key::ATTENDEES && list.each().count() > 1 && list.to_string().len() > ATTENDEES_WIDTH
}

/// The list with a line for each item. `indent` is that of the line on which it opens.
pub(crate) fn line_each(list: &Value, indent: &str, newline: &str) -> String {
    let items: String = list.each().map(|item| format!("{indent}  {item},{newline}")).collect();
    format!("[{newline}{items}{indent}]")
}

/// Beside an `every` pattern, what is left of `recurs` reads best as dot paths.
pub(crate) fn written_paths(field: &Field) -> Vec<(String, &Field)> {
    match field.value() {
        Value::Record(inner)
            if field.key == key::RECURS
                && !field.replaces
                && !inner.has(key::FREQ)
                && !inner.has(key::RULE) =>
        {
            inner.fields.iter().map(|leaf| (format!("recurs.{}", leaf.key), leaf)).collect()
        }
        _ => vec![(field.key.to_string(), field)],
    }
}

/// Takes out of the record all that the short syntax can say, except what `block` already holds.
/// Returns `None`, and takes nothing, if the record does not fit the short syntax.
pub(crate) fn take_head(
    keyword: Keyword,
    record: &mut Record,
    block: &Record,
) -> Option<Vec<(Slot, String)>> {
    record.get(key::TITLE)?.as_str()?;
    let is_event = keyword == Keyword::Event;
    let when = take_when(is_event, record, block);
    if is_event && when.is_none() {
        return None;
    }
    let mut head: Vec<_> = when.map(|when| (Slot::When, when)).into_iter().collect();
    let mut take = |slot: Slot, key: &str, spell: fn(&Value) -> Option<String>| {
        let spelling = record.get(key).filter(|_| !block.mentions(key)).and_then(spell);
        let Some(spelling) = spelling else { return false };
        record.remove(key);
        head.push((slot, spelling));
        true
    };
    let time = |value: &Value| matches!(value, Value::Time(_)).then(|| value.to_string());
    take(Slot::Name, key::NAME, |value| matches!(value, Value::Name(_)).then(|| value.to_string()));
    take(Slot::Title, key::TITLE, |value| value.as_str().map(|title| Value::text(title).to_string()));
    if is_event {
        if take(Slot::Start, key::START, time) {
            take(Slot::End, key::END, time);
        }
        take(Slot::Duration, key::DURATION, |value| {
            matches!(value, Value::Duration(_)).then(|| value.to_string())
        });
        take(Slot::Alarms, key::ALARMS, short_alarms);
    }
    head.sort();
    Some(head)
}

fn take_when(is_event: bool, record: &mut Record, block: &Record) -> Option<String> {
    let date_key = if is_event { key::DATE } else { key::DUE };
    let is_date = |value: Option<&Value>| matches!(value, Some(Value::Date(_) | Value::MonthDay { .. }));
    if !block.mentions(date_key) && is_date(record.get(date_key)) {
        return record.remove(date_key).map(|field| field.value().to_string());
    }
    let is_replacing = record.field(key::RECURS)?.replaces;
    let has_date = record.mentions(date_key);
    let recurs = record.record_mut(key::RECURS)?;
    let is_free = !is_replacing && !block.record(key::RECURS).is_some_and(|held| held.mentions(key::FREQ));
    let when = if let Some(pattern) = every_pattern(recurs).filter(|_| is_free) {
        *recurs = std::mem::take(recurs).without(&[key::FREQ, key::ORD, key::DAY, key::DATE]);
        pattern
    } else if is_event && !has_date && is_date(recurs.get(key::FROM)) {
        recurs.remove(key::FROM)?.value().to_string()
    } else {
        return None;
    };
    if recurs.is_empty() {
        record.remove(key::RECURS);
    }
    Some(when)
}

/// The `every` pattern that stands for exactly the `freq`, `ord`, `day` and `date` of this record.
pub(crate) fn every_pattern(recurs: &Record) -> Option<String> {
    let day = match recurs.get(key::DAY) {
        Some(day) => Some(weekday_name(weekday_named(day.as_str()?)?)),
        None => None,
    };
    let date = recurs.get(key::DATE).map(Value::folded);
    Some(match (recurs.get(key::FREQ)?.as_str()?, day, recurs.get(key::ORD), date) {
        ("daily", None, None, None) => "every day".to_owned(),
        ("weekly", Some(day), None, None) => format!("every {day}"),
        ("biweekly", Some(day), None, None) => format!("every 2 weeks {day}"),
        ("monthly", Some(day), Some(&Value::Int(nth @ 1..=5)), None) => {
            format!("every {} {day}", ordinal(u32::try_from(nth).ok()?))
        }
        ("yearly", None, None, Some(date @ Value::MonthDay { .. })) => format!("every year {date}"),
        _ => return None,
    })
}

fn short_alarms(alarms: &Value) -> Option<String> {
    let short = |alarm: &Value| {
        let alarm = alarm.as_record()?;
        let is_plain = alarm.fields.iter().all(|field| {
            field.key == key::BEFORE || (field.key == key::TYPE && field.value().as_str() == Some("display"))
        });
        let lead = alarm.get(key::BEFORE).filter(|lead| is_plain && matches!(lead, Value::Duration(_)))?;
        Some(format!("!{lead}"))
    };
    let all: Vec<String> = alarms.each().map(short).collect::<Option<_>>()?;
    (matches!(alarms, Value::List(_)) && !all.is_empty()).then(|| all.join(" "))
}
