//! Which files the paths of `fmt` name. A file is formatted within its folder, because it inherits from there.

use std::path::{Path, PathBuf};

use crate::cli::failure::Failure;
use crate::cli::feeds::FeedUse;
use crate::cli::global_options::GlobalOptions;
use crate::cli::session::{Session, load_settings};
use crate::diagnostic::FileName;
use crate::store::{Store, StoreError, is_calendar_file};
use crate::workspace::{Location, is_same_file};

/// Without any target, it has every file of the usual calendars.
pub(super) struct Selection(Vec<Target>);

struct Target {
    folder: PathBuf,
    /// `None` for the whole folder.
    file: Option<FileName>,
}

impl Selection {
    pub(super) fn of(paths: &[PathBuf]) -> Result<Self, Failure> {
        paths.iter().map(|path| Target::of(path)).collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn open(&self, global: &GlobalOptions, paths: &[PathBuf]) -> Result<Session, Failure> {
        if self.0.is_empty() {
            return Session::open_for(FeedUse::AsTheyAre, global, paths);
        }
        let folders = self.0.iter().map(|target| Location::Path(target.folder.clone())).collect();
        Session::with_calendars(folders, load_settings(global)?)
    }

    /// Says which of the store's files are selected. A folder without any is an error, lest `--check` pass on it.
    pub(super) fn filter_for(&self, store: &Store) -> Result<impl Fn(&FileName) -> bool + use<>, Failure> {
        if store.calendar().sources().next().is_none() {
            return Err(Failure::Message(format!("{} holds no .cal files", store.path().display())));
        }
        let targets = self.0.iter().filter(|target| is_same_file(&target.folder, store.path()));
        let named: Option<Vec<FileName>> = targets.map(|target| target.file.clone()).collect();
        let named = named.filter(|names| !names.is_empty());
        Ok(move |name: &FileName| named.as_ref().is_none_or(|names| names.contains(name)))
    }
}

impl Target {
    fn of(path: &Path) -> Result<Self, Failure> {
        StoreError::refuse_url(path)?;
        if path.is_dir() {
            return Ok(Self { folder: path.to_owned(), file: None });
        }
        if !path.exists() {
            return Err(Failure::Message(format!("{}: there is no such file or folder", path.display())));
        }
        if !path.file_name().is_some_and(is_calendar_file) {
            let advice = "`sundial-tui fmt -` formats any text";
            return Err(Failure::Message(format!(
                "{} is not a .cal file of a calendar; {advice}",
                path.display()
            )));
        }
        Ok(Self { folder: folder_of(path).to_owned(), file: Some(FileName::of(path)) })
    }
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
