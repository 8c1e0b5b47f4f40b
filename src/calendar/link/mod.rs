//! Linking: what can be worked out only from all files together. Enter at [`Links::new`].

mod duplicates;
mod entry_overrides;
mod links;
mod name_clash;
mod names;
mod overrides;

pub(super) use entry_overrides::EntryOverrides;
pub(super) use links::Links;
pub(super) use names::is_name;
pub(super) use overrides::PreviousOverrides;
