//! A server's answer, and what it means when it is not the one that was hoped for. Enter at [`Reply`].

use std::time::{Duration, SystemTime};

use ureq::http::Response;

use super::multistatus::{self, Row};
use super::{CalDavError, Url};
use crate::diagnostic::{excerpt, printable};

pub(super) struct Reply {
    /// Where it came from, after any redirects.
    pub(super) url: Url,
    response: Response<Vec<u8>>,
}

impl Reply {
    pub(super) fn new(url: Url, response: Response<Vec<u8>>) -> Self {
        Self { url, response }
    }

    pub(super) fn status(&self) -> u16 {
        self.response.status().as_u16()
    }

    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers(name).next()
    }

    pub(super) fn headers(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let values = self.response.headers().get_all(name).into_iter();
        values.filter_map(|value| str::from_utf8(value.as_bytes()).ok()).map(str::trim)
    }

    /// `None` if it is not UTF-8.
    pub(super) fn text(&self) -> Option<&str> {
        let text = str::from_utf8(self.response.body()).ok()?;
        Some(text.trim_start_matches('\u{feff}').trim_start())
    }

    pub(super) fn into_body(self) -> Vec<u8> {
        self.response.into_body()
    }

    pub(super) fn challenges(&self) -> Vec<&str> {
        self.headers("WWW-Authenticate").collect()
    }

    /// The server's clock, or else ours.
    pub(super) fn date(&self) -> SystemTime {
        self.header("Date")
            .and_then(|date| httpdate::parse_http_date(date).ok())
            .unwrap_or_else(SystemTime::now)
    }

    pub(super) fn retry_after(&self) -> Option<Duration> {
        let value = self.header("Retry-After")?;
        match value.parse() {
            Ok(seconds) => Some(Duration::from_secs(seconds)),
            Err(_) => {
                Some(httpdate::parse_http_date(value).ok()?.duration_since(self.date()).unwrap_or_default())
            }
        }
    }

    pub(super) fn redirect(&self) -> Result<Option<Url>, CalDavError> {
        if !matches!(self.status(), 301..=303 | 307 | 308) {
            return Ok(None);
        }
        match self.header("Location").map(|location| self.url.join(location)) {
            Some(Ok(target)) => Ok(Some(target)),
            _ => Err(CalDavError::BadRedirect { host: self.url.authority() }),
        }
    }

    /// It goes by the body, because PHP labels whatever it sends as HTML unless it is told otherwise.
    pub(super) fn is_web_page(&self) -> bool {
        const SNIFFED_BYTES: usize = 1024;
        let body = self.response.body();
        let start = String::from_utf8_lossy(&body[..body.len().min(SNIFFED_BYTES)]).to_ascii_lowercase();
        if start.contains("multistatus") || start.contains("begin:vcalendar") {
            return false;
        }
        let is_labelled = self.header("Content-Type").is_some_and(|kind| kind.contains("html"));
        let is_markup = start.contains('<') && !start.contains("<?xml");
        start.contains("<html") || start.contains("<!doctype html") || (is_labelled && is_markup)
    }

    /// The rows of a 207 (RFC 4918, 13). Any other answer is an error.
    pub(super) fn rows(&self) -> Result<Vec<Row>, CalDavError> {
        if self.status() != 207 || self.is_web_page() {
            return Err(self.unexpected());
        }
        let malformed = |reason: String| CalDavError::Malformed { host: self.url.authority(), reason };
        let text = self.text().ok_or_else(|| malformed("it is not UTF-8".to_owned()))?;
        multistatus::parse(text, &self.url).map_err(|read_problem| malformed(read_problem.to_string()))
    }

    /// What this answer to a question about a calendar says is wrong.
    pub(super) fn unexpected(&self) -> CalDavError {
        let (host, reply) = (self.url.authority(), self.summary());
        let url = self.url.with_path(self.url.path()).to_string();
        match self.status() {
            200..=299 if self.is_web_page() => CalDavError::WebPage { host },
            403 => CalDavError::Forbidden { url, reply },
            404 | 410 => CalDavError::NoSuchCalendar { url },
            507 => CalDavError::PartialListing { host },
            500 | 502.. => CalDavError::ServerFailed { host, reply },
            _ => CalDavError::NotCalDav { url, reply },
        }
    }

    /// The name of the precondition that the request failed (RFC 4918, 16), such as `no-uid-conflict`.
    pub(super) fn precondition(&self) -> Option<String> {
        multistatus::complaint(self.text()?)?.precondition
    }

    /// The status with the server's reason, to quote in a message.
    pub(super) fn summary(&self) -> String {
        let mut parts = vec![self.response.status().to_string().replace(" <unknown status code>", "")];
        let text = self.text().unwrap_or_default();
        if let Some(complaint) = multistatus::complaint(text) {
            parts.extend(complaint.precondition);
            parts.extend(complaint.description);
        } else if self.status() >= 400 && !text.starts_with('<') && !self.is_web_page() {
            parts.extend(text.lines().next().map(|line| line.trim().to_owned()));
        }
        printable(&excerpt(&parts.join(": "))).into_owned()
    }
}
