//! Text to records with spans, and records back to text. The short syntax desugars here.

mod compose;
mod declaration;
mod decode;
pub(crate) mod key;
mod merge;
mod parse;
mod print;
mod record;
mod sugar;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use compose::{
    Slot, compose, compose_override, line_each, take_head, wants_line_each, written_paths,
};
pub(crate) use declaration::{Declaration, Keyword};
pub(crate) use decode::{FILE_LIMIT, FILE_LIMIT_TEXT, decode, utf16_flavour};
pub(crate) use parse::{
    NESTING_LIMIT, Parsed, Parser, identifier, is_identifier, parse_declaration, parse_literal, parse_record,
    quoted_text, starts_declaration,
};
pub(crate) use print::{FieldText, Pretty};
pub(crate) use record::{Field, Record};
pub(crate) use sugar::Temporal;
pub(crate) use value::{Node, Value};
