//! The `import` command.

use std::path::PathBuf;

use super::archive::chosen_documents;
use super::arguments::ImportArguments;
use super::failure::Failure;
use super::output::{self, MAX_PROBLEMS};
use super::progress::ProgressLine;
use super::session::{DEFAULT_MEMBER, Session};
use super::writing::{change_as_json, print_json};
use crate::diagnostic::{FileName, counted};
use crate::interchange::{ImportReport, Verdict};
use crate::store::{ImportOptions, ImportOutcome, ImportProgress};

pub(super) fn run(session: &mut Session, arguments: &ImportArguments) -> Result<(), Failure> {
    let writing = arguments.writing;
    let options = ImportOptions {
        viewer: session.settings.viewer,
        is_forced: arguments.force,
        is_dry_run: writing.dry_run,
        state_directory: session.settings.state_directory.as_deref(),
    };
    let store = &mut session.workspace.members[DEFAULT_MEMBER].store;
    // This is checked before standard input is read or the user is asked to choose.
    store.require_writable()?;
    let documents = chosen_documents(&arguments.input)?;
    let mut line = ProgressLine::new();
    let result = store.import(documents, options, &mut |progress| {
        line.show(|| match progress {
            ImportProgress::Read { done } => format!("reading: {done} entries"),
            ImportProgress::Merged { done, total } => format!("importing: {done} of {total}"),
        });
    });
    drop(line);

    let ImportOutcome { outcome, report, step, warnings, .. } = result?;
    session.record_step(step, label_of(&arguments.input.paths));
    if writing.dry_run && !writing.json {
        output::touched_declarations(&outcome)?;
    }
    if !writing.dry_run && !outcome.change.is_empty() {
        session.publish(DEFAULT_MEMBER);
    }
    output::problems(&outcome.warnings, MAX_PROBLEMS);
    for remark in report.condensed_remarks() {
        output::remark(&remark.to_string());
    }
    for warning in &warnings {
        output::warning(warning);
    }
    if writing.json {
        let mut object = change_as_json(&outcome, writing);
        for (name, verdict) in [
            ("added", Verdict::Added),
            ("updated", Verdict::Updated),
            ("unchanged", Verdict::Unchanged),
            ("skipped", Verdict::Skipped),
        ] {
            object[name] = report.total(verdict).into();
        }
        print_json(&object)?;
    } else {
        let suffix = if writing.dry_run { " (dry run: nothing is written)" } else { "" };
        output::raw(|out| writeln!(out, "{report}{suffix}"))?;
    }
    if is_failure(&report) { Err(Failure::Reported) } else { Ok(()) }
}

fn label_of(paths: &[PathBuf]) -> String {
    match paths {
        [only] if only.as_os_str() == "-" => "Imported standard input".to_owned(),
        [only] => format!("Imported {}", FileName::of(only)),
        _ => format!("Imported {}", counted(paths.len(), "file")),
    }
}

/// An import fails if it accepted nothing and found something unreadable. Skipping alone is no failure,
/// because an older version of an entry is rightly skipped.
fn is_failure(report: &ImportReport) -> bool {
    let accepted =
        report.total(Verdict::Added) + report.total(Verdict::Updated) + report.total(Verdict::Unchanged);
    accepted == 0 && report.unreadable > 0
}
