//! The parser: recursive descent over a winnow stream.
//!
//! Enter at [`Parser`] in `parser.rs`. `head.rs` parses a declaration, `record.rs` its block, and `literal.rs`
//! and `string.rs` single values.
//!
//! So that one run finds as many mistakes as possible, there are three ways to handle one:
//!
//! - If its meaning is clear, as that of `9:00` is, it is reported and parsed as if it had been corrected.
//! - If only one value is unreadable, as `2026-02-30` is, that value is reported and skipped.
//! - Otherwise the declaration fails, and `recovery.rs` finds where the next one starts.

mod every;
mod head;
mod input;
mod limits;
mod literal;
mod mistake;
mod parser;
mod record;
mod recovery;
mod string;
mod trivia_mistake;

pub(crate) use limits::NESTING_LIMIT;
pub(crate) use literal::parse_literal;
pub(crate) use parser::{Parsed, Parser, parse_declaration, parse_record};
pub(crate) use string::quoted_text;
