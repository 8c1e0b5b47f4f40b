//! The Sundial language: from text to records with spans, and from records back to text.
//!
//! A file is a sequence of *declarations*. Each has a keyword, an optional *head* of positional values, and an
//! optional *block* of `key: value` fields:
//!
//! ```text
//! event 2026-03-02 09:00 1h "Review" { tag: work }
//!       └────────── head ──────────┘ └── block ──┘
//! ```
//!
//! The head is the *short syntax*. The parser turns it into ordinary fields, here `date`, `start`, `duration`
//! and `title`, so later stages see only a [`Record`]. What the fields mean is checked in `calendar`.
//!
//! Enter at [`Parser`] to read a file, and at [`compose()`] to write a declaration. [`tokens()`] gives the
//! spelling of any text, with its comments and spaces.

mod compose;
mod declaration;
mod decode;
pub(crate) mod key;
mod keyword;
mod lexical;
mod markers;
mod merge;
mod parse;
mod print;
mod record;
mod short_form;
mod temporal;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;
mod value;

pub(crate) use compose::{compose, compose_override, is_multiline_list, multiline_list, written_paths};
pub(crate) use declaration::Declaration;
pub(crate) use decode::{FILE_LIMIT, FILE_LIMIT_TEXT, decode, detect_utf16};
pub(crate) use keyword::Keyword;
pub(crate) use lexical::{identifier, is_identifier, starts_declaration};
pub(crate) use markers::{MarkedLines, Markers, Side};
pub(crate) use parse::{
    NESTING_LIMIT, Parsed, Parser, parse_declaration, parse_literal, parse_record, quoted_text,
};
pub(crate) use print::{FieldText, Pretty};
pub(crate) use short_form::{HeadSlot, take_head};
pub(crate) use temporal::Temporal;
pub(crate) use tokens::{Token, TokenKind, comments_in, tokens};
pub(crate) use tree::{Field, Node, Record, Value};
