//! A [`Diff`]: the difference between two versions of a calendar's files, in a form that can be stored, and
//! applied to files that have been edited since. `undo` applies it, and `relocate` finds the places.
//!
//! A hunk holds whole declarations. One line of a block, such as `done: true`, might be found in another entry.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::line_table::{LineTable, is_between_declarations};
use super::lines::{line_start, next_line_start, previous_line_start};
use super::replacement::{Replacement, UnchangedRun, apply_all};
use crate::diagnostic::{Digest, FileName, Source, Span};

/// How many lines on each side are kept with a hunk that only adds or only removes. It may have to be placed by them.
const CONTEXT_LINES: usize = 6;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Diff {
    pub(super) files: Vec<FileDiff>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct FileDiff {
    #[serde(with = "stored_file_name")]
    pub(super) file: FileName,
    /// The digest of the whole text that it was made for, or `None` if it creates the file.
    pub(super) old_digest: Option<Digest>,
    /// The same for the text that results. `None` if it deletes the file.
    pub(super) new_digest: Option<Digest>,
    /// Ascending, and not overlapping.
    pub(super) hunks: Vec<Hunk>,
}

/// Whole lines and what replaces them.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Hunk {
    /// Where `old_lines` start in the old text.
    pub(super) offset: usize,
    pub(super) old_lines: String,
    pub(super) new_lines: String,
    /// How often the old text has each. That tells the hunk's own lines from twins that were there anyway.
    pub(super) old_copies: usize,
    pub(super) new_copies: usize,
    /// The lines around it in the old text.
    pub(super) above: String,
    pub(super) below: String,
}

impl FileDiff {
    /// `None` stands for a file that does not exist. The runs are what the texts share, in ascending order.
    pub(super) fn new(
        file: FileName,
        old_text: Option<&str>,
        new_text: Option<&str>,
        runs: impl Iterator<Item = UnchangedRun>,
    ) -> Self {
        let (old, new) = (old_text.unwrap_or_default(), new_text.unwrap_or_default());
        let table = LineTable::new(old);
        let ends = UnchangedRun { old: old.len(), new: new.len(), length: 0 };
        let mut hunks = Vec::new();
        let (mut old_start, mut new_start) = (0, 0);
        for run in runs.filter_map(|run| whole_declarations_of(run, old, new)).chain([ends]) {
            let new_lines = &new[new_start..run.new];
            if old[old_start..run.old] != *new_lines {
                hunks.push(Hunk::new(&table, old_start..run.old, new_lines));
            }
            (old_start, new_start) = (run.old + run.length, run.new + run.length);
        }
        Self { file, old_digest: old_text.map(Digest::of), new_digest: new_text.map(Digest::of), hunks }
    }

    /// The spans must not overlap. The file stays, even if nothing is left of it.
    pub(super) fn removing(source: &Source, mut spans: Vec<Span>) -> Self {
        spans.sort();
        let (text, table) = (source.text(), LineTable::new(source.text()));
        let removals: Vec<_> = spans.iter().map(|&span| Replacement::new(span, "")).collect();
        Self {
            file: source.name.clone(),
            old_digest: Some(Digest::of(text)),
            new_digest: Some(Digest::of(&apply_all(text, &removals))),
            hunks: spans.iter().map(|span| Hunk::new(&table, span.range(), "")).collect(),
        }
    }

    /// The replacements for the very text that it was made for. `None` if a stored hunk does not fit after all.
    pub(super) fn in_place(&self, text: &str) -> Option<Vec<Replacement>> {
        let in_place = |hunk: &Hunk| {
            let fits = text.get(hunk.offset..)?.starts_with(&hunk.old_lines);
            let span = Span::new(hunk.offset, hunk.offset + hunk.old_lines.len());
            fits.then(|| Replacement::new(span, &hunk.new_lines))
        };
        self.hunks.iter().map(in_place).collect()
    }
}

impl Hunk {
    fn new(old: &LineTable<'_>, range: Range<usize>, new_lines: &str) -> Self {
        let old_lines = &old.text[range.clone()];
        let context = if old_lines.is_empty() || new_lines.is_empty() { CONTEXT_LINES } else { 1 };
        let (first, end) = (old.number_at(range.start), old.number_at(range.end));
        Self {
            offset: range.start,
            old_lines: old_lines.to_owned(),
            new_lines: new_lines.to_owned(),
            old_copies: old.find(old_lines).len(),
            new_copies: old.find(new_lines).len(),
            above: old.span(first.saturating_sub(context)..first).text(old.text).to_owned(),
            below: old.span(end..end + context).text(old.text).to_owned(),
        }
    }
}

/// Shortens the run until it starts and ends between declarations in both texts. `None` if nothing is left.
fn whole_declarations_of(run: UnchangedRun, old: &str, new: &str) -> Option<UnchangedRun> {
    let is_boundary = |distance: usize| {
        is_between_declarations(old, run.old + distance) && is_between_declarations(new, run.new + distance)
    };
    let shared = &old[run.old..run.old + run.length];
    let (mut start, mut end) = (0, shared.len());
    while start < end && !is_boundary(start) {
        start = next_line_start(shared, start);
    }
    while start < end && !is_boundary(end) {
        end = match line_start(shared, end) {
            line if line < end => line,
            _ => previous_line_start(shared, end).unwrap_or(0),
        };
    }
    (start < end).then(|| UnchangedRun { old: run.old + start, new: run.new + start, length: end - start })
}

mod stored_file_name {
    use std::path::Path;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::diagnostic::FileName;

    pub(super) fn serialize<S: Serializer>(name: &FileName, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(name.as_str())
    }

    /// A path is refused, since it would lead out of the calendar's folder.
    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<FileName, D::Error> {
        let text = String::deserialize(deserializer)?;
        let name = FileName::of(Path::new(&text));
        if name.as_str() == text {
            Ok(name)
        } else {
            Err(D::Error::custom("a path in place of a file's name"))
        }
    }
}
