//! Downloading resources. Enter at [`Collection::download`].

use std::collections::HashMap;

use super::client::{Depth, HttpMethod, Request};
use super::multistatus::{Properties, escape};
use super::version::is_same_version;
use super::{CalDavError, Collection};
use crate::sync::{ETag, Fetched, Href};

/// Large enough that round trips do not count, and small enough for progress to show.
const BATCH_SIZE: usize = 1000;
/// For a server that will not give so many at once.
const SMALL_BATCH_SIZE: usize = 100;

impl Collection {
    /// Servers disagree on how a multiget reports a missing resource, so only a GET's word counts.
    pub(super) fn download(
        &mut self,
        hrefs: &[Href],
        progress: &mut dyn FnMut(usize),
    ) -> Result<Vec<Fetched>, CalDavError> {
        let mut answers = Vec::with_capacity(hrefs.len());
        for batch in hrefs.chunks(BATCH_SIZE) {
            let mut found = self.multiget(batch)?;
            let missing: Vec<Href> = batch.iter().filter(|href| !found.contains_key(href)).cloned().collect();
            if missing.len() > SMALL_BATCH_SIZE {
                for small_batch in missing.chunks(SMALL_BATCH_SIZE) {
                    found.extend(self.multiget(small_batch)?);
                }
            }
            for href in batch {
                match found.remove(href) {
                    Some(answer) => answers.push(answer),
                    None => {
                        answers.push(self.get(href)?);
                        progress(answers.len());
                    }
                }
            }
            progress(answers.len());
        }
        Ok(answers)
    }

    /// Those that come back whole (RFC 4791, 7.9). One bad resource may spoil the report, and then none does.
    fn multiget(&mut self, hrefs: &[Href]) -> Result<HashMap<Href, Fetched>, CalDavError> {
        let mut query = "<d:prop><d:getetag/><c:calendar-data/></d:prop>".to_owned();
        for href in hrefs {
            query.push_str(&format!("<d:href>{}</d:href>", escape(href.as_str())));
        }
        let request = Request::new(HttpMethod::Report, &self.url)
            .depth(Depth::Members)
            .xml("c:calendar-multiget", &query);
        let rows = match self.client.query(request) {
            Ok(rows) => rows,
            Err(error) if error.is_transient() => return Err(error),
            Err(_) => Vec::new(),
        };
        let mut found = HashMap::new();
        for row in rows {
            let href = Href::new(row.url.path());
            if let Properties { calendar_data: Some(text), etag, .. } = row.properties
                && is_whole(&text)
                && let Some(etag) = self.etag_as_listed(&href, etag.as_deref())
            {
                found.insert(href, Fetched::Found { etag, text });
            }
        }
        Ok(found)
    }

    fn get(&mut self, href: &Href) -> Result<Fetched, CalDavError> {
        let failed = |reason: &str| {
            Fetched::Failed(CalDavError::ObjectUnavailable { reason: reason.to_owned() }.into())
        };
        // Compression would weaken the ETag.
        let request = Request::new(HttpMethod::Get, &self.url_of(href)).header("Accept-Encoding", "identity");
        let reply = match self.client.send(request) {
            Ok(reply) => reply,
            Err(error @ (CalDavError::TooLarge { .. } | CalDavError::BadRedirect { .. })) => {
                return Ok(Fetched::Failed(error.into()));
            }
            Err(error) => return Err(error),
        };
        match reply.status() {
            404 | 410 => return Ok(Fetched::Gone),
            200 if reply.is_web_page() => return Err(reply.unexpected()),
            200 => {}
            _ => return Ok(failed(&reply.summary())),
        }
        Ok(match (reply.text(), self.etag_as_listed(href, reply.header("ETag"))) {
            (None, _) => failed("it is not UTF-8"),
            (Some(text), _) if !is_whole(text) => failed("it is cut short, or not iCalendar"),
            (_, None) => failed("it has no ETag"),
            (Some(text), Some(etag)) => Fetched::Found { etag, text: text.to_owned() },
        })
    }

    /// The listing's spelling of this ETag. The listing's also stands in for none, which is safe: it is no newer
    /// than the text, so a write that depends on it can only fail.
    fn etag_as_listed(&self, href: &Href, given: Option<&str>) -> Option<ETag> {
        let listed = self.listed_etags.get(href);
        match given {
            Some(given) if !listed.is_some_and(|listed| is_same_version(&listed.0, given)) => {
                Some(ETag(given.to_owned()))
            }
            _ => listed.cloned(),
        }
    }
}

/// A reply that ends with its connection has no length by which to tell that it was cut.
fn is_whole(text: &str) -> bool {
    text.lines().rev().any(|line| line.trim().eq_ignore_ascii_case("END:VCALENDAR"))
}
