//! What becomes of each row. Enter at [`resolve`].

use std::borrow::Cow;

use super::declaration::{is_only_reformatted, merge_declaration};
use super::diff3::{Insertions, merge_lines};
use super::item::{Item, ItemKind};
use super::layout::LineEndings;
use super::matching::{Certainty, RowId, Table};
use super::split::unedited_later_part;
use super::versions::{MergeVersion, Versions};
use crate::calendar::Defaults;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Resolution<'a> {
    Removed,
    Lines(Cow<'a, str>),
    Conflict,
}

pub(super) fn resolve<'a>(table: &Table<'a>, row: RowId, defaults: &Defaults) -> Resolution<'a> {
    let items = table.items_in(row);
    if let Some(series) = table.rows[row].split_from {
        return merge_later_parts(table.items_in(series), items, defaults)
            .map_or(Resolution::Conflict, |lines| Resolution::Lines(lines.into()));
    }
    match (items.base, items.ours, items.theirs) {
        (_, None, None) => Resolution::Removed,
        (None, Some(added), None) | (None, None, Some(added)) => Resolution::Lines(added.raw.into()),
        (Some(base), Some(kept), None) | (Some(base), None, Some(kept)) => {
            let is_unchanged = base.text == kept.text
                || (kept.is_trivia() && base.text.trim() == kept.text.trim())
                || is_only_reformatted(&base.text, &kept.text, defaults);
            if is_unchanged && !has_new_comment_above(table, row) {
                Resolution::Removed
            } else {
                Resolution::Conflict
            }
        }
        (base, Some(ours), Some(theirs)) => merge_edits(
            Versions { base, ours: Some(ours), theirs: Some(theirs) },
            table.rows[row].certainty,
            defaults,
        )
        .or_else(|| keep_both(base, ours, theirs))
        .map_or(Resolution::Conflict, Resolution::Lines),
    }
}

/// Without its declaration, a new or reworded comment would seem to be about the next one.
fn has_new_comment_above(table: &Table<'_>, row: RowId) -> bool {
    let indices = table.rows[row].indices;
    let side = if indices.ours.is_some() { MergeVersion::Ours } else { MergeVersion::Theirs };
    let Some(index @ 1..) = indices[side] else { return false };
    let (items, above) = (&table.items[side], table.items_in(table.order[side][index - 1]));
    // A new first line is about the file.
    let is_new = above.base.map_or(index > 1, |base| base.text.trim() != items[index - 1].text.trim());
    !items[index].is_trivia()
        && items[index - 1].kind == ItemKind::Comment
        && is_new
        && above[side.opposite()].is_none()
}

fn merge_edits<'a>(
    items: Versions<Option<&'a Item<'a>>>,
    certainty: Certainty,
    defaults: &Defaults,
) -> Option<Cow<'a, str>> {
    let texts = items.map(|item| item.map_or("", |item| &item.text));
    let raw = items.map(|item| item.map_or("", |item| item.raw));
    if let Some(winner) = raw.winner().or(texts.winner()) {
        return Some(raw[winner].into());
    }
    if items.ours?.is_trivia() {
        return Some(raw[texts.map(str::trim).winner()?].into());
    }
    let are_declarations =
        items.into_array().into_iter().flatten().all(|item| item.kind == ItemKind::Declaration);
    let merged = match (are_declarations, certainty) {
        (true, Certainty::Sure) => merge_declaration(texts, defaults),
        (true, Certainty::Unsure) => None,
        (false, _) => merge_lines(texts, Insertions::Conflict),
    }?;
    let endings = LineEndings::of(raw.ours.as_bytes()).unwrap_or(LineEndings::Lf);
    Some(endings.apply(&merged).into_owned().into())
}

fn merge_later_parts(
    earlier_parts: Versions<Option<&Item<'_>>>,
    later_parts: Versions<Option<&Item<'_>>>,
    defaults: &Defaults,
) -> Option<String> {
    let base = unedited_later_part(earlier_parts.transpose()?, defaults)?;
    let [ours, theirs] = [later_parts.ours, later_parts.theirs]
        .map(|item| item.filter(|item| item.kind == ItemKind::Declaration));
    merge_declaration(Versions { base: &base, ours: &ours?.text, theirs: &theirs?.text }, defaults)
}

/// Two new entries that share only a signature can both stay, and `check` warns of them.
fn keep_both<'a>(base: Option<&Item<'_>>, ours: &Item<'_>, theirs: &Item<'_>) -> Option<Cow<'a, str>> {
    let entries = [ours.entry()?, theirs.entry()?];
    let [our_origin, their_origin] = entries.map(|entry| &entry.details().origin);
    let is_one_entry = (ours.name().is_some() && ours.name() == theirs.name())
        || (our_origin.is_some() && our_origin == their_origin);
    (base.is_none() && !is_one_entry)
        .then(|| [&LineEndings::Mixed.apply(ours.raw), theirs.raw].concat().into())
}
