//! An entry that has come both from the server and by git. Enter at [`removals`].
//!
//! One machine uploads a line. Another downloads it, and then gets the first one's file as well. If the two lines
//! say the same, the downloaded one goes. That is decided by the files alone, so all machines agree.

use rustc_hash::FxHashMap;

use super::{Download, EntryEdit};
use crate::calendar::{EntryRef, Segment, Signature};
use crate::edit::file_for;
use crate::sync::pairing::{Pairing, is_derived_uid, say_the_same};
use crate::sync::record::Records;
use crate::sync::report::ObjectLabel;

pub(super) fn removals<'c>(records: &Records, pairing: &Pairing<'c>) -> Vec<Download<'c>> {
    let own_lines = pairing.unpaired().filter(|entry| entry.origin().is_none());
    let by_signature: FxHashMap<Signature<'c>, EntryRef<'c>> =
        own_lines.map(|entry| (Signature::of(entry.entry()), entry)).collect();
    let mut downloads = Vec::new();
    for (href, record) in
        records.iter().filter(|(_, record)| !by_signature.is_empty() && record.news.is_none())
    {
        if let Some(uid) = record.uid.as_deref().filter(|uid| is_derived_uid(uid))
            && let Some(&paired) = pairing.get(href).and_then(|paired| paired.0.get(&Segment::MAIN))
            && let Some(&unpaired) = by_signature.get(&Signature::of(paired.entry()))
            && let Some(downloaded) = downloaded_of(paired, unpaired, uid)
            && say_the_same(paired, unpaired)
        {
            downloads.push(Download {
                href: href.clone(),
                object: ObjectLabel::of_declared(uid, paired),
                edits: vec![EntryEdit::Remove(downloaded)],
                record: record.clone(),
                notes: vec![
                    "the files had it twice, so the line that came from the server is removed".to_owned(),
                ],
            });
        }
    }
    downloads
}

/// A download has an `origin`, or else is in the file for its date. Two lines in one file are the user's doing.
fn downloaded_of<'c>(paired: EntryRef<'c>, unpaired: EntryRef<'c>, uid: &str) -> Option<EntryRef<'c>> {
    if paired.origin().is_some() {
        return (unpaired.uid().to_string() == uid).then_some(paired);
    }
    let is_where_downloads_go =
        |entry: &EntryRef<'_>| entry.name().is_none() && entry.source().name == file_for(entry);
    match (is_where_downloads_go(&paired), is_where_downloads_go(&unpaired)) {
        (true, false) => Some(paired),
        (false, true) => Some(unpaired),
        _ => None,
    }
}
