//! Collecting the diagnostics of every phase of compiling. Enter at [`Calendar::problems`].

use std::sync::Arc;

use super::header::HeaderLocation;
use super::{Calendar, HEADER_FILE};
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Problem, Source, Span};

impl Calendar {
    /// Every error and warning, in the order of the files and their lines.
    pub(crate) fn problems(&self) -> Vec<Problem> {
        let mut problems = self.links.problems.clone();
        if let Some(conflicts) = &self.conflicts {
            problems.retain(|problem| !conflicts.excuses(problem));
            problems.extend(conflicts.problems.iter().cloned());
        }
        for file in &self.files {
            problems.extend(file.problems.iter().map(|problem| problem.clone().within(&file.source)));
        }
        match self.header.location {
            Some(location) => {
                let source = &self.files[location.file].source;
                problems.extend(self.header.problems.iter().map(|problem| problem.clone().within(source)));
                problems.extend(self.duplicate_headers(location));
            }
            // The header may well be in a file that could not be read, which has its own error.
            None if self.sources().any(|source| source.is_unread()) => {}
            None => problems.push(self.missing_header()),
        }
        problems
            .sort_by(|a, b| (&a.source.name, a.diagnostic.span).cmp(&(&b.source.name, b.diagnostic.span)));
        problems
    }

    fn missing_header(&self) -> Problem {
        let source = match self.source(&FileName::new(HEADER_FILE)) {
            Some(source) => Arc::clone(source),
            None => Arc::new(Source::new(self.directory.join(HEADER_FILE), "")),
        };
        Diagnostic::error(DiagnosticKind::MissingHeader, Span::NONE, "no file has a `calendar` declaration")
            .help(format!("`sundial-tui init {}` writes one", self.directory.display()))
            .within(&source)
    }

    /// An error for each `calendar` declaration other than the one in use.
    fn duplicate_headers(&self, in_use: HeaderLocation) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (file, compiled) in self.files.iter().enumerate() {
            for &span in &compiled.header_spans {
                if (HeaderLocation { file, span }) == in_use {
                    continue;
                }
                let problem = Diagnostic::error(
                    DiagnosticKind::DuplicateHeader,
                    span,
                    "a second `calendar` declaration",
                )
                .help("a directory is one calendar: remove this one, or give it a directory of its own")
                .also_at(
                    Some(&self.files[in_use.file].source),
                    in_use.span,
                    "the first is here",
                );
                problems.push(problem.within(&compiled.source));
            }
        }
        problems
    }
}
