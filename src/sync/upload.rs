//! Making one write on the server, and recording it. Enter at [`Uploader::perform`].

use uuid::Uuid;

use super::push::{NewVersion, Upload, WriteRequest};
use super::record::{CopyState, ObjectRecord, Records, Synced};
use super::remote::{Cause, ETag, Fetched, Href, Precondition, Remote, RemoteError};
use super::replica::{KeptCopy, Replica};
use super::report::{ObjectLabel, Side, SyncError};
use crate::interchange::Resource;
use crate::time::UnixTime;

pub(super) struct Uploader<'a> {
    pub(super) remote: &'a mut dyn Remote,
    pub(super) replica: &'a mut dyn Replica,
    pub(super) records: &'a mut Records,
    pub(super) now: UnixTime,
}

pub(super) enum UploadResult {
    Done,
    /// Another client has written first, and its change must be merged.
    Overtaken,
    Refused(Cause),
}

impl Uploader<'_> {
    pub(super) fn perform(&mut self, upload: &Upload) -> Result<UploadResult, SyncError> {
        let object = &upload.object;
        match &upload.request {
            WriteRequest::Create { href, version } => self.create(object, href.as_ref(), version),
            WriteRequest::Replace { href, etag, version } => {
                self.keep_servers_copy(object, href)?;
                self.put_acceptably(object, href, version, Precondition::Unchanged(etag))
            }
            WriteRequest::Delete { href, etag } => {
                self.keep_servers_copy(object, href)?;
                self.delete(href, etag)
            }
        }
    }

    fn keep_servers_copy(&mut self, object: &ObjectLabel, href: &Href) -> Result<(), SyncError> {
        let Some(synced) = self.records.get(href).and_then(|record| record.synced.as_ref()) else {
            return Ok(());
        };
        let copy = KeptCopy { object: object.clone(), side: Side::Server, text: synced.text.clone() };
        self.replica.keep(&copy).map_err(SyncError::Local)
    }

    /// The name follows from the UID, so that two machines, or one that was interrupted, cannot make two resources.
    fn create(
        &mut self,
        object: &ObjectLabel,
        earlier: Option<&Href>,
        version: &NewVersion,
    ) -> Result<UploadResult, SyncError> {
        let stem = file_stem(&object.uid);
        let second_choice = self.remote.href_for(&format!("{stem}-{}.ics", self.now.unix().unsigned_abs()));
        let href = earlier.cloned().unwrap_or_else(|| self.remote.href_for(&format!("{stem}.ics")));
        let is_anothers =
            self.records.get(&href).is_some_and(|record| record.uid.as_ref() != Some(&object.uid));
        if is_anothers {
            return self.put_acceptably(object, &second_choice, version, Precondition::Absent);
        }
        let result = self.put_acceptably(object, &href, version, Precondition::Absent)?;
        if matches!(result, UploadResult::Done) {
            return Ok(result);
        }
        // A server's trash may hold on to the name of a deleted resource.
        let found = self.remote.fetch(std::slice::from_ref(&href), &mut |_| {})?;
        if !matches!(found[..], [Fetched::Gone]) {
            return Ok(UploadResult::Overtaken);
        }
        match self.put_acceptably(object, &second_choice, version, Precondition::Absent)? {
            UploadResult::Done => {
                self.save(&href, None)?;
                Ok(UploadResult::Done)
            }
            _ => Ok(result),
        }
    }

    /// Cyrus refuses an event without a length, so a refusal is followed by a try with one second.
    fn put_acceptably(
        &mut self,
        object: &ObjectLabel,
        href: &Href,
        version: &NewVersion,
        precondition: Precondition<'_>,
    ) -> Result<UploadResult, SyncError> {
        let result = self.put(object, href, &version.resource, &version.synced, precondition)?;
        match (&result, version.resource.with_minimal_length()) {
            (UploadResult::Refused(_), Some(longer)) => {
                self.put(object, href, &longer, &version.synced, precondition)
            }
            _ => Ok(result),
        }
    }

    /// The intent is recorded first. If no reply comes, the next run can then tell this write from another client's.
    fn put(
        &mut self,
        object: &ObjectLabel,
        href: &Href,
        resource: &Resource,
        synced: &Synced,
        precondition: Precondition<'_>,
    ) -> Result<UploadResult, SyncError> {
        let before = self.records.get(href).cloned();
        let sent = Synced { text: resource.to_text(), state: CopyState::Sent(None), ..synced.clone() };
        let record = ObjectRecord { uid: Some(object.uid.clone()), ..before.clone().unwrap_or_default() };
        self.save(href, Some(ObjectRecord { in_flight: Some(sent.clone()), ..record.clone() }))?;
        match self.remote.put(href, &sent.text, precondition) {
            Ok(etag) => {
                let synced = Synced { state: CopyState::Sent(etag), ..sent };
                self.save(href, Some(ObjectRecord { synced: Some(synced), ..record }))?;
                Ok(UploadResult::Done)
            }
            Err(error @ (RemoteError::Offline(_) | RemoteError::Failed(_))) => Err(error.into()),
            Err(error) => {
                self.save(href, before)?;
                result_of_refusal(error)
            }
        }
    }

    fn delete(&mut self, href: &Href, etag: &ETag) -> Result<UploadResult, SyncError> {
        if let Err(error) = self.remote.delete(href, etag) {
            return result_of_refusal(error);
        }
        let mut record = self.records.get(href).cloned().unwrap_or_default();
        record.synced = record.synced.map(|synced| synced.deleted_at(self.now.unix()));
        self.save(href, Some(record))?;
        Ok(UploadResult::Done)
    }

    fn save(&mut self, href: &Href, record: Option<ObjectRecord>) -> Result<(), SyncError> {
        self.records.set(href, record);
        self.replica.save_records(self.records).map_err(SyncError::Local)
    }
}

fn result_of_refusal(error: RemoteError) -> Result<UploadResult, SyncError> {
    match error {
        RemoteError::PreconditionFailed => Ok(UploadResult::Overtaken),
        RemoteError::ObjectRefused(cause) => Ok(UploadResult::Refused(cause)),
        other => Err(other.into()),
    }
}

/// Only letters, digits and hyphens are listed alike by every server.
fn file_stem(uid: &str) -> String {
    const LONGEST: usize = 100;
    let is_plain = uid.len() <= LONGEST && uid.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if is_plain { uid.to_owned() } else { Uuid::new_v5(&Uuid::NAMESPACE_URL, uid.as_bytes()).to_string() }
}
