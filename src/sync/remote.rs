//! What sync needs of a server: one calendar collection (RFC 4791, 4.2). Enter at [`Remote`].

use std::error::Error;
use std::hash::{Hash, Hasher};

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};

use crate::calendar::EntryKind;

/// The path of a resource, exactly as the server lists it.
///
/// Servers differ in what they percent-encode, so two hrefs are equal if they decode to the same bytes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Href(String);

impl Href {
    pub(crate) fn new(path: impl Into<String>) -> Self {
        Self(path.into())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    fn decoded(&self) -> std::borrow::Cow<'_, [u8]> {
        if self.0.contains('%') { percent_decode_str(&self.0).into() } else { self.0.as_bytes().into() }
    }
}

impl PartialEq for Href {
    fn eq(&self, other: &Self) -> bool {
        self.decoded() == other.decoded()
    }
}

impl Eq for Href {}

impl Ord for Href {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.decoded().cmp(&other.decoded())
    }
}

impl PartialOrd for Href {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Href {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.decoded().hash(state);
    }
}

/// Names one version of a resource (RFC 9110, 8.8.3), as the server spells it in its XML.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ETag(pub(crate) String);

/// Changes whenever anything in the collection does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CollectionTag(pub(crate) String);

/// Names a state of the collection from which the server can list the changes (RFC 6578, 4).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SyncToken(pub(crate) String);

#[derive(Clone, Debug)]
pub(crate) struct CollectionStatus {
    /// `None` if the server has no such tag, or if a further change might leave this one as it is.
    pub(crate) tag: Option<CollectionTag>,
    pub(crate) token: Option<SyncToken>,
    /// The kinds of entry that the collection takes.
    pub(crate) kinds: Vec<EntryKind>,
    /// False only if the server says that the user may not write.
    pub(crate) is_writable: bool,
}

/// A resource in a listing.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) href: Href,
    /// `None` in a listing of changes, for a resource that has been removed.
    pub(crate) etag: Option<ETag>,
}

#[derive(Debug)]
pub(crate) enum Fetched {
    Found {
        etag: ETag,
        text: String,
    },
    /// The server has confirmed that there is no such resource.
    Gone,
    /// The server would not give this one, though it answers otherwise.
    Failed(Cause),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Precondition<'a> {
    /// `If-None-Match: *`
    Absent,
    /// `If-Match`
    Unchanged(&'a ETag),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Scheduling {
    /// The server itself tells organisers and attendees of each write (RFC 6638).
    pub(crate) is_automatic: bool,
    /// The user's own, in lower case and without `mailto:`.
    pub(crate) addresses: Vec<String>,
}

/// Says what happened and what to do about it. It never holds a secret.
pub(crate) type Cause = Box<dyn Error + Send + Sync>;

/// A failed request, by what sync can do about it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RemoteError {
    /// Another client has written first. Nothing was changed.
    #[error("it has just been changed on the server")]
    PreconditionFailed,
    /// The server refuses this object, and may well take others. Nothing was changed.
    #[error("{0}")]
    ObjectRefused(Cause),
    /// The server takes no more writes, as when the calendar is read-only or full. Nothing was changed.
    #[error("{0}")]
    WritesRefused(Cause),
    /// The network or the server is away for now. A write may or may not have landed.
    #[error("{0}")]
    Offline(Cause),
    /// Anything else that ends the run. A write may or may not have landed.
    #[error("{0}")]
    Failed(Cause),
}

pub(crate) trait Remote {
    fn status(&mut self) -> Result<CollectionStatus, RemoteError>;

    /// Every resource. A listing that may be incomplete is an error.
    fn list(&mut self) -> Result<Vec<Listed>, RemoteError>;

    /// What has changed since the token. `None` if the server cannot say, or not in full.
    fn list_changes(&mut self, since: &SyncToken) -> Result<Option<Vec<Listed>>, RemoteError>;

    /// One answer for each href, in order. `progress` hears how many are done.
    fn fetch(&mut self, hrefs: &[Href], progress: &mut dyn FnMut(usize))
    -> Result<Vec<Fetched>, RemoteError>;

    /// Returns the new ETag if the server gives a strong one.
    fn put(
        &mut self,
        href: &Href,
        text: &str,
        precondition: Precondition<'_>,
    ) -> Result<Option<ETag>, RemoteError>;

    /// A resource that is gone already counts as deleted.
    fn delete(&mut self, href: &Href, etag: &ETag) -> Result<(), RemoteError>;

    /// A server that will not say whether it schedules is taken to.
    fn scheduling(&mut self) -> Result<Scheduling, RemoteError>;

    /// The href that a new resource with this file name would have.
    fn href_for(&self, file_name: &str) -> Href;
}
