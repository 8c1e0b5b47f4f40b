//! Two-way sync of a calendar with a server.

mod remote;

pub(crate) use remote::{
    Cause, CollectionStatus, CollectionTag, ETag, Fetched, Href, Listed, Precondition, Remote, RemoteError,
    Scheduling, SyncToken,
};
