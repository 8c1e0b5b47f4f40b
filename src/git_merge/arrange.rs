//! The order of the rows in the merged file. Enter at [`arrange`].
//!
//! The rows that both sides have in the same order are *anchors*. Between two anchors, what only we have there
//! is interleaved with what only they have, by date if the file is in date order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Item, ItemKind};
use super::matching::{RowId, Table};
use super::resolve::Resolution;
use super::versions::{MergeVersion, SIDES, Versions};
use crate::calendar::LineDate;
use crate::edit::longest_ascending_run;

/// The rows that are not removed, from top to bottom.
pub(super) fn arrange(table: &Table<'_>, resolutions: &[Resolution<'_>]) -> Vec<RowId> {
    let mut arranger = Arranger { table, carried_comments: FxHashMap::default() };
    let [mut ours, mut theirs] = SIDES.map(|side| {
        table.order[side]
            .iter()
            .copied()
            .filter(|&row| resolutions[row] != Resolution::Removed)
            .collect::<Vec<_>>()
    });
    // A row stands where the side that has moved it wants it.
    let moved_by_us = out_of_order(&ours, |row| table.rows[row].indices.base);
    let moved_by_them = out_of_order(&theirs, |row| table.rows[row].indices.base);
    arranger.withdraw(&mut theirs, &moved_by_us);
    arranger.withdraw(&mut ours, &moved_by_them.difference(&moved_by_us).copied().collect());
    let our_positions: FxHashMap<RowId, usize> =
        ours.iter().enumerate().map(|(at, &row)| (row, at)).collect();
    let disputed = out_of_order(&theirs, |row| our_positions.get(&row).copied());
    arranger.withdraw(&mut theirs, &disputed);

    let anchors: FxHashSet<RowId> =
        theirs.iter().copied().filter(|row| our_positions.contains_key(row)).collect();
    let dates = table.items.as_ref().map(|items| items.iter().filter_map(Item::date).collect::<Vec<_>>());
    let is_in_order = dates.as_ref().map(|dates| dates.is_sorted_by_key(|date| date.day));
    let goes_by_date = is_in_order.base || (is_in_order.ours && is_in_order.theirs);
    let is_anchor = |row: &RowId| anchors.contains(row);
    let mut anchors_in_order = ours.iter().copied().filter(is_anchor);
    let mut order = Vec::new();
    for (our_run, their_run) in ours.split(is_anchor).zip(theirs.split(is_anchor)) {
        arranger.interleave([our_run, their_run], goes_by_date, &mut order);
        order.extend(anchors_in_order.next());
    }
    let mut order = arranger.with_carried_comments(order);

    // An entry whose date one side has changed in place may now be on the wrong side of the other's addition.
    if [&dates.ours, &dates.theirs].iter().all(|dates| dates.is_sorted_by_key(|date| date.sort_key())) {
        arranger.sort(&mut order, LineDate::sort_key);
    } else if is_in_order.ours && is_in_order.theirs {
        arranger.sort(&mut order, |date| date.day);
    }
    order.sort_by_key(|&row| !arranger.item(row).is_some_and(Item::is_shebang));
    order
}

/// The fewest rows without which the positions ascend. Rows without a position do not count.
fn out_of_order(rows: &[RowId], position_of: impl Fn(RowId) -> Option<usize>) -> FxHashSet<RowId> {
    let placed: Vec<(RowId, usize)> = rows.iter().filter_map(|&row| Some((row, position_of(row)?))).collect();
    let mut strays: FxHashSet<RowId> = placed.iter().map(|&(row, _)| row).collect();
    for index in longest_ascending_run(&placed, |&(_, position)| position) {
        strays.remove(&placed[index].0);
    }
    strays
}

struct Arranger<'a> {
    table: &'a Table<'a>,
    /// The comments that one side has added above a row that the other has moved.
    carried_comments: FxHashMap<RowId, Vec<RowId>>,
}

