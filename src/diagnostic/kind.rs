//! What a diagnostic is about, apart from its wording.

/// Code that must tell problems apart compares kinds, so that a message can be reworded freely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DiagnosticKind {
    /// A file cannot be opened, or is no regular file.
    UnreadableFile,
    /// A file is not UTF-8.
    Encoding,
    /// A file was edited while a change to several files was only half written.
    InterruptedChange,
    /// A size, count, depth or year is beyond what we support.
    LimitExceeded,
    /// Git's conflict markers.
    MergeConflict,
    /// A character that only looks like the right one, such as a curly quote.
    InvalidCharacter,
    /// The grammar wants something else here.
    UnexpectedText,
    /// A bracket, brace or quote has no partner.
    Unclosed,
    /// A date, time, duration, name or escape is misspelled.
    InvalidLiteral,
    NeedsQuotes,
    /// A phrase has several readings.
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
    /// The calendar's `id` is no random UUID.
    InvalidId,
    DuplicateName,
    /// Two entries have the same signature.
    DuplicateEntry,
    DuplicateAlarm,
    /// A reference to an entry that does not exist.
    UnknownName,
    /// An override names a date on which its entry does not occur.
    UnmatchedOverride,
    /// Something was dropped, replaced or guessed in reading iCalendar.
    ChangedOnImport,
    /// The other format cannot say what the entry says.
    ChangedOnExport,
    /// A mistake in the configuration file.
    Configuration,
}
