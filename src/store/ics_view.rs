//! An `.ics` file, a folder of them, a mail or an archive, translated in memory and shown as a read-only
//! calendar. Enter at [`IcsView::load`].

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fmt, fs};

use serde::{Deserialize, Serialize};

use super::directory::DirectoryContents;
use super::error::StoreError;
use super::file_names::DISPLAY_NAME;
use super::read::{ListedType, read_file};
use crate::calendar::Calendar;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, Span, counted};
use crate::interchange::{Batch, Document, Remark, unpack};

/// What a store keeps about a translation, beside the calendar that it gave.
#[derive(Debug)]
pub(super) struct IcsView {
    pub(super) problems: Vec<Problem>,
    pub(super) omissions: Option<Omissions>,
    /// Translating is slow, so it is done again only when one of these changes.
    files: Vec<FileState>,
}

/// How much of a read-only calendar is left out, and how many notes there are on the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Omissions {
    pub(crate) skipped: usize,
    pub(super) notes: usize,
}

impl fmt::Display for Omissions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let skipped = format!("{} left out", counted(self.skipped, "item"));
        let notes = format!("{} on what is repaired, guessed or dropped", counted(self.notes, "note"));
        match (self.skipped, self.notes) {
            (_, 0) => f.write_str(&skipped),
            (0, _) => f.write_str(&notes),
            _ => write!(f, "{skipped}, and {notes}"),
        }
    }
}

impl Omissions {
    fn of(remarks: &[Remark]) -> Option<Self> {
        if remarks.is_empty() {
            return None;
        }
        let skipped = remarks.iter().filter(|remark| remark.is_skip).count();
        Some(Self { skipped, notes: remarks.len() - skipped })
    }
}

/// Enough about a file to notice that it has changed. What cannot be found out is `None`.
#[derive(Debug, PartialEq, Eq)]
struct FileState {
    path: PathBuf,
    size: Option<u64>,
    modified: Option<SystemTime>,
}

impl FileState {
    fn of(path: PathBuf) -> Self {
        match fs::metadata(&path) {
            Ok(metadata) => Self { path, size: Some(metadata.len()), modified: metadata.modified().ok() },
            Err(_) => Self { path, size: None, modified: None },
        }
    }
}

fn file_states(path: &Path) -> Result<Vec<FileState>, StoreError> {
    let files = if path.is_dir() { DirectoryContents::of(path)?.ics_files } else { vec![path.to_owned()] };
    Ok(files.into_iter().map(FileState::of).collect())
}

impl IcsView {
    /// A file that cannot be read becomes a problem, and the others are still shown.
    pub(super) fn load(path: &Path) -> Result<(Self, Calendar), StoreError> {
        let files = file_states(path)?;
        let mut batch = Batch::new(None);
        let mut problems = Vec::new();
        for file in &files {
            problems.extend(read_into(&mut batch, &file.path));
        }
        let absolute_path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let (calendar, remarks) = batch.into_view(&absolute_path, vdir_title(path));
        problems.extend(remarks.iter().map(remark_as_warning));
        // The user never sees the translated text, and so could not act on warnings about it.
        problems.extend(calendar.problems().into_iter().filter(Problem::is_error));
        Ok((Self { problems, omissions: Omissions::of(&remarks), files }, calendar))
    }

    pub(super) fn is_current(&self, path: &Path) -> bool {
        file_states(path).is_ok_and(|files| files == self.files)
    }
}

/// Adds the calendars in one file to the batch, and returns a problem for each that cannot be read.
fn read_into(batch: &mut Batch, path: &Path) -> Vec<Problem> {
    let bytes = match read_file(path, ListedType::Unknown) {
        Ok(bytes) => bytes,
        Err(error) => return vec![unreadable(path, &error)],
    };
    let contents = match unpack(Document::new(path, bytes)) {
        Ok(contents) => contents,
        Err(error) => return vec![unreadable(path, &error)],
    };
    let mut problems = Vec::new();
    for document in contents.into_documents() {
        if let Err(error) = batch.read(&document, &mut || {}) {
            problems.push(unreadable(&document.path, &error));
        }
    }
    problems
}

fn vdir_title(directory: &Path) -> Option<String> {
    let bytes = read_file(&directory.join(DISPLAY_NAME), ListedType::Unknown).ok()?;
    Some(String::from_utf8_lossy(&bytes).trim().to_owned())
}

fn unreadable(path: &Path, error: &impl fmt::Display) -> Problem {
    problem_at(path, 1, Diagnostic::error(DiagnosticKind::UnreadableFile, Span::NONE, error.to_string()))
}

fn remark_as_warning(remark: &Remark) -> Problem {
    let warning = Diagnostic::warning(DiagnosticKind::ChangedOnImport, Span::NONE, remark.message());
    problem_at(&remark.about.path, remark.about.line, warning)
}

/// A problem that names a file and a line, but shows no excerpt.
pub(super) fn problem_at(path: &Path, line: usize, diagnostic: Diagnostic) -> Problem {
    let mut source = Source::new(path, "");
    source.original_lines = vec![(0, line)];
    diagnostic.within(&Arc::new(source))
}
