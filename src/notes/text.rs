//! An entry's description as a person reads it. Enter at [`Notes::of`].

use super::html::{LineBreaks, STRUCK_OUT, to_text};
use super::markup::{is_document, is_html, space_out_addresses};
use super::{LabelledLink, Link, property_text, url_ranges};
use crate::calendar::Entry;

/// Outlook's second copy of the description, in HTML.
pub(crate) const ALTERNATIVE: &str = "x-alt-desc";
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
    /// The copy in HTML is used only while it has the description's words and links, in their order, because an
    /// edit leaves it behind.
    pub(crate) fn of(entry: &Entry) -> Self {
        let notes = Self::of_description(entry.details().description.as_deref().unwrap_or_default());
        match Self::of_alternative(entry) {
            Some(alternative) if alternative.words() == notes.words() => alternative,
            _ => notes,
        }
    }

    /// Outlook's copy, whether or not it is up to date.
    pub(crate) fn of_alternative(entry: &Entry) -> Option<Self> {
        let html = entry.details().unchecked_fields.get(ALTERNATIVE)?.items().find_map(property_text)?;
        Some(Self::of_html(html, LineBreaks::AreSpaces))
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
        let mut read = start_of(html, MAX_HTML_BYTES);
        if read.len() < html.len() {
            // Half a tag would be shown as text.
            read = read.rfind('<').filter(|&at| !read[at..].contains('>')).map_or(read, |at| &read[..at]);
        }
        let (text, anchors) = to_text(read, line_breaks, MAX_TEXT_BYTES);
        let Self { lines, is_cut, .. } = Self::of_plain(&text);
        Self { lines, is_cut: is_cut || html.len() > MAX_HTML_BYTES, anchors }
    }

    fn of_plain(text: &str) -> Self {
        let mut lines: Vec<String> = Vec::new();
        for line in start_of(text, MAX_TEXT_BYTES).lines().map(str::trim_end) {
            if !line.is_empty() && !is_decoration(line.trim_start()) {
                lines.push(space_out_addresses(line));
            } else if lines.last().is_some_and(|last| !last.is_empty()) {
                lines.push(String::new());
            }
        }
        lines.pop_if(|last| last.is_empty());
        Self { lines, is_cut: text.len() > MAX_TEXT_BYTES, anchors: Vec::new() }
    }

    /// Its words and links, without the bullets and marks that only one copy of a description has.
    fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        for line in &self.lines {
            let line = line.trim_start().trim_start_matches(['•', '*', '·']).replace(STRUCK_OUT, "");
            let line = line.strip_prefix("- ").unwrap_or(&line);
            let mut start = 0;
            for url in url_ranges(line) {
                words.extend(words_in(&line[start..url.start]));
                start = url.end;
                words.push(
                    Link::parse(&line[url.clone()]).map_or(line[url].to_owned(), |link| link.to_string()),
                );
            }
            words.extend(words_in(&line[start..]));
        }
        words
    }
}

fn words_in(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|c: char| c.is_whitespace() || c == '|');
    // A bracket around a link is no word, but the sign in `a < b` is.
    let is_bracket =
        move |word: &str| (word == "<" && text.ends_with('<')) || (word == ">" && text.starts_with('>'));
    words.map(|word| word.replace([']', '^'], "")).filter(move |word| !word.is_empty() && !is_bracket(word))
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
