//! Whether a server sends invitations, and in whose name (RFC 6638). Enter at [`Collection::schedules`].

use super::client::{Depth, HttpMethod, Request};
use super::multistatus::Properties;
use super::{CalDavError, Collection, Url};

impl Collection {
    /// By the `DAV` header (RFC 6638, 2). If that does not even name CalDAV, it is not the server's own word.
    pub(super) fn schedules(&mut self) -> Result<bool, CalDavError> {
        let reply = self.client.send(Request::new(HttpMethod::Options, &self.url))?;
        let features: Vec<&str> =
            reply.headers("DAV").flat_map(|list| list.split(',')).map(str::trim).collect();
        let has = |name: &str| features.iter().any(|feature| feature.eq_ignore_ascii_case(name));
        Ok(has("calendar-auto-schedule") || !has("calendar-access"))
    }

    /// The mail addresses of the user's principal (RFC 6638, 2.4.1).
    pub(super) fn own_addresses(&mut self) -> Result<Vec<String>, CalDavError> {
        let calendar = self.url.clone();
        let principal = self.ask(&calendar, "<d:current-user-principal/>")?.principal;
        let Some(principal) = principal.and_then(|href| calendar.join(&href).ok()) else {
            return Ok(Vec::new());
        };
        let addresses = self.ask(&principal, "<c:calendar-user-address-set/>")?.addresses;
        let mail_address = |uri: &String| Some(uri.to_lowercase().strip_prefix("mailto:")?.to_owned());
        Ok(addresses.iter().filter_map(mail_address).collect())
    }

    /// For properties that a server need not have.
    fn ask(&mut self, url: &Url, properties: &str) -> Result<Properties, CalDavError> {
        match self.client.query(Request::propfind(url, Depth::Itself, properties)) {
            Ok(rows) => Ok(rows.into_iter().next().map(|row| row.properties).unwrap_or_default()),
            Err(error) if error.is_transient() => Err(error),
            Err(_) => Ok(Properties::default()),
        }
    }
}
