//! The `import` command.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::archive::chosen_documents;
use super::arguments::ImportArguments;
use super::failure::Failure;
use super::output::{self, MOST_PROBLEMS};
use super::session::{DEFAULT_MEMBER, Session};
use crate::interchange::{Report, Verdict};
use crate::store::{ImportOptions, ImportOutcome, Progress};

pub(super) fn run(session: &mut Session, arguments: &ImportArguments) -> Result<(), Failure> {
    let options = ImportOptions {
        viewer: session.settings.viewer,
        is_forced: arguments.force,
        is_dry_run: arguments.dry_run,
        state_directory: session.settings.state_directory.as_deref(),
    };
    let store = &mut session.workspace.members[DEFAULT_MEMBER].store;
    // This is checked before standard input is read or the user is asked to choose.
    store.require_writable()?;
    let documents = chosen_documents(&arguments.input)?;
    let mut indicator = ProgressIndicator::new();
    let result = store.import(documents, options, &mut |progress| indicator.update(progress));
    indicator.clear();

    let ImportOutcome { outcome, report, warnings, .. } = result?;
    if arguments.dry_run {
        output::touched_declarations(&outcome)?;
    } else if !outcome.change.is_empty() {
        session.publish(DEFAULT_MEMBER);
    }
    output::problems(&outcome.warnings, MOST_PROBLEMS);
    for remark in report.condensed_remarks() {
        output::remark(&remark.to_string());
    }
    for warning in &warnings {
        output::warning(warning);
    }
    let suffix = if arguments.dry_run { " (dry run: nothing is written)" } else { "" };
    output::raw(|out| writeln!(out, "{report}{suffix}"))?;
    if is_failure(&report) { Err(Failure::Reported) } else { Ok(()) }
}

/// An import fails if it accepted nothing and found something unreadable. Skipping alone is no failure,
/// because an older version of an entry is rightly skipped.
fn is_failure(report: &Report) -> bool {
    let accepted =
        report.total(Verdict::Added) + report.total(Verdict::Updated) + report.total(Verdict::Unchanged);
    accepted == 0 && report.unreadable > 0
}

/// Shows progress on standard error: in one line that is overwritten on a terminal, or else in a new line
/// every few seconds.
struct ProgressIndicator {
    is_terminal: bool,
    last_update: Instant,
    needs_clearing: bool,
}

impl ProgressIndicator {
    /// The clock is read only once in so many entries.
    const ENTRIES_PER_CHECK: usize = 500;
    const TERMINAL_INTERVAL: Duration = Duration::from_millis(100);
    const LOG_INTERVAL: Duration = Duration::from_secs(2);
    /// The text is padded to this width, so that it covers the text before it.
    const WIDTH: usize = 40;

    fn new() -> Self {
        Self { is_terminal: io::stderr().is_terminal(), last_update: Instant::now(), needs_clearing: false }
    }

    fn update(&mut self, progress: Progress) {
        let (Progress::Read { done } | Progress::Merged { done, .. }) = progress;
        let interval = if self.is_terminal { Self::TERMINAL_INTERVAL } else { Self::LOG_INTERVAL };
        if done % Self::ENTRIES_PER_CHECK != 0 || self.last_update.elapsed() < interval {
            return;
        }
        self.last_update = Instant::now();
        let text = match progress {
            Progress::Read { done } => format!("reading: {done} entries"),
            Progress::Merged { done, total } => format!("importing: {done} of {total}"),
        };
        if self.is_terminal {
            self.needs_clearing = true;
            let _ = write!(io::stderr(), "\r{text:width$}", width = Self::WIDTH);
        } else {
            let _ = writeln!(io::stderr(), "{text}");
        }
    }

    fn clear(self) {
        if self.needs_clearing {
            let _ = write!(io::stderr(), "\r{}\r", " ".repeat(Self::WIDTH));
        }
    }
}
