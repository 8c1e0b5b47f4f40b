//! A [`Change`] to a calendar's files: the replacements that an edit has made, with the texts that it made them
//! in. [`Change::inverse`] works out the [`Diff`] that takes it back.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::diff::{Diff, FileDiff};
use super::replacement::{OffsetMap, Replacement, UnchangedRun, apply_all};
use crate::diagnostic::FileName;

/// Edits of files, in the order in which they apply. A file may have several. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    pub(super) edits: Vec<FileEdit>,
}

#[derive(Clone, Debug)]
pub(super) struct FileEdit {
    pub(super) file: FileName,
    /// `None` if the edit creates the file.
    old_text: Option<Arc<str>>,
    /// In ascending order.
    replacements: Arc<[Replacement]>,
    deletes_file: bool,
}

impl Change {
    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// Adds a change that was planned on this one's result.
    pub(crate) fn extend(&mut self, next: &Self) {
        self.edits.extend_from_slice(&next.edits);
    }

    /// All edits of a file are taken back as one, so that no text that stood there only in between is looked for.
    pub(crate) fn inverse(&self) -> Diff {
        let mut edits_by_file: BTreeMap<&FileName, Vec<&FileEdit>> = BTreeMap::new();
        for edit in &self.edits {
            edits_by_file.entry(&edit.file).or_default().push(edit);
        }
        Diff { files: edits_by_file.values().filter_map(|edits| inverse_of(edits)).collect() }
    }
}

/// `None` if the edits, which are all of one file, leave its text as it was.
fn inverse_of(edits: &[&FileEdit]) -> Option<FileDiff> {
    let (first, last) = (edits.first()?, edits.last()?);
    let before = first.old_text.as_deref();
    let after = (!last.deletes_file).then(|| apply_all(last.old_text(), &last.replacements));
    if before == after.as_deref() {
        return None;
    }
    let runs = edits.iter().map(|edit| edit.unchanged_runs()).reduce(UnchangedRun::through_both)?;
    let runs = runs.into_iter().map(UnchangedRun::reversed);
    Some(FileDiff::new(first.file.clone(), after.as_deref(), before, runs))
}

impl FileEdit {
    /// The edit that makes the replacements, which must be in ascending order, and the text that results.
    pub(super) fn new(
        file: FileName,
        old_text: Option<&str>,
        replacements: &[Replacement],
    ) -> (Self, String) {
        let new_text = apply_all(old_text.unwrap_or_default(), replacements);
        let (old_text, replacements) = (old_text.map(Arc::from), replacements.into());
        (Self { file, old_text, replacements, deletes_file: false }, new_text)
    }

    /// For an edit that leaves no text.
    pub(super) fn into_deletion(self) -> Self {
        Self { deletes_file: true, ..self }
    }

    fn old_text(&self) -> &str {
        self.old_text.as_deref().unwrap_or_default()
    }

    fn unchanged_runs(&self) -> Vec<UnchangedRun> {
        OffsetMap::new(&self.replacements).unchanged_runs(self.old_text().len())
    }
}
