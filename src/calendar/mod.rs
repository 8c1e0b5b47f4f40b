//! The compiler from parsed declarations to a typed, checked [`Calendar`]. It does no I/O.
//!
//! Enter at [`Calendar::compile`], which has three phases:
//!
//! 1. `header` finds the `calendar` declaration, because every file inherits from it.
//! 2. `compiled_file` compiles each file on its own. It applies `defaults` to each declaration, and `check`
//!    turns the result into an [`Entry`]. A reload repeats this only for the files that changed.
//! 3. `link` does what needs all files: it resolves names, numbers duplicates and applies overrides.
//!
//! If files have git's markers or conflict copies, `conflict` then adds what their other versions hold.
//!
//! `lookup` and `search` then find entries, as [`EntryRef`]s. An entry keeps only what a listing needs, and its
//! full record is parsed again on demand. [`Series`] and [`rule`] say when a repeating entry occurs.

mod alarm;
mod check;
mod compile;
mod compiled_file;
mod conflict;
mod declaration_index;
mod defaults;
mod desugared;
mod entry;
mod entry_origin;
mod entry_ref;
mod header;
mod identity;
mod instance_selector;
mod line_date;
mod link;
mod lookup;
mod mail_address;
mod meeting;
mod model;
mod normalize;
mod origin;
mod overrides;
mod parallel;
mod person;
mod problems;
pub(crate) mod rule;
mod search;
mod series;
mod signature;
mod similar_titles;
mod text_index;

pub(crate) use alarm::{Alarm, AlarmKind, Repetition, SilentAlarm, Trigger};
pub(crate) use check::{DEFAULT_FROM, check_standalone_entry, doubtful_overnight_length, rule_of_recurs};
pub(crate) use conflict::{ConflictMark, GitConflict, Settlement, original_of};
pub(crate) use declaration_index::DeclarationIndex;
pub(crate) use defaults::Defaults;
pub(crate) use entry::{Entry, EntryKind, Extent, Priority, Timing};
pub(crate) use entry_ref::EntryRef;
pub(crate) use header::{HEADER_FILE, header_text};
pub(crate) use identity::Identity;
pub(crate) use instance_selector::InstanceSelector;
pub(crate) use line_date::LineDate;
pub(crate) use mail_address::MailAddress;
pub(crate) use meeting::Attendance;
pub(crate) use model::Calendar;
pub(crate) use normalize::{fold_literals, join_due, split_due, split_start};
pub(crate) use origin::{Origin, OriginPart, Segment, Uid};
pub(crate) use overrides::{ModifiedInstance, Override, merge_override, occurrence_base};
pub(crate) use parallel::in_parallel;
pub(crate) use person::Person;
pub(crate) use search::SearchHit;
pub(crate) use series::{Series, SeriesEnd};
pub(crate) use signature::Signature;
pub(crate) use similar_titles::are_similar_titles;
pub(crate) use text_index::{SearchWords, fold};
