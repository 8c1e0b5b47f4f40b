//! What differs between two versions of a feed. Enter at [`changes_between`].

use std::collections::BTreeMap;

use crate::calendar::{Calendar, EntryRef};
use crate::sync::{ObjectLabel, Side, Transfer, WriteKind};

/// By date. It compares the translations, because some servers stamp each event with the time of the request.
pub(super) fn changes_between(before: &Calendar, after: &Calendar) -> Vec<Transfer> {
    let mut old: BTreeMap<_, _> = before.entries().map(|entry| (entry.uid(), entry)).collect();
    let mut changes = Vec::new();
    for entry in after.entries() {
        match old.remove(&entry.uid()) {
            None => changes.push(change(entry, WriteKind::Add)),
            Some(old) if translation_of(old) != translation_of(entry) => {
                changes.push(change(entry, WriteKind::Change));
            }
            Some(_) => {}
        }
    }
    changes.extend(old.into_values().map(|entry| change(entry, WriteKind::Delete)));
    changes.sort_by_key(|change| change.object.date);
    changes
}

/// The entry's declaration with its overrides, which are translated in one piece.
fn translation_of(entry: EntryRef<'_>) -> &str {
    let source = entry.source();
    let next = source.original_lines.partition_point(|&(start, _)| start <= entry.span.start());
    let end = source.original_lines.get(next).map_or(source.text().len(), |&(start, _)| start);
    source.text().get(entry.span.start()..end).unwrap_or_default()
}

fn change(entry: EntryRef<'_>, action: WriteKind) -> Transfer {
    let entry_uid = entry.uid().to_string();
    let uid = entry.origin().map_or_else(|| entry_uid.clone(), |origin| origin.uid.as_str().to_owned());
    let object = ObjectLabel {
        uid,
        entry_uid: Some(entry_uid),
        title: entry.title.to_string(),
        date: entry.timing.date,
    };
    Transfer { object, to: Side::Local, action }
}
