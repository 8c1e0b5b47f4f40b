//! `export` and `import`.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::arguments::ImportInput;
use super::choosing::chosen_documents;
use super::output::{self, MOST_PROBLEMS};
use super::session::Session;
use super::{Failure, changing};
use crate::diagnostic::printable;
use crate::interchange::Verdict;
use crate::store::{ExportFormat, Exporter, ImportOptions, ImportOutcome, Progress};

pub(super) fn export(
    session: &Session,
    format: ExportFormat,
    path: Option<&Path>,
    keeps_origins: bool,
) -> Result<(), Failure> {
    let mut exporter = Exporter::new(session.workspace.stores(), session.settings.viewer)?;
    if keeps_origins {
        exporter.keep_origins(session.settings.state_directory.as_deref());
    }
    session.mention_omissions();
    output::problems(&exporter.warnings(), MOST_PROBLEMS);
    match path.filter(|&path| path != Path::new("-") || format == ExportFormat::Vdir) {
        Some(path) => {
            let summary = exporter.write(format, path)?;
            // With `-o /dev/stdout`, anything more would end up in the export.
            if path.is_file() || path.is_dir() {
                output::raw(|out| writeln!(out, "{}", printable(&summary)))?;
            }
        }
        None if format == ExportFormat::Jscalendar => {
            output::document(&output::harmless_json(exporter.text(format)))?
        }
        None => output::document(&exporter.text(format))?,
    }
    Ok(())
}

pub(super) fn import(
    session: &mut Session,
    input: &ImportInput,
    is_dry_run: bool,
    is_forced: bool,
) -> Result<(), Failure> {
    let settings = &session.settings;
    let options = ImportOptions {
        viewer: settings.viewer,
        is_forced,
        is_dry_run,
        state_directory: settings.state_directory.as_deref(),
    };
    session.workspace.members[0].store.require_writable()?;
    let documents = chosen_documents(input)?;
    let mut meter = Meter { last: Instant::now(), is_shown: false };
    let imported =
        session.workspace.members[0].store.import(documents, options, &mut |progress| meter.show(progress));
    meter.clear();
    let ImportOutcome { outcome, report, warnings, .. } = imported?;
    if is_dry_run {
        changing::print_notes(&outcome)?;
    } else if !outcome.change.is_empty() {
        session.publish(0);
    }
    output::problems(&outcome.warnings, output::MOST_PROBLEMS);
    for remark in report.condensed_remarks() {
        output::remark(&remark.to_string());
    }
    for warning in &warnings {
        output::warning(warning);
    }
    output::raw(|out| {
        writeln!(out, "{report}{}", if is_dry_run { " (dry run: nothing is written)" } else { "" })
    })?;
    // An older version is rightly skipped, but input of which nothing could be read is a failure.
    let is_all_skipped = [Verdict::Added, Verdict::Updated, Verdict::Unchanged]
        .iter()
        .all(|&verdict| report.total(verdict) == 0);
    if is_all_skipped && report.unreadable > 0 { Err(Failure::Reported) } else { Ok(()) }
}

/// Progress on standard error: in place on a terminal, else a line every few seconds.
struct Meter {
    last: Instant,
    is_shown: bool,
}

impl Meter {
    fn show(&mut self, progress: Progress) {
        let (Progress::Read { done } | Progress::Merged { done, .. }) = progress;
        if done % 500 != 0 {
            return;
        }
        let is_terminal = std::io::stderr().is_terminal();
        if self.last.elapsed() < Duration::from_millis(if is_terminal { 100 } else { 2000 }) {
            return;
        }
        let text = match progress {
            Progress::Read { done } => format!("reading: {done} entries"),
            Progress::Merged { done, total } => format!("importing: {done} of {total}"),
        };
        (self.last, self.is_shown) = (Instant::now(), is_terminal);
        let _ = if is_terminal {
            write!(std::io::stderr(), "\r{text:40}")
        } else {
            writeln!(std::io::stderr(), "{text}")
        };
    }

    fn clear(self) {
        if self.is_shown {
            let _ = write!(std::io::stderr(), "\r{:40}\r", "");
        }
    }
}
