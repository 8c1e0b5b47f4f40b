//! The formatter: one layout for every file, and date order for month files. Nothing here does I/O.
//!
//! Enter at [`format_file`] for one file of a calendar, at [`Formatting::of`] for several, and at
//! [`format_text`] for text that belongs to none.
//!
//! 1. `outline` splits a file into its parts: declarations with their comments, free comments and blank lines.
//!    `layout` gives each declaration its spaces, commas and indentation. Both work on tokens, so every value
//!    keeps its spelling.
//! 2. `order` moves the declarations of a month file that are out of date order.
//! 3. `verify` parses and compiles the result, and rejects it if a comment, a UID or a meaning differs.

mod error;
mod formatting;
mod gap;
mod layout;
mod order;
mod outline;
#[cfg(test)]
mod property_tests;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use error::FormatError;
pub(crate) use formatting::{FormattedFile, Formatting, format_file, format_text};
