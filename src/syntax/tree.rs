//! The syntax tree: a [`Record`] has [`Field`]s, a field has a [`Node`], and a node has a [`Value`], which may
//! be a record again.
//!
//! The types are defined together because they contain each other. Their methods are in `record.rs`,
//! `value.rs`, `temporal.rs` and `merge.rs`.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use compact_str::CompactString;

use crate::diagnostic::Span;
use crate::time::CalendarDuration;

/// Fields in the order in which they were written. Equality ignores their order, spans and dot paths.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub(crate) fields: Vec<Field>,
}

/// One `key: value`.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) key: CompactString,
    /// Where the key is written. A positional field has no written key, so this is the span of its value.
    pub(crate) key_span: Span,
    pub(crate) node: Node,
    /// Whether it is written `key: = value`, which replaces an inherited record instead of merging into it.
    pub(crate) replaces: bool,
    /// Whether it is written as the *dot path* `key.inner: value`, which means `key: { inner: value }`.
    pub(crate) is_dotted: bool,
}

/// A value and where it is written. Equality ignores the span.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) value: Value,
    pub(crate) span: Span,
}

/// Anything that a field can hold.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// `undefined`, which hides an inherited value. The parser also puts it in place of an unreadable one.
    Undefined,
    Bool(bool),
    Int(i128),
    /// A quoted string, with its escapes resolved.
    Text(CompactString),
    /// An unquoted word, zone name or calendar id.
    Ident(CompactString),
    /// An entry's `@name`, without the `@`.
    Name(CompactString),
    Date(NaiveDate),
    /// A date without a year, such as `03-15`.
    MonthDay {
        month: u32,
        day: u32,
    },
    Time(NaiveTime),
    DateTime(NaiveDateTime),
    Duration(CalendarDuration),
    List(Vec<Node>),
    Record(Record),
}
