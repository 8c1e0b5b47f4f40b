//! Learning what has changed on the server. Enter at [`fetch_news`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::record::{CopyState, News, ObjectRecord, Records, Synced};
use super::remote::{Fetched, Href, Listed, Remote, RemoteError, SyncToken};
use super::report::{ObjectNote, SyncProgress};
use super::respelling::{is_extension, is_respelling};
use crate::interchange::{ResourceCodec, Snapshot, uid_and_title};

/// Below this many objects a full listing is as quick as a list of changes, and it cannot miss a deletion.
const MANY_OBJECTS: usize = 200;

/// Gives each record the server's news. Returns the resources that could not be fetched.
pub(super) fn fetch_news(
    remote: &mut dyn Remote,
    records: &mut Records,
    token: Option<&SyncToken>,
    codec: &mut ResourceCodec,
    progress: &mut dyn FnMut(SyncProgress),
) -> Result<Vec<ObjectNote>, RemoteError> {
    let wanted = match changes_since(remote, records, token)? {
        Some(changes) => wanted_after_changes(changes, records),
        None => wanted_after_listing(remote.list()?, records),
    };
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let total = wanted.len();
    let answers = remote.fetch(&wanted, &mut |done| progress(SyncProgress::Downloading { done, total }))?;
    let mut failures = Vec::new();
    for (href, answer) in wanted.iter().zip(answers) {
        let record = records.get(href).cloned().unwrap_or_default();
        match answer {
            Fetched::Found { etag, text } => {
                let record = with_upload_resolved(record, &text, codec);
                records.set(href, Some(with_copy(record, News::Copy { etag, text })));
            }
            Fetched::Gone => records.set(href, without_resource(record)),
            Fetched::Failed(cause) => {
                failures.push(ObjectNote::general(format!("{} cannot be fetched: {cause}", href.as_str())));
            }
        }
    }
    follow_moves(records);
    Ok(failures)
}

/// A resource that is gone while another has come with its UID is one object under a new href.
fn follow_moves(records: &mut Records) {
    let gone = records.iter().filter(|(_, record)| !record.is_on_server());
    let mut gone: FxHashMap<&str, &Href> =
        gone.filter_map(|(href, record)| Some((record.uid.as_deref()?, href))).collect();
    let new = records.iter().filter(|(_, record)| record.synced.is_none() && record.news.is_some());
    let moves: Vec<(Href, Href)> = new
        .filter_map(|(href, record)| Some((gone.remove(record.uid.as_deref()?)?.clone(), href.clone())))
        .collect();
    for (from, to) in moves {
        let synced = records.get(&from).filter(|old| old.is_live()).and_then(|old| old.synced.clone());
        let moved = records.get(&to).cloned().map(|new| ObjectRecord { synced, ..new });
        records.set(&from, None);
        records.set(&to, moved);
    }
}

/// Some servers answer a token that they have forgotten with all that they have, and so hide deletions.
/// Such an answer has resources that have not changed, or none at all.
fn changes_since(
    remote: &mut dyn Remote,
    records: &Records,
    token: Option<&SyncToken>,
) -> Result<Option<Vec<Listed>>, RemoteError> {
    let Some(token) = token.filter(|_| records.iter().len() >= MANY_OBJECTS) else { return Ok(None) };
    let is_credible = |changes: &Vec<Listed>| {
        !changes.is_empty() && !changes.iter().any(|listed| is_known(listed, records))
    };
    Ok(remote.list_changes(token)?.filter(is_credible))
}

fn is_known(listed: &Listed, records: &Records) -> bool {
    listed.etag.is_some()
        && records.get(&listed.href).and_then(ObjectRecord::known_etag) == listed.etag.as_ref()
}

fn wanted_after_changes(changes: Vec<Listed>, records: &Records) -> Vec<Href> {
    let mentioned: FxHashSet<&Href> = changes.iter().map(|listed| &listed.href).collect();
    let is_unconfirmed = |record: &ObjectRecord| record.is_on_server() && record.known_etag().is_none();
    let unconfirmed =
        records.iter().filter(|(href, record)| is_unconfirmed(record) && !mentioned.contains(href));
    let is_wanted = |listed: &&Listed| {
        listed.etag.is_some() || records.get(&listed.href).is_some_and(ObjectRecord::is_on_server)
    };
    let changed = changes.iter().filter(is_wanted).map(|listed| &listed.href);
    changed.chain(unconfirmed.map(|(href, _)| href)).cloned().collect()
}

/// What the listing lacks is asked for too, because some servers list only a window of years.
fn wanted_after_listing(listing: Vec<Listed>, records: &Records) -> Vec<Href> {
    let listed: FxHashSet<&Href> = listing.iter().map(|listed| &listed.href).collect();
    let unlisted = records.iter().filter(|(href, record)| record.is_on_server() && !listed.contains(href));
    let changed = listing.iter().filter(|listed| !is_known(listed, records)).map(|listed| &listed.href);
    changed.chain(unlisted.map(|(href, _)| href)).cloned().collect()
}

fn with_copy(mut record: ObjectRecord, copy: News) -> ObjectRecord {
    let News::Copy { etag, text } = &copy else { return record };
    if record.synced.as_ref().is_some_and(|synced| synced.state == CopyState::Fetched(etag.clone())) {
        let is_deletion_held = record.is_deletion_held && record.news != Some(News::Gone);
        return ObjectRecord { news: None, is_deletion_held, ..record };
    }
    let uid = uid_and_title(text).0.map(|uid| uid.to_string());
    // The entries of a deleted or replaced object are not this one's, unless pairing finds that they are.
    if !record.is_live() || (uid.is_some() && uid != record.uid) {
        record = ObjectRecord { uid, ..ObjectRecord::default() };
    }
    ObjectRecord { news: Some(copy), ..record }
}

fn without_resource(record: ObjectRecord) -> Option<ObjectRecord> {
    let news = record.is_live().then_some(News::Gone);
    record.synced.is_some().then_some(ObjectRecord { news, in_flight: None, ..record })
}

/// Decides whether an upload without a reply has landed: it has if the server has all that it changed.
fn with_upload_resolved(mut record: ObjectRecord, fetched: &str, codec: &mut ResourceCodec) -> ObjectRecord {
    let Some(upload) = record.in_flight.take() else { return record };
    let mut meaning_of = |text: &str| codec.read(text).ok().map(|read| Snapshot::of(&read.entries));
    let earlier = record.synced.as_ref().filter(|_| record.is_live());
    let before = earlier.and_then(|Synced { text, .. }| meaning_of(text)).unwrap_or_default();
    let (Some(sent), Some(stored)) = (meaning_of(&upload.text), meaning_of(fetched)) else { return record };
    let has_arrived = |aspect: &&_| {
        sent.agrees_on(aspect, &stored)
            || is_respelling(aspect, &sent, &stored)
            || (earlier.is_none() && is_extension(aspect))
    };
    let is_unchanged = earlier.is_some_and(|earlier| earlier.text == fetched);
    if !is_unchanged && before.differences(&sent).iter().all(has_arrived) {
        record.synced = Some(upload);
    }
    record
}
