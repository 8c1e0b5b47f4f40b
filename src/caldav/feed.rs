//! Fetching a feed, which is one file over plain HTTP and no CalDAV. Enter at [`fetch_feed`].

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use ureq::http::StatusCode;

use super::client::{Client, HttpMethod, MAX_REDIRECTS, Request};
use super::error::when;
use super::reply::Reply;
use super::{CalDavError, FeedUrl, Login, Options, Url};

/// What makes a request conditional (RFC 9110, 8.8).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Validators {
    etag: Option<String>,
    last_modified: Option<String>,
}

/// What a server has sent. It may still turn out to be no calendar.
pub(crate) struct FeedDownload {
    pub(crate) bytes: Vec<u8>,
    /// The label in `Content-Type`.
    pub(crate) charset: Option<String>,
    pub(crate) validators: Validators,
}

/// These name only a host. They quote nothing that a server says, because an error page may repeat the address.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FeedError {
    #[error(transparent)]
    Transport(CalDavError),
    #[error(
        "the certificate of {host} is not signed by an authority that this system trusts; if the server is \
         your own, name its certificate with `ca_file` (`--ca-file` for `subscribe`)"
    )]
    UnknownIssuer { host: String },
    #[error("plain HTTP would show the password to the network, so nothing was sent to {host}; use https://")]
    PlainHttp { host: String },
    #[error(
        "{host} wants a login; use the calendar's secret address, or put `user:password@` before the host"
    )]
    LoginNeeded { host: String },
    #[error("{host} refused the login in the address")]
    LoginRefused { host: String },
    #[error(
        "{host} has no feed for you at this address ({status}); check it, and if a secret one has been \
         reset, put the new one in place of the old `url` in the configuration"
    )]
    NoSuchFeed { host: String, status: String },
    #[error("{host} did not send the feed ({status}); try again later")]
    Failed { host: String, status: String, is_server_error: bool },
    #[error("{host} is busy or down for now; try again {}", when(*.wait))]
    Busy { host: String, wait: Option<Duration> },
    #[error(
        "{host} answered with a web page (HTML), not with a calendar; if this network wants you to sign in, \
         do so in a browser, and otherwise look for an address that is marked iCal or ICS"
    )]
    WebPage { host: String },
    #[error("{host} redirects to {site}, which is less secure, so that was not followed")]
    UnsafeRedirect { host: String, site: String },
}

impl FeedError {
    /// Whether it is likely to pass by itself.
    pub(crate) fn is_transient(&self) -> bool {
        match self {
            Self::Transport(error) => error.is_transient(),
            Self::Busy { .. } | Self::WebPage { .. } => true,
            Self::Failed { is_server_error, .. } => *is_server_error,
            _ => false,
        }
    }

    /// How long the server wants to be left alone.
    pub(crate) fn retry_after(&self) -> Option<Duration> {
        match self {
            Self::Busy { wait, .. } => *wait,
            _ => None,
        }
    }
}

impl From<CalDavError> for FeedError {
    fn from(error: CalDavError) -> Self {
        match error {
            CalDavError::UnknownIssuer { host } => Self::UnknownIssuer { host },
            CalDavError::PlainHttp { host } => Self::PlainHttp { host },
            CalDavError::LoginNeeded { host } => Self::LoginNeeded { host },
            CalDavError::PasswordRefused { host, .. } | CalDavError::UnknownScheme { host, .. } => {
                Self::LoginRefused { host }
            }
            CalDavError::Busy { host, wait, .. } => Self::Busy { host, wait },
            CalDavError::WebPage { host } => Self::WebPage { host },
            other => Self::Transport(other),
        }
    }
}

