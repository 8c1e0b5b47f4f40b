//! Telling one version of a resource from another, where a plain ETag will not do. Enter at [`is_same_version`].

use super::Collection;
use super::multistatus::Properties;
use crate::sync::ETag;

/// No ETag has a space in it (RFC 9110, 8.8.3), so what follows this is ours.
const DATE_MARK: &str = " modified ";

impl Collection {
    /// What to ask for, to have a [`Collection::version_in`] the answer.
    pub(super) fn version_properties(&self) -> &'static str {
        if self.is_sogo { "<d:getetag/><d:getlastmodified/>" } else { "<d:getetag/>" }
    }

    /// SOGo counts a resource's versions from zero again when it is deleted and made anew, so it gets a date too.
    pub(super) fn version_in(&self, properties: Properties) -> Option<ETag> {
        let etag = properties.etag?;
        match properties.last_modified {
            Some(date) if self.is_sogo => Some(ETag(format!("{etag}{DATE_MARK}{date}"))),
            _ => Some(ETag(etag)),
        }
    }
}

/// As the server knows it, for `If-Match`.
pub(super) fn undated(etag: &str) -> &str {
    etag.split_once(DATE_MARK).map_or(etag, |(etag, _)| etag)
}

/// Whether two ETags name one version, though a proxy has weakened or marked one, or a server has not quoted it.
pub(super) fn is_same_version(a: &str, b: &str) -> bool {
    if a.contains(DATE_MARK) && b.contains(DATE_MARK) {
        return a == b;
    }
    let [a, b] =
        [a, b].map(|etag| undated(etag).trim_start_matches("W/").trim_matches('"').trim_end_matches("-gzip"));
    a == b
}
