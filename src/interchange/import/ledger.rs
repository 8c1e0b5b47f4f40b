//! The sender's last copy of each imported object, which is the base of the next merge.
//!
//! It lives in the state folder, so that no bookkeeping stands in the calendar's lines. Without it an import
//! still loses nothing, but takes fewer changes and notes the others. The file is JSON: see [`LedgerJson`].

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::digest_ledger::DigestLedger;
use super::key::{ObjectId, ObjectKey, SignatureDigest};
use crate::calendar::{EntryKind, EntryRef, Uid};
use crate::diagnostic::Digest;
use crate::interchange::ical::ContentLines;
use crate::interchange::merge::ObjectEntry;
use crate::interchange::object::{CalendarObject, Envelope};
use crate::interchange::read::ObjectReader;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    records: BTreeMap<ObjectKey, LedgerRecord>,
    /// What the first format of the ledger knows. It serves each object until that has a record.
    pub(super) digests: DigestLedger,
    is_changed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct LedgerRecord {
    pub(super) signature: Option<SignatureDigest>,
    /// The published file that last had it.
    pub(super) publication: Option<Arc<Publication>>,
    /// The UID and duplicate number of an equal object from another source, whose entries serve for both.
    pub(super) shares_entries_of: Option<(Uid, u32)>,
    components: Vec<RecordedComponent>,
}

#[derive(Clone, Debug, PartialEq)]
struct RecordedComponent {
    lines: ContentLines,
    envelope: Arc<Envelope>,
    came_alone: bool,
}

/// A calendar that somebody publishes as a file, through all its copies.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Publication {
    pub(super) id: Digest,
    /// The calendar's name with its producer, or else the name of the file.
    pub(super) title: String,
    /// The title is the calendar's own name, and not that of a file.
    #[serde(default)]
    pub(super) is_named: bool,
}

/// Envelopes and publications are listed once, and referred to by their positions.
#[derive(Serialize, Deserialize)]
struct LedgerJson {
    envelopes: Vec<ContentLines>,
    publications: Vec<Publication>,
    objects: Vec<StoredObject>,
}

