//! Undo and redo. To undo a change, replay its [`Change::inverse`].

use super::change::Change;
use super::draft::{Draft, Outcome};
use super::refusal::Refusal;
use super::replacement::OffsetMap;
use crate::calendar::Calendar;

impl Change {
    /// Makes the change in a calendar that may have been edited since the change was planned.
    pub(crate) fn replay(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let mut draft = Draft::new(calendar);
        let mut sources = draft.sources();
        let mut are_files_as_left = true;
        for edit in &self.edits {
            let old_source = sources.remove(&edit.file);
            are_files_as_left &= edit.was_made_for(old_source.as_ref().map(|source| source.text()));
            let replacements = edit.replacements_in(old_source.as_ref().map(|source| source.text()))?;
            let (mut replayed, new_source) =
                draft.edit_file(&edit.file, old_source.as_ref(), &replacements)?;
            // A file that has gained other text in the meantime is kept.
            if edit.deletes_file() && new_source.text().is_empty() {
                replayed = replayed.into_deletion();
            } else {
                sources.insert(edit.file.clone(), new_source);
            }
            draft.record(replayed, OffsetMap::new(&replacements));
        }
        draft.recompile(sources);
        // Undoing an edit that cured an error must bring the error back with the old text.
        if are_files_as_left { Ok(draft.finish_unchecked()) } else { draft.finish() }
    }
}
