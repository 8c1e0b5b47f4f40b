//! Letting one side's overrides follow a series that the other has renamed. Enter at [`with_renames_followed`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Item, ItemKind};
use super::matching::{Certainty, Table};
use super::versions::{SIDES, Versions};
use crate::syntax::parse_declaration;

/// The three texts with the new names in all overrides, so that those of one occurrence are compared.
/// `None` if nothing is renamed.
pub(super) fn with_renames_followed(table: &Table<'_>) -> Option<Versions<String>> {
    let names =
        table.items.as_ref().map(|items| items.iter().filter_map(Item::name).collect::<FxHashSet<_>>());
    let mut new_names = FxHashMap::default();
    for row in (0..table.rows.len()).filter(|&row| table.rows[row].certainty == Certainty::Sure) {
        let Some(own) = table.items_in(row).map(|item| item?.name()).transpose() else { continue };
        for side in SIDES {
            let is_unambiguous =
                !names[side].contains(own.base) && !names[side.opposite()].contains(own[side]);
            if own[side.opposite()] == own.base && is_unambiguous {
                new_names.insert(own.base, own[side]);
            }
        }
    }
    let text_of = |item: &Item<'_>| retargeted(item, &new_names).unwrap_or_else(|| item.raw.to_owned());
    (!new_names.is_empty()).then(|| table.items.as_ref().map(|items| items.iter().map(text_of).collect()))
}

fn retargeted(item: &Item<'_>, new_names: &FxHashMap<&str, &str>) -> Option<String> {
    let name = new_names.get(item.overridden_name()?).filter(|_| item.kind == ItemKind::Declaration)?;
    let span = parse_declaration(item.raw).ok()?.head().first()?.node.span;
    Some(format!("{}@{name}{}", &item.raw[..span.start()], &item.raw[span.end()..]))
}
