//! Finding which items of the three versions are the same thing. Enter at [`Table::new`].
//!
//! Each item starts in a row of its own. Passes then join rows, going from equal text to ever weaker likeness.
//! A wrong match does harm only if both sides changed the item, so a weak one is marked, and then never merged.

mod trivia;

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::item::{Item, ItemKind};
use super::likeness::{CONCLUSIVE, Likeness, OF_ADDITIONS, SUGGESTIVE, is_retitled, may_be_replacement};
use super::split::later_parts;
use super::versions::{MergeVersion, SIDES, Versions};

/// A pass that compares every candidate with every other is left out beyond this many pairs.
const MAX_COMPARISONS: usize = 250_000;
/// From this share of common pairs of letters on, one text may be an edit of another.
const MIN_TEXT_SIMILARITY: f64 = 0.6;

/// An index into [`Table::rows`].
pub(super) type RowId = usize;

/// The two versions between which a pass looks for matches.
type Between = (MergeVersion, MergeVersion);

const ADDITIONS: Between = (MergeVersion::Ours, MergeVersion::Theirs);
const EDITS: [Between; 2] =
    [(MergeVersion::Base, MergeVersion::Ours), (MergeVersion::Base, MergeVersion::Theirs)];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    #[default]
    Sure,
    Unsure,
}

/// One thing, with its index among the items of each version that has it. A row that was joined to another is empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub(super) indices: Versions<Option<usize>>,
    pub(super) certainty: Certainty,
    /// For the later parts of a series that both sides have split, the row of the series.
    pub(super) split_from: Option<RowId>,
}

pub(super) struct Table<'a> {
    pub(super) items: &'a Versions<Vec<Item<'a>>>,
    pub(super) rows: Vec<Row>,
    /// The row of each item.
    pub(super) order: Versions<Vec<RowId>>,
}

/// What a pass does when several candidates have one key.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ties {
    Skip,
    InOrder(Certainty),
}

impl<'a> Table<'a> {
    pub(super) fn new(items: &'a Versions<Vec<Item<'a>>>) -> Self {
        let mut rows = Vec::new();
        let order = Versions::from_fn(|version| {
            let first = rows.len();
            for index in 0..items[version].len() {
                let mut row = Row::default();
                row.indices[version] = Some(index);
                rows.push(row);
            }
            (first..rows.len()).collect()
        });
        let mut table = Self { items, rows, order };
        table.match_declarations();
        table.doubt_duplicates();
        table.doubt_replacements();
        table.match_trivia();
        table
    }

    pub(super) fn items_in(&self, row: RowId) -> Versions<Option<&'a Item<'a>>> {
        Versions::from_fn(|version| self.rows[row].indices[version].map(|index| &self.items[version][index]))
    }

    fn match_declarations(&mut self) {
        for between in [EDITS[0], EDITS[1], ADDITIONS] {
            let text = |_, _, item: &'a Item<'a>| (!item.is_trivia()).then_some(&*item.text);
            self.join_by_key(between, Ties::InOrder(Certainty::Sure), text);
        }
        for between in EDITS {
            for likeness in CONCLUSIVE {
                self.join_by_key(between, Ties::Skip, |_, _, item| likeness.key(item.declared.as_ref()?));
            }
            self.join_by_test(between, Certainty::Sure, |one, other| {
                one.declared
                    .as_ref()
                    .zip(other.declared.as_ref())
                    .is_some_and(|(one, other)| is_retitled(one, other))
            });
            for likeness in SUGGESTIVE {
                let ties = Ties::InOrder(Certainty::Unsure);
                self.join_by_key(between, ties, |_, _, item| likeness.key(item.declared.as_ref()?));
            }
            self.join_by_test(between, Certainty::Unsure, |one, other| {
                let is_either_opaque = one.kind == ItemKind::Opaque || other.kind == ItemKind::Opaque;
                is_either_opaque && !one.is_trivia() && !other.is_trivia() && have_similar_text(one, other)
            });
        }
        self.match_equal_edits();
        self.match_later_parts();
        for likeness in OF_ADDITIONS {
            self.join_by_key(ADDITIONS, Ties::Skip, |_, _, item| likeness.key(item.declared.as_ref()?));
        }
        for naming_side in SIDES {
            self.join_by_key(ADDITIONS, Ties::Skip, |side, _, item| {
                Likeness::Signature
                    .key(item.declared.as_ref()?)
                    .filter(|_| item.name().is_some() == (side == naming_side))
            });
        }
    }

    /// What both sides have edited alike was joined as one addition, and still lacks its base.
    fn match_equal_edits(&mut self) {
        for likeness in CONCLUSIVE {
            let mut groups: FxHashMap<_, [Vec<RowId>; 2]> = FxHashMap::default();
            for row in 0..self.rows.len() {
                let (position, item) = match self.items_in(row) {
                    Versions { base: Some(item), ours: None, theirs: None } => (0, item),
                    Versions { base: None, ours: Some(item), theirs: Some(_) } => (1, item),
                    _ => continue,
                };
                if let Some(key) = item.declared.as_ref().and_then(|declared| likeness.key(declared)) {
                    groups.entry(key).or_default()[position].push(row);
                }
            }
            for [removed, added] in groups.into_values() {
                if let ([removed], [added]) = (&removed[..], &added[..])
                    && let Some(index) = self.rows[*removed].indices.base.take()
                {
                    self.rows[*added].indices.base = Some(index);
                    self.order.base[index] = *added;
                }
            }
        }
    }

