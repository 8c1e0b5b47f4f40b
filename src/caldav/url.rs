//! Addresses on a server, and which of them share a site. Enter at [`Url`].

use std::fmt;
use std::net::IpAddr;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use ureq::http::Uri;

/// What a request line cannot hold. `%` is not among them, so what is encoded already stays as it is.
const UNSENDABLE: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'^').add(b'`').add(b'#');
const UNSENDABLE_IN_PATH: &AsciiSet = &UNSENDABLE.add(b'?');

/// None of these repeats the text, which may hold a password.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum UrlError {
    #[error("expected an address such as \"https://dav.example.org/calendars/me/personal/\"")]
    Malformed,
    #[error("an address must not hold a user name or password; give them separately")]
    HasLogin,
}

/// An `http` or `https` URL without a login. Its *site* is its scheme, host and port (RFC 6454, 4).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Url {
    is_https: bool,
    /// In lower case. An IPv6 address has its brackets.
    host: String,
    /// `None` for the scheme's usual port.
    port: Option<u16>,
    /// As it was given, encoded or not.
    path: String,
    query: Option<String>,
}

impl Url {
    pub(crate) fn parse(text: &str) -> Result<Self, UrlError> {
        let (scheme, rest) = text.trim().split_once("://").ok_or(UrlError::Malformed)?;
        let (authority, target) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        if authority.contains('@') {
            return Err(UrlError::HasLogin);
        }
        let (is_https, usual_port) = match scheme.to_ascii_lowercase().as_str() {
            "https" => (true, 443),
            "http" => (false, 80),
            _ => return Err(UrlError::Malformed),
        };
        let uri: Uri = format!("http://{authority}/").parse().map_err(|_| UrlError::Malformed)?;
        let host = uri.host().filter(|host| !host.is_empty()).ok_or(UrlError::Malformed)?;
        let port = match authority.strip_prefix(host).and_then(|rest| rest.strip_prefix(':')) {
            Some(digits) => digits.parse().map_err(|_| UrlError::Malformed)?,
            None => usual_port,
        };
        let (path, query) = split_target(target);
        Ok(Self {
            is_https,
            host: host.to_ascii_lowercase(),
            port: (port != usual_port).then_some(port),
            path: if path.is_empty() { "/" } else { path }.to_owned(),
            query,
        })
    }

    /// Resolves a `Location` or an href (RFC 3986, 5.2). Dot segments are left to the server.
    pub(super) fn join(&self, reference: &str) -> Result<Self, UrlError> {
        if reference.starts_with("//") {
            return Self::parse(&format!("{}:{reference}", self.scheme()));
        }
        if reference.split_once("://").is_some_and(|(scheme, _)| !scheme.contains(['/', '?'])) {
            return Self::parse(reference);
        }
        let (path, query) = split_target(reference);
        let path = if path.starts_with('/') {
            path.to_owned()
        } else {
            let folder = self.path.rsplit_once('/').map_or("", |(folder, _)| folder);
            format!("{folder}/{}", path.trim_start_matches("./"))
        };
        Ok(Self { query, ..self.with_path(&path) })
    }

    pub(super) fn with_path(&self, path: &str) -> Self {
        let path = if path.starts_with('/') { path.to_owned() } else { format!("/{path}") };
        Self { is_https: self.is_https, host: self.host.clone(), port: self.port, path, query: None }
    }

    /// With the final slash that a collection has (RFC 4918, 5.2).
    pub(super) fn into_collection(mut self) -> Self {
        if !self.path.ends_with('/') {
            self.path.push('/');
        }
        self
    }

    pub(crate) fn path(&self) -> &str {
        &self.path
    }

    /// The path's last segment, decoded.
    pub(crate) fn name(&self) -> String {
        let segment = self.path.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        percent_decode_str(segment).decode_utf8_lossy().into_owned()
    }

    /// The host, with the port if that is unusual.
    pub(crate) fn authority(&self) -> String {
        match self.port {
            Some(port) => format!("{}:{port}", self.host),
            None => self.host.clone(),
        }
    }

    pub(crate) fn site(&self) -> String {
        format!("{}://{}", self.scheme(), self.authority())
    }

    pub(super) fn is_same_site(&self, other: &Self) -> bool {
        (self.is_https, &self.host, self.port) == (other.is_https, &other.host, other.port)
    }

    /// Whether the other site may have the login that the user meant for this one, as iCloud's
    /// `p42-caldav.icloud.com` may have that for `caldav.icloud.com`. Only a site's own word leads there.
    pub(super) fn shares_provider_with(&self, other: &Self) -> bool {
        if !other.is_https || self.is_loopback() || self.ip_address().is_some() {
            return false;
        }
        let is_within = |domain: &str| other.host == domain || other.host.ends_with(&format!(".{domain}"));
        // Anyone on the network can forge a redirect in plain HTTP.
        other.host == self.host || (self.is_https && is_within(provider_domain(&self.host)))
    }

