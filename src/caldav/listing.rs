//! Which resources a calendar has, and which have changed. Enter at [`Collection::list_members`].
//!
//! What is missing from a listing looks deleted, so a doubtful row is kept and a doubtful listing is refused.

use super::client::{Depth, HttpMethod, Request};
use super::multistatus::{Row, escape};
use super::{CalDavError, Collection};
use crate::sync::{ETag, Href, Listed, SyncToken};

/// For a resource that is listed without its ETag. It matches no version, so sync fetches the resource.
const UNKNOWN_ETAG: &str = "\"sundial-unknown-version\"";

impl Collection {
    pub(super) fn list_members(&mut self) -> Result<Vec<Listed>, CalDavError> {
        let properties = format!("<d:resourcetype/>{}", self.version_properties());
        let request = Request::propfind(&self.url, Depth::Members, &properties);
        let members = self.client.query(request).and_then(|rows| self.members_among(rows))?;
        self.listed_etags.clear();
        Ok(members.into_iter().map(|row| self.note(row)).collect())
    }

    /// By the sync-collection report (RFC 6578, 3.2).
    pub(super) fn list_changed_members(
        &mut self,
        since: &SyncToken,
    ) -> Result<Option<Vec<Listed>>, CalDavError> {
        let query = format!(
            "<d:sync-token>{}</d:sync-token><d:sync-level>1</d:sync-level><d:prop><d:getetag/></d:prop>",
            escape(&since.0)
        );
        let request =
            Request::new(HttpMethod::Report, &self.url).depth(Depth::Itself).xml("d:sync-collection", &query);
        let members = match self.client.query(request).and_then(|rows| self.members_among(rows)) {
            Ok(members) => members,
            Err(error) if error.is_transient() => return Err(error),
            Err(_) => return Ok(None),
        };
        let change = |row: Row| match row.status {
            Some(404) => Listed { href: Href::new(row.url.path()), etag: None },
            _ => self.note(row),
        };
        Ok(Some(members.into_iter().map(change).collect()))
    }

    /// Leaves out the calendar itself and any collection in it.
    fn members_among(&self, mut rows: Vec<Row>) -> Result<Vec<Row>, CalDavError> {
        let host = self.url.authority();
        for row in &rows {
            let has_failed = row.status.is_some_and(|status| status >= 300);
            if row.status == Some(507) || (has_failed && row.url.has_same_path(&self.url)) {
                return Err(CalDavError::PartialListing { host });
            }
            // A server behind a proxy may name its inner host. Only the path is ever used, so that does no harm.
            if !row.url.is_same_site(&self.url) && !row.url.path().starts_with(self.url.path()) {
                let reason = format!("it lists a resource on {}", row.url.site());
                return Err(CalDavError::Malformed { host, reason });
            }
        }
        rows.retain(|row| {
            let is_collection = row.properties.is_collection || row.url.path().ends_with('/');
            !is_collection && !row.url.has_same_path(&self.url)
        });
        Ok(rows)
    }

    fn note(&mut self, row: Row) -> Listed {
        let href = Href::new(row.url.path());
        let Some(etag) = self.version_in(row.properties) else {
            self.listed_etags.remove(&href);
            return Listed { href, etag: Some(ETag(UNKNOWN_ETAG.to_owned())) };
        };
        self.listed_etags.insert(href.clone(), etag.clone());
        Listed { href, etag: Some(etag) }
    }
}
