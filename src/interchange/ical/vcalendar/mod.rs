//! Translating vCalendar 1.0 (versit, 1996), which old phones and organisers write, into iCalendar 2.0.
//! Enter at [`translate`].
//!
//! It works on logical lines, so the rest of the import sees only iCalendar. Dates and rules that have
//! iCalendar's form already pass unchanged, because many files mix the two. A section number without an
//! RFC is one of the vCalendar specification.

mod alarm;
mod all_day;
mod attendee;
mod calendar;
mod entry;
mod rule;
mod syntax;
mod zone;

pub(super) use calendar::translate;
