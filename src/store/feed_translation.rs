//! A feed in the Sundial language, which loads many times as fast as its iCalendar. Enter at
//! [`FeedTranslation::of`].

use std::path::Path;

use memchr::memmem;
use serde::{Deserialize, Serialize};

use super::ics_view::Omissions;
use crate::diagnostic::{Problem, counted};
use crate::interchange::{Batch, Charset, Document};
use crate::syntax::detect_utf16;

/// Every listing reads the remarks, so the rest are only counted.
const MAX_REMARKS: usize = 200;

#[derive(Debug, thiserror::Error)]
pub(crate) enum UnusableFeed {
    #[error("it ends before END:VCALENDAR, so entries may be missing")]
    CutShort,
    #[error("nothing in it can be read ({} left out)", counted(*.0, "item"))]
    NothingReadable(usize),
    /// Why `interchange` cannot read it.
    #[error("{0}")]
    Unreadable(String),
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct FeedTranslation {
    /// The feed's own. It may be empty.
    pub(super) title: String,
    #[serde(skip)]
    pub(super) text: String,
    /// See `Source::original_lines`.
    pub(super) original_lines: Vec<(usize, usize)>,
    /// Each with its line in the feed.
    pub(super) remarks: Vec<(usize, String)>,
    pub(super) omissions: Omissions,
}

impl FeedTranslation {
    /// Unlike a file that the user names, a feed must be complete, because it replaces the last copy.
    pub(super) fn of(bytes: &[u8], charset: Option<&str>, has_alarms: bool) -> Result<Self, UnusableFeed> {
        let (bytes, charset) = match detect_utf16(bytes) {
            Some(utf16) => (utf16.decode_with_bom_removal(bytes).0.as_bytes().to_vec(), None),
            None => (bytes.to_vec(), charset),
        };
        let document = Document {
            charset: charset.map_or(Charset::Unknown, |label| Charset::declared(label.as_bytes())),
            ..Document::new("feed", if has_alarms { bytes } else { without_alarms(&bytes) })
        };
        let mut batch = Batch::new(None);
        batch.read(&document, &mut || {}).map_err(|error| UnusableFeed::Unreadable(error.to_string()))?;
        if !is_complete(&document.bytes) {
            return Err(UnusableFeed::CutShort);
        }
        let (calendar, remarks) = batch.into_view(Path::new(""), None);

        let (skips, notes): (Vec<_>, Vec<_>) = remarks.iter().partition(|remark| remark.is_skip);
        // The user cannot correct a stranger's feed, so an error in it must not fail every command.
        let errors: Vec<_> = calendar.problems().into_iter().filter(Problem::is_error).collect();
        let omissions = Omissions { skipped: errors.len() + skips.len(), notes: notes.len() };
        if omissions.skipped > 0 && calendar.entries().next().is_none() {
            return Err(UnusableFeed::NothingReadable(omissions.skipped));
        }
        let errors =
            errors.iter().map(|error| (error.line(), format!("skipped: {}", error.diagnostic.message)));
        let remarks = skips.iter().chain(&notes).map(|remark| (remark.about.line, remark.message()));
        let source = calendar.sources().find(|source| source.path == document.path);
        Ok(Self {
            // Some servers give the address as the name.
            title: Some(calendar.header.title.to_string())
                .filter(|title| !title.contains("://"))
                .unwrap_or_default(),
            text: source.map(|source| source.text().to_owned()).unwrap_or_default(),
            original_lines: source.map(|source| source.original_lines.clone()).unwrap_or_default(),
            remarks: errors.chain(remarks).take(MAX_REMARKS).collect(),
            omissions,
        })
    }
}

/// Whether no component begins after the last END:VCALENDAR. Other text may follow, such as a cache's comment.
fn is_complete(bytes: &[u8]) -> bool {
    let upper_case = bytes.to_ascii_uppercase();
    let last = |line: &[u8]| {
        let mut starts = memmem::rfind_iter(&upper_case, line);
        starts.find(|&start| matches!(upper_case[..start].last(), Some(b'\n' | b'\r')))
    };
    last(b"END:VCALENDAR") > last(b"BEGIN:V")
}

/// Blanks each VALARM, so that the other lines keep their numbers.
fn without_alarms(bytes: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(bytes.len());
    let mut is_in_alarm = false;
    for line in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
        let starts_with =
            |word: &[u8]| line.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
        // An alarm may lack its END.
        let is_after_alarm = [&b"END:VEVENT"[..], b"END:VTODO", b"BEGIN:VEVENT"].into_iter().any(starts_with);
        is_in_alarm = starts_with(b"BEGIN:VALARM") || (is_in_alarm && !is_after_alarm);
        if is_in_alarm {
            kept.extend(line.iter().filter(|&&byte| byte == b'\n' || byte == b'\r'));
        } else {
            kept.extend_from_slice(line);
        }
        is_in_alarm &= !starts_with(b"END:VALARM");
    }
    kept
}
