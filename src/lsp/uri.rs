//! Between `file:` URIs (RFC 8089) and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` if the URI is not that of a file on this machine.
pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let (scheme, rest) = uri.0.split_once(':')?;
    let path = match rest.strip_prefix("//") {
        Some(host_and_path) => host_and_path.strip_prefix("localhost").unwrap_or(host_and_path),
        None => rest,
    };
    let is_local_file = scheme.eq_ignore_ascii_case("file") && path.starts_with('/');
    is_local_file.then(|| path_from_bytes(percent_decode_str(path).collect()))
}

pub(super) fn uri_of(path: &Path) -> Uri {
    Uri(format!("file://{}", percent_encode(&bytes_of_path(path), ESCAPED)))
}

#[cfg(unix)]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(unix)]
fn bytes_of_path(path: &Path) -> Vec<u8> {
    path.as_os_str().as_encoded_bytes().to_vec()
}

/// A URI has a slash before the drive letter.
#[cfg(not(unix))]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).trim_start_matches('/').into()
}

#[cfg(not(unix))]
fn bytes_of_path(path: &Path) -> Vec<u8> {
    format!("/{}", path.to_string_lossy().replace('\\', "/")).into_bytes()
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_local_file_is_read() {
        for uri in ["file:///a%20b/%C3%A9.cal", "file://localhost/a b/é.cal", "FILE:/a%20b/%c3%a9.cal"] {
            assert_eq!(path_of(&uri.into()), Some("/a b/é.cal".into()), "{uri}");
        }
        for uri in ["untitled:1", "file://elsewhere/a.cal", "a.cal"] {
            assert_eq!(path_of(&uri.into()), None, "{uri}");
        }
    }

    #[test]
    fn what_a_uri_reserves_is_escaped() {
        assert_eq!(uri_of(Path::new("/a #1/100%?é.cal")).0, "file:///a%20%231/100%25%3F%C3%A9.cal");
    }
}
