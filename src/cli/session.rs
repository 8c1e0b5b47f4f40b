//! From options, environment and configuration to open calendars.

use std::path::PathBuf;

use super::arguments::Common;
use super::{Failure, output};
use crate::store::{Store, create};
use crate::time::{Clock, Zone};
use crate::tui::Keymap;
use crate::workspace::{Config, Settings, Workspace};

pub(super) struct Session {
    pub(super) settings: Settings,
    pub(super) workspace: Workspace,
}

impl Session {
    pub(super) fn open(common: &Common, paths: Vec<PathBuf>) -> Result<Self, Failure> {
        let settings = settings(common)?;
        let paths = calendar_paths(common, paths, &settings)?;
        Self::at(&paths, settings)
    }

    /// No paths means the demo.
    pub(super) fn at(paths: &[PathBuf], mut settings: Settings) -> Result<Self, Failure> {
        let workspace = if paths.is_empty() {
            Workspace::demo(&mut settings)?
        } else {
            Workspace::open(paths, &settings.config)?
        };
        Ok(Self { settings, workspace })
    }

    /// Leaves the calendars to the operating system: freeing a large one would take longer than listing a month of it.
    pub(super) fn close(mut self) {
        std::mem::forget(std::mem::take(&mut self.workspace.members));
    }

    /// Publishes a calendar that has changed. Failing to is no reason to fail the change.
    pub(super) fn publish(&self, member: usize) {
        if let Err(reason) = self.workspace.members[member].publish(self.settings.viewer) {
            output::warning(&reason);
        }
    }

    /// Says in a line for each read-only calendar that not all of it is shown as it was written.
    pub(super) fn mention_omissions(&self) {
        for store in self.workspace.stores() {
            let Some(omissions) = store.omissions() else { continue };
            let path = store.path().display();
            output::warning(&format!("{path}: {omissions}; `sundial-tui check -c {path}` says more"));
        }
    }

    /// Fails, after showing them, if the calendars have errors.
    pub(super) fn require_sound(&self) -> Result<(), Failure> {
        let errors: Vec<_> =
            self.workspace.problems().into_iter().filter(|problem| problem.is_error()).collect();
        if errors.is_empty() { Ok(()) } else { Err(Failure::Problems(errors, None)) }
    }
}

pub(super) fn settings(common: &Common) -> Result<Settings, Failure> {
    let config = match common
        .config
        .clone()
        .or_else(Settings::usual_config_file)
        .map(|path| (std::fs::read(&path), path))
    {
        Some((Ok(bytes), path)) => Config::parse(&path, bytes)?,
        Some((Err(cause), path)) if common.config.is_some() || path.exists() => {
            return Err(Failure::Message(format!(
                "cannot read the configuration {}: {cause}",
                path.display()
            )));
        }
        _ => Config::default(),
    };
    if config.key_bindings().next().is_some() {
        Keymap::new(&config)?;
    }
    let viewer = common.tz.or(config.tz).map_or_else(Zone::system, Ok).map_err(|unknown| {
        Failure::Message(format!("the system is set to an {unknown} (choose one with --tz)"))
    })?;
    let clock = common.now.map_or(Clock::System, |now| Clock::starting_at(viewer.instant(now)));
    Ok(Settings::new(config, viewer, clock))
}

/// Empty only for the demo. The default calendar is made if it is needed and missing.
pub(super) fn calendar_paths(
    common: &Common,
    positional: Vec<PathBuf>,
    settings: &Settings,
) -> Result<Vec<PathBuf>, Failure> {
    if common.demo {
        return Ok(Vec::new());
    }
    let given = common.calendar.iter().cloned().chain(positional).collect();
    let variable = std::env::var_os("SUNDIAL_CALENDAR").unwrap_or_default();
    let from_environment = match PathBuf::from(&variable) {
        whole if whole.exists() => vec![whole],
        _ => std::env::split_paths(&variable).filter(|path| !path.as_os_str().is_empty()).collect(),
    };
    let configured = settings.config.calendars.iter().map(|calendar| calendar.path.clone()).collect();
    if let Some(paths) =
        [given, from_environment, configured].into_iter().find(|paths: &Vec<PathBuf>| !paths.is_empty())
    {
        return Ok(paths);
    }
    let default = Settings::default_calendar().ok_or_else(|| {
        Failure::Message("there is no home directory to keep a calendar in; name one with -c".to_owned())
    })?;
    let is_missing = || !default.exists() || Store::is_vacant_directory(&default);
    // Two first runs may race to make it.
    if is_missing()
        && let Err(error) = create(&default, None, settings.viewer)
        && is_missing()
    {
        return Err(error.into());
    }
    Ok(vec![default])
}
