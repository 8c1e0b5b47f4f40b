//! What is known of the version that both sides descend from.

use std::collections::BTreeSet;

use super::{Aspect, Snapshot};

/// An aspect that the snapshot lacks was absent in the base, unless it is marked as unknown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Base {
    pub(super) snapshot: Snapshot,
    unknown: BTreeSet<Aspect>,
}

impl Base {
    pub(crate) fn new(snapshot: Snapshot) -> Self {
        Self { snapshot, unknown: BTreeSet::new() }
    }

    /// Marks the chosen aspects of the two sides as unknown.
    pub(crate) fn mark_unknown(&mut self, sides: [&Snapshot; 2], is_unknown: impl Fn(&Aspect) -> bool) {
        let aspects = sides.into_iter().flat_map(Snapshot::aspects);
        self.unknown.extend(aspects.filter(|aspect| is_unknown(aspect)).cloned());
    }

    /// Records that the base had what this side has.
    pub(crate) fn mark_as_in(&mut self, aspect: &Aspect, side: &Snapshot) {
        self.unknown.remove(aspect);
        self.snapshot.take(aspect, side);
    }

    pub(crate) fn knows(&self, aspect: &Aspect) -> bool {
        !self.unknown.contains(aspect)
    }

    /// Whether the base is known to have had a value for it.
    pub(crate) fn had(&self, aspect: &Aspect) -> bool {
        self.knows(aspect) && self.snapshot.has(aspect)
    }
}
