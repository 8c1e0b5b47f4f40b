//! A series that both sides have split by editing "this and the following". Each side's later part looks like an
//! addition, but the two are edits of one thing. Enter at [`later_parts`] and [`unedited_later_part`].

use super::item::Item;
use super::matching::{RowId, Table};
use super::versions::{MergeVersion, SIDES, Versions};
use crate::calendar::{Defaults, Series, SeriesEnd};
use crate::edit::{restated_declaration, split_series};
use crate::time::DateRange;

/// If both sides have ended the row's series and continued it in a new one, the indices of ours and theirs.
pub(super) fn later_parts(table: &Table<'_>, row: RowId) -> Option<(usize, usize)> {
    let [ours, theirs] = SIDES.map(|side| later_part(table, row, side));
    ours.zip(theirs)
}

/// The new series right below the ended one, if it has that one's title or a name that the other side uses too.
/// Otherwise, the first with the ended one's name and a number.
fn later_part(table: &Table<'_>, row: RowId, side: MergeVersion) -> Option<usize> {
    let items = table.items_in(row);
    let (whole, earlier) = (series_of(items.base?)?, series_of(items[side]?)?);
    if earlier.end == whole.end || earlier.end == SeriesEnd::Never {
        return None;
    }
    let own = &table.items[side];
    let is_continuation = |&index: &usize| {
        table.rows[table.order[side][index]].indices.base.is_none()
            && own[index].name().is_some()
            && series_of(&own[index]).is_some_and(|later| later.first() > earlier.first())
    };
    let stem = items[side]?.name().map(without_number);
    let is_namesake = |&index: &usize| stem.is_some() && own[index].name().map(without_number) == stem;
    let below = (table.rows[row].indices[side]? + 1..own.len()).find(|&index| !own[index].is_trivia());
    let has_same_title = |&index: &usize| {
        own[index].entry().map(|entry| &entry.title)
            == items.base.and_then(Item::entry).map(|entry| &entry.title)
    };
    let is_named_by_both =
        |&index: &usize| table.items[side.opposite()].iter().any(|other| other.name() == own[index].name());
    let below = below.filter(|index| has_same_title(index) || is_named_by_both(index));
    below.into_iter().chain((0..own.len()).filter(is_namesake)).find(is_continuation)
}

/// The later part as the split alone would have made it. `None` unless both sides cut at one occurrence.
pub(super) fn unedited_later_part(earlier_parts: Versions<&Item<'_>>, defaults: &Defaults) -> Option<String> {
    let series = earlier_parts.map(series_of).transpose()?;
    if series.ours.end != series.theirs.end {
        return None;
    }
    let last = series.ours.instances(DateRange::ALL).last()?;
    let cut = series.base.instances(DateRange::ALL).find(|&instance| instance > last)?;
    let (whole, entry) = (earlier_parts.base, earlier_parts.base.entry()?);
    let fields = defaults.effective(entry.kind, whole.declared.as_ref()?.written.clone());
    let (_, later) = split_series(entry, series.base, &fields, cut);
    restated_declaration(entry.kind, &whole.text, &later, defaults).ok()
}

fn series_of<'a>(item: &'a Item<'_>) -> Option<&'a Series> {
    item.entry()?.series.as_deref()
}

fn without_number(name: &str) -> &str {
    name.rsplit_once('-').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem)
}
