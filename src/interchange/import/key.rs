//! What an imported object is known by, from one import to the next.

use serde::{Deserialize, Serialize};

use crate::calendar::{Entry, EntryKind, Origin, OriginPart, Segment, Signature, Uid};
use crate::diagnostic::Digest;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ObjectKey {
    pub(super) kind: EntryKind,
    pub(super) id: ObjectId,
    /// Counts the different events that have the id, from 1.
    pub(super) uid_ordinal: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum ObjectId {
    Uid(Uid),
    /// For a component without a UID.
    Content(SignatureDigest),
}

impl ObjectKey {
    pub(super) fn of_origin(kind: EntryKind, origin: &Origin) -> Self {
        Self { kind, id: ObjectId::Uid(origin.uid.clone()), uid_ordinal: origin.part.uid_ordinal }
    }

    pub(super) fn of_uid(kind: EntryKind, uid: Uid) -> Self {
        Self { kind, id: ObjectId::Uid(uid), uid_ordinal: 1 }
    }

    pub(super) fn numbered(&self, uid_ordinal: u32) -> Self {
        Self { uid_ordinal, ..self.clone() }
    }

    pub(super) fn uid(&self) -> Option<&Uid> {
        match &self.id {
            ObjectId::Uid(uid) => Some(uid),
            ObjectId::Content(_) => None,
        }
    }

    /// What links the entry for that segment to this object.
    pub(super) fn origin(&self, segment: Segment) -> Option<Origin> {
        Some(Origin { uid: self.uid()?.clone(), part: OriginPart { uid_ordinal: self.uid_ordinal, segment } })
    }
}

/// An entry's [`Signature`] in two halves, by which it is recognised when its UID does not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct SignatureDigest {
    pub(super) start: Digest,
    pub(super) title: Digest,
}

impl SignatureDigest {
    pub(super) fn of(entry: &Entry) -> Self {
        let signature = Signature::of(entry);
        let title = Digest::of(signature.title.trim());
        let untitled = Signature { title: "".into(), ..signature };
        Self { start: Digest::of(&untitled.to_string()), title }
    }
}
