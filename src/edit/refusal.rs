//! The reasons for which an edit is not made.

use std::path::PathBuf;

use crate::calendar::InstanceSelector;
use crate::calendar::rule::Rule;
use crate::diagnostic::{Diagnostic, FileName, Problem};
use crate::syntax::{FILE_LIMIT_TEXT, Keyword, Value};

/// Why nothing was changed. The messages name no command; a front adds that advice.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Refusal {
    /// No file in the directory has a `calendar` declaration.
    #[error("there is no calendar in {}", directory.display())]
    NoCalendar { directory: PathBuf },
    #[error("only an event, a todo or an override can be added; write `{}` in the file itself", .0.as_str())]
    CannotAdd(Keyword),
    #[error("the entry is no longer in the calendar: its file has changed")]
    EntryNotFound,
    #[error("the series has no occurrence on {}", Value::from(*.0))]
    NoSuchOccurrence(InstanceSelector),
    /// A new override would have no effect.
    #[error("`@{name}` has no occurrence on {}", Value::from(*selector))]
    UnmatchedOverride { name: String, selector: InstanceSelector },
    /// The entry's new fields are not valid.
    #[error("{}", .0.summary())]
    InvalidFields(Box<Diagnostic>),
    #[error("the {} needs a date, such as `2026-03-02`", .0.as_str())]
    MissingDate(Keyword),
    #[error("the {} needs a title in quotes", .0.as_str())]
    MissingTitle(Keyword),
    /// No single rule gives the days that the series would have after the move.
    #[error("a series that repeats {} cannot be moved as a whole; change its rule", .0.in_words())]
    RuleCannotMove(Box<Rule>),
    /// The rule's BYHOUR, BYMINUTE or BYSECOND would take precedence over a new `start`.
    #[error("this series has its times of day in its `rule`; change them there")]
    TimesInRule,
    /// The change would take the name from a series that has overrides.
    #[error("`@{name}` has overrides, which need its name")]
    OverridesNeedName { name: String },
    /// Rewriting the declaration did not arrive at the wanted fields within its limit of steps.
    #[error("this change cannot be written into the entry as it is spelled; edit the file by hand")]
    CannotRewrite,
    /// The text in memory is no faithful copy of the file, so writing it back would lose bytes.
    #[error("{file} cannot be changed: {}", read_problem.summary())]
    FlawedFile { file: FileName, read_problem: Box<Diagnostic> },
    #[error("{0} cannot be changed: {FILE_LIMIT_TEXT}")]
    FileTooLarge(FileName),
    /// The lines that an undo or redo would replace have been edited in the meantime.
    #[error("{0} has been changed there since, and is left as it is")]
    EditedSince(FileName),
    #[error("the git conflict in {0} must be settled first")]
    InGitConflict(FileName),
    #[error("only a conflict copy has this; move it into the original file first")]
    InConflictCopy,
    /// An undo or redo would put back several entries, and so double some.
    #[error("some of its entries are in the calendar again")]
    PartlyBack,
    /// An undo or redo would put an entry back beside what looks like another version of it.
    #[error("{0} has another version of its entry")]
    OtherVersion(FileName),
    /// An error that was there before the change keeps the written entry from loading.
    #[error("the entry would not load, because of an error in {0} or the calendar's settings")]
    WouldNotLoad(FileName),
    /// The errors that the change would add. They point into the text that was not written.
    #[error("{}", .0.first().map(|problem| problem.diagnostic.summary()).unwrap_or_default())]
    WouldBreak(Vec<Problem>),
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::InvalidFields(Box::new(diagnostic))
    }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self::WouldBreak(vec![problem])
    }
}
