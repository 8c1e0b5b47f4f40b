//! Which local calendar is connected, and where a typed password is kept. Enter at [`Place::find`].

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::error::ConnectError;
use crate::caldav::{ServerCalendar, Url};
use crate::diagnostic::Problem;
use crate::store::{Store, StoreError};
use crate::workspace::{CalendarConfig, Config, Settings, expand_home, is_same_file};

/// Beside the default calendar, and not beside the configuration, which many people publish.
const PASSWORDS: &str = "passwords";
const UNFIT_FOR_FILE_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'@');

pub(super) struct Place {
    /// Absolute.
    pub(super) directory: PathBuf,
    /// How many entries it has. `None` if there is no calendar yet.
    pub(super) entries: Option<usize>,
}

impl Place {
    /// A calendar with entries is never chosen unasked, because all of them would be uploaded.
    pub(super) fn find(
        named: Option<Self>,
        calendar: &ServerCalendar,
        config: &Config,
    ) -> Result<Self, ConnectError> {
        let is_connected = |own: &&CalendarConfig| {
            own.sync.as_ref().is_some_and(|sync| sync.url.is_same_resource(&calendar.url))
        };
        match (named, config.calendars.iter().find(is_connected).and_then(|own| own.location.path())) {
            (Some(named), Some(own)) if !is_same_file(own, &named.directory) => {
                Err(ConnectError::ConnectedElsewhere(own.to_owned()))
            }
            (Some(named), _) => Ok(named),
            (None, Some(own)) => Self::at(own),
            (None, None) => match unlisted_default(config).and_then(|default| Self::at(&default).ok()) {
                Some(default) if default.entries == Some(0) => Ok(default),
                _ => Ok(Self { directory: unused_directory(&calendar.name, config)?, entries: None }),
            },
        }
    }

    pub(super) fn at(directory: &Path) -> Result<Self, ConnectError> {
        StoreError::refuse_url(directory)?;
        let absolute =
            std::path::absolute(expand_home(directory)).map_err(ConnectError::file("find", directory))?;
        let directory: PathBuf = absolute.components().collect();
        if !directory.exists() || Store::is_vacant_directory(&directory) {
            return Ok(Self { directory, entries: None });
        }
        let store = Store::open(&directory)?;
        if store.is_read_only() {
            return Err(ConnectError::NotSundial(directory));
        }
        if store.problems().iter().any(Problem::is_error) {
            return Err(ConnectError::HasErrors(directory));
        }
        Ok(Self { entries: Some(store.calendar().entries().count()), directory })
    }

    pub(super) fn listed_in<'a>(&self, config: &'a Config) -> Option<(usize, &'a CalendarConfig)> {
        let is_this = |own: &CalendarConfig| own.location.path().is_some_and(|path| self.is_at(path));
        config.calendars.iter().enumerate().find(|(_, own)| is_this(own))
    }

    pub(super) fn is_at(&self, path: &Path) -> bool {
        is_same_file(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), &self.directory)
    }

    pub(super) fn slot<'a>(&'a self, config: &Config, default: Option<&'a Path>) -> ConfigPosition<'a> {
        match self.listed_in(config) {
            Some((index, _)) => ConfigPosition::Listed { index },
            None => {
                let after = default.filter(|default| !is_same_file(default, &self.directory));
                ConfigPosition::New { directory: &self.directory, after }
            }
        }
    }
}

/// The default calendar, if it is in use. The first `path` in `calendars` would hide it.
pub(super) fn unlisted_default(config: &Config) -> Option<PathBuf> {
    Settings::default_calendar().filter(|default| {
        config.paths().next().is_none() && default.exists() && !Store::is_vacant_directory(default)
    })
}

pub(super) fn password_file(user: &str, url: &Url) -> Result<PathBuf, ConnectError> {
    let name = utf8_percent_encode(&format!("{user}@{}", url.authority()), UNFIT_FOR_FILE_NAME).to_string();
    Ok(data_directory()?.join(PASSWORDS).join(name.replace("%3A", "_")))
}

/// Where in `calendars` the connection goes.
pub(super) enum ConfigPosition<'a> {
    Listed {
        index: usize,
    },
    /// At the end, after an entry for the calendar that was shown without being listed.
    New {
        directory: &'a Path,
        after: Option<&'a Path>,
    },
}

/// With `~` for the home directory, so that the configuration also serves another machine.
pub(super) fn abbreviated(path: &Path) -> PathBuf {
    let home = expand_home(Path::new("~"));
    match path.strip_prefix(&home) {
        Ok(rest) if home.parent().is_some() => Path::new("~").join(rest),
        _ => path.to_owned(),
    }
}

fn data_directory() -> Result<PathBuf, ConnectError> {
    Settings::default_calendar()
        .and_then(|default| Some(default.parent()?.to_owned()))
        .ok_or(ConnectError::NoHome)
}

fn unused_directory(name: &str, config: &Config) -> Result<PathBuf, ConnectError> {
    const MAX_CHARS: usize = 40;
    let name: String = name.to_lowercase().chars().take(MAX_CHARS).collect();
    let words: Vec<&str> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem = if words.is_empty() { "calendar".to_owned() } else { words.join("-") };
    let parent = data_directory()?;
    let is_taken =
        |path: &Path| path.exists() || path.ends_with(PASSWORDS) || config.paths().any(|own| own == path);
    let (mut directory, mut number) = (parent.join(&stem), 1);
    while is_taken(&directory) {
        number += 1;
        directory = parent.join(format!("{stem}-{number}"));
    }
    Ok(directory)
}
