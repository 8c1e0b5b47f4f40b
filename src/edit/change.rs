//! Replacements of byte ranges, which can be inverted and replayed on a text that has moved on.

use super::Refusal;
use super::lines::{line_start, newline, next_line};
use crate::diagnostic::{Digest, FileName, Span};

/// Edits of files, in the order in which they apply. A file may have several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    pub(super) edits: Vec<FileEdit>,
}

impl Change {
    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    pub(crate) fn inverse(&self) -> Self {
        Self { edits: self.edits.iter().rev().map(FileEdit::inverse).collect() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct FileEdit {
    pub(super) file: FileName,
    /// Fingerprints of the whole text. `None` is a file that does not exist.
    before: Option<Digest>,
    after: Option<Digest>,
    /// Ascending, and apart from each other.
    hunks: Vec<Hunk>,
}

/// Whole lines and what replaces them, with their neighbours to find them by.
#[derive(Clone, Debug)]
struct Hunk {
    at: usize,
    old: String,
    new: String,
    above: String,
    below: String,
}

impl FileEdit {
    /// The edit that makes the replacements, which must be in order and not overlap; and its result.
    pub(super) fn new(
        file: FileName,
        before: Option<&str>,
        replacements: &[(Span, String)],
    ) -> (Self, String) {
        let text = before.unwrap_or_default();
        let (mut hunks, mut rest) = (Vec::new(), replacements);
        while let Some((first, _)) = rest.first() {
            let at = line_start(text, first.start());
            let (mut new, mut copied, mut end) = (String::new(), at, at);
            while let Some(((span, replacement), later)) =
                rest.split_first().filter(|((span, _), _)| span.start() <= end.max(first.start()))
            {
                new.extend([&text[copied..span.start().max(copied)], replacement]);
                copied = span.end().max(copied);
                let is_at_line_start = (copied == at || text[..copied].ends_with('\n'))
                    && (new.is_empty() || new.ends_with('\n'));
                if copied >= end {
                    end = if is_at_line_start { copied } else { next_line(text, copied) };
                }
                rest = later;
            }
            new.push_str(&text[copied..end]);
            let above = at
                .checked_sub(1)
                .filter(|&end| text.as_bytes()[end] == b'\n')
                .map_or("", |end| &text[line_start(text, end)..at]);
            let (old, below) = (text[at..end].to_owned(), text[end..next_line(text, end)].to_owned());
            hunks.push(Hunk { at, old, new, above: above.to_owned(), below });
        }
        let result = splice(text, hunks.iter().map(|hunk| (hunk.at, hunk.old.len(), hunk.new.clone())));
        (Self { file, before: before.map(Digest::of), after: Some(Digest::of(&result)), hunks }, result)
    }

    fn inverse(&self) -> Self {
        let (mut added, mut removed) = (0, 0);
        let invert = |hunk: &Hunk| {
            let at = hunk.at + added - removed;
            (added, removed) = (added + hunk.new.len(), removed + hunk.old.len());
            Hunk { at, old: hunk.new.clone(), new: hunk.old.clone(), ..hunk.clone() }
        };
        Self {
            file: self.file.clone(),
            before: self.after,
            after: self.before,
            hunks: self.hunks.iter().map(invert).collect(),
        }
    }

    /// The replacements that make this edit in the current text, which may have been edited since.
    pub(super) fn replacements_in(&self, current: Option<&str>) -> Result<Vec<(Span, String)>, Refusal> {
        let text = current.unwrap_or_default();
        if current.map(Digest::of) == self.before {
            return Ok(self
                .hunks
                .iter()
                .map(|hunk| (Span::new(hunk.at, hunk.at + hunk.old.len()), hunk.new.clone()))
                .collect());
        }
        let conflict =
            || Refusal::Because(format!("{} has been changed there since, and is left as it is", self.file));
        let mut replacements: Vec<(Span, String)> =
            self.hunks.iter().map(|hunk| hunk.relocated(text)).collect::<Option<_>>().ok_or_else(conflict)?;
        replacements.sort_by_key(|(span, _)| *span);
        if replacements.windows(2).any(|pair| pair[0].0.end() > pair[1].0.start()) {
            Err(conflict())
        } else {
            Ok(replacements)
        }
    }

    /// Whether the file did not exist before the edit that this one undoes.
    pub(super) fn deletes_file(&self) -> bool {
        self.after.is_none()
    }

    pub(super) fn into_deletion(self) -> Self {
        Self { after: None, ..self }
    }
}

impl Hunk {
    fn relocated(&self, text: &str) -> Option<(Span, String)> {
        let (at, length) = if self.old.is_empty() {
            let after_above = || find_lines(text, &self.above, "").map(|at| at + self.above.len());
            (after_above().or_else(|| find_lines(text, &self.below, "")).unwrap_or(text.len()), 0)
        } else {
            (find_lines(text, &self.old, &self.above)?, self.old.len())
        };
        // Whatever has come to stand beside the lines must stay on lines of its own.
        let mut new = self.new.clone();
        if !new.is_empty() && at > line_start(text, at) {
            new.insert_str(0, newline(text));
        }
        let is_joined = !new.is_empty()
            && !new.ends_with('\n')
            && !text[at + length..].is_empty()
            && !text[at + length..].starts_with(['\r', '\n']);
        if is_joined {
            new.push_str(newline(text));
        }
        Some((Span::new(at, at + length), new))
    }
}

/// The one place where these whole lines stand; among several, the one under `above`.
fn find_lines(text: &str, lines: &str, above: &str) -> Option<usize> {
    let is_whole = |&at: &usize| {
        let after = &text[at + lines.len()..];
        line_start(text, at) == at
            && (lines.ends_with('\n') || after.is_empty() || after.starts_with(['\r', '\n']))
    };
    let mut places: Vec<usize> = text
        .match_indices(lines)
        .map(|(at, _)| at)
        .take(if lines.is_empty() { 0 } else { usize::MAX })
        .filter(is_whole)
        .collect();
    if places.len() > 1 {
        places.retain(|&at| !above.is_empty() && text[..at].ends_with(above));
    }
    places.pop().filter(|_| places.is_empty())
}

/// The text with ranges, given by start and length in ascending order, replaced.
fn splice(text: &str, replacements: impl Iterator<Item = (usize, usize, String)>) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (at, length, new) in replacements {
        result.extend([&text[copied..at], &new]);
        copied = at + length;
    }
    result + &text[copied..]
}
