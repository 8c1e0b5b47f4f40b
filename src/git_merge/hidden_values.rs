//! Of several overrides of one occurrence the later wins, so lines that merge cleanly can still hide a value
//! that the other side has set. Enter at [`rows_that_hide_values`].

use chrono::NaiveDate;
use rustc_hash::FxHashMap;

use super::item::CheckedDeclaration;
use super::matching::{RowId, Table};
use super::record::merge_timed_records;
use super::resolve::Resolution;
use super::versions::{MergeVersion, Versions};
use crate::calendar::{Defaults, InstanceSelector, split_start};
use crate::syntax::{Record, parse_declaration};

/// The changed overrides of each occurrence that would not get the edits of both sides. `order` is the merged file.
pub(super) fn rows_that_hide_values(
    table: &Table<'_>,
    resolutions: &[Resolution<'_>],
    order: &[RowId],
    defaults: &Defaults,
) -> Vec<RowId> {
    let mut days = Versions::from_fn(|version: MergeVersion| {
        let declared = table.items[version].iter().zip(&table.order[version]);
        by_day(declared.filter_map(|(item, &row)| Patch::of(row, item.declared.as_deref()?)))
    });
    let merged_patch = |&row: &RowId| {
        let Resolution::Lines(text) = &resolutions[row] else { return None };
        let items = table.items_in(row);
        items.ours.or(items.theirs)?.declared.as_ref()?.target.as_ref()?;
        Patch::of(row, &CheckedDeclaration::new(parse_declaration(text).ok()?, defaults))
    };
    let mut hiding = Vec::new();
    for (day, merged) in by_day(order.iter().filter_map(merged_patch)) {
        let versions = Versions::from_fn(|version| days[version].remove(&day).unwrap_or_default());
        let rows = || versions.ours.iter().chain(&versions.theirs).map(|patch| patch.row);
        let has_conflict = rows().any(|row| resolutions[row] == Resolution::Conflict);
        let is_as_merged = |patch: &Patch| {
            let effects = versions.as_ref().map(|patches| effect_on(patch.selector, patches));
            merge_timed_records(effects.as_ref()) == Some(effect_on(patch.selector, &merged))
        };
        if merged.len() > 1 && !has_conflict && !merged.iter().all(is_as_merged) {
            let is_changed = |&row: &RowId| {
                let texts = table.items_in(row).map(|item| item.map(|item| &item.text));
                texts.ours != texts.theirs && resolutions[row] != Resolution::Removed
            };
            hiding.extend(rows().filter(is_changed));
        }
    }
    hiding
}

struct Patch {
    row: RowId,
    name: String,
    selector: InstanceSelector,
    fields: Record,
}

impl Patch {
    fn of(row: RowId, declared: &CheckedDeclaration) -> Option<Self> {
        let (name, selector) = declared.target.clone()?;
        let mut fields = declared.written.clone();
        split_start(&mut fields, &mut Vec::new());
        Some(Self { row, name, selector, fields })
    }
}

fn by_day(patches: impl Iterator<Item = Patch>) -> FxHashMap<(String, NaiveDate), Vec<Patch>> {
    let mut days: FxHashMap<_, Vec<Patch>> = FxHashMap::default();
    for patch in patches {
        days.entry((patch.name.clone(), patch.selector.date())).or_default().push(patch);
    }
    days
}

/// What the patches of one day together do to every occurrence that the selector names.
fn effect_on(selector: InstanceSelector, patches: &[Patch]) -> Record {
    let mut effect = Record::EMPTY;
    for patch in patches {
        if patch.selector == selector || matches!(patch.selector, InstanceSelector::Date(_)) {
            effect.merge(patch.fields.clone());
        }
    }
    effect
}
