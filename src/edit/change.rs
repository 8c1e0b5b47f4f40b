//! A [`Change`] to a calendar's files, stored like a diff: as hunks of whole lines with a line of context on
//! each side. It can therefore be inverted, and applied to a text that has been edited elsewhere since.

use super::lines::{line_start, newline, next_line_start, previous_line_start};
use super::refusal::Refusal;
use super::replacement::Replacement;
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
    /// The digest of the whole text before the edit, or `None` if the file does not exist then.
    old_digest: Option<Digest>,
    /// The same for the text after the edit.
    new_digest: Option<Digest>,
    /// Ascending, and not overlapping.
    hunks: Vec<Hunk>,
}

/// Whole lines and what replaces them.
#[derive(Clone, Debug)]
struct Hunk {
    /// Where `old_lines` start in the text before the edit.
    offset: usize,
    old_lines: String,
    new_lines: String,
    /// The context by which the hunk is found once `offset` is out of date.
    line_above: String,
    line_below: String,
}

impl FileEdit {
    /// The edit that makes the replacements, which must be in ascending order, and the text that results.
    pub(super) fn new(
        file: FileName,
        old_text: Option<&str>,
        replacements: &[Replacement],
    ) -> (Self, String) {
        let text = old_text.unwrap_or_default();
        let mut hunks = Vec::new();
        let mut remaining = replacements;
        while let Some(hunk) = Hunk::take_next(text, &mut remaining) {
            hunks.push(hunk);
        }
        let new_text = apply_hunks(text, &hunks);
        let (old_digest, new_digest) = (old_text.map(Digest::of), Some(Digest::of(&new_text)));
        (Self { file, old_digest, new_digest, hunks }, new_text)
    }

    fn inverse(&self) -> Self {
        let mut hunks = Vec::with_capacity(self.hunks.len());
        let (mut bytes_added, mut bytes_removed) = (0, 0);
        for hunk in &self.hunks {
            let mut inverse = hunk.clone();
            std::mem::swap(&mut inverse.old_lines, &mut inverse.new_lines);
            inverse.offset = hunk.offset + bytes_added - bytes_removed;
            hunks.push(inverse);
            bytes_added += hunk.new_lines.len();
            bytes_removed += hunk.old_lines.len();
        }
        Self { file: self.file.clone(), old_digest: self.new_digest, new_digest: self.old_digest, hunks }
    }

    /// Whether the file has exactly the text that this edit starts from.
    pub(super) fn was_made_for(&self, text: Option<&str>) -> bool {
        text.map(Digest::of) == self.old_digest
    }

    /// The replacements that make this edit in the file's current text, in ascending order.
    pub(super) fn replacements_in(&self, current_text: Option<&str>) -> Result<Vec<Replacement>, Refusal> {
        if self.was_made_for(current_text) {
            let in_place = |hunk: &Hunk| Replacement::new(hunk.old_span_at(hunk.offset), &hunk.new_lines);
            return Ok(self.hunks.iter().map(in_place).collect());
        }
        let conflict = || Refusal::EditedSince(self.file.clone());
        let mut replacements = Vec::with_capacity(self.hunks.len());
        for hunk in &self.hunks {
            replacements.push(hunk.relocate(current_text.unwrap_or_default()).ok_or_else(conflict)?);
        }
        replacements.sort_by_key(|replacement| replacement.span);
        if replacements.windows(2).any(|pair| pair[0].span.end() > pair[1].span.start()) {
            return Err(conflict());
        }
        Ok(replacements)
    }

    /// Whether the file is gone afterwards, as when the edit undoes the file's creation.
    pub(super) fn deletes_file(&self) -> bool {
        self.new_digest.is_none()
    }

    pub(super) fn into_deletion(self) -> Self {
        Self { new_digest: None, ..self }
    }
}

impl Hunk {
    /// Takes the first replacement, and all that follow on the same or adjoining lines, as one hunk.
    fn take_next(text: &str, replacements: &mut &[Replacement]) -> Option<Self> {
        let first_start = replacements.first()?.span.start();
        let start = line_start(text, first_start);
        // The hunk covers `start..end` so far. `new_lines` stands for `start..consumed`.
        let (mut consumed, mut end) = (start, start);
        let mut new_lines = String::new();
        while let [next, rest @ ..] = *replacements
            && next.span.start() <= end.max(first_start)
        {
            new_lines.push_str(&text[consumed..next.span.start().max(consumed)]);
            new_lines.push_str(&next.text);
            consumed = next.span.end().max(consumed);
            if consumed >= end {
                let old_is_whole_lines = consumed == start || text[..consumed].ends_with('\n');
                let new_is_whole_lines = new_lines.is_empty() || new_lines.ends_with('\n');
                end = if old_is_whole_lines && new_is_whole_lines {
                    consumed
                } else {
                    next_line_start(text, consumed)
                };
            }
            *replacements = rest;
        }
        new_lines.push_str(&text[consumed..end]);
        Some(Self {
            offset: start,
            old_lines: text[start..end].to_owned(),
            new_lines,
            line_above: text[previous_line_start(text, start).unwrap_or(start)..start].to_owned(),
            line_below: text[end..next_line_start(text, end)].to_owned(),
        })
    }

    fn old_span_at(&self, offset: usize) -> Span {
        Span::new(offset, offset + self.old_lines.len())
    }

    /// The hunk as a replacement in a text that has been edited. `None` if its old lines cannot be found.
    fn relocate(&self, text: &str) -> Option<Replacement> {
        let offset = if self.old_lines.is_empty() {
            self.insertion_point(text)
        } else {
            find_lines(text, &self.old_lines, &self.line_above)?
        };
        let span = self.old_span_at(offset);
        let mut lines = self.new_lines.clone();
        // Whatever has come to stand beside the new lines must stay on lines of its own.
        if !lines.is_empty() {
            if offset > line_start(text, offset) {
                lines.insert_str(0, newline(text));
            }
            let after = &text[span.end()..];
            if !lines.ends_with('\n') && !after.is_empty() && !after.starts_with(['\r', '\n']) {
                lines.push_str(newline(text));
            }
        }
        Some(Replacement::new(span, lines))
    }

    /// Where a hunk that only adds lines goes: next to either line of its context, or else at the end.
    fn insertion_point(&self, text: &str) -> usize {
        match find_lines(text, &self.line_above, "") {
            Some(above) => above + self.line_above.len(),
            None => find_lines(text, &self.line_below, "").unwrap_or(text.len()),
        }
    }
}

/// The offset of these whole lines in the text. If they occur several times, `line_above` must single one
/// out.
fn find_lines(text: &str, lines: &str, line_above: &str) -> Option<usize> {
    if lines.is_empty() {
        return None;
    }
    let is_whole_lines = |&offset: &usize| {
        let after = &text[offset + lines.len()..];
        line_start(text, offset) == offset
            && (lines.ends_with('\n') || after.is_empty() || after.starts_with(['\r', '\n']))
    };
    let mut offsets: Vec<usize> =
        text.match_indices(lines).map(|(offset, _)| offset).filter(is_whole_lines).collect();
    if offsets.len() > 1 {
        offsets.retain(|&offset| !line_above.is_empty() && text[..offset].ends_with(line_above));
    }
    let [offset] = offsets[..] else { return None };
    Some(offset)
}

fn apply_hunks(text: &str, hunks: &[Hunk]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut consumed = 0;
    for hunk in hunks {
        result.push_str(&text[consumed..hunk.offset]);
        result.push_str(&hunk.new_lines);
        consumed = hunk.offset + hunk.old_lines.len();
    }
    result + &text[consumed..]
}
