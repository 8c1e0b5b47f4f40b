//! Maps the TZIDs of a file to zones of the IANA database. Enter at [`ZoneResolver::resolve`].
//!
//! In iCalendar a TZID is only a label for a VTIMEZONE in the same file (RFC 5545, 3.2.19 and 3.6.5). Sundial
//! stores IANA names and no definitions, so it must find the IANA zone that the file means: by its name
//! (`names`), or else by evaluating the definition (`vtimezone`) and comparing the offsets (`matching`).

mod matching;
mod names;
mod resolver;
mod vtimezone;

pub(super) use resolver::{TimeScope, ZoneResolver};
