//! Printing values and records so that they parse back unchanged: on one line with `Display`, or on several
//! with [`Pretty`].

use std::fmt::{self, Display, Formatter, Write};

use chrono::{NaiveTime, Timelike};

use super::{Field, Record, Value};

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined => f.write_str("undefined"),
            Self::Bool(boolean) => write!(f, "{boolean}"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Text(text) => write_quoted(f, text),
            Self::Ident(word) => f.write_str(word),
            Self::Name(name) => write!(f, "@{name}"),
            Self::Date(date) => write!(f, "{date}"),
            Self::MonthDay { month, day } => write!(f, "{month:02}-{day:02}"),
            Self::Time(time) => write_time(f, *time),
            Self::DateTime(wall) => {
                write!(f, "{}T", wall.date())?;
                write_time(f, wall.time())
            }
            Self::Duration(duration) => write!(f, "{duration}"),
            Self::List(_) => write_joined(f, ["[", "]"], self.items()),
            Self::Record(record) => write!(f, "{record}"),
        }
    }
}

impl Display for Record {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let braces = if self.is_empty() { ["{", "}"] } else { ["{ ", " }"] };
        write_joined(f, braces, self.fields.iter().map(|field| FieldText(&field.key, field)))
    }
}

/// Prints a field as `path: value`, where the path is its key or a dot path that ends in its key.
pub(crate) struct FieldText<'a>(pub(crate) &'a str, pub(crate) &'a Field);

impl Display for FieldText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(path, field) = self;
        write!(f, "{path}: {}{}", replace_marker(field), field.value())
    }
}

/// What stands between a field's colon and its value.
pub(super) fn replace_marker(field: &Field) -> &'static str {
    if field.replaces { "= " } else { "" }
}

/// Prints a value with each list or record that is too long for one line spread over indented lines.
pub(crate) struct Pretty<'a>(pub(crate) &'a Value);

impl Display for Pretty<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_pretty(f, self.0, 0)
    }
}

fn write_pretty(f: &mut Formatter<'_>, value: &Value, indent: usize) -> fmt::Result {
    const MAX_WIDTH: usize = 72;
    let one_line = value.to_string();
    let is_too_long = indent + one_line.len() > MAX_WIDTH;
    match value {
        Value::List(items) if is_too_long => {
            f.write_str("[\n")?;
            for item in items {
                write!(f, "{:indent$}  ", "")?;
                write_pretty(f, &item.value, indent + 2)?;
                f.write_str(",\n")?;
            }
            write!(f, "{:indent$}]", "")
        }
        Value::Record(record) if is_too_long => {
            f.write_str("{\n")?;
            for field in &record.fields {
                write!(f, "{:indent$}  {}: {}", "", field.key, replace_marker(field))?;
                write_pretty(f, field.value(), indent + 2)?;
                f.write_str(",\n")?;
            }
            write!(f, "{:indent$}}}", "")
        }
        _ => f.write_str(&one_line),
    }
}

fn write_joined(
    f: &mut Formatter<'_>,
    [open, close]: [&str; 2],
    items: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    f.write_str(close)
}

fn write_time(f: &mut Formatter<'_>, time: NaiveTime) -> fmt::Result {
    write!(f, "{:02}:{:02}", time.hour(), time.minute())?;
    if time.second() == 0 { Ok(()) } else { write!(f, ":{:02}", time.second()) }
}

fn write_quoted(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' => f.write_str("\\\"")?,
            '\\' => f.write_str("\\\\")?,
            '\n' => f.write_str("\\n")?,
            '\t' => f.write_str("\\t")?,
            other => f.write_char(other)?,
        }
    }
    f.write_char('"')
}
