//! An `.ics` file, a folder of them, a mail or an archive, read as a calendar.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fmt, fs};

use super::StoreError;
use super::read::{DirectoryContents, read_file};
use crate::calendar::Calendar;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, Span, counted};
use crate::interchange::{Batch, Document, Remark, unpack};

#[derive(Debug)]
pub(super) struct Foreign {
    pub(super) problems: Vec<Problem>,
    pub(super) omissions: Option<Omissions>,
    /// The size and time of each file when it was read. Translating again is too slow to do on suspicion.
    state: Vec<FileState>,
}

/// How much of a read-only calendar is left out, and how many notes there are on the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Omissions {
    skipped: usize,
    notes: usize,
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

type FileState = (PathBuf, Option<(u64, SystemTime)>);

fn state_of(path: &Path) -> Result<Vec<FileState>, StoreError> {
    let files = if path.is_dir() { DirectoryContents::of(path)?.ics_files } else { vec![path.to_owned()] };
    let with_state = |file: PathBuf| {
        let state =
            fs::metadata(&file).ok().and_then(|metadata| Some((metadata.len(), metadata.modified().ok()?)));
        (file, state)
    };
    Ok(files.into_iter().map(with_state).collect())
}

impl Foreign {
    pub(super) fn load(path: &Path) -> Result<(Self, Calendar), StoreError> {
        let (state, mut batch, mut problems) = (state_of(path)?, Batch::new(None), Vec::new());
        for (file, _) in &state {
            let mut fail = |path: &Path, reason: String| {
                problems.push(at_line(
                    path,
                    1,
                    Diagnostic::error(DiagnosticKind::UnreadableFile, Span::NONE, reason),
                ))
            };
            match read_file(file, false).map(|bytes| unpack(Document::new(file, bytes))) {
                Ok(Ok(contents)) => {
                    for document in contents.into_documents() {
                        if let Err(reason) = batch.read(&document, &mut || {}) {
                            fail(&document.path, reason);
                        }
                    }
                }
                Ok(Err(error)) => fail(file, error.to_string()),
                Err(unreadable) => fail(file, unreadable.to_string()),
            }
        }
        // vdirsyncer keeps a calendar's name in this file.
        let title = read_file(&path.join("displayname"), false)
            .ok()
            .map(|name| String::from_utf8_lossy(&name).trim().to_owned());
        let (calendar, remarks) =
            batch.into_view(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), title);
        let warn = |remark: &Remark| {
            at_line(
                &remark.about.path,
                remark.about.line,
                Diagnostic::warning(DiagnosticKind::ChangedOnImport, Span::NONE, remark.message()),
            )
        };
        problems.extend(remarks.iter().map(warn));
        // Warnings about the translation are nothing that the user could act on.
        problems.extend(calendar.problems().into_iter().filter(Problem::is_error));
        let skipped = remarks.iter().filter(|remark| remark.is_skip).count();
        let omissions =
            (!remarks.is_empty()).then_some(Omissions { skipped, notes: remarks.len() - skipped });
        Ok((Self { problems, omissions, state }, calendar))
    }

    pub(super) fn is_current(&self, path: &Path) -> bool {
        state_of(path).is_ok_and(|state| state == self.state)
    }
}

fn at_line(path: &Path, line: usize, diagnostic: Diagnostic) -> Problem {
    let mut source = Source::new(path, "");
    source.original_lines = vec![(0, line)];
    diagnostic.within(&Arc::new(source))
}
