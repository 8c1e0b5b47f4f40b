//! `setup-git`, and `merge-driver`, which git then runs. The doc comments of the arguments are the text of `--help`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint, value_parser};

use super::failure::Failure;
use super::feeds::FeedUse;
use super::global_options::GlobalOptions;
use super::{output, session};
use crate::diagnostic::counted;
use crate::git_merge::Versions;
use crate::store::read_header_file;
use crate::workspace::{GitError, MergeJob, Settings, Setup, set_up_git};

pub(super) const SETUP_EXAMPLES: &str = "\
Example:
  sundial-tui setup-git ~/cal/personal

Git does not copy a repository's configuration, so run this once in each clone.";

pub(super) const DRIVER_EXAMPLES: &str = "\
Example:
  sundial-tui merge-driver base.cal ours.cal theirs.cal

Exit status: 0 if all is merged, 1 if OURS now has conflict markers, 3 if nothing could be merged.";

#[derive(Debug, Args)]
pub(super) struct SetupArguments {
    /// The calendar's folder [default: the current one if it is a calendar, or else the default calendar]
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    directory: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(super) struct DriverArguments {
    /// The version that both sides started from (git's %O)
    #[arg(value_hint = ValueHint::FilePath)]
    base: PathBuf,
    /// Our version, which the result replaces (%A)
    #[arg(value_hint = ValueHint::FilePath)]
    ours: PathBuf,
    /// Their version (%B)
    #[arg(value_hint = ValueHint::FilePath)]
    theirs: PathBuf,
    /// The length of conflict markers (%L)
    #[arg(default_value_t = 7, value_parser = value_parser!(u16).range(1..))]
    marker_size: u16,
    /// The file's place in its calendar, whose defaults apply (%P) [default: OURS]
    #[arg(value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
    /// What the markers call the base (%S)
    #[arg(long, value_name = "TEXT")]
    base_label: Option<String>,
    /// What they call our side (%X)
    #[arg(long, value_name = "TEXT")]
    our_label: Option<String>,
    /// What they call their side (%Y)
    #[arg(long, value_name = "TEXT")]
    their_label: Option<String>,
}

pub(super) fn set_up(
    arguments: &SetupArguments,
    global: &GlobalOptions,
    paths: &[PathBuf],
) -> Result<(), Failure> {
    let directory = match &arguments.directory {
        Some(directory) => directory.clone(),
        None => default_directory(global, paths)?,
    };
    let setup = set_up_git(&directory).map_err(|error| match error {
        GitError::NoRepository(_) => {
            let folder = shell_words::quote(&directory.to_string_lossy()).into_owned();
            Failure::Message(format!("{error}; `git init {folder}` starts one"))
        }
        _ => Failure::Message(error.to_string()),
    })?;
    report(&setup)
}

fn default_directory(global: &GlobalOptions, paths: &[PathBuf]) -> Result<PathBuf, Failure> {
    if global.demo {
        return Err(Failure::Message(
            "the demo is thrown away afterwards; name a calendar's folder".to_owned(),
        ));
    }
    let here = Path::new(".");
    let is_named = !global.calendar.is_empty() || !paths.is_empty();
    if !is_named && is_calendar(here) {
        return Ok(here.to_owned());
    }
    let settings = session::load_settings(global)?;
    if !is_named && session::words_from_environment().is_empty() {
        let has_usual_calendar = settings.config.paths().next().is_some()
            || Settings::default_calendar().is_some_and(|folder| is_calendar(&folder));
        let nearby = calendar_within(here);
        if nearby.is_some() || !has_usual_calendar {
            let folder = nearby.map_or("DIR".into(), |name| shell_words::quote(&name).into_owned());
            return Err(Failure::Message(format!(
                "this folder is not a calendar; name one, as in `sundial-tui setup-git {folder}`"
            )));
        }
    }
    let locations = session::locations(FeedUse::AsTheyAre, global, paths, &settings)?;
    let directory = locations.iter().find_map(|location| location.path()).map(Path::to_owned);
    directory.ok_or_else(|| {
        Failure::Message("a feed has no files to keep in git; name a calendar's folder".to_owned())
    })
}

fn is_calendar(folder: &Path) -> bool {
    read_header_file(folder).is_some()
}

/// The name of a subfolder that is a calendar, which is more likely meant than the default one.
fn calendar_within(folder: &Path) -> Option<String> {
    let calendars = folder.read_dir().ok()?.flatten().filter(|child| is_calendar(&child.path()));
    calendars.filter_map(|child| child.file_name().into_string().ok()).min()
}

fn report(setup: &Setup) -> Result<(), Failure> {
    let attributes = setup.attributes_file.display();
    if setup.wrote_attributes {
        output::line(&format!("wrote {attributes}; commit it"))?;
    }
    if setup.registered_driver {
        output::line("registered the merge driver in this repository")?;
    }
    if let Some(value) = &setup.overruled_by {
        return Err(Failure::Message(format!(
            "git will not use the driver, because another rule makes `merge` {value} for .cal files; \
             remove it from {attributes} or .git/info/attributes"
        )));
    }
    if !setup.wrote_attributes && !setup.registered_driver {
        output::line("this repository is already set up")?;
    }
    output::remark(
        "note: run `sundial-tui setup-git` once in each other clone; until then it merges by lines",
    );
    Ok(())
}

pub(super) fn merge(arguments: &DriverArguments) -> Result<(), Failure> {
    let path = arguments.path.as_ref().unwrap_or(&arguments.ours);
    let job = MergeJob {
        files: Versions { base: &arguments.base, ours: &arguments.ours, theirs: &arguments.theirs },
        path,
        marker_size: arguments.marker_size.into(),
        labels: Versions {
            base: label(arguments.base_label.as_deref(), "%S", "base"),
            ours: label(arguments.our_label.as_deref(), "%X", "ours"),
            theirs: label(arguments.their_label.as_deref(), "%Y", "theirs"),
        },
    };
    match job.run().map_err(|error| Failure::NotMerged(error.to_string()))? {
        0 => Ok(()),
        conflicts => {
            output::remark(&format!(
                "{}: {}; all else is merged",
                path.display(),
                counted(conflicts, "conflict")
            ));
            Err(Failure::Reported)
        }
    }
}

/// Before version 2.44, git does not know the placeholders for labels, and passes them on as they are.
fn label<'a>(given: Option<&'a str>, placeholder: &str, default: &'a str) -> &'a str {
    given.filter(|&label| !label.is_empty() && label != placeholder).unwrap_or(default)
}
