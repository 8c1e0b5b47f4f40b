use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use directories::{BaseDirs, ProjectDirs};

use super::Config;
use crate::phrase::Context;
use crate::time::{Clock, DateOrder, Zone};

/// The configuration, with what the command line and the system add to it.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) config: Config,
    pub(crate) viewer: Zone,
    pub(crate) clock: Clock,
    pub(crate) date_order: Option<DateOrder>,
    /// For what is worth remembering but can be lost: past imports, and which alarms have rung.
    pub(crate) state_directory: Option<PathBuf>,
}

fn directories() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "sundial-tui")
}

impl Settings {
    pub(crate) fn new(config: Config, viewer: Zone, clock: Clock) -> Self {
        let state_directory = directories()
            .map(|own| own.state_dir().map_or_else(|| own.data_local_dir().join("state"), Path::to_owned));
        Self {
            date_order: config.date_order.or_else(DateOrder::from_environment),
            config,
            viewer,
            clock,
            state_directory,
        }
    }

    pub(crate) fn usual_config_file() -> Option<PathBuf> {
        Some(directories()?.config_dir().join("config.toml"))
    }

    pub(crate) fn default_calendar() -> Option<PathBuf> {
        Some(directories()?.data_dir().join("personal"))
    }

    /// On the viewer's clock.
    pub(crate) fn now(&self) -> NaiveDateTime {
        self.viewer.wall(self.clock.now())
    }

    pub(crate) fn phrase_context(&self) -> Context {
        Context::new(self.now(), self.viewer, self.date_order)
    }
}

/// For paths that no shell has seen.
pub(crate) fn expand_home(path: &Path) -> PathBuf {
    match path.strip_prefix("~").ok().zip(BaseDirs::new()) {
        Some((rest, base)) => base.home_dir().join(rest),
        None => path.to_owned(),
    }
}
