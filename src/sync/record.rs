//! What is remembered of each object between runs. Enter at [`ObjectRecord`].
//!
//! All of it is only a help. Without it, objects are paired again by UID and content, nothing is deleted, and
//! every difference is a conflict.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::remote::{CollectionTag, ETag, Href, Scheduling, SyncToken};
use crate::calendar::{EntryKind, InstanceSelector, OriginPart};
use crate::diagnostic::Digest;
use crate::interchange::ObjectEntry;
use crate::syntax::{Record, Value, parse_literal, parse_record};

/// What lets a run with nothing to do end after one request, without reading the records.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    /// The records know every resource that the server had under this tag and this token.
    pub(super) tag: Option<CollectionTag>,
    pub(super) token: Option<SyncToken>,
    /// If the records are not this many, some are lost, and the tag and token mean nothing.
    pub(super) record_count: usize,
    /// Of the calendar's files, if the last run left nothing to do or to report.
    pub(super) settled_files: Option<Digest>,
    /// With the time at which the server said it, in Unix seconds.
    pub(super) scheduling: Option<(Scheduling, i64)>,
}

impl Summary {
    pub(crate) fn into_scheduling(self) -> Option<Scheduling> {
        self.scheduling.map(|(scheduling, _)| scheduling)
    }
}

/// One resource on the server.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ObjectRecord {
    /// `None` if the resource has none that can be read.
    pub(super) uid: Option<String>,
    /// `None` until the object has been merged or uploaded once.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) synced: Option<Synced>,
    /// What the server has said of it since, and the entries do not have yet.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) news: Option<News>,
    /// What `synced` becomes if an upload has landed whose reply never came.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) in_flight: Option<Synced>,
    /// Its deletion was part of a mass deletion, and waits however few the others become.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_deletion_held: bool,
}

