//! The `fmt` command. Enter at [`run`]. `selection` finds the files, and `diff` shows what would change.

mod diff;
mod selection;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueHint};

use super::failure::Failure;
use super::global_options::GlobalOptions;
use super::output;
use super::session::Session;
use crate::diagnostic::{FileName, Problem, Source};
use crate::format::{FormatError, FormattedFile, Formatting, format_file, format_text};
use crate::store::{Store, read_input};
use crate::syntax::decode;
use selection::{Selection, folder_of};

pub(super) const EXAMPLES: &str = "\
Examples:
  sundial-tui fmt
  sundial-tui fmt --check ~/cal/personal
  sundial-tui fmt --diff 2026-03.cal
  sundial-tui fmt - --stdin-path 2026-03.cal < draft

Exit status: 1 if a file has errors, or if --check or --diff finds one that would change.";

const STANDARD_INPUT: &str = "-";

#[derive(Debug, Args)]
pub(super) struct FormatArguments {
    /// Calendars or .cal files, or - for standard input [default: the usual calendars]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    targets: Vec<PathBuf>,
    /// Write nothing, and name the files that would change
    #[arg(long)]
    check: bool,
    /// Write nothing, and show what would change
    #[arg(long)]
    diff: bool,
    /// Take standard input for this file of its calendar, so that a month file is put in order too
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    stdin_path: Option<PathBuf>,
}

impl FormatArguments {
    fn writes(&self) -> bool {
        !self.check && !self.diff
    }

    fn reads_standard_input(&self) -> Result<bool, Failure> {
        let (dashes, others): (Vec<_>, Vec<_>) =
            self.targets.iter().partition(|path| path.as_path() == Path::new(STANDARD_INPUT));
        let is_asked_for = !dashes.is_empty() || self.stdin_path.is_some();
        if is_asked_for && !others.is_empty() {
            return Err(Failure::Message("give either standard input or paths, not both".to_owned()));
        }
        Ok(is_asked_for)
    }
}

pub(super) fn run(
    arguments: &FormatArguments,
    global: &GlobalOptions,
    paths: &[PathBuf],
) -> Result<(), Failure> {
    let is_success = if arguments.reads_standard_input()? {
        format_standard_input(arguments)?
    } else {
        format_calendars(arguments, global, paths)?
    };
    if is_success { Ok(()) } else { Err(Failure::Reported) }
}

/// Returns whether all went well. A calendar that cannot be written does not keep the others from it.
fn format_calendars(
    arguments: &FormatArguments,
    global: &GlobalOptions,
    paths: &[PathBuf],
) -> Result<bool, Failure> {
    let selection = Selection::of(&arguments.targets)?;
    let mut session = selection.open(global, paths)?;
    let mut is_success = true;
    for member in 0..session.workspace.members.len() {
        match format_member(&mut session, member, &selection, arguments) {
            Ok(files) => is_success &= report(&files, arguments)?,
            Err(failure) => {
                failure.report();
                is_success = false;
            }
        }
    }
    session.close();
    Ok(is_success)
}

fn format_member(
    session: &mut Session,
    member: usize,
    selection: &Selection,
    arguments: &FormatArguments,
) -> Result<Vec<FormattedFile>, Failure> {
    let store = &session.workspace.members[member].store;
    if store.is_read_only() && arguments.targets.is_empty() {
        return Ok(Vec::new());
    }
    store.require_writable()?;
    let is_wanted = selection.filter_for(store)?;
    let mut formatting = Formatting::of(store.calendar(), &is_wanted);
    if arguments.writes() && formatting.changes().next().is_some() {
        session.commit_step(member, "Formatted", |calendar| {
            if !formatting.is_of(calendar) {
                formatting = Formatting::of(calendar, &is_wanted);
            }
            formatting.plan()
        })?;
    }
    Ok(formatting.files)
}

/// Text that cannot be formatted is passed on as it came, because an editor replaces its buffer with the output.
fn format_standard_input(arguments: &FormatArguments) -> Result<bool, Failure> {
    let bytes = read_input(Path::new(STANDARD_INPUT))?;
    let path = arguments.stdin_path.clone().unwrap_or_else(|| "<stdin>".into());
    let source = Arc::new(decode(path, bytes.clone()));
    let result = match arguments.stdin_path {
        Some(_) => format_in_place_of_file(&source),
        None => Ok(format_text(&source)),
    };
    if arguments.writes() {
        match &result {
            Ok(Ok(text)) => output::document(text)?,
            _ if io::stdout().is_terminal() => {}
            _ => output::raw(|out| out.write_all(&bytes))?,
        }
    }
    let file = FormattedFile { source, result: result? };
    if arguments.writes() && file.result.is_ok() { Ok(true) } else { report(&[file], arguments) }
}

/// The outer error is about opening the folder. The file itself need not exist.
fn format_in_place_of_file(source: &Arc<Source>) -> Result<Result<String, FormatError>, Failure> {
    let store = Store::open(folder_of(&source.path))?;
    store.require_writable()?;
    let others = store.calendar().sources().filter(|other| other.name != source.name);
    let calendar = store.calendar().recompile(others.chain([source]).cloned().collect());
    Ok(format_file(&calendar, &FileName::of(&source.path)))
}

/// Says what became of each file, or would. Returns whether all went well.
fn report(files: &[FormattedFile], arguments: &FormatArguments) -> Result<bool, Failure> {
    let mut is_success = report_files_left_alone(files);
    for file in files {
        let Some(new_text) = file.new_text() else { continue };
        let path = shown_path(&file.source);
        is_success &= arguments.writes();
        let printed = if arguments.diff {
            diff::print(&path, file.source.text(), new_text)
        } else {
            output::line(&format!("{path}: {}", if arguments.check { "not formatted" } else { "formatted" }))
        };
        // A closed pipe must neither hide the status nor keep the next calendar from being formatted.
        match printed {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => return Err(cause.into()),
            _ => {}
        }
    }
    Ok(is_success)
}

/// Returns whether none of them is an error.
fn report_files_left_alone(files: &[FormattedFile]) -> bool {
    let left_alone = || files.iter().filter_map(|file| Some((&file.source, file.result.as_ref().err()?)));
    let mut problems: Vec<Problem> = Vec::new();
    for (_, reason) in left_alone() {
        if let FormatError::HasErrors(errors) = reason {
            problems.extend_from_slice(errors);
        }
    }
    output::problems(&problems, output::MAX_PROBLEMS);
    let mut is_success = true;
    for (source, reason) in left_alone() {
        let message = format!("{} is left alone: {reason}", shown_path(source));
        if matches!(reason, FormatError::IsConflictCopy(_)) {
            output::warning(&message);
        } else {
            output::error(&message);
            is_success = false;
        }
    }
    is_success
}

fn shown_path(source: &Source) -> String {
    source.path.strip_prefix(".").unwrap_or(&source.path).display().to_string()
}
