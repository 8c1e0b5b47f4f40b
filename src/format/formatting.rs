//! Deciding which files may be formatted, formatting them, and making an edit of the result.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::FormatError;
use super::outline::Outline;
use super::{order, verify};
use crate::calendar::{Calendar, in_parallel, original_of};
use crate::diagnostic::{DiagnosticKind, FileName, Problem, Source, Span};
use crate::edit::{Draft, Outcome, Refusal, month_of};
use crate::syntax::{TokenKind, tokens};

/// The formatted text of one file of the calendar.
pub(crate) fn format_file(calendar: &Calendar, file: &FileName) -> Result<String, FormatError> {
    let formatted = Formatting::of(calendar, |name| name == file).files.pop();
    formatted.ok_or(FormatError::NoSuchFile)?.result
}

/// Lays out a text whose calendar is unknown. Nothing moves, and what another file could cure is no error.
pub(crate) fn format_text(source: &Arc<Source>) -> Result<String, FormatError> {
    let depends_on_other_files = |problem: &Problem| {
        matches!(problem.diagnostic.kind, DiagnosticKind::MissingYear | DiagnosticKind::UnknownName)
    };
    let mut problems = Calendar::compile(Path::new(""), vec![Arc::clone(source)]).problems();
    problems.retain(|problem| !depends_on_other_files(problem));
    let spans = formattable_declarations(source, &problems)?;
    print_verified(source, &Outline::of(source.text(), &spans, None))
}

/// What formatting makes of some files of one calendar.
pub(crate) struct Formatting {
    calendar: Calendar,
    pub(crate) files: Vec<FormattedFile>,
}

pub(crate) struct FormattedFile {
    pub(crate) source: Arc<Source>,
    pub(crate) result: Result<String, FormatError>,
}

impl FormattedFile {
    /// `None` if the file is formatted already, or must be left alone.
    pub(crate) fn new_text(&self) -> Option<&str> {
        self.result.as_deref().ok().filter(|&text| text != self.source.text())
    }
}

impl Formatting {
    pub(crate) fn of(calendar: &Calendar, is_wanted: impl Fn(&FileName) -> bool) -> Self {
        let problems = calendar.problems();
        let sources: Vec<&Arc<Source>> =
            calendar.sources().filter(|source| is_wanted(&source.name)).collect();
        let files = in_parallel(&sources, sources.len() > 1, |&source| FormattedFile {
            source: Arc::clone(source),
            result: format_source(calendar, source, &problems),
        });
        let mut formatting = Self { calendar: calendar.clone(), files };
        if !formatting.keeps_meaning() {
            for file in formatting.files.iter_mut().filter(|file| file.new_text().is_some()) {
                file.result = Err(FormatError::WouldChangeMeaning);
            }
        }
        formatting
    }

    /// Whether it was made from this very version of the calendar.
    pub(crate) fn is_of(&self, calendar: &Calendar) -> bool {
        self.calendar.is_same_version(calendar)
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = (&Arc<Source>, &str)> {
        self.files.iter().filter_map(|file| Some((&file.source, file.new_text()?)))
    }

    /// The edit that writes every file that changes.
    pub(crate) fn plan(&self) -> Result<Outcome, Refusal> {
        let mut draft = Draft::new(&self.calendar);
        for (source, text) in self.changes() {
            draft.replace_text(source, text);
        }
        draft.finish()
    }

    fn keeps_meaning(&self) -> bool {
        let changed: FxHashSet<&FileName> = self.changes().map(|(source, _)| &source.name).collect();
        if changed.is_empty() {
            return true;
        }
        let unchanged = self.calendar.sources().filter(|source| !changed.contains(&source.name)).cloned();
        let formatted = self.changes().map(|(source, text)| Arc::new(Source::new(&source.path, text)));
        let recompiled = self.calendar.recompile(unchanged.chain(formatted).collect());
        verify::means_the_same(&self.calendar, &recompiled, &changed)
    }
}

fn format_source(calendar: &Calendar, source: &Source, problems: &[Problem]) -> Result<String, FormatError> {
    let spans = formattable_declarations(source, problems)?;
    let month = month_of(&source.name);
    let mut outline = Outline::of(source.text(), &spans, month);
    if month.is_some() {
        if calendar.has_unloaded_entries(&source.name) {
            return Err(FormatError::InheritsError);
        }
        let dates: FxHashMap<_, _> = calendar.dated_lines(&source.name).into_iter().flatten().collect();
        outline.parts = order::sort(outline.parts, &dates);
    }
    print_verified(source, &outline)
}

/// The spans of the file's declarations, unless it must be left alone. `problems` are those of its calendar.
fn formattable_declarations(source: &Source, problems: &[Problem]) -> Result<Vec<Span>, FormatError> {
    if let Some(original) = original_of(&source.name) {
        return Err(FormatError::IsConflictCopy(original));
    }
    if tokens(source.text()).any(|token| token.kind == TokenKind::ConflictMarker) {
        return Err(FormatError::HasConflictMarkers);
    }
    // A missing header is the folder's fault, and not that of the file that would usually hold it.
    let is_own_error = |problem: &&Problem| {
        problem.is_error()
            && problem.source.name == source.name
            && problem.diagnostic.kind != DiagnosticKind::MissingHeader
    };
    let errors: Vec<Problem> = problems.iter().filter(is_own_error).cloned().collect();
    match verify::declaration_spans(source.text()) {
        Some(spans) if errors.is_empty() => Ok(spans),
        _ => Err(FormatError::HasErrors(errors)),
    }
}

fn print_verified(source: &Source, outline: &Outline<'_>) -> Result<String, FormatError> {
    let text = outline.print();
    if text == source.text() || verify::says_the_same(source.text(), outline, &text) {
        Ok(text)
    } else {
        Err(FormatError::WouldChangeMeaning)
    }
}
