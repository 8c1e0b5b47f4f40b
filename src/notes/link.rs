//! A URL that is safe to hand to a browser. Enter at [`Link::parse`].

use std::fmt;
use std::ops::Range;

use linkify::{LinkFinder, LinkKind};
use percent_encoding::percent_decode_str;

use super::services::{is_meeting_page, is_within};
use crate::diagnostic::printable;

const WEB_SCHEMES: [&str; 2] = ["https", "http"];
/// These start a meeting's own program.
const MEETING_SCHEMES: [&str; 5] = ["zoommtg", "zoomus", "msteams", "jitsi-meet", "facetime"];
/// Those that CONFERENCE is made for (RFC 7986, 5.11), and mail.
const CONTACT_SCHEMES: [&str; 5] = ["tel", "sip", "sips", "xmpp", "mailto"];
const MAX_BYTES: usize = 8000;
const MAX_WRAPPERS: usize = 4;

/// It starts with a web, mail or meeting scheme in lower case, so no program takes it for an option or a file.
/// It has no space, double quote or control character.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link(String);

impl Link {
    /// Takes Google's redirection off any link. Outlook's also checks the page, so it comes off only a meeting's.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let written = Self::as_written(text)?;
        let mut layers = std::iter::successors(Some(written.clone()), Self::wrapped).take(1 + MAX_WRAPPERS);
        layers.find(Self::is_meeting).or_else(|| written.wrapped_by_google()).or(Some(written))
    }

    fn as_written(text: &str) -> Option<Self> {
        let text = text.trim();
        if text.len() > MAX_BYTES || printable(text) != text {
            return None;
        }
        let (scheme, rest) = text.split_once(':')?;
        let mut url = scheme.to_ascii_lowercase() + ":";
        for c in rest.chars() {
            match c {
                // Browsers disagree about these. Some read a backslash as the end of the host.
                ' ' | '"' | '<' | '>' | '\\' | '`' => url += &format!("%{:02X}", u32::from(c)),
                _ => url.push(c),
            }
        }
        let link = Self(url);
        let is_allowed = match link.scheme() {
            scheme if WEB_SCHEMES.contains(&scheme) => link.host().is_some(),
            // Some mail programs would attach the local file that such a link names.
            "mailto" if link.parameters().any(|(name, _)| name.starts_with("attach")) => false,
            scheme => MEETING_SCHEMES.contains(&scheme) || CONTACT_SCHEMES.contains(&scheme),
        };
        (is_allowed && !rest.is_empty()).then_some(link)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn scheme(&self) -> &str {
        self.0.split_once(':').map_or("", |(scheme, _)| scheme)
    }

    /// What stands between `://` and the path, and all that follows it.
    fn authority_and_rest(&self) -> Option<(&str, &str)> {
        let rest = self.0.split_once(':')?.1.strip_prefix("//")?;
        Some(rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len())))
    }

    /// In lower case and without its port. There is none after a user's name, which only serves to disguise
    /// it, as in `https://zoom.us@example.org/`.
    fn host(&self) -> Option<String> {
        let host_and_port = self.authority_and_rest()?.0;
        let host = match host_and_port.rsplit_once(':') {
            Some((host, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => host,
            _ => host_and_port,
        };
        (!host.is_empty() && !host.contains('@')).then(|| host.trim_end_matches('.').to_lowercase())
    }

    fn path(&self) -> &str {
        self.authority_and_rest().and_then(|(_, rest)| rest.split(['?', '#']).next()).unwrap_or_default()
    }

    /// The query's names, decoded and in lower case, with their values as written.
    fn parameters(&self) -> impl Iterator<Item = (String, &str)> {
        let before_fragment = self.0.split('#').next().unwrap_or_default();
        let query = before_fragment.split_once('?').map_or("", |(_, query)| query);
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        pairs.map(|(name, value)| (percent_decode_str(name).decode_utf8_lossy().to_lowercase(), value))
    }

    /// Where it leads, in a word: its host, or else all of it.
    pub(crate) fn destination(&self) -> String {
        self.host().unwrap_or_else(|| self.0.clone())
    }

    /// Whether it joins a call at a service that is known.
    pub(super) fn is_meeting(&self) -> bool {
        MEETING_SCHEMES.contains(&self.scheme())
            || (WEB_SCHEMES.contains(&self.scheme())
                && self.host().is_some_and(|host| is_meeting_page(&host, self.path())))
    }

    fn wrapped(&self) -> Option<Self> {
        self.wrapped_by_google().or_else(|| self.wrapped_by_outlook())
    }

    fn wrapped_by_google(&self) -> Option<Self> {
        let is_wrapper = self.path() == "/url" && is_within(&self.host()?, "google.com");
        if is_wrapper { self.link_in_parameter("q").or_else(|| self.link_in_parameter("url")) } else { None }
    }

    fn wrapped_by_outlook(&self) -> Option<Self> {
        let host = self.host()?;
        let domains = ["safelinks.protection.outlook.com", "safelinks.protection.office365.us"];
        if domains.iter().any(|domain| is_within(&host, domain)) {
            self.link_in_parameter("url")
        } else {
            None
        }
    }

    fn link_in_parameter(&self, wanted: &str) -> Option<Self> {
        let (_, value) = self.parameters().find(|(name, _)| name == wanted)?;
        Self::as_written(&percent_decode_str(value).decode_utf8().ok()?)
    }
}

impl fmt::Display for Link {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// Where the text has URLs with `://`, of any scheme. Punctuation around them is left out.
pub(crate) fn url_ranges(text: &str) -> impl Iterator<Item = Range<usize>> {
    LinkFinder::new().kinds(&[LinkKind::Url]).links(text).map(|found| found.start()..found.end())
}

pub(super) fn links_in(text: &str) -> impl Iterator<Item = Link> {
    url_ranges(text).filter_map(|range| Link::parse(&text[range]))
}

/// Each `tel:` link. One that goes on after a space is left out, because a part of a number is a wrong number.
pub(super) fn numbers_in(text: &str) -> impl Iterator<Item = Link> {
    text.match_indices("tel:").filter_map(|(at, scheme)| {
        let rest = &text[at + scheme.len()..];
        let length =
            rest.find(|c: char| !c.is_ascii_digit() && !"+-.,;#*()".contains(c)).unwrap_or(rest.len());
        let (number, after) = rest.split_at(length);
        let goes_on = after.starts_with(|c: char| c.is_alphanumeric() || c == '%' || c == '/')
            || after.trim_start().starts_with(|c: char| c.is_ascii_digit() || "(-/".contains(c));
        let number = number.trim_end_matches(['.', ',', ';', ')']);
        let is_link =
            !text[..at].ends_with(char::is_alphanumeric) && number.contains(|c: char| c.is_ascii_digit());
        Link::parse(&format!("{scheme}{number}")).filter(|_| is_link && !goes_on)
    })
}

/// Each meeting's address that is written without its scheme, such as `zoom.us/j/5555`.
pub(super) fn bare_meetings_in(text: &str) -> impl Iterator<Item = Link> {
    let words = text.split_whitespace().filter(|word| word.contains('/') && !word.contains("://"));
    let addresses = words.map(|word| word.trim_matches(['(', ')', '<', '>', ',', ';', '.']));
    addresses.filter_map(|address| Link::parse(&format!("https://{address}"))).filter(Link::is_meeting)
}
