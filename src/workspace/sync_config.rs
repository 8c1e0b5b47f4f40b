//! The `[calendars.sync]` table of the configuration. Enter at [`SyncConfig`].

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::config_values::deserialize_duration;
use super::external_command::ExternalCommand;
use super::home::expand_home;
use crate::caldav::{Login, Options, Url};

const USUAL_INTERVAL: Duration = Duration::from_secs(5 * 60);
/// Longer lengths are cut to this, so that adding one to the time cannot overflow.
const LONGEST: Duration = Duration::from_secs(366 * 24 * 3600);

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "SyncTable")]
pub(crate) struct SyncConfig {
    pub(crate) url: Url,
    pub(crate) credentials: Credentials,
    /// Between syncs in the background.
    pub(crate) interval: Duration,
    pub(crate) timeout: Duration,
    pub(crate) ca_file: Option<PathBuf>,
    pub(crate) allow_http: bool,
}

/// Where the login comes from. The configuration never holds a secret itself.
#[derive(Clone, Debug)]
pub(crate) enum Credentials {
    None,
    PasswordCommand {
        user: String,
        command: ExternalCommand,
    },
    PasswordFile {
        user: String,
        path: PathBuf,
    },
    TokenCommand(ExternalCommand),
    /// In hand already. No file gives this.
    Given(Login),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SyncConfigError {
    #[error("give only one of `password_command`, `password_file` and `token_command`")]
    SeveralSecrets,
    #[error("a password needs a `user`")]
    NoUser,
    #[error("`user` needs a `password_command` or a `password_file`")]
    NoPassword,
}

/// As it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with a `url`")]
struct SyncTable {
    #[serde(deserialize_with = "deserialize_url")]
    url: Url,
    user: Option<String>,
    password_command: Option<ExternalCommand>,
    password_file: Option<PathBuf>,
    token_command: Option<ExternalCommand>,
    #[serde(default, deserialize_with = "deserialize_elapsed")]
    interval: Option<Duration>,
    #[serde(default, deserialize_with = "deserialize_elapsed")]
    timeout: Option<Duration>,
    ca_file: Option<PathBuf>,
    #[serde(default)]
    allow_http: bool,
}

impl SyncConfig {
    /// With the usual settings.
    pub(crate) fn new(url: Url, credentials: Credentials) -> Self {
        let (interval, timeout) = (USUAL_INTERVAL, Options::USUAL_TIMEOUT);
        Self { url, credentials, interval, timeout, ca_file: None, allow_http: false }
    }

    /// Expands `~`, and makes relative paths count from the directory. A bare program name is left to `PATH`.
    pub(crate) fn resolve_paths(&mut self, directory: &Path) {
        let resolve = |path: &mut PathBuf| *path = directory.join(expand_home(path));
        self.ca_file.iter_mut().for_each(resolve);
        match &mut self.credentials {
            Credentials::None | Credentials::Given(_) => {}
            Credentials::PasswordFile { path, .. } => resolve(path),
            Credentials::PasswordCommand { command, .. } | Credentials::TokenCommand(command) => {
                command.resolve_path(directory);
            }
        }
    }
}

impl TryFrom<SyncTable> for SyncConfig {
    type Error = SyncConfigError;

    fn try_from(table: SyncTable) -> Result<Self, SyncConfigError> {
        let credentials = match (table.user, table.password_command, table.password_file, table.token_command)
        {
            (None, None, None, None) => Credentials::None,
            (Some(user), Some(command), None, None) => Credentials::PasswordCommand { user, command },
            (Some(user), None, Some(path), None) => Credentials::PasswordFile { user, path },
            (_, None, None, Some(command)) => Credentials::TokenCommand(command),
            (Some(_), None, None, None) => return Err(SyncConfigError::NoPassword),
            (None, Some(_), None, None) | (None, None, Some(_), None) => return Err(SyncConfigError::NoUser),
            _ => return Err(SyncConfigError::SeveralSecrets),
        };
        let usual = Self::new(table.url, credentials);
        Ok(Self {
            interval: table.interval.unwrap_or(usual.interval),
            timeout: table.timeout.unwrap_or(usual.timeout),
            ca_file: table.ca_file,
            allow_http: table.allow_http,
            ..usual
        })
    }
}

fn deserialize_url<'de, D: Deserializer<'de>>(input: D) -> Result<Url, D::Error> {
    Url::parse(&String::deserialize(input)?).map_err(D::Error::custom)
}

pub(super) fn deserialize_elapsed<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Duration>, D::Error> {
    Ok(Some(Duration::from_secs(deserialize_duration(input)?.nominal_seconds().unsigned_abs()).min(LONGEST)))
}
