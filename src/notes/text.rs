//! An entry's description as a person reads it. Enter at [`Notes::of`].

use rustc_hash::FxHashSet;

use super::html::{LineBreaks, to_text};
use super::markup::{is_document, is_html};
use super::{LabelledLink, property_text, url_ranges};
use crate::calendar::Entry;

/// Outlook's second copy of the description, in HTML.
const ALTERNATIVE: &str = "x-alt-desc";
/// HTML may hold pictures, so much more of it is read than is shown.
const MAX_HTML_BYTES: usize = 1_000_000;
const MAX_TEXT_BYTES: usize = 100_000;
const MIN_RULER_LENGTH: usize = 16;
/// Google says this between its rulers, to those who edit the event there.
const GOOGLES_PLEA: &str = "Please do not edit this section";

#[derive(Debug, Default)]
pub(crate) struct Notes {
    /// Plain text, without rulers, and with at most one blank line in a row.
    pub(crate) lines: Vec<String>,
    /// Whether the description is too long to be shown whole.
    pub(crate) is_cut: bool,
    /// The links that HTML had.
    pub(super) anchors: Vec<LabelledLink>,
}

impl Notes {
    /// The copy in HTML is preferred only while it says all that the description does, because an edit leaves it
    /// behind.
    pub(crate) fn of(entry: &Entry) -> Self {
        let mut notes = Self::of_description(entry.details().description.as_deref().unwrap_or_default());
        let Some(html) = alternative_of(entry) else { return notes };
        let alternative = Self::of_html(html, LineBreaks::AreSpaces);
        if notes.words().is_subset(&alternative.words()) && !alternative.lines.is_empty() {
            return alternative;
        }
        notes.anchors.extend(alternative.anchors);
        notes
    }

    pub(super) fn of_description(text: &str) -> Self {
        if is_document(text) {
            Self::of_html(text, LineBreaks::AreSpaces)
        } else if is_html(start_of(text, MAX_HTML_BYTES)) {
            Self::of_html(text, LineBreaks::AreKept)
        } else {
            Self::of_plain(text)
        }
    }

    fn of_html(html: &str, line_breaks: LineBreaks) -> Self {
        let (text, anchors) = to_text(start_of(html, MAX_HTML_BYTES), line_breaks, MAX_TEXT_BYTES);
        let Self { lines, is_cut, .. } = Self::of_plain(&text);
        Self { lines, is_cut: is_cut || html.len() > MAX_HTML_BYTES, anchors }
    }

    fn of_plain(text: &str) -> Self {
        let mut lines: Vec<String> = Vec::new();
        for line in start_of(text, MAX_TEXT_BYTES).lines().map(str::trim_end) {
            if !line.is_empty() && !is_decoration(line.trim_start()) {
                lines.push(line.to_owned());
            } else if lines.last().is_some_and(|last| !last.is_empty()) {
                lines.push(String::new());
            }
        }
        lines.pop_if(|last| last.is_empty());
        Self { lines, is_cut: text.len() > MAX_TEXT_BYTES, anchors: Vec::new() }
    }

    /// The words outside URLs, which the two copies of a description spell differently.
    fn words(&self) -> FxHashSet<&str> {
        let mut stretches = Vec::new();
        for line in &self.lines {
            let mut start = 0;
            for url in url_ranges(line) {
                stretches.push(&line[start..url.start]);
                start = url.end;
            }
            stretches.push(&line[start..]);
        }
        let words = stretches.into_iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
        words.filter(|word| !word.is_empty()).collect()
    }
}

pub(super) fn alternative_of(entry: &Entry) -> Option<&str> {
    entry.details().unchecked_fields.get(ALTERNATIVE)?.items().find_map(property_text)
}

fn start_of(text: &str, max_bytes: usize) -> &str {
    &text[..text.floor_char_boundary(max_bytes)]
}

/// Whether the line is a ruler of Teams or Google. A row of dashes is somebody's own, and stays.
fn is_decoration(line: &str) -> bool {
    let is_made_of = |characters: &str| line.chars().all(|c| characters.contains(c));
    (line.len() >= MIN_RULER_LENGTH && (is_made_of("_") || is_made_of(".")))
        || (line.starts_with("-::~") && is_made_of("-:~"))
        || line.starts_with(GOOGLES_PLEA)
}
