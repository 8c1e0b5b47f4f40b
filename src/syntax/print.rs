//! Values and records as text that parses back to them.

use std::fmt::{self, Display, Formatter, Write};

use chrono::{NaiveTime, Timelike};

use super::{Field, Record, Value};

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined => f.write_str("undefined"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Text(text) => write_quoted(f, text),
            Self::Ident(word) => f.write_str(word),
            Self::Name(name) => write!(f, "@{name}"),
            Self::Date(date) => write!(f, "{date}"),
            Self::MonthDay { month, day } => write!(f, "{month:02}-{day:02}"),
            Self::Time(time) => write_time(f, *time),
            Self::DateTime(both) => write!(f, "{}T", both.date()).and_then(|()| write_time(f, both.time())),
            Self::Duration(length) => write!(f, "{length}"),
            Self::List(_) => write_joined(f, ["[", "]"], self.each()),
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

/// A field under the given path: `path: value`.
pub(crate) struct FieldText<'a>(pub(crate) &'a str, pub(crate) &'a Field);

impl Display for FieldText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}{}", self.0, if self.1.replaces { "= " } else { "" }, self.1.value())
    }
}

/// A value over several indented lines, wherever it is too long for one.
pub(crate) struct Pretty<'a>(pub(crate) &'a Value);

impl Display for Pretty<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_pretty(f, self.0, 0)
    }
}

fn write_pretty(f: &mut Formatter<'_>, value: &Value, indent: usize) -> fmt::Result {
    const WIDTH: usize = 72;
    let flat = value.to_string();
    let (items, [open, close]): (Vec<_>, _) = match value {
        _ if indent + flat.len() <= WIDTH => return f.write_str(&flat),
        Value::List(_) => (value.each().map(|item| (None, item)).collect(), ['[', ']']),
        Value::Record(record) => {
            (record.fields.iter().map(|field| (Some(field), field.value())).collect(), ['{', '}'])
        }
        _ => return f.write_str(&flat),
    };
    writeln!(f, "{open}")?;
    for (field, item) in items {
        write!(f, "{:indent$}  ", "")?;
        if let Some(field) = field {
            write!(f, "{}: {}", field.key, if field.replaces { "= " } else { "" })?;
        }
        write_pretty(f, item, indent + 2)?;
        f.write_str(",\n")?;
    }
    write!(f, "{:indent$}{close}", "")
}

fn write_joined(
    f: &mut Formatter<'_>,
    ends: [&str; 2],
    items: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    f.write_str(ends[0])?;
    for (index, item) in items.enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    f.write_str(ends[1])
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
