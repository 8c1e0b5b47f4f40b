//! The categories of diagnostics.

/// What a diagnostic is about. Code that must tell problems apart compares kinds, so that messages can be
/// reworded freely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DiagnosticKind {
    /// A file cannot be opened, or is not a regular file.
    UnreadableFile,
    /// A file is not UTF-8.
    Encoding,
    /// A file was edited while a change to several files was only half written.
    InterruptedChange,
    /// A size, count, depth or year is beyond what we support.
    LimitExceeded,
    /// The file contains git's conflict markers.
    MergeConflict,
    /// A file syncer's conflict copy holds something that the calendar does not.
    DifferingCopy,
    /// A conflict copy that adds no entry.
    SpareCopy,
    /// A character that only looks like the right one, such as a curly quote.
    InvalidCharacter,
    /// The grammar expects something else here.
    UnexpectedText,
    /// A bracket, brace or quote is never closed.
    Unclosed,
    /// A date, time, duration, name or escape is misspelled.
    InvalidLiteral,
    NeedsQuotes,
    /// A phrase can be understood in several ways.
    Ambiguous,
    DuplicateField,
    MissingField,
    /// A date has no year, and its file gives none.
    MissingYear,
    /// An unknown field that looks like a misspelling of a known one.
    UnknownField,
    /// A known field where it has no meaning.
    MisplacedField,
    /// Values that are each valid, but not together.
    ConflictingFields,
    WrongType,
    /// A value of the right type that is out of range, such as 30 February.
    InvalidValue,
    UnknownZone,
    EndBeforeStart,
    InvalidRule,
    /// A valid rule that never matches.
    EmptyRule,
    MissingHeader,
    DuplicateHeader,
    /// The calendar's `id` is not a random UUID.
    InvalidId,
    DuplicateName,
    /// Two entries have the same signature.
    DuplicateEntry,
    DuplicateAlarm,
    /// A reference to an entry that does not exist.
    UnknownName,
    /// An override names a date on which its entry does not occur.
    UnmatchedOverride,
    /// So does an item of `except`.
    UnmatchedException,
    /// Something was dropped, replaced or guessed in reading iCalendar.
    ChangedOnImport,
    /// The other format cannot express something in the entry.
    ChangedOnExport,
    /// A mistake in the configuration file.
    Configuration,
}
