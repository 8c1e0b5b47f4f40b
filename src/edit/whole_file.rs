//! Giving a file a whole new text. Enter at [`Draft::replace_text`].

use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::draft::Draft;
use crate::diagnostic::{Source, Span};

/// After this long the comparison settles for larger replacements, which give the same text.
const COMPARISON_TIME: Duration = Duration::from_millis(200);

impl Draft<'_> {
    /// Replaces only the lines that differ, so that the change can be undone after others have been edited.
    pub(crate) fn replace_text(&mut self, source: &Source, new_text: &str) {
        for (span, text) in changed_lines(source.text(), new_text) {
            self.replace_unreported(source, span, &text);
        }
    }
}

/// The runs of lines in which the old text differs, in ascending order, each with what takes its place.
pub(crate) fn changed_lines(old_text: &str, new_text: &str) -> Vec<(Span, String)> {
    let old: Vec<&str> = old_text.split_inclusive('\n').collect();
    let new: Vec<&str> = new_text.split_inclusive('\n').collect();
    let deadline = Some(Instant::now() + COMPARISON_TIME);
    let (mut start, mut new_line) = (0, 0);
    let mut old_lines = old.iter();
    let mut replacements = Vec::new();
    for operation in capture_diff_slices_deadline(Algorithm::Patience, &old, &new, deadline) {
        let (tag, old_range, new_range) = operation.as_tag_tuple();
        let length: usize = old_lines.by_ref().take(old_range.len()).map(|line| line.len()).sum();
        if tag != DiffTag::Equal {
            let text = new[new_line..new_line + new_range.len()].concat();
            replacements.push((Span::new(start, start + length), text));
        }
        start += length;
        new_line += new_range.len();
    }
    replacements
}
