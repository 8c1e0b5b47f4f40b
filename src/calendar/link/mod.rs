//! What only all files together can tell: who owns a name, which entries are twins, what overrides change.

mod names;
mod overrides;
mod twins;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::text_index::TextIndex;
use super::unit::Unit;
use super::whole::Place;
use super::{Entry, Exception};
use crate::diagnostic::Problem;
use crate::time::DateRange;

#[derive(Debug, Default)]
pub(super) struct Links {
    /// Every name and alias, and the entry that claimed it first.
    pub(super) claims: FxHashMap<CompactString, Place>,
    /// Entries that claimed a name second.
    pub(super) rejected: FxHashSet<Place>,
    /// The number of each entry whose signature is not its own.
    pub(super) twins: FxHashMap<Place, usize>,
    pub(super) changes: FxHashMap<Place, Arc<Changes>>,
    /// The one-offs that have overrides.
    pub(super) moved_one_offs: BTreeSet<Place>,
    pub(super) problems: Vec<Problem>,
}

/// The overrides of one entry.
#[derive(Debug, Default)]
pub(super) struct Changes {
    /// All that name it, in the order in which they apply, even those without effect.
    pub(super) overrides: Vec<Place>,
    /// Ascending by instance.
    pub(super) exceptions: Vec<Exception>,
    /// The days that each exception may touch, close together so that a query can scan them.
    pub(super) reaches: Vec<Option<DateRange>>,
    text_index: OnceLock<TextIndex>,
    problems: Vec<Problem>,
}

impl Changes {
    pub(super) fn words(&self) -> &TextIndex {
        self.text_index
            .get_or_init(|| TextIndex::of(self.exceptions.iter().map(|exception| &exception.entry)))
    }
}

/// The units and links of the calendar before a change, of which much can be kept.
type Previous<'a> = Option<(&'a [Arc<Unit>], &'a Links)>;

impl Links {
    pub(super) fn new(units: &[Arc<Unit>], previous: Previous<'_>) -> Self {
        let mut links = Self::default();
        links.claim_names(units);
        links.number_twins(units);
        links.apply_overrides(units, previous);
        links
    }
}

fn entry_at(units: &[Arc<Unit>], place: Place) -> &Entry {
    &units[place.file].entries[place.index]
}