#[derive(Serialize, Deserialize)]
struct StoredObject {
    kind: StoredKind,
    id: StoredId,
    uid_ordinal: u32,
    signature: Option<SignatureDigest>,
    publication: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shares_entries_of: Option<(String, u32)>,
    components: Vec<StoredComponent>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredKind {
    Event,
    Todo,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredId {
    Uid(String),
    Content(SignatureDigest),
}

#[derive(Serialize, Deserialize)]
struct StoredComponent {
    envelope: usize,
    alone: bool,
    lines: ContentLines,
}

impl LedgerRecord {
    pub(super) fn new(object: CalendarObject, signature: Option<SignatureDigest>) -> Self {
        let all = object.master.into_iter().chain(object.overrides).chain(object.cancellation);
        let components = all
            .map(|own| RecordedComponent {
                lines: own.lines,
                envelope: own.envelope,
                came_alone: own.came_alone,
            })
            .collect();
        Self { signature, publication: None, shares_entries_of: None, components }
    }

    pub(super) fn envelopes(&self) -> impl Iterator<Item = &Envelope> {
        self.components.iter().map(|component| &*component.envelope)
    }
}

impl Ledger {
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, serde_json::Error> {
        let file: LedgerJson = serde_json::from_slice(bytes)?;
        let envelopes: Vec<_> = file.envelopes.into_iter().map(Envelope::from_lines).map(Arc::new).collect();
        let publications: Vec<_> = file.publications.into_iter().map(Arc::new).collect();
        let record = |object: StoredObject| {
            let component = |own: StoredComponent| {
                Some(RecordedComponent {
                    lines: own.lines,
                    envelope: Arc::clone(envelopes.get(own.envelope)?),
                    came_alone: own.alone,
                })
            };
            let kind = match object.kind {
                StoredKind::Event => EntryKind::Event,
                StoredKind::Todo => EntryKind::Todo,
            };
            let id = match object.id {
                StoredId::Uid(uid) => ObjectId::Uid(Uid::new(&uid)),
                StoredId::Content(content) => ObjectId::Content(content),
            };
            let record = LedgerRecord {
                signature: object.signature,
                publication: object.publication.and_then(|position| publications.get(position).cloned()),
                shares_entries_of: object
                    .shares_entries_of
                    .map(|(uid, uid_ordinal)| (Uid::new(&uid), uid_ordinal)),
                components: object.components.into_iter().map(component).collect::<Option<_>>()?,
            };
            Some((ObjectKey { kind, id, uid_ordinal: object.uid_ordinal }, record))
        };
        Ok(Self { records: file.objects.into_iter().filter_map(record).collect(), ..Self::default() })
    }

    /// Adds what a ledger in the first format knows.
    pub(crate) fn with_digests(self, text: &str) -> Self {
        Self { digests: DigestLedger::parse(text), ..self }
    }

    /// Whether it needs saving.
    pub(crate) fn is_changed(&self) -> bool {
        self.is_changed
    }

    pub(crate) fn write_into(self, out: &mut Vec<u8>) -> Result<(), serde_json::Error> {
        let mut file = LedgerJson { envelopes: Vec::new(), publications: Vec::new(), objects: Vec::new() };
        let (mut envelopes, mut publications) = (FxHashMap::default(), FxHashMap::default());
        for (key, record) in self.records {
            let mut components = Vec::new();
            for RecordedComponent { lines, envelope, came_alone } in record.components {
                let envelope = *envelopes.entry(envelope).or_insert_with_key(|envelope| {
                    file.envelopes.push(envelope.lines.clone());
                    file.envelopes.len() - 1
                });
                components.push(StoredComponent { envelope, alone: came_alone, lines });
            }
            let publication = record.publication.map(|publication| {
                *publications.entry(publication).or_insert_with_key(|publication| {
                    file.publications.push(Publication::clone(publication));
                    file.publications.len() - 1
                })
            });
            file.objects.push(StoredObject {
                kind: match key.kind {
                    EntryKind::Event => StoredKind::Event,
                    EntryKind::Todo => StoredKind::Todo,
                },
                id: match key.id {
                    ObjectId::Uid(uid) => StoredId::Uid(uid.to_string()),
                    ObjectId::Content(content) => StoredId::Content(content),
                },
                uid_ordinal: key.uid_ordinal,
                signature: record.signature,
                publication,
                shares_entries_of: record
                    .shares_entries_of
                    .map(|(uid, uid_ordinal)| (uid.to_string(), uid_ordinal)),
                components,
            });
        }
        serde_json::to_writer(out, &file)
    }

    pub(super) fn get(&self, key: &ObjectKey) -> Option<&LedgerRecord> {
        self.records.get(key)
    }

    pub(super) fn records(&self) -> impl Iterator<Item = (&ObjectKey, &LedgerRecord)> {
        self.records.iter()
    }

    /// The records of all events that have this name.
    pub(super) fn with_same_id(&self, key: &ObjectKey) -> impl Iterator<Item = (&ObjectKey, &LedgerRecord)> {
        self.records.range(key.numbered(1)..=key.numbered(u32::MAX))
    }

    /// The sender's last copy.
    pub(super) fn object(&self, key: &ObjectKey, reader: &mut ObjectReader) -> Option<CalendarObject> {
        let mut object = CalendarObject::new(key.kind, key.uid().cloned());
        for RecordedComponent { lines, envelope, came_alone } in &self.get(key)?.components {
            let mut component = reader.classify_component(&lines.parse()?, envelope).ok()?;
            component.came_alone = *came_alone;
            object.insert(component);
        }
        Some(object)
    }

    /// What the sender's last copy of the entry's object reads as. It is empty if there is none.
    pub(crate) fn senders_entries(&self, entry_ref: EntryRef<'_>) -> Vec<ObjectEntry> {
        let mut reader = ObjectReader::new(entry_ref.calendar.header.defaults.zone);
        let key = entry_ref.origin().map(|origin| ObjectKey::of_origin(entry_ref.kind, &origin));
        let object = key.and_then(|key| self.object(&key, &mut reader));
        object.map(|object| reader.entries(&object).entries).unwrap_or_default()
    }

    /// The key that the object's entries have as their `origin`.
    pub(super) fn key_of_entries(&self, key: &ObjectKey) -> ObjectKey {
        match self.get(key).and_then(|record| record.shares_entries_of.clone()) {
            Some((uid, uid_ordinal)) => ObjectKey::of_uid(key.kind, uid).numbered(uid_ordinal),
            None => key.clone(),
        }
    }

    /// The object stays in the publication that it was in, and keeps its entries.
    pub(super) fn set(&mut self, key: ObjectKey, mut record: LedgerRecord) {
        let held = self.records.get(&key);
        record.publication = held.and_then(|held| held.publication.clone());
        record.shares_entries_of = record.shares_entries_of.or_else(|| held?.shares_entries_of.clone());
        self.is_changed |= held != Some(&record);
        self.records.insert(key, record);
    }

    pub(super) fn set_publication(&mut self, key: &ObjectKey, publication: Option<&Arc<Publication>>) {
        if let Some(record) = self.records.get_mut(key) {
            self.is_changed |= record.publication.as_ref() != publication;
            record.publication = publication.cloned();
        }
    }

    pub(super) fn rename(&mut self, old: &ObjectKey, new: ObjectKey) {
        if let Some(record) = self.records.remove(old) {
            self.records.insert(new, record);
            self.is_changed = true;
        }
    }
}
