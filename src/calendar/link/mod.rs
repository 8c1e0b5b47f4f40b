//! What only all files together can tell: who owns a name, which entries are twins, what overrides change.

mod duplicates;
mod names;
mod overrides;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compiled_file::CompiledFile;
use super::model::DeclarationIndex;
use super::text_index::TextIndex;
use super::{Entry, ModifiedInstance};
use crate::diagnostic::Problem;
use crate::time::DateRange;

#[derive(Debug, Default)]
pub(super) struct Links {
    /// Every name and alias, and the entry that claimed it first.
    pub(super) claims: FxHashMap<CompactString, DeclarationIndex>,
    /// Entries that claimed a name second.
    pub(super) rejected: FxHashSet<DeclarationIndex>,
    /// The number of each entry whose signature is not its own.
    pub(super) twins: FxHashMap<DeclarationIndex, usize>,
    pub(super) changes: FxHashMap<DeclarationIndex, Arc<EntryOverrides>>,
    /// The one-offs that have overrides.
    pub(super) moved_one_offs: BTreeSet<DeclarationIndex>,
    pub(super) problems: Vec<Problem>,
}

/// The overrides of one entry.
#[derive(Debug, Default)]
pub(super) struct EntryOverrides {
    /// All that name it, in the order in which they apply, even those without effect.
    pub(super) overrides: Vec<DeclarationIndex>,
    /// Ascending by instance.
    pub(super) exceptions: Vec<ModifiedInstance>,
    /// The days that each exception may touch, close together so that a query can scan them.
    pub(super) reaches: Vec<Option<DateRange>>,
    text_index: OnceLock<TextIndex>,
    problems: Vec<Problem>,
}

impl EntryOverrides {
    pub(super) fn words(&self) -> &TextIndex {
        self.text_index
            .get_or_init(|| TextIndex::of(self.exceptions.iter().map(|exception| &exception.entry)))
    }
}

/// The units and links of the calendar before a change, of which much can be kept.
type Previous<'a> = Option<(&'a [Arc<CompiledFile>], &'a Links)>;

impl Links {
    pub(super) fn new(units: &[Arc<CompiledFile>], previous: Previous<'_>) -> Self {
        let mut links = Self::default();
        links.claim_names(units);
        links.number_twins(units);
        links.apply_overrides(units, previous);
        links
    }
}

fn entry_at(units: &[Arc<CompiledFile>], place: DeclarationIndex) -> &Entry {
    &units[place.file].entries[place.index]
}
