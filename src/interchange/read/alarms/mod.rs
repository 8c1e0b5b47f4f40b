//! Converts VALARMs (RFC 5545, 3.6.6, and RFC 9074) into the field `alarms`.
//!
//! [`read_alarms`] parses them, and [`set_alarms`] writes them once the entry's zone is known. An alarm that
//! Sundial cannot ring, such as one for arriving at a place, is kept as a *silent* alarm so that it can be
//! exported.

mod fields;
mod trigger;
mod valarm;

pub(super) use valarm::{ParsedAlarm, read_alarms, set_alarms};
