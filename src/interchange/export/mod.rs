//! Calendars as iCalendar (RFC 5545) and JSCalendar (RFC 8984).
//!
//! Enter at [`Export`], whose methods `icalendar`, `vdir` and `jscalendar` give the text. Import uses
//! [`object_of`] to see one entry as an export would have it.
//!
//! An *unknown field* is one that Sundial gives no meaning, such as `class` or `attendees`. It is written as
//! the standard property of that name if its value is valid there, and else as an extension property.

mod alarm;
mod calendars;
mod color;
mod envelope;
mod icalendar;
mod itip_reply;
mod jscalendar;
mod object;
mod times;
mod unknown;
mod vtimezone;

pub(crate) use calendars::{Export, Origins};
pub(super) use envelope::own_envelope;
pub(super) use itip_reply::ItipReply;
pub(super) use object::{Overrides, object_of};
