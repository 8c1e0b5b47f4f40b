//! Conditional uploads and deletions, and the meaning of a refusal. Enter at [`Collection::upload`].

use super::client::{Depth, HttpMethod, Request};
use super::multistatus::Row;
use super::reply::Reply;
use super::version::{is_same_version, undated};
use super::{CalDavError, Collection};
use crate::sync::{ETag, Href, Precondition};

/// What a server says of a resource just before it is written.
enum Presence {
    Absent,
    At(ETag),
    Unknown,
}

impl Presence {
    /// `None` if it is not known.
    fn meets(&self, precondition: Precondition<'_>) -> Option<bool> {
        match (self, precondition) {
            (Self::Unknown, _) => None,
            (Self::At(current), Precondition::Unchanged(etag)) => Some(is_same_version(&current.0, &etag.0)),
            (Self::Absent, Precondition::Absent) => Some(true),
            _ => Some(false),
        }
    }
}

impl Collection {
    pub(super) fn upload(
        &mut self,
        href: &Href,
        text: &str,
        precondition: Precondition<'_>,
    ) -> Result<Option<ETag>, CalDavError> {
        // SOGo would overwrite what is there in spite of `If-None-Match`, and bring back what was deleted.
        if self.is_sogo && self.presence(href)?.meets(precondition) == Some(false) {
            return Err(CalDavError::PreconditionFailed);
        }
        let request = Request::new(HttpMethod::Put, &self.url_of(href)).icalendar(text);
        let reply = self.client.send(match precondition {
            Precondition::Absent => request.header("If-None-Match", "*"),
            Precondition::Unchanged(etag) => request.header("If-Match", undated(&etag.0)),
        })?;
        self.listed_etags.remove(href);
        match (outcome(&reply), precondition) {
            (200 | 201 | 204, _) if !is_intercepted(&reply) => {
                let strong = reply.header("ETag").filter(|etag| !etag.is_empty() && !etag.starts_with("W/"));
                Ok(strong.map(|etag| self.as_it_will_be_listed(href, etag)))
            }
            (404 | 410, Precondition::Unchanged(_)) => Err(CalDavError::PreconditionFailed),
            // SOGo answers 404 to what it cannot parse, and DAViCal 412 with a line of text.
            (404, Precondition::Absent) => Err(CalDavError::ObjectRefused { reply: reply.summary() }),
            (412, _)
                if reply.text() != Some("") && self.presence(href)?.meets(precondition) == Some(true) =>
            {
                Err(CalDavError::ObjectRefused { reply: reply.summary() })
            }
            _ => Err(self.refusal(&reply)),
        }
    }

    pub(super) fn remove(&mut self, href: &Href, etag: &ETag) -> Result<(), CalDavError> {
        // Not every server heeds `If-Match` here, and a deletion is worth one more request.
        match self.presence(href)? {
            Presence::At(current) if !is_same_version(&current.0, &etag.0) => {
                return Err(CalDavError::PreconditionFailed);
            }
            Presence::Absent if self.is_gone(href)? => return Ok(()),
            _ => {}
        }
        let reply = self.client.send(
            Request::new(HttpMethod::Delete, &self.url_of(href)).header("If-Match", undated(&etag.0)),
        )?;
        match outcome(&reply) {
            200 | 202 | 204 | 404 | 410 if !is_intercepted(&reply) => Ok(()),
            _ => Err(self.refusal(&reply)),
        }
    }

    fn as_it_will_be_listed(&mut self, href: &Href, etag: &str) -> ETag {
        if self.is_sogo
            && let Ok(Presence::At(dated)) = self.presence(href)
            && is_same_version(&dated.0, etag)
        {
            return dated;
        }
        ETag(etag.to_owned())
    }

    fn presence(&mut self, href: &Href) -> Result<Presence, CalDavError> {
        let reply = self.client.send(Request::propfind(
            &self.url_of(href),
            Depth::Itself,
            self.version_properties(),
        ))?;
        match reply.rows().map(|rows| rows.into_iter().next()) {
            Ok(Some(Row { status: Some(404 | 410), .. })) | Err(CalDavError::NoSuchCalendar { .. }) => {
                Ok(Presence::Absent)
            }
            Ok(Some(row)) => Ok(self.version_in(row.properties).map_or(Presence::Unknown, Presence::At)),
            Err(error) if error.is_transient() => Err(error),
            _ => Ok(Presence::Unknown),
        }
    }

    fn is_gone(&mut self, href: &Href) -> Result<bool, CalDavError> {
        let reply = self.client.send(Request::new(HttpMethod::Get, &self.url_of(href)))?;
        Ok(matches!(reply.status(), 404 | 410))
    }

    fn refusal(&self, answer: &Reply) -> CalDavError {
        let reply = answer.summary();
        let precondition = answer.precondition();
        let mentions_quota = reply.to_ascii_lowercase().contains("quota");
        match (outcome(answer), precondition.as_deref()) {
            (507, _) | (_, Some("quota-not-exceeded" | "sufficient-disk-space")) => {
                CalDavError::Quota { reply }
            }
            (403 | 413, None) if mentions_quota => CalDavError::Quota { reply },
            (_, Some("need-privileges")) | (405, _) => CalDavError::ReadOnly { reply },
            (403, None) if !self.is_writable => CalDavError::ReadOnly { reply },
            // Xandikos answers 412 to whatever CalDAV forbids as well, but then it names the rule.
            (412, None | Some("if-match" | "if-none-match")) => CalDavError::PreconditionFailed,
            (400..=500, _) => CalDavError::ObjectRefused { reply },
            _ => answer.unexpected(),
        }
    }
}

/// The status of a write, which some servers wrap in a multistatus.
fn outcome(reply: &Reply) -> u16 {
    if reply.status() == 207
        && let Ok(rows) = reply.rows()
        && let Some(status) = rows.iter().filter_map(|row| row.status).max()
    {
        return status;
    }
    reply.status()
}

/// A captive portal answers 200 to everything.
fn is_intercepted(reply: &Reply) -> bool {
    reply.status() == 200 && reply.is_web_page()
}
