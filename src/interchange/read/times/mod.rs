//! DTSTART, DTEND, DUE and DURATION (RFC 5545, 3.8.2). Enter at [`read_times`].

mod arithmetic;
mod component_times;
mod event;
mod todo;

pub(super) use component_times::{ComponentTimes, read_times};
pub(super) use event::{EventEnd, EventTimes, set_duration};
pub(super) use todo::TodoTimes;
