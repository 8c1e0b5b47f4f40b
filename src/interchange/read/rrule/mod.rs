//! Reads the RRULEs of a component (RFC 5545, 3.3.10 and 3.8.5.3). Enter at [`read_rrules`].
//!
//! `parse` reads the text of one rule, and has `repair` correct it if it is invalid. `interpret` then decides
//! what the text leaves open, and has `skip` remove the extension of RFC 7529.

mod interpret;
mod parse;
mod repair;
mod skip;

pub(super) use interpret::{Rrule, read_rrules};
