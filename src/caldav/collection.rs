//! One calendar on a server, as sync sees it. Enter at [`Collection`].

use std::collections::HashMap;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::client::{Client, Depth, Request};
use super::multistatus::{Properties, Row};
use super::reply::Reply;
use super::{AuthScheme, CalDavError, Login, Options, Url};
use crate::calendar::EntryKind;
use crate::sync::{
    CollectionStatus, CollectionTag, ETag, Fetched, Href, Listed, Precondition, Remote, RemoteError,
    Scheduling, SyncToken,
};

const STATUS_PROPERTIES: &str = "<d:resourcetype/><s:getctag/><d:sync-token/>\
    <c:supported-calendar-component-set/><d:current-user-privilege-set/>";

pub(crate) struct Collection {
    pub(super) client: Client,
    /// With a final slash. After [`Remote::status`] it is spelled as the server does, so new hrefs match listed ones.
    pub(super) url: Url,
    pub(super) is_writable: bool,
    /// Known after [`Remote::status`], by the GroupDAV type that SOGo gives a calendar.
    pub(super) is_sogo: bool,
    /// From the last listing.
    pub(super) listed_etags: HashMap<Href, ETag>,
}

impl Collection {
    /// Makes no request.
    pub(crate) fn new(url: &Url, login: Login, options: &Options) -> Result<Self, CalDavError> {
        Ok(Self {
            client: Client::new(url, login, options)?,
            url: url.clone().into_collection(),
            is_writable: true,
            is_sogo: false,
            listed_etags: HashMap::new(),
        })
    }

    /// What to put in [`Options::auth_scheme`] next time.
    pub(crate) fn auth_scheme(&self) -> Option<AuthScheme> {
        self.client.auth_scheme()
    }

    /// How long the server wants to be left alone, if that is why the last request failed.
    pub(crate) fn retry_after(&self) -> Option<Duration> {
        self.client.retry_after()
    }

    /// Always on the collection's own site.
    pub(super) fn url_of(&self, href: &Href) -> Url {
        self.url.with_path(href.as_str())
    }

    fn read_status(&mut self) -> Result<CollectionStatus, CalDavError> {
        let reply = self.client.send(Request::propfind(&self.url, Depth::Itself, STATUS_PROPERTIES))?;
        let row = own_row(&reply);
        let is_shut_out = match &row {
            Ok(row) => !row.properties.is_writable(),
            Err(error) => matches!(error, CalDavError::Forbidden { .. } | CalDavError::NoSuchCalendar { .. }),
        };
        if is_shut_out && self.client.volunteer_login() {
            return self.read_status();
        }
        let Row { url, properties, .. } = row?;
        self.url =
            if url.has_same_path(&reply.url) { reply.url.clone() } else { self.url.with_path(url.path()) }
                .into_collection();
        self.is_writable = properties.is_writable();
        self.is_sogo = properties.is_groupdav;
        // Without a proxy SOGo closes every connection, but says so only here. A write would be sent on a dying one.
        if self.is_sogo && reply.header("Connection").is_some_and(|value| value.eq_ignore_ascii_case("close"))
        {
            self.client.set_keep_alive(false);
        }

        // These two take a token that they have forgotten, and then leave out what was deleted.
        let has_unsafe_tokens = self.is_sogo || reply.header("X-DAViCal-Version").is_some();
        let tag = properties.ctag.as_ref().or(properties.sync_token.as_ref());
        Ok(CollectionStatus {
            tag: tag.filter(|tag| !is_current_time(tag, reply.date())).cloned().map(CollectionTag),
            token: properties.sync_token.clone().filter(|_| !has_unsafe_tokens).map(SyncToken),
            kinds: properties.kinds(),
            is_writable: self.is_writable,
        })
    }
}

/// The calendar's row in the answer to a PROPFIND of depth 0.
fn own_row(reply: &Reply) -> Result<Row, CalDavError> {
    let url = reply.url.with_path(reply.url.path()).to_string();
    match reply.rows()?.into_iter().next() {
        Some(row) if row.properties.is_calendar => Ok(row),
        Some(Row { status: Some(404 | 410), .. }) => Err(CalDavError::NoSuchCalendar { url }),
        Some(Row { status: Some(403), .. }) => Err(CalDavError::Forbidden { url, reply: "403".to_owned() }),
        _ => Err(CalDavError::NotACalendar { url }),
    }
}

/// SOGo's ctag is the second of the last change, so another change in that second would leave it as it is.
fn is_current_time(tag: &str, now: SystemTime) -> bool {
    const MARGIN_SECONDS: u64 = 2;
    let now = now.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    tag.trim_matches('"').parse::<u64>().is_ok_and(|seconds| seconds.abs_diff(now) <= MARGIN_SECONDS)
}

impl Properties {
    /// A calendar that names no components takes all (RFC 4791, 5.2.3).
    pub(super) fn kinds(&self) -> Vec<EntryKind> {
        let takes = |name| self.components.is_empty() || self.components.iter().any(|own| own == name);
        let kinds = [("VEVENT", EntryKind::Event), ("VTODO", EntryKind::Todo)];
        kinds.into_iter().filter(|(name, _)| takes(*name)).map(|(_, kind)| kind).collect()
    }

    /// By the privileges of RFC 3744, 3.
    pub(super) fn is_writable(&self) -> bool {
        let allows_writes =
            |name: &String| matches!(name.as_str(), "all" | "write" | "write-content" | "bind");
        self.privileges.is_empty() || self.privileges.iter().any(allows_writes)
    }
}

impl Remote for Collection {
    fn status(&mut self) -> Result<CollectionStatus, RemoteError> {
        Ok(self.read_status()?)
    }

    fn list(&mut self) -> Result<Vec<Listed>, RemoteError> {
        Ok(self.list_members()?)
    }

    fn list_changes(&mut self, since: &SyncToken) -> Result<Option<Vec<Listed>>, RemoteError> {
        Ok(self.list_changed_members(since)?)
    }

    fn fetch(
        &mut self,
        hrefs: &[Href],
        progress: &mut dyn FnMut(usize),
    ) -> Result<Vec<Fetched>, RemoteError> {
        Ok(self.download(hrefs, progress)?)
    }

    fn put(
        &mut self,
        href: &Href,
        text: &str,
        precondition: Precondition<'_>,
    ) -> Result<Option<ETag>, RemoteError> {
        Ok(self.upload(href, text, precondition)?)
    }

    fn delete(&mut self, href: &Href, etag: &ETag) -> Result<(), RemoteError> {
        Ok(self.remove(href, etag)?)
    }

    fn scheduling(&mut self) -> Result<Scheduling, RemoteError> {
        Ok(Scheduling { is_automatic: self.schedules()?, addresses: self.own_addresses()? })
    }

    fn href_for(&self, file_name: &str) -> Href {
        Href::new(format!("{}{file_name}", self.url.path()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_tag_that_is_the_present_second_is_distrusted() {
        let now = UNIX_EPOCH + Duration::from_secs(1_900_000_000);
        let verdicts =
            ["1900000000", "1899999998", "1899999997", "17", "abc"].map(|tag| is_current_time(tag, now));
        assert_eq!(verdicts, [true, true, false, false, false]);
    }
}
