//! Extracts the iCalendar texts from what an import is given: a plain file, an email or a ZIP archive.
//! Enter at [`unpack()`].

mod archive;
mod calendars;
mod document;
mod mail;
mod unpack;

pub(crate) use calendars::PackedCalendar;
pub(crate) use document::Document;
pub(crate) use unpack::{Contents, unpack};
