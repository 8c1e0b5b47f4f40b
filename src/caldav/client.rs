//! Requests to one site, with its login, its redirects and its pleas to wait. Enter at [`Client::send`].

use std::time::{Duration, Instant};

use ureq::http;

use super::auth::Authenticator;
use super::multistatus::{NAMESPACES, Row};
use super::reply::Reply;
use super::transport::Transport;
use super::{AuthScheme, CalDavError, Login, Options, Url};

pub(super) const MAX_REDIRECTS: usize = 8;
/// A longer `Retry-After` ends the run.
const MAX_WAIT: Duration = Duration::from_secs(5);
const MAX_WAITS: usize = 2;
/// For a 429 that does not say how long to stay away.
const USUAL_BACKOFF: Duration = Duration::from_secs(60);
const MAX_BACKOFF: Duration = Duration::from_secs(24 * 3600);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HttpMethod {
    Options,
    Propfind,
    Report,
    Get,
    Put,
    Delete,
    Mkcalendar,
}

impl HttpMethod {
    fn name(self) -> &'static str {
        match self {
            Self::Options => "OPTIONS",
            Self::Propfind => "PROPFIND",
            Self::Report => "REPORT",
            Self::Get => "GET",
            Self::Put => "PUT",
            Self::Delete => "DELETE",
            Self::Mkcalendar => "MKCALENDAR",
        }
    }

    fn only_reads(self) -> bool {
        matches!(self, Self::Options | Self::Propfind | Self::Report | Self::Get)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Depth {
    Itself,
    Members,
}

pub(super) struct Request {
    method: HttpMethod,
    url: Url,
    headers: Vec<(&'static str, String)>,
    body: String,
}

impl Request {
    pub(super) fn new(method: HttpMethod, url: &Url) -> Self {
        Self { method, url: url.clone(), headers: Vec::new(), body: String::new() }
    }

    /// `properties` are empty elements, with the prefixes of [`NAMESPACES`].
    pub(super) fn propfind(url: &Url, depth: Depth, properties: &str) -> Self {
        Self::new(HttpMethod::Propfind, url)
            .depth(depth)
            .xml("d:propfind", &format!("<d:prop>{properties}</d:prop>"))
    }

    pub(super) fn header(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.to_owned()));
        self
    }

    pub(super) fn depth(self, depth: Depth) -> Self {
        match depth {
            Depth::Itself => self.header("Depth", "0"),
            Depth::Members => self.header("Depth", "1"),
        }
    }

    pub(super) fn xml(self, root: &str, content: &str) -> Self {
        let body =
            format!(r#"<?xml version="1.0" encoding="utf-8"?><{root} {NAMESPACES}>{content}</{root}>"#);
        Self { body, ..self.header("Content-Type", "application/xml; charset=utf-8") }
    }

    pub(super) fn icalendar(self, text: &str) -> Self {
        Self { body: text.to_owned(), ..self.header("Content-Type", "text/calendar; charset=utf-8") }
    }

    /// A request about one resource must not end up at another, such as a DELETE at the whole calendar.
    fn may_move_to(&self, target: &Url) -> bool {
        matches!(self.method, HttpMethod::Options | HttpMethod::Propfind | HttpMethod::Report)
            || target.name() == self.url.name()
    }
}

pub(super) struct Client {
    site: Url,
    transport: Transport,
    authenticator: Authenticator,
    /// Whether a connection may be left from an earlier request.
    has_connected: bool,
    keeps_alive: bool,
    retry_after: Option<Duration>,
}

impl Client {
    pub(super) fn new(site: &Url, login: Login, options: &Options) -> Result<Self, CalDavError> {
        if !site.is_private() && !options.allow_http && !matches!(login, Login::Anonymous) {
            return Err(CalDavError::PlainHttp { host: site.authority() });
        }
        Ok(Self {
            site: site.clone(),
            transport: Transport::new(site, options)?,
            authenticator: Authenticator::new(login, options.auth_scheme),
            has_connected: false,
            keeps_alive: true,
            retry_after: None,
        })
    }

    pub(super) fn site(&self) -> &Url {
        &self.site
    }

    pub(super) fn auth_scheme(&self) -> Option<AuthScheme> {
        self.authenticator.scheme()
    }

    pub(super) fn retry_after(&self) -> Option<Duration> {
        self.retry_after
    }

    /// For a server that treats us as a guest instead of asking who we are. Returns whether to ask again.
    pub(super) fn volunteer_login(&mut self) -> bool {
        self.authenticator.volunteer()
    }

    pub(super) fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.transport.deadline = deadline;
    }

    pub(super) fn set_keep_alive(&mut self, keeps_alive: bool) {
        self.keeps_alive = keeps_alive;
    }

    /// Follows redirects within the site. Nothing at all is sent to another.
    pub(super) fn send(&mut self, mut request: Request) -> Result<Reply, CalDavError> {
        let mut is_permanent = true;
        for _ in 0..MAX_REDIRECTS {
            if !request.url.is_same_site(&self.site) {
                let (host, target) = (self.site.authority(), Box::new(request.url));
                return Err(CalDavError::OtherSite { host, target, is_permanent });
            }
            let reply = self.send_without_redirects(&request)?;
            let Some(target) = reply.redirect()? else { return Ok(reply) };
            if target.is_same_site(&self.site) && !request.may_move_to(&target) {
                break;
            }
            is_permanent = matches!(reply.status(), 301 | 308);
            request.url = target;
        }
        Err(CalDavError::BadRedirect { host: self.site.authority() })
    }

    /// The rows of the answer to a PROPFIND or REPORT.
    pub(super) fn query(&mut self, request: Request) -> Result<Vec<Row>, CalDavError> {
        self.send(request)?.rows()
    }

    /// Answers one challenge, and sits out short waits (RFC 9110, 10.2.3).
    pub(super) fn send_without_redirects(&mut self, request: &Request) -> Result<Reply, CalDavError> {
        self.retry_after = None;
        let mut has_answered = false;
        let mut waits = 0;
        loop {
            let reply = self.exchange(request)?;
            match (reply.status(), reply.retry_after()) {
                (401, _) if has_answered => return Err(self.authenticator.refusal(&request.url)),
                (401, _) => {
                    self.authenticator.answer(&reply.challenges(), &request.url)?;
                    has_answered = true;
                }
                (429 | 503, Some(wait)) if wait <= MAX_WAIT && waits < MAX_WAITS => {
                    std::thread::sleep(wait);
                    waits += 1;
                }
                (status @ (429 | 502..=504), wait) => {
                    let wait = wait.or((status == 429).then_some(USUAL_BACKOFF));
                    self.retry_after = wait.map(|wait| wait.min(MAX_BACKOFF));
                    let host = self.site.authority();
                    return Err(CalDavError::Busy { host, reply: reply.summary(), wait: self.retry_after });
                }
                // Network Authentication Required (RFC 6585, 6).
                (511, _) => return Err(CalDavError::WebPage { host: self.site.authority() }),
                _ => return Ok(reply),
            }
        }
    }

    /// A server may close an idle connection just as it is used again. Only a read is safe to repeat then.
    fn exchange(&mut self, request: &Request) -> Result<Reply, CalDavError> {
        let may_repeat = self.has_connected && request.method.only_reads();
        self.has_connected = true;
        match self.exchange_once(request) {
            Err(CalDavError::Truncated { .. }) if may_repeat => self.exchange_once(request),
            outcome => outcome,
        }
    }

    fn exchange_once(&mut self, request: &Request) -> Result<Reply, CalDavError> {
        let Request { method, url, headers, body } = request;
        let mut builder = http::Request::builder().method(method.name()).uri(url.to_string());
        for (name, value) in headers {
            builder = builder.header(*name, value);
        }
        if !self.keeps_alive {
            builder = builder.header("Connection", "close");
        }
        if let Some(authorization) = self.authenticator.header(method.name(), url, body) {
            builder = builder.header("Authorization", authorization);
        }
        let outgoing = builder.body(body.as_str()).map_err(|_| CalDavError::Malformed {
            host: url.authority(),
            reason: "an address, ETag or token has characters that HTTP cannot carry".to_owned(),
        })?;
        let mut response = self.transport.exchange(outgoing)?;
        if response.status().as_u16() >= 400 {
            response =
                response.map(|body| self.authenticator.redact(&String::from_utf8_lossy(&body)).into_bytes());
        }
        Ok(Reply::new(url.clone(), response))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::caldav::Secret;

    #[test]
    fn a_login_needs_tls_or_loopback_or_permission() {
        let is_allowed = |url: &str, allow_http| {
            let options =
                Options { auth_scheme: None, ca_file: None, allow_http, timeout: Options::USUAL_TIMEOUT };
            Client::new(&Url::parse(url).unwrap(), Login::Token(Secret::new("t")), &options).is_ok()
        };
        assert!(!is_allowed("http://example.org/", false));
        assert!(is_allowed("http://example.org/", true));
        assert!(is_allowed("https://example.org/", false));
        assert!(is_allowed("http://127.0.0.1/", false));
    }
}
