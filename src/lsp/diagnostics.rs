//! Telling the editor of the problems in every file of the open calendars. Enter at [`Publisher::publish`].

use std::collections::HashMap;
use std::io;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, PublishDiagnosticsNotification,
    PublishDiagnosticsParams, Range, Uri,
};

use super::folder::Folder;
use super::folders::Folders;
use super::positions::Positions;
use super::transport;
use crate::calendar::Calendar;
use crate::diagnostic::{FileName, Problem, Source, Span, counted};

/// Editors slow down with more, and nobody reads them.
const MAX_PER_FILE: usize = 1000;

/// Remembers what the editor has been told, so that only news is sent.
#[derive(Default)]
pub(super) struct Publisher {
    calendars: Vec<Calendar>,
    reports: HashMap<Uri, PublishDiagnosticsParams>,
}

impl Publisher {
    /// An editor may drop the diagnostics of a file that it closes, so they are sent again when it opens one.
    pub(super) fn forget(&mut self, uri: &Uri) {
        self.reports.remove(uri);
    }

    pub(super) fn publish(&mut self, folders: &Folders) -> io::Result<()> {
        let calendars = || folders.iter().map(|folder| &folder.calendar);
        if calendars().count() == self.calendars.len()
            && calendars().zip(&self.calendars).all(|(new, old)| new.is_same_version(old))
        {
            return Ok(());
        }
        let mut old_reports = std::mem::take(&mut self.reports);
        for report in folders.iter().flat_map(reports_of) {
            if old_reports.remove(&report.uri).as_ref() != Some(&report) {
                transport::notify::<PublishDiagnosticsNotification>(report.clone())?;
            }
            self.reports.insert(report.uri.clone(), report);
        }
        for (uri, old) in old_reports {
            if !old.diagnostics.is_empty() {
                let cleared = PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() };
                transport::notify::<PublishDiagnosticsNotification>(cleared)?;
            }
        }
        self.calendars = calendars().cloned().collect();
        Ok(())
    }
}

/// A report for each file that is open or has a problem.
fn reports_of(folder: &Folder) -> Vec<PublishDiagnosticsParams> {
    let mut by_file: HashMap<&FileName, Vec<&Problem>> =
        folder.buffers.keys().map(|name| (name, Vec::new())).collect();
    for problem in &folder.problems {
        if folder.calendar.source(&problem.source.name).is_some() {
            by_file.entry(&problem.source.name).or_default().push(problem);
        } else {
            // A file that is missing has no place of its own to be reported in.
            folder.buffers.keys().for_each(|name| by_file.entry(name).or_default().push(problem));
        }
    }
    let reports = folder.calendar.sources().filter_map(|source| {
        let problems = by_file.get(&source.name)?;
        let mut converter = Converter::new(folder);
        let (shown, hidden) = problems.split_at(problems.len().min(MAX_PER_FILE));
        let mut diagnostics: Vec<_> = shown.iter().map(|problem| converter.diagnostic(problem)).collect();
        if let Some(first_hidden) = hidden.first() {
            let count = counted(hidden.len(), "more problem");
            let message = format!("{count} from here on; `sundial-tui check` lists all").into();
            diagnostics.push(Diagnostic { message, ..converter.diagnostic(first_hidden) });
        }
        Some(PublishDiagnosticsParams {
            uri: folder.uri(source),
            version: folder.version(source),
            diagnostics,
        })
    });
    reports.collect()
}

/// Puts problems into the protocol's form, and finds the lines of each file only once.
pub(super) struct Converter<'a> {
    folder: &'a Folder,
    positions: HashMap<&'a FileName, Positions<'a>>,
}

impl<'a> Converter<'a> {
    pub(super) fn new(folder: &'a Folder) -> Self {
        Self { folder, positions: HashMap::new() }
    }

    pub(super) fn diagnostic(&mut self, Problem { source, diagnostic }: &'a Problem) -> Diagnostic {
        let related = diagnostic.related.as_ref().map(|related| {
            let source = related.source.as_ref().unwrap_or(source);
            let location = Location { uri: self.folder.uri(source), range: self.range(source, related.span) };
            vec![DiagnosticRelatedInformation { location, message: related.label.to_owned() }]
        });
        let severity =
            if diagnostic.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
        Diagnostic {
            range: self.range(source, diagnostic.span),
            severity: Some(severity),
            source: Some("sundial".to_owned()),
            message: diagnostic.summary().into(),
            related_information: related,
            ..Default::default()
        }
    }

    fn range(&mut self, source: &'a Source, span: Span) -> Range {
        self.positions.entry(&source.name).or_insert_with(|| self.folder.positions(source)).range(span)
    }
}