impl Arranger<'_> {
    fn item(&self, row: RowId) -> Option<&Item<'_>> {
        let items = self.table.items_in(row);
        items.ours.or(items.theirs)
    }

    fn is(&self, kind: ItemKind, row: RowId) -> bool {
        self.item(row).is_some_and(|item| item.kind == kind)
    }

    fn is_trivia(&self, row: RowId) -> bool {
        self.item(row).is_some_and(Item::is_trivia)
    }

    fn date(&self, row: RowId) -> Option<LineDate> {
        match self.table.items_in(row).map(|item| item.map(Item::date)) {
            Versions { ours: None, theirs: date, .. } | Versions { ours: date, theirs: None, .. } => date?,
            dates => dates.merged_or_ours()?,
        }
    }

    /// Takes the rows out of one side's order, as far as the other side has them too.
    fn withdraw(&mut self, order: &mut Vec<RowId>, rows: &FxHashSet<RowId>) {
        let is_shared = |row: RowId| {
            let indices = self.table.rows[row].indices;
            indices[MergeVersion::Ours].is_some() && indices[MergeVersion::Theirs].is_some()
        };
        for row in std::mem::take(order) {
            if !rows.contains(&row) || !is_shared(row) {
                order.push(row);
                continue;
            }
            let is_new_comment = |&above: &RowId| self.is(ItemKind::Comment, above) && !is_shared(above);
            let comments = order
                .split_off(order.iter().rposition(|above| !is_new_comment(above)).map_or(0, |at| at + 1));
            self.carried_comments.entry(row).or_default().extend(comments);
        }
    }

    fn with_carried_comments(&mut self, order: Vec<RowId>) -> Vec<RowId> {
        let mut complete = Vec::with_capacity(order.len());
        for row in order {
            complete.extend(self.carried_comments.remove(&row).unwrap_or_default());
            complete.push(row);
        }
        complete
    }

    /// Adds the two runs to the order. A declaration takes the blank lines and comments above it along.
    fn interleave(&self, mut runs: [&[RowId]; 2], goes_by_date: bool, order: &mut Vec<RowId>) {
        if order.is_empty() {
            for run in &mut runs {
                let (heading, rest) = run.split_at(self.heading_length(run));
                order.extend(heading);
                *run = rest;
            }
        }
        // The comments at the end of a run are about the anchor that follows.
        let [ours, theirs] = runs.map(|run| {
            run.split_at(run.iter().rposition(|&row| !self.is_trivia(row)).map_or(0, |at| at + 1))
        });
        let [mut our_blocks, mut their_blocks] =
            [ours.0, theirs.0].map(|run| run.split_inclusive(|&row| !self.is_trivia(row)).peekable());
        let date_of = |block: &[RowId]| Some(self.date(*block.last()?)?.sort_key());
        while let (Some(our_block), Some(their_block)) = (our_blocks.peek(), their_blocks.peek()) {
            let is_theirs_first = goes_by_date && date_of(their_block) < date_of(our_block);
            let block = if is_theirs_first { their_blocks.next() } else { our_blocks.next() };
            order.extend(block.into_iter().flatten());
        }
        order.extend(our_blocks.chain(their_blocks).flatten().chain(ours.1).chain(theirs.1));
    }

    /// How many of the rows that open a file are about all of it: those up to a blank line, and comments that
    /// name the month of the first entry.
    fn heading_length(&self, rows: &[RowId]) -> usize {
        let trivia = &rows[..rows.iter().take_while(|&&row| self.is_trivia(row)).count()];
        let day = rows.get(trivia.len()).and_then(|&row| self.date(row)).map(|date| date.day);
        let names_month = |item: &Item<'_>| day.is_some_and(|day| item.names_month_of(day));
        let ends_heading =
            |&row: &RowId| self.is(ItemKind::BlankLine, row) || self.item(row).is_some_and(names_month);
        let heading = &trivia[..trivia.iter().rposition(ends_heading).map_or(0, |at| at + 1)];
        if heading.iter().any(|&row| self.is(ItemKind::Comment, row)) { heading.len() } else { 0 }
    }

    /// Sorts the dated rows, with the comments right above each, among the places that they have.
    fn sort<K: Ord>(&self, order: &mut Vec<RowId>, key: impl Fn(LineDate) -> K) {
        let (heading, body) = order.split_at(self.heading_length(order));
        let blocks: Vec<&[RowId]> = body.split_inclusive(|&row| !self.is(ItemKind::Comment, row)).collect();
        let date_of = |block: &[RowId]| self.date(*block.last()?);
        let mut dated: Vec<&[RowId]> =
            blocks.iter().copied().filter(|block| date_of(block).is_some()).collect();
        dated.sort_by_key(|block| date_of(block).map(&key));
        let mut dated = dated.into_iter();
        let sorted = blocks
            .iter()
            .filter_map(|&block| if date_of(block).is_some() { dated.next() } else { Some(block) });
        *order = heading.iter().chain(sorted.flatten()).copied().collect();
    }
}
