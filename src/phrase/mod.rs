//! Reads dates and whole entries from everyday words, such as `Dentist next fri 3pm #health`. Enter at
//! [`Phrase::parse`], [`Phrase::parse_when`] or [`parse_day`].
//!
//! A phrase is read in three steps:
//!
//! 1. [`lexer`] cuts it into tokens, and takes everything that could be a date, time, length, repeat or marker
//!    as one. A token may be several words long; [`token_grammar`] says what it can look like.
//! 2. [`disambiguate`] turns back into plain words the tokens that belong to the title, as in `Buy sun cream`,
//!    and refuses a title that still has a piece of a date in it.
//! 3. [`clauses`] collects what the remaining tokens say, and [`resolve`] works out the dates and times, or
//!    refuses the phrase with a reason.
//!
//! [`record`] then turns the resulting [`Phrase`] into the fields of an entry.

mod calendar_date_grammar;
mod clauses;
mod context;
mod date_expr;
mod date_grammar;
mod date_range_grammar;
mod disambiguate;
mod duration;
mod guess;
mod half_of_day;
mod lexer;
mod model;
mod numbers;
mod parse;
mod period;
mod record;
mod repeat_grammar;
mod resolve;
mod time_expr;
mod time_grammar;
mod token;
mod token_grammar;
mod weekday_list;
mod words;
mod zone_grammar;

pub(crate) use context::PhraseContext;
pub(crate) use guess::Guess;
pub(crate) use model::Phrase;
pub(crate) use parse::{parse_day, parse_days};
pub(crate) use record::Assumptions;
pub(crate) use token::TokenCategory;