    pub(crate) fn is_same_resource(&self, other: &Self) -> bool {
        self.is_same_site(other) && self.has_same_path(other)
    }

    /// Whatever either of them encodes, and with or without a final slash.
    pub(super) fn has_same_path(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|url| percent_decode_str(url.path.trim_end_matches('/')));
        own.eq(other)
    }

    pub(super) fn is_https(&self) -> bool {
        self.is_https
    }

    pub(super) fn is_loopback(&self) -> bool {
        self.host == "localhost" || self.ip_address().is_some_and(|address| address.is_loopback())
    }

    /// Whether nobody on the network can read a request.
    pub(crate) fn is_private(&self) -> bool {
        self.is_https || self.is_loopback()
    }

    /// The path and query, as a request line has them.
    pub(super) fn target(&self) -> String {
        let path = utf8_percent_encode(&self.path, UNSENDABLE_IN_PATH);
        match &self.query {
            Some(query) => format!("{path}?{}", utf8_percent_encode(query, UNSENDABLE)),
            None => path.to_string(),
        }
    }

    fn ip_address(&self) -> Option<IpAddr> {
        self.host.trim_matches(['[', ']']).parse().ok()
    }

    fn scheme(&self) -> &'static str {
        if self.is_https { "https" } else { "http" }
    }
}

/// The host without its first label, unless that leaves a suffix that all may register under, such as `co.uk`.
fn provider_domain(host: &str) -> &str {
    let parent = host.split_once('.').map_or("", |(_, parent)| parent);
    match parent.split('.').collect::<Vec<_>>()[..] {
        [_] => host,
        [second, top] if top.len() == 2 && second.len() <= 3 => host,
        _ => parent,
    }
}

/// The path and the query, without any fragment.
fn split_target(target: &str) -> (&str, Option<String>) {
    let target = target.split_once('#').map_or(target, |(before, _)| before);
    match target.split_once('?') {
        Some((path, query)) => (path, Some(query.to_owned())),
        None => (target, None),
    }
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.site(), self.target())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Url {
        Url::parse(text).unwrap()
    }

    #[test]
    fn references_resolve_against_the_request() {
        let base = url("HTTPS://Dav.Example.org:443/cal/me/");
        for (reference, expected) in [
            ("a b.ics", "https://dav.example.org/cal/me/a%20b.ics"),
            ("/é%40", "https://dav.example.org/%C3%A9%40"),
            ("/login?to=http://x/", "https://dav.example.org/login?to=http://x/"),
            ("//other.example:8443", "https://other.example:8443/"),
            ("http://[::1]:80/x", "http://[::1]/x"),
        ] {
            assert_eq!(base.join(reference).unwrap().to_string(), expected);
        }
    }

    #[test]
    fn a_site_is_scheme_host_and_port() {
        let base = url("https://example.org/a");
        assert!(base.is_same_site(&url("https://EXAMPLE.org:443/b")));
        for other in ["http://example.org/a", "https://example.org:444/a", "https://a.example.org/a"] {
            assert!(!base.is_same_site(&url(other)), "{other}");
        }
    }

    #[test]
    fn a_provider_is_one_domain_over_tls() {
        for (from, to, expected) in [
            ("https://caldav.example.com", "https://p42-caldav.example.com", true),
            ("https://example.com", "https://dav.example.com:8443", true),
            ("http://example.com", "https://example.com", true),
            ("http://example.com", "https://dav.example.com", false),
            ("https://dav.example.com", "http://dav.example.com", false),
            ("https://example.com", "https://badexample.com", false),
            ("https://example.com", "https://example.com.example.net", false),
            ("https://example.co.uk", "https://other.co.uk", false),
            ("https://127.0.0.1:1", "https://127.0.0.1:2", false),
        ] {
            assert_eq!(url(from).shares_provider_with(&url(to)), expected, "{from} to {to}");
        }
    }

    #[test]
    fn only_tls_and_loopback_are_private() {
        for text in ["https://example.org", "http://localhost:1", "http://127.0.0.2", "http://[::1]:5232"] {
            assert!(url(text).is_private(), "{text}");
        }
        for text in ["http://example.org", "http://127.0.0.1.example.org", "http://localhost.example.org"] {
            assert!(!url(text).is_private(), "{text}");
        }
    }

    #[test]
    fn logins_and_other_schemes_are_refused() {
        assert_eq!(Url::parse("https://me:secret@example.org/"), Err(UrlError::HasLogin));
        for text in ["example.org", "ftp://example.org", "https://", "https://me:sec/ret@example.org/"] {
            assert_eq!(Url::parse(text), Err(UrlError::Malformed), "{text}");
        }
    }
}
