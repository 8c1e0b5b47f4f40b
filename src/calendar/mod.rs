//! Records to a typed, checked [`Calendar`]: defaults, names, overrides, identity. No I/O.
//!
//! Each file compiles on its own into a [`CompiledFile`](compiled_file::CompiledFile), so a reload costs only the files that
//! changed. Entries keep just what listing them needs; their full records are parsed again on demand.

mod alarm;
mod check;
mod compiled_file;
mod defaults;
mod desugared;
mod entry;
mod entry_ref;
mod header;
mod identity;
mod instance_selector;
mod link;
mod model;
mod normalize;
mod origin;
mod overrides;
mod parallel;
pub(crate) mod rule;
mod search;
mod series;
mod text_index;

pub(crate) use alarm::{Alarm, AlarmKind, Repetition, SilentAlarm, Trigger};
pub(crate) use check::{DEFAULT_FROM, likely_meant, read_alone, read_series_pattern};
pub(crate) use defaults::Defaults;
pub(crate) use entry::{Entry, EntryKind, Extent, Priority, Timing};
pub(crate) use entry_ref::EntryRef;
pub(crate) use header::{HEADER_FILE, header_text};
pub(crate) use identity::Identity;
pub(crate) use instance_selector::InstanceSelector;
pub(crate) use model::{Calendar, DeclarationIndex};
pub(crate) use normalize::{fold_literals, join_due, split_due, split_start};
pub(crate) use origin::{Origin, OriginPart, Segment, Uid};
pub(crate) use overrides::{ModifiedInstance, Override, merge_override, occurrence_base};
pub(crate) use parallel::in_parallel;
pub(crate) use search::SearchHit;
pub(crate) use series::{Series, SeriesEnd};
pub(crate) use text_index::fold;
