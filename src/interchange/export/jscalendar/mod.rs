//! JSCalendar as RFC 8984 defines it. Enter at `Export::jscalendar` in [`group`].
//!
//! A section number without an RFC in these files is one of RFC 8984.

mod alerts;
mod entry;
mod group;
mod json;
mod participants;
mod recurrence;
mod unknown;