/// One version of an object in both spellings. Each side is compared only with its own, so that a server
/// which respells what it is given has changed nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Synced {
    /// The server's copy.
    pub(super) text: String,
    pub(super) state: CopyState,
    /// What the entries would say if the user had changed nothing since.
    pub(super) base: Vec<StoredEntry>,
    /// The first entry as it last was, where that is not as in the base. It is recognised by this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) last_seen: Option<StoredEntry>,
    /// The keys of the aspects that both sides have changed. The base has the server's value, which the
    /// entry's does not replace until the user decides.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) conflicts: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum CopyState {
    /// The text is as the server gave it.
    Fetched(ETag),
    /// The text is as we sent it, and the server may have stored something else.
    Sent(Option<ETag>),
    /// The resource was deleted at this Unix time. The text serves if its entry comes back.
    Deleted(i64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum News {
    Copy { etag: ETag, text: String },
    Gone,
}

impl Synced {
    pub(super) fn new(text: String, state: CopyState, base: &[ObjectEntry]) -> Self {
        Self { text, state, base: StoredEntry::all(base), last_seen: None, conflicts: BTreeSet::new() }
    }

    /// Once neither side has the object.
    pub(super) fn deleted_at(&self, time: i64) -> Self {
        Self { state: CopyState::Deleted(time), last_seen: None, conflicts: BTreeSet::new(), ..self.clone() }
    }

    pub(super) fn seen_as(mut self, entries: &[ObjectEntry]) -> Self {
        self.last_seen =
            entries.first().map(StoredEntry::of).filter(|first| Some(first) != self.base.first());
        self
    }

    pub(super) fn last_seen(&self) -> Option<&StoredEntry> {
        self.last_seen.as_ref().or(self.base.first())
    }
}

impl ObjectRecord {
    /// The version that a listing must show for there to be nothing to fetch.
    pub(super) fn known_etag(&self) -> Option<&ETag> {
        match (&self.news, &self.synced) {
            _ if self.in_flight.is_some() => None,
            (Some(News::Copy { etag, .. }), _)
            | (None, Some(Synced { state: CopyState::Fetched(etag), .. })) => Some(etag),
            _ => None,
        }
    }

    /// Whether the server has the resource, or may have, as far as we know.
    pub(super) fn is_on_server(&self) -> bool {
        match &self.news {
            _ if self.in_flight.is_some() => true,
            Some(news) => *news != News::Gone,
            None => self.is_live(),
        }
    }

    /// Whether the calendar had an entry for it when it was last looked at.
    pub(super) fn had_entry(&self) -> bool {
        self.is_live() || self.synced.as_ref().is_some_and(|synced| synced.last_seen.is_some())
    }

    /// Whether its entry has an `origin` that names another object.
    pub(super) fn has_borrowed_origin(&self) -> bool {
        let (Some(uid), Some(entry)) = (&self.uid, self.synced.as_ref().and_then(Synced::last_seen)) else {
            return false;
        };
        self.is_live()
            && entry.fields.contains("origin: ")
            && !entry.fields.contains(&Value::text(uid).to_string())
    }

    /// Whether both sides had the object when they were last in step.
    pub(super) fn is_live(&self) -> bool {
        self.synced.as_ref().is_some_and(|synced| !matches!(synced.state, CopyState::Deleted(_)))
    }
}

/// The records of a collection, in the order of their hrefs, and which of them need saving.
#[derive(Clone, Debug, Default)]
pub(crate) struct Records {
    by_href: BTreeMap<Href, ObjectRecord>,
    unsaved: BTreeSet<Href>,
}

impl Records {
    pub(crate) fn new(by_href: BTreeMap<Href, ObjectRecord>) -> Self {
        Self { by_href, unsaved: BTreeSet::new() }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (&Href, &ObjectRecord)> {
        self.by_href.iter()
    }

    pub(super) fn get(&self, href: &Href) -> Option<&ObjectRecord> {
        self.by_href.get(href)
    }

    /// The highest SEQUENCE in the server's copy of the object. `None` if the server does not have it.
    pub(crate) fn sequence_on_server(&self, uid: &str) -> Option<u32> {
        let record =
            self.by_href.values().find(|record| record.uid.as_deref() == Some(uid) && record.is_live())?;
        let lines = record.synced.as_ref()?.text.lines();
        let sequences = lines.filter_map(|line| line.strip_prefix("SEQUENCE:")?.trim().parse().ok());
        Some(sequences.max().unwrap_or(0))
    }

    /// `None` removes the record.
    pub(super) fn set(&mut self, href: &Href, record: Option<ObjectRecord>) {
        if self.by_href.get(href) == record.as_ref() {
            return;
        }
        // The href is replaced too, because requests must spell it as it was last listed.
        self.by_href.remove(href);
        self.by_href.extend(record.map(|record| (href.clone(), record)));
        self.unsaved.replace(href.clone());
    }

    /// The hrefs whose records have been set or removed since the last call.
    pub(crate) fn take_unsaved(&mut self) -> Vec<(Href, Option<&ObjectRecord>)> {
        let hrefs = std::mem::take(&mut self.unsaved).into_iter();
        hrefs.map(|href| (href.clone(), self.by_href.get(&href))).collect()
    }
}

/// An entry as Sundial text. Equal texts show quickly that an entry has not changed.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct StoredEntry {
    is_todo: bool,
    /// Its segment, spelled as in `origin-part`. `None` for the main one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    part: Option<String>,
    fields: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    overrides: Vec<(String, String)>,
}

impl StoredEntry {
    pub(super) fn of(entry: &ObjectEntry) -> Self {
        let part = OriginPart { uid_ordinal: 1, segment: entry.segment };
        let overrides = entry.overrides.iter().filter(|(_, patch)| !patch.is_empty());
        Self {
            is_todo: entry.entry.kind == EntryKind::Todo,
            part: (part != OriginPart::WHOLE).then(|| part.to_value().to_string()),
            fields: entry.fields.to_string(),
            overrides: overrides
                .map(|(selector, patch)| (Value::from(*selector).to_string(), patch.to_string()))
                .collect(),
        }
    }

    pub(super) fn all(entries: &[ObjectEntry]) -> Vec<Self> {
        entries.iter().map(Self::of).collect()
    }

    /// `None` if the state is damaged.
    pub(super) fn parse_all(stored: &[Self]) -> Option<Vec<ObjectEntry>> {
        stored.iter().map(Self::parse).collect()
    }

    pub(super) fn kind(&self) -> EntryKind {
        if self.is_todo { EntryKind::Todo } else { EntryKind::Event }
    }

    pub(super) fn parse(&self) -> Option<ObjectEntry> {
        let part = match &self.part {
            Some(text) => OriginPart::read(&parse_record(text).ok()?.into())?,
            None => OriginPart::WHOLE,
        };
        let parse_override = |(selector, patch): &(String, String)| -> Option<(InstanceSelector, Record)> {
            Some((InstanceSelector::of(&parse_literal(selector)?)?, parse_record(patch).ok()?))
        };
        let overrides = self.overrides.iter().map(parse_override).collect::<Option<_>>()?;
        let fields = parse_record(&self.fields).ok()?;
        ObjectEntry::new(self.kind(), part.segment, fields, overrides).ok()
    }
}