/// Returns `None` if the feed is still the one that `known` describes.
/// Redirects may lead to other sites, but the login and `ca_file` are only for the feed's own.
pub(crate) fn fetch_feed(
    feed: &FeedUrl,
    known: &Validators,
    ca_file: Option<PathBuf>,
    timeout: Duration,
    deadline: Option<Instant>,
) -> Result<Option<FeedDownload>, FeedError> {
    let own_options = Options { auth_scheme: None, ca_file, allow_http: false, timeout };
    let other_options = Options { ca_file: None, ..own_options.clone() };
    let mut url = feed.url.clone();
    for _ in 0..MAX_REDIRECTS {
        let mut client = if url.is_same_site(&feed.url) {
            Client::new(&url, feed.login.clone(), &own_options)?
        } else {
            Client::new(&url, Login::Anonymous, &other_options)?
        };
        client.set_deadline(deadline);
        let reply = client.send_without_redirects(&request(&url, known))?;
        let Some(target) = redirect(&reply)? else { return download(reply, known) };
        if !is_safe_redirect(&url, &target) {
            return Err(FeedError::UnsafeRedirect { host: url.authority(), site: target.site() });
        }
        url = target;
    }
    Err(CalDavError::BadRedirect { host: feed.host() }.into())
}

fn request(url: &Url, known: &Validators) -> Request {
    let mut request = Request::new(HttpMethod::Get, url).header("Accept", "text/calendar, */*;q=0.5");
    if let Some(etag) = &known.etag {
        request = request.header("If-None-Match", etag);
    }
    if let Some(date) = &known.last_modified {
        request = request.header("If-Modified-Since", date);
    }
    request
}

/// A link for subscribing often leads on to a `webcal` address.
fn redirect(reply: &Reply) -> Result<Option<Url>, CalDavError> {
    reply.redirect().or_else(|error| match reply.header("Location").map(FeedUrl::parse) {
        Some(Ok(target)) => Ok(Some(target.url)),
        _ => Err(error),
    })
}

/// A feed may neither drop TLS nor send us to a service on this machine.
fn is_safe_redirect(from: &Url, to: &Url) -> bool {
    (to.is_https() || !from.is_https()) && (from.is_loopback() || !to.is_loopback())
}

fn download(reply: Reply, known: &Validators) -> Result<Option<FeedDownload>, FeedError> {
    let (host, status) = (reply.url.authority(), status_text(reply.status()));
    match reply.status() {
        304 if *known != Validators::default() => Ok(None),
        200 | 203 if reply.is_web_page() => Err(FeedError::WebPage { host }),
        200 | 203 => {
            let header = |name| reply.header(name).map(str::to_owned);
            let validators = Validators { etag: header("ETag"), last_modified: header("Last-Modified") };
            let charset = reply.header("Content-Type").and_then(charset_label);
            Ok(Some(FeedDownload { bytes: reply.into_body(), charset, validators }))
        }
        403 | 404 | 410 => Err(FeedError::NoSuchFeed { host, status }),
        code => Err(FeedError::Failed { host, status, is_server_error: code >= 500 }),
    }
}

/// With the standard's reason, not the server's.
fn status_text(status: u16) -> String {
    match StatusCode::from_u16(status).ok().and_then(|status| status.canonical_reason()) {
        Some(reason) => format!("{status} {reason}"),
        None => status.to_string(),
    }
}

fn charset_label(content_type: &str) -> Option<String> {
    let mut parameters = content_type.split(';').filter_map(|parameter| parameter.split_once('='));
    let (_, label) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))?;
    Some(label.trim().trim_matches('"').to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redirect_keeps_tls_and_stays_off_this_machine() {
        for (from, to, expected) in [
            ("https://example.org", "https://cdn.example.net", true),
            ("http://example.org", "https://example.org", true),
            ("http://127.0.0.1:1", "http://127.0.0.1:2", true),
            ("https://example.org", "http://example.org", false),
            ("http://example.org", "http://localhost", false),
        ] {
            let is_safe = is_safe_redirect(&Url::parse(from).unwrap(), &Url::parse(to).unwrap());
            assert_eq!(is_safe, expected, "{from} to {to}");
        }
    }
}
