//! Opening the calendars that the options, the environment or the configuration name.
//! Enter at [`Session::open_for`].

use std::path::PathBuf;

use super::failure::Failure;
use super::feeds::{FeedUse, refuse_bare_address};
use super::global_options::GlobalOptions;
use super::output;
use crate::caldav::FeedUrl;
use crate::diagnostic::Problem;
use crate::store::{Store, create};
use crate::time::{Clock, SystemZone, Zone};
use crate::tui::Keymap;
use crate::workspace::{Config, Location, Settings, Workspace};

/// The index of the calendar that `add` and `import` write to, which is the first one named that is no feed.
pub(super) const DEFAULT_MEMBER: usize = 0;

/// The settings and the open calendars of one command.
pub(super) struct Session {
    pub(super) settings: Settings,
    pub(super) workspace: Workspace,
}

impl Session {
    pub(super) fn open_for(
        feed_use: FeedUse,
        global: &GlobalOptions,
        positional_paths: &[PathBuf],
    ) -> Result<Self, Failure> {
        let settings = load_settings(global)?;
        if global.demo {
            return Self::demo(settings);
        }
        Self::with_calendars(locations(feed_use, global, positional_paths, &settings)?, settings)
    }

    pub(super) fn demo(mut settings: Settings) -> Result<Self, Failure> {
        let workspace = Workspace::demo(&mut settings)?;
        Ok(Self { settings, workspace })
    }

    pub(super) fn with_calendars(locations: Vec<Location>, settings: Settings) -> Result<Self, Failure> {
        let workspace = Workspace::open_locations(locations, &settings)?;
        Ok(Self { settings, workspace })
    }

    /// Leaks the calendars, because the process is about to end and freeing a large one takes longer than
    /// listing a month of it. The rest is dropped, which deletes the demo's files.
    pub(super) fn close(mut self) {
        std::mem::forget(std::mem::take(&mut self.workspace.members));
    }

    /// Publishes a calendar that has changed. The change is already saved, so a failure is only a warning.
    pub(super) fn publish(&self, member: usize) {
        if let Err(error) = self.workspace.members[member].publish(self.settings.viewer) {
            output::warning(&error.to_string());
        }
    }

    /// Warns of each read-only calendar of which a part is left out or not shown as it was written.
    /// The notes on a feed are told when it is fetched, because the user can do nothing about them.
    pub(super) fn warn_of_omissions(&self) {
        for member in &self.workspace.members {
            let Some(omissions) = member.store.omissions() else { continue };
            if member.feed.is_none() {
                let path = member.store.path().display();
                output::warning(&format!("{path}: {omissions}; `sundial-tui check -c {path}` says more"));
            } else if omissions.skipped > 0 {
                output::warning(&format!("{}: {omissions}; `sundial-tui check` says more", member.title()));
            }
        }
    }

    pub(super) fn errors(&self) -> Vec<Problem> {
        self.workspace.problems().into_iter().filter(Problem::is_error).collect()
    }

    pub(super) fn require_no_errors(&self) -> Result<(), Failure> {
        let errors = self.errors();
        if errors.is_empty() { Ok(()) } else { Err(Failure::Problems(errors, None)) }
    }
}

pub(super) fn load_settings(global: &GlobalOptions) -> Result<Settings, Failure> {
    settings_with(load_config(global)?, global)
}

pub(super) fn settings_with(config: Config, global: &GlobalOptions) -> Result<Settings, Failure> {
    // Every command reports a wrong key binding, though only the TUI uses them.
    if config.key_bindings().next().is_some() {
        Keymap::new(&config)?;
    }
    let mut system_zone = None;
    let viewer = match global.tz.or(config.tz) {
        Some(zone) => zone,
        None => system_zone
            .insert(SystemZone::from_environment())
            .read(Clock::System.now())
            .map_err(|error| Failure::Message(format!("{error} (choose one with --tz)")))?,
    };
    let clock = match global.now {
        Some(now) => Clock::starting_at(viewer.instant(now)),
        None => Clock::System,
    };
    Ok(Settings { system_zone, ..Settings::new(config, viewer, clock) })
}

/// The usual file may be missing, but one that `--config` names must exist.
fn load_config(global: &GlobalOptions) -> Result<Config, Failure> {
    let Some(path) = global.config.clone().or_else(Settings::usual_config_file) else {
        return Ok(Config::default());
    };
    match std::fs::read(&path) {
        Ok(bytes) => Ok(Config::parse(&path, bytes)?),
        Err(_) if global.config.is_none() && !path.exists() => Ok(Config::default()),
        Err(cause) => {
            Err(Failure::Message(format!("cannot read the configuration {}: {cause}", path.display())))
        }
    }
}

/// The calendars of the first of these that names any: the command line, `SUNDIAL_CALENDAR`, and the
/// configuration. If that has only feeds or nothing, the default calendar is added, and created if need be.
pub(super) fn locations(
    feed_use: FeedUse,
    global: &GlobalOptions,
    positional_paths: &[PathBuf],
    settings: &Settings,
) -> Result<Vec<Location>, Failure> {
    let mut words = [&global.calendar, positional_paths].concat();
    if words.is_empty() {
        words = words_from_environment();
    }
    if !words.is_empty() {
        words.iter().try_for_each(|word| refuse_bare_address(word))?;
        let parsed: Result<_, _> = words.iter().map(|word| Location::parse(word)).collect();
        return parsed.map_err(|error| Failure::Message(error.to_string()));
    }
    let configured = settings.config.calendars.iter().map(|calendar| calendar.location.clone());
    let is_wanted = |location: &Location| location.path().is_some() || feed_use != FeedUse::Exported;
    let mut locations: Vec<_> = configured.filter(is_wanted).collect();
    if settings.config.paths().next().is_none() {
        locations.push(Location::Path(ensure_default_calendar(settings.viewer)?));
    }
    Ok(locations)
}

/// The variable is a list like `PATH`, unless its whole value is a path that exists.
/// A URL has colons of its own, so it takes the rest of the list.
pub(super) fn words_from_environment() -> Vec<PathBuf> {
    let variable = std::env::var_os("SUNDIAL_CALENDAR").unwrap_or_default();
    let single_path = PathBuf::from(&variable);
    if single_path.exists() {
        return vec![single_path];
    }
    let text = variable.to_string_lossy();
    let words: Vec<_> = match FeedUrl::find_in(&text) {
        Some(start) => std::env::split_paths(&text[..start]).chain([PathBuf::from(&text[start..])]).collect(),
        None => std::env::split_paths(&variable).collect(),
    };
    words.into_iter().filter(|word| !word.as_os_str().is_empty()).collect()
}

fn ensure_default_calendar(zone: Zone) -> Result<PathBuf, Failure> {
    let Some(path) = Settings::default_calendar() else {
        let message = "there is no home directory to keep a calendar in; name one with -c";
        return Err(Failure::Message(message.to_owned()));
    };
    let is_missing = || !path.exists() || Store::is_vacant_directory(&path);
    // A failure does not matter if another instance has created the calendar at the same moment.
    if is_missing()
        && let Err(error) = create(&path, None, zone)
        && is_missing()
    {
        return Err(error.into());
    }
    Ok(path)
}
