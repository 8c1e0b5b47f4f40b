//! Blank lines and comments are known by their text and by the declarations around them.
//! Enter at [`Table::match_trivia`].

use super::{ADDITIONS, Between, Certainty, EDITS, RowId, Table, Ties};
use crate::git_merge::item::{Item, ItemKind};
use crate::git_merge::versions::{MergeVersion, Versions};

const IN_ORDER: Ties = Ties::InOrder(Certainty::Sure);

/// For each item of each version, the row of a declaration near it.
type Neighbours = Versions<Vec<Option<RowId>>>;

impl Table<'_> {
    pub(super) fn match_trivia(&mut self) {
        let items = self.items;
        let next = Versions::from_fn(|version| self.next_declarations(version, |_| true));
        let previous = Versions::from_fn(|version| {
            self.nearest_declarations(version, 0..items[version].len(), |_| true)
        });
        // Equal comments right above two different entries are two comments.
        let is_attached = items.as_ref().map(|items| attached_comments(items));
        for between in EDITS {
            self.join_by_key(between, IN_ORDER, |version, index, item| {
                Some((text(item)?, next[version][index]))
            });
            self.match_comments_across_a_gap(between, &next);
            self.join_by_key(between, IN_ORDER, |version, index, item| {
                let above = previous[version][index];
                (!is_attached[version][index] || above.is_none()).then_some((text(item)?, above))
            });
            self.join_by_key(between, IN_ORDER, |version, index, item| {
                comment(item).filter(|_| !is_attached[version][index])
            });
        }
        self.join_by_key(ADDITIONS, IN_ORDER, |version, index, item| {
            Some((text(item)?, next[version][index]))
        });
        let first_dates = items.as_ref().map(|items| items.iter().find_map(Item::date));
        self.join_by_key(ADDITIONS, IN_ORDER, |version, index, item| {
            let above = previous[version][index];
            let is_heading = above.is_none()
                && (item.is_shebang()
                    || first_dates[version].is_some_and(|date| item.names_month_of(date.day)));
            // A blank line that sets a new entry off from the one above is needed for each of the two.
            let follows_entry = index > 0 && items[version][index - 1].date().is_some();
            let text = if follows_entry { comment(item) } else { text(item) }?;
            (!is_attached[version][index] || is_heading).then_some((text, above))
        });
        for between in EDITS {
            self.join_by_key(between, IN_ORDER, |version, index, item| {
                comment(item).map(|_| next[version][index])
            });
        }
    }

    /// A comment is the same if a side has only added entries right below it, or only removed some.
    fn match_comments_across_a_gap(&mut self, (base, side): Between, next: &Neighbours) {
        for (fuller, other) in [(side, base), (base, side)] {
            let next_shared = self.next_declarations(fuller, |row| self.rows[row].indices[other].is_some());
            self.join_by_key((base, side), IN_ORDER, |version, index, item| {
                Some((
                    comment(item)?,
                    if version == fuller { next_shared[index] } else { next[version][index] },
                ))
            });
        }
    }

    fn next_declarations(&self, version: MergeVersion, counts: impl Fn(RowId) -> bool) -> Vec<Option<RowId>> {
        let mut rows = self.nearest_declarations(version, (0..self.items[version].len()).rev(), counts);
        rows.reverse();
        rows
    }

    /// For each index, the row of the last declaration that the iterator has passed, of those that count.
    fn nearest_declarations(
        &self,
        version: MergeVersion,
        indices: impl Iterator<Item = usize>,
        counts: impl Fn(RowId) -> bool,
    ) -> Vec<Option<RowId>> {
        let mut nearest = None;
        let rows = indices.map(|index| {
            let row = self.order[version][index];
            if !self.items[version][index].is_trivia() && counts(row) {
                nearest = Some(row);
            }
            nearest
        });
        rows.collect()
    }
}

fn text<'a>(item: &'a Item<'_>) -> Option<&'a str> {
    item.is_trivia().then(|| item.text.trim())
}

fn comment<'a>(item: &'a Item<'_>) -> Option<&'a str> {
    text(item).filter(|text| !text.is_empty())
}

/// For each item, whether it is a comment with no blank line between it and a declaration below.
fn attached_comments(items: &[Item<'_>]) -> Vec<bool> {
    let mut attached = vec![false; items.len()];
    for index in (1..items.len()).rev() {
        attached[index - 1] =
            items[index - 1].kind == ItemKind::Comment && (attached[index] || !items[index].is_trivia());
    }
    attached
}
