//! Applying a [`Diff`] to a calendar as it is now. To undo a change, replay its inverse.

use super::diff::{Diff, FileDiff};
use super::draft::{Draft, Outcome};
use super::line_table::{LineTable, is_between_declarations};
use super::refusal::Refusal;
use super::relocate::Relocation;
use super::replacement::{OffsetMap, Replacement};
use super::touched::TouchedDeclaration;
use crate::calendar::Calendar;
use crate::diagnostic::{Digest, Source, Span};

/// What is left to do of a [`FileDiff`].
struct Remainder {
    /// In ascending order.
    replacements: Vec<Replacement>,
    /// The file has exactly the text that the diff was made for.
    is_as_left: bool,
    /// Lines that it would remove are gone already.
    has_lost_lines: bool,
}

impl Diff {
    /// Whether each of its files has exactly the text that it starts from.
    pub(super) fn is_made_for(&self, calendar: &Calendar) -> bool {
        let digest = |diff: &FileDiff| calendar.source(&diff.file).map(|source| Digest::of(source.text()));
        self.files.iter().all(|diff| digest(diff) == diff.old_digest)
    }

    pub(super) fn only_removes(&self) -> bool {
        self.files.iter().flat_map(|diff| &diff.hunks).all(|hunk| hunk.new_lines.is_empty())
    }

    /// What the files have already is left out, so the outcome's change is empty if they have all of it.
    pub(crate) fn replay(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let mut remainders = Vec::new();
        for diff in &self.files {
            remainders.push((diff, diff.remainder(calendar.source(&diff.file).map(|source| source.text()))?));
        }
        // The lines may have moved on to a third file, and then their old version must not come back beside them.
        let mut replacements = remainders.iter().flat_map(|(_, remainder)| &remainder.replacements);
        if let Some((diff, _)) = remainders.iter().find(|(_, remainder)| remainder.has_lost_lines)
            && replacements.any(|replacement| !replacement.text.is_empty())
        {
            return Err(Refusal::EditedSince(diff.file.clone()));
        }

        let mut draft = Draft::new(calendar);
        let (mut sources, mut touched) = (draft.sources(), Vec::new());
        for (diff, Remainder { replacements, is_as_left, .. }) in &remainders {
            if replacements.is_empty() && !is_as_left {
                continue;
            }
            let old_source = sources.remove(&diff.file);
            let (mut edit, new_source) = draft.edit_file(&diff.file, old_source.as_ref(), replacements)?;
            let map = OffsetMap::new(replacements);
            for (replacement, start) in replacements.iter().zip(map.new_starts()) {
                touched.extend(old_source.iter().flat_map(|old| removed_declarations(old, replacement.span)));
                let written = Span::new(start, start + replacement.text.len());
                touched.extend(written_declarations(&new_source, written));
            }
            // A file that has gained other text in the meantime is kept.
            if diff.new_digest.is_none() && new_source.text().is_empty() {
                edit = edit.into_deletion();
            } else {
                sources.insert(diff.file.clone(), new_source);
            }
            draft.record(edit, map);
        }
        draft.recompile(sources);
        // Undoing an edit that cured an error must bring the error back with the old text.
        let are_files_as_left = remainders.iter().all(|(_, remainder)| remainder.is_as_left);
        let outcome = if are_files_as_left { draft.finish_unchecked() } else { draft.finish()? };
        Ok(Outcome { touched, ..outcome })
    }
}

impl FileDiff {
    /// `text` is `None` if the file does not exist.
    fn remainder(&self, text: Option<&str>) -> Result<Remainder, Refusal> {
        let conflict = || Refusal::EditedSince(self.file.clone());
        let (digest, text) = (text.map(Digest::of), text.unwrap_or_default());
        let is_as_left = digest == self.old_digest;
        let mut remainder = Remainder { replacements: Vec::new(), is_as_left, has_lost_lines: false };
        if is_as_left {
            remainder.replacements = self.in_place(text).ok_or_else(conflict)?;
        } else if digest == self.new_digest {
            remainder.has_lost_lines = self.hunks.iter().any(|hunk| hunk.new_lines.is_empty());
        } else {
            let table = LineTable::new(text);
            for hunk in &self.hunks {
                match hunk.relocate(&table) {
                    Relocation::Pending(replacement) => remainder.replacements.push(replacement),
                    Relocation::Back => {}
                    Relocation::Gone => remainder.has_lost_lines = true,
                    Relocation::Blocked => return Err(conflict()),
                }
            }
            remainder.replacements.sort_by_key(|replacement| replacement.span);
        }
        if remainder.replacements.windows(2).any(|pair| pair[0].span.end() > pair[1].span.start()) {
            return Err(conflict());
        }
        Ok(remainder)
    }
}

fn removed_declarations(source: &Source, lines: Span) -> impl Iterator<Item = TouchedDeclaration> {
    split_declarations(source.text(), lines).into_iter().map(|span| TouchedDeclaration::removed(source, span))
}

fn written_declarations(source: &Source, lines: Span) -> impl Iterator<Item = TouchedDeclaration> {
    split_declarations(source.text(), lines).into_iter().map(|span| TouchedDeclaration {
        line: source.line(span.start()),
        ..TouchedDeclaration::written(&source.name, span.start(), span.text(source.text()).trim())
    })
}

/// Each declaration and comment line among the lines.
fn split_declarations(text: &str, lines: Span) -> Vec<Span> {
    let mut spans = Vec::new();
    let (mut start, mut end) = (lines.start(), lines.start());
    for line in lines.text(text).split_inclusive('\n') {
        end += line.len();
        if end == lines.end() || is_between_declarations(text, end) {
            spans.push(Span::new(start, end));
            start = end;
        }
    }
    spans.retain(|span| !span.text(text).trim().is_empty());
    spans
}
