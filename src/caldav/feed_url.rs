//! The address of a feed, which may be its only password. Enter at [`FeedUrl::parse`].

use std::fmt;

use percent_encoding::percent_decode_str;
use uuid::Uuid;

use super::{Login, Secret, Url};

const SCHEMES: [&str; 4] = ["https://", "http://", "webcal://", "webcals://"];

/// It does not repeat the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a feed's address, such as \"https://example.org/holidays.ics\" or one with webcal://")]
pub(crate) struct FeedUrlError;

/// It has no `Display`, and its `Debug` shows only the host.
#[derive(Clone)]
pub(crate) struct FeedUrl {
    written: Secret,
    pub(super) url: Url,
    /// From `user:password@` before the host.
    pub(super) login: Login,
}

impl FeedUrl {
    /// `webcal` is HTTPS, except on this machine. It never falls back to HTTP, which would show the address.
    pub(crate) fn parse(text: &str) -> Result<Self, FeedUrlError> {
        let text = text.trim();
        let (scheme, rest) = text.split_once("://").ok_or(FeedUrlError)?;
        let authority = &rest[..rest.find(['/', '?', '#']).unwrap_or(rest.len())];
        let (login, rest) = match authority.rfind('@') {
            Some(at) => (login_from(&rest[..at]), &rest[at + 1..]),
            None => (Login::Anonymous, rest),
        };
        let with_scheme = |scheme: &str| Url::parse(&format!("{scheme}://{rest}")).map_err(|_| FeedUrlError);
        let url = match scheme.to_ascii_lowercase().as_str() {
            "webcal" if with_scheme("http")?.is_loopback() => with_scheme("http"),
            "webcal" | "webcals" => with_scheme("https"),
            other => with_scheme(other),
        }?;
        Ok(Self { written: Secret::new(text), url, login })
    }

    /// Where the first URL in the text starts, whether or not it is valid.
    pub(crate) fn find_in(text: &str) -> Option<usize> {
        let text = text.to_ascii_lowercase();
        SCHEMES.iter().filter_map(|scheme| text.find(scheme)).min()
    }

    /// Whether the text is meant as a URL, and not as a path.
    pub(crate) fn is_meant_by(text: &str) -> bool {
        Self::find_in(text.trim_start()) == Some(0)
    }

    /// All that may be shown of it.
    pub(crate) fn host(&self) -> String {
        self.url.authority()
    }

    /// As the user gave it, for the configuration.
    pub(crate) fn expose(&self) -> &str {
        self.written.expose()
    }

    /// The same for every spelling of the address, and after a change of the password.
    /// The UIDs of the feed's entries derive from it, so it must stay the same in every release.
    pub(crate) fn id(&self) -> Uuid {
        let name = match &self.login {
            Login::Password { user, .. } => format!("{} {user}", self.url),
            Login::Anonymous | Login::Token(_) => self.url.to_string(),
        };
        let hash = Uuid::new_v5(&Uuid::NAMESPACE_URL, name.as_bytes());
        // A calendar's id must have the form of a random UUID.
        uuid::Builder::from_random_bytes(hash.into_bytes()).into_uuid()
    }
}

fn login_from(user_info: &str) -> Login {
    let (user, password) = user_info.split_once(':').unwrap_or((user_info, ""));
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    Login::Password { user: decoded(user), password: Secret::new(decoded(password)) }
}

impl fmt::Debug for FeedUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FeedUrl").field("host", &self.host()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn webcal_is_https_except_on_this_machine() {
        for (written, fetched) in [
            ("webcal://example.org/a.ics?k=1", "https://example.org/a.ics?k=1"),
            ("WEBCALS://127.0.0.1:8/a", "https://127.0.0.1:8/a"),
            ("webcal://127.0.0.1:8/a", "http://127.0.0.1:8/a"),
            ("http://me:p%40ss@example.org/a@b", "http://example.org/a@b"),
        ] {
            assert_eq!(FeedUrl::parse(written).unwrap().url.to_string(), fetched);
        }
        assert!(FeedUrl::parse("ftp://example.org/a.ics").is_err());
    }

    #[test]
    fn the_id_follows_the_address_and_the_user_but_not_the_spelling_or_the_password() {
        let id = |text| FeedUrl::parse(text).unwrap().id();
        assert_eq!(id("webcal://Example.org/a"), id("https://example.org:443/a#top"));
        assert_eq!(id("https://me:old@example.org/a"), id("https://me:new@example.org/a"));
        assert_ne!(id("https://me:old@example.org/a"), id("https://you:old@example.org/a"));
        assert_ne!(id("https://example.org/a?k=1"), id("https://example.org/a?k=2"));
        assert_eq!(id("https://example.org/a").to_string(), "77980eae-c343-4b01-9823-eb6ac1da021f");
    }
}
