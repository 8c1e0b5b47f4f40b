//! One `[[calendars]]` table of the configuration. Enter at [`CalendarConfig`].

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::home::expand_home;
use super::sync_config::deserialize_elapsed;
use super::{Colour, FeedConfig, SyncConfig};
use crate::caldav::{FeedUrl, FeedUrlError};

/// Where a calendar comes from.
#[derive(Clone, Debug)]
pub(crate) enum Location {
    Path(PathBuf),
    Feed(Box<FeedConfig>),
}

impl Location {
    /// Reads a word of the command line. A URL is a feed with the usual settings.
    pub(crate) fn parse(word: &Path) -> Result<Self, FeedUrlError> {
        let text = word.to_string_lossy();
        if FeedUrl::is_meant_by(&text) {
            return Ok(Self::Feed(Box::new(FeedConfig::new(FeedUrl::parse(&text)?))));
        }
        Ok(Self::Path(word.to_owned()))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            Self::Feed(_) => None,
        }
    }

    pub(crate) fn feed(&self) -> Option<&FeedConfig> {
        match self {
            Self::Path(_) => None,
            Self::Feed(feed) => Some(feed),
        }
    }

    /// However either is spelled.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Path(own), Self::Path(other)) => is_same_file(own, other),
            (Self::Feed(own), Self::Feed(other)) => own.url.id() == other.url.id(),
            _ => false,
        }
    }
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "CalendarTable")]
pub(crate) struct CalendarConfig {
    pub(crate) location: Location,
    pub(crate) color: Option<Colour>,
    /// Where the calendar is exported after every change.
    pub(crate) publish: Option<PathBuf>,
    pub(crate) hidden: bool,
    pub(crate) sync: Option<SyncConfig>,
}

impl CalendarConfig {
    /// Expands `~`, and makes relative paths count from the directory.
    pub(super) fn resolve_paths(&mut self, directory: &Path) {
        let resolve = |path: &mut PathBuf| *path = directory.join(expand_home(path));
        match &mut self.location {
            Location::Path(path) => resolve(path),
            Location::Feed(feed) => feed.ca_file.iter_mut().for_each(resolve),
        }
        self.publish.iter_mut().for_each(resolve);
        if let Some(sync) = &mut self.sync {
            sync.resolve_paths(directory);
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum CalendarConfigError {
    #[error("a calendar needs a `path`, or a feed's `url`")]
    NoLocation,
    #[error("give either a `path` or a feed's `url`; a CalDAV server's `url` goes under `[calendars.sync]`")]
    BothLocations,
    #[error("this `path` is an address; for a feed, write `url` in place of `path`")]
    UrlAsPath,
    #[error("`{0}` is for a calendar with a `path`, and this is a feed")]
    NotForFeed(&'static str),
    #[error("`{0}` is for a feed, which has a `url`; a server's settings go under `[calendars.sync]`")]
    OnlyForFeed(&'static str),
}

/// As it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with a `path` or a `url`")]
struct CalendarTable {
    path: Option<PathBuf>,
    #[serde(default, deserialize_with = "deserialize_url")]
    url: Option<FeedUrl>,
    #[serde(alias = "colour")]
    color: Option<Colour>,
    publish: Option<PathBuf>,
    #[serde(default)]
    hidden: bool,
    sync: Option<SyncConfig>,
    title: Option<String>,
    alarms: Option<bool>,
    #[serde(default, deserialize_with = "deserialize_elapsed")]
    interval: Option<Duration>,
    #[serde(default, deserialize_with = "deserialize_elapsed")]
    timeout: Option<Duration>,
    ca_file: Option<PathBuf>,
}

impl CalendarTable {
    fn folder(&self, path: &Path) -> Result<Location, CalendarConfigError> {
        let feed_keys = [
            ("title", self.title.is_some()),
            ("alarms", self.alarms.is_some()),
            ("interval", self.interval.is_some()),
            ("timeout", self.timeout.is_some()),
            ("ca_file", self.ca_file.is_some()),
        ];
        if FeedUrl::is_meant_by(&path.to_string_lossy()) {
            return Err(CalendarConfigError::UrlAsPath);
        }
        match first_given(&feed_keys) {
            Some(key) => Err(CalendarConfigError::OnlyForFeed(key)),
            None => Ok(Location::Path(path.to_owned())),
        }
    }

    fn feed(&self, url: &FeedUrl) -> Result<Location, CalendarConfigError> {
        if let Some(key) = first_given(&[("publish", self.publish.is_some()), ("sync", self.sync.is_some())])
        {
            return Err(CalendarConfigError::NotForFeed(key));
        }
        let usual = FeedConfig::new(url.clone());
        Ok(Location::Feed(Box::new(FeedConfig {
            title: self.title.clone(),
            has_alarms: self.alarms.unwrap_or(usual.has_alarms),
            interval: self.interval.unwrap_or(usual.interval),
            timeout: self.timeout.unwrap_or(usual.timeout),
            ca_file: self.ca_file.clone(),
            ..usual
        })))
    }
}

fn first_given(keys: &[(&'static str, bool)]) -> Option<&'static str> {
    keys.iter().find(|(_, is_given)| *is_given).map(|(key, _)| *key)
}

impl TryFrom<CalendarTable> for CalendarConfig {
    type Error = CalendarConfigError;

    fn try_from(table: CalendarTable) -> Result<Self, CalendarConfigError> {
        let location = match (&table.path, &table.url) {
            (Some(path), None) => table.folder(path)?,
            (None, Some(url)) => table.feed(url)?,
            (None, None) => return Err(CalendarConfigError::NoLocation),
            (Some(_), Some(_)) => return Err(CalendarConfigError::BothLocations),
        };
        let CalendarTable { color, publish, hidden, sync, .. } = table;
        Ok(Self { location, color, publish, hidden, sync })
    }
}

fn deserialize_url<'de, D: Deserializer<'de>>(input: D) -> Result<Option<FeedUrl>, D::Error> {
    FeedUrl::parse(&String::deserialize(input)?).map(Some).map_err(D::Error::custom)
}
