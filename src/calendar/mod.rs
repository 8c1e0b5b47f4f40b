//! Records to a typed, checked [`Calendar`]: defaults, names, overrides, identity. No I/O.
//!
//! Each file compiles on its own into a [`Unit`](unit::Unit), so a reload costs only the files that
//! changed. Entries keep just what listing them needs; their full records are parsed again on demand.

mod alarm;
mod compiled;
mod defaults;
mod entry;
mod exception;
mod fields;
mod header;
mod identity;
mod item;
mod link;
mod origin;
mod parallel;
mod read;
pub(crate) mod rule;
mod search;
mod series;
mod text_index;
mod unit;
mod whole;

pub(crate) use alarm::{Alarm, AlarmKind, Repetition, SilentAlarm, Trigger};
pub(crate) use defaults::Defaults;
pub(crate) use entry::{Entry, Extent, Kind, Priority, Timing};
pub(crate) use exception::{Exception, Override, merge_override, occurrence_base};
pub(crate) use fields::{fold_literals, join_due, split_due, split_start};
pub(crate) use header::{HEADER_FILE, header_text};
pub(crate) use identity::Identity;
pub(crate) use item::Item;
pub(crate) use origin::{Origin, OriginPart, Segment, Uid};
pub(crate) use parallel::in_parallel;
pub(crate) use read::{DEFAULT_FROM, likely_meant, read_alone, read_series_pattern};
pub(crate) use search::Hit;
pub(crate) use series::{Pick, Series, SeriesEnd};
pub(crate) use text_index::fold;
pub(crate) use whole::{Calendar, Place};
