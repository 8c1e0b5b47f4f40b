//! The settings of one run, and the platform's usual places for this program's files.

use std::path::PathBuf;

use chrono::NaiveDateTime;
use directories::ProjectDirs;

use super::config::Config;
use crate::phrase::PhraseContext;
use crate::time::{Clock, DateOrder, SystemZone, SystemZoneError, Zone};

/// The configuration, with what the command line and the system add to it.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) config: Config,
    /// The zone in which the user reads and types times.
    pub(crate) viewer: Zone,
    /// Where `viewer` comes from. `None` if the user has chosen it.
    pub(crate) system_zone: Option<SystemZone>,
    pub(crate) clock: Clock,
    /// How to read a date such as `3/4`. `None` if neither the configuration nor the locale says.
    pub(crate) date_order: Option<DateOrder>,
    /// Holds what is useful to remember but safe to lose: earlier imports, and which alarms have rung.
    pub(crate) state_directory: Option<PathBuf>,
}

fn directories() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "sundial-tui")
}

fn usual_state_directory() -> Option<PathBuf> {
    let directories = directories()?;
    // Only Linux has a directory for state.
    Some(match directories.state_dir() {
        Some(state) => state.to_owned(),
        None => directories.data_local_dir().join("state"),
    })
}

impl Settings {
    pub(crate) fn new(config: Config, viewer: Zone, clock: Clock) -> Self {
        let date_order = config.date_order.or_else(DateOrder::from_environment);
        Self {
            config,
            viewer,
            system_zone: None,
            clock,
            date_order,
            state_directory: usual_state_directory(),
        }
    }

    /// Makes the system's zone the viewer's again, and returns whether it has changed. An error leaves the zone
    /// as it was.
    pub(crate) fn follow_system_zone(&mut self) -> Result<bool, SystemZoneError> {
        let Some(system_zone) = self.system_zone.as_mut().filter(|system| system.may_have_changed()) else {
            return Ok(false);
        };
        let zone = system_zone.read(Clock::System.now())?;
        Ok(std::mem::replace(&mut self.viewer, zone) != zone)
    }

    pub(crate) fn usual_config_file() -> Option<PathBuf> {
        Some(directories()?.config_dir().join("config.toml"))
    }

    pub(crate) fn default_calendar() -> Option<PathBuf> {
        Some(directories()?.data_dir().join("personal"))
    }

    /// The current wall time in the viewer's zone.
    pub(crate) fn now(&self) -> NaiveDateTime {
        self.viewer.wall(self.clock.now())
    }

    pub(crate) fn phrase_context(&self) -> PhraseContext {
        PhraseContext::new(self.now(), self.viewer, self.date_order)
    }
}
