//! Which version of the files an occurrence is from, if a conflict has left several. Enter at [`line()`].

use super::line::{Line, Tone};
use crate::calendar::ConflictMark;
use crate::schedule::Occurrence;
use crate::syntax::Side;

pub(super) fn line(occurrence: &Occurrence<'_>) -> Option<Line> {
    let mark = occurrence.conflict_mark()?;
    let side = match mark {
        ConflictMark::Mine => Side::Mine,
        ConflictMark::Theirs => Side::Theirs,
        ConflictMark::Copy => {
            return Some(Line::new("Only a conflict copy has this version.", Tone::Warning));
        }
    };
    let conflict = occurrence.entry_ref.git_conflict();
    let side = conflict.map_or_else(|| mark.as_str().to_owned(), |conflict| conflict.side_in_words(side));
    Some(Line::new(format!("In a git conflict: this is {side}."), Tone::Warning))
}
