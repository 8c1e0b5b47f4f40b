//! What stands or falls with an entry in conflict: its comments, and its overrides if one side has deleted it.
//! They go between its markers, so that either choice gives that side whole. Enter at [`gather_companions`].

use rustc_hash::FxHashMap;

use super::item::ItemKind;
use super::matching::{RowId, Table};
use super::resolve::Resolution;
use super::versions::{MergeVersion, SIDES};

/// For each conflict, all rows between its markers. The companions are removed from their own places.
///
/// A deleted entry becomes a conflict here if the other side has added or edited one of its overrides.
pub(super) fn gather_companions(
    table: &Table<'_>,
    resolutions: &mut [Resolution<'_>],
) -> FxHashMap<RowId, Vec<RowId>> {
    let mut conflicts = FxHashMap::default();
    for side in SIDES {
        for (entry, overrides) in deleted_entries_with_overrides(table, side) {
            let rows = || [entry].into_iter().chain(overrides.iter().copied());
            if rows().all(|row| resolutions[row] == Resolution::Removed) {
                continue;
            }
            let rows: Vec<RowId> = rows().flat_map(|row| with_comments(table, row)).collect();
            rows.iter().for_each(|&row| resolutions[row] = Resolution::Removed);
            resolutions[entry] = Resolution::Conflict;
            conflicts.insert(entry, rows);
        }
    }
    for row in 0..resolutions.len() {
        if resolutions[row] == Resolution::Conflict && !conflicts.contains_key(&row) {
            let rows = with_comments(table, row);
            rows.iter()
                .filter(|&&other| other != row)
                .for_each(|&other| resolutions[other] = Resolution::Removed);
            conflicts.insert(row, rows);
        }
    }
    conflicts
}

/// The named entries that only the keeper still has, each with the overrides that only the keeper has.
fn deleted_entries_with_overrides(table: &Table<'_>, keeper: MergeVersion) -> Vec<(RowId, Vec<RowId>)> {
    let own = || {
        let items = table.items[keeper].iter().zip(table.order[keeper].iter().copied());
        items.filter(|&(_, row)| table.rows[row].indices[keeper.opposite()].is_none())
    };
    let mut deleted: FxHashMap<&str, (RowId, Vec<RowId>)> = own()
        .filter(|&(_, row)| table.rows[row].indices.base.is_some())
        .filter_map(|(item, row)| Some((item.name()?, (row, Vec::new()))))
        .collect();
    for (item, row) in own() {
        if let Some((_, overrides)) = item.overridden_name().and_then(|name| deleted.get_mut(name)) {
            overrides.push(row);
        }
    }
    deleted.into_values().collect()
}

/// A declaration's row, after the comments right above it that a side has deleted, or that would be left without it.
fn with_comments(table: &Table<'_>, row: RowId) -> Vec<RowId> {
    let mut rows = vec![row];
    for side in SIDES {
        let indices = table.rows[row].indices;
        let Some(index) = indices[side].filter(|&index| !table.items[side][index].is_trivia()) else {
            continue;
        };
        let is_companion = |&above: &usize| {
            let comment = table.rows[table.order[side][above]].indices;
            // A new first line is about the file.
            let would_be_stranded = indices[side.opposite()].is_none() && above > 0;
            table.items[side][above].kind == ItemKind::Comment
                && comment[side.opposite()].is_none()
                && (comment.base.is_some() || would_be_stranded)
        };
        rows.extend((0..index).rev().take_while(is_companion).map(|above| table.order[side][above]));
    }
    rows.reverse();
    rows
}