    fn match_later_parts(&mut self) {
        for series in 0..self.rows.len() {
            let Some((ours, theirs)) = later_parts(self, series) else { continue };
            let (our_row, their_row) = (self.order.ours[ours], self.order.theirs[theirs]);
            if self.rows[our_row].indices.theirs.is_none() && self.rows[their_row].indices.ours.is_none() {
                self.join(ADDITIONS, (ours, theirs), Certainty::Sure);
                self.rows[our_row].split_from = Some(series);
            }
        }
    }

    /// Nothing tells which of two equal lines a side has edited.
    fn doubt_duplicates(&mut self) {
        let mut first_with_text: FxHashMap<&str, RowId> = FxHashMap::default();
        for (item, &row) in self.items.base.iter().zip(&self.order.base).filter(|(item, _)| !item.is_trivia())
        {
            let first = *first_with_text.entry(&item.text).or_insert(row);
            if first != row {
                self.rows[first].certainty = Certainty::Unsure;
                self.rows[row].certainty = Certainty::Unsure;
            }
        }
    }

    fn doubt_replacements(&mut self) {
        for row in 0..self.rows.len() {
            let items = self.items_in(row);
            let has_two_edits = items.map(|item| item.map(|item| &item.text)).winner().is_none();
            if has_two_edits
                && let Some(Versions { base, ours, theirs }) =
                    items.map(|item| item?.declared.as_deref()).transpose()
                && (may_be_replacement(base, ours, theirs) || may_be_replacement(base, theirs, ours))
            {
                self.rows[row].certainty = Certainty::Unsure;
            }
        }
    }

    /// The items of each of the two versions that may still be joined.
    fn candidates(&self, (left, right): Between) -> [Vec<usize>; 2] {
        let unmatched = |version: MergeVersion, absent: &[MergeVersion]| -> Vec<usize> {
            let is_free = |row: RowId| absent.iter().all(|&other| self.rows[row].indices[other].is_none());
            (0..self.order[version].len()).filter(|&index| is_free(self.order[version][index])).collect()
        };
        let lefts = if left == MergeVersion::Base {
            unmatched(left, &[right])
        } else {
            unmatched(left, &[MergeVersion::Base, right])
        };
        [lefts, unmatched(right, &[MergeVersion::Base, right.opposite()])]
    }

    fn join(&mut self, (left, right): Between, indices: (usize, usize), certainty: Certainty) {
        let row = self.order[left][indices.0];
        let emptied = std::mem::replace(&mut self.order[right][indices.1], row);
        self.rows[emptied] = Row::default();
        self.rows[row].indices[right] = Some(indices.1);
        self.rows[row].certainty = self.rows[row].certainty.max(certainty);
    }

    fn join_by_key<K: Hash + Eq>(
        &mut self,
        between: Between,
        ties: Ties,
        key_of: impl Fn(MergeVersion, usize, &'a Item<'a>) -> Option<K>,
    ) {
        let mut groups: FxHashMap<K, [Vec<usize>; 2]> = FxHashMap::default();
        let candidates = [between.0, between.1].into_iter().zip(self.candidates(between));
        for (position, (version, indices)) in candidates.enumerate() {
            for index in indices {
                if let Some(key) = key_of(version, index, &self.items[version][index]) {
                    groups.entry(key).or_default()[position].push(index);
                }
            }
        }
        for [lefts, rights] in groups.into_values() {
            let certainty = match ties {
                Ties::InOrder(certainty) => certainty,
                Ties::Skip if lefts.len() == 1 && rights.len() == 1 => Certainty::Sure,
                Ties::Skip => continue,
            };
            for indices in lefts.into_iter().zip(rights) {
                self.join(between, indices, certainty);
            }
        }
    }

    /// A match is unsure if either of its items passes the test with another too.
    fn join_by_test(
        &mut self,
        between: Between,
        certainty: Certainty,
        test: impl Fn(&Item<'_>, &Item<'_>) -> bool,
    ) {
        let [lefts, rights] = self.candidates(between);
        if lefts.len().saturating_mul(rights.len()) > MAX_COMPARISONS {
            return;
        }
        let (left_items, right_items) = (&self.items[between.0], &self.items[between.1]);
        let mut pairs: Vec<(usize, usize)> =
            lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right))).collect();
        pairs.retain(|&(left, right)| test(&left_items[left], &right_items[right]));
        let (mut left_counts, mut right_counts) = (vec![0; left_items.len()], vec![0; right_items.len()]);
        for &(left, right) in &pairs {
            left_counts[left] += 1;
            right_counts[right] += 1;
        }
        for (left, right) in pairs {
            let is_left_free = self.rows[self.order[between.0][left]].indices[between.1].is_none();
            let is_right_free = self.rows[self.order[between.1][right]].indices[between.0].is_none();
            if is_left_free && is_right_free {
                let is_only = left_counts[left] == 1 && right_counts[right] == 1;
                self.join(between, (left, right), if is_only { certainty } else { Certainty::Unsure });
            }
        }
    }
}

fn have_similar_text(one: &Item<'_>, other: &Item<'_>) -> bool {
    strsim::sorensen_dice(&one.text, &other.text) >= MIN_TEXT_SIMILARITY
}
