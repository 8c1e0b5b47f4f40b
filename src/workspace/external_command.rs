//! A program that the configuration names, with its arguments. No shell runs it.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{io, thread};

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::config_values::OneOrMany;
use super::home::expand_home;

/// Whether a command may talk to the user, as a password manager does to be unlocked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prompts {
    Allowed,
    /// The terminal is in use, or there is none.
    Forbidden,
}

impl Prompts {
    pub(super) fn time_limit(self) -> Duration {
        match self {
            Self::Allowed => Duration::from_secs(180),
            Self::Forbidden => Duration::from_secs(60),
        }
    }
}

#[derive(Clone)]
pub(crate) struct ExternalCommand {
    pub(crate) program: PathBuf,
    pub(crate) arguments: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("expected a program and its arguments, such as \"pass show caldav\"")]
pub(crate) struct NoProgram;

impl ExternalCommand {
    /// Splits the line into words as a shell would.
    pub(crate) fn parse(line: &str) -> Result<Self, NoProgram> {
        Self::from_words(shell_words::split(line).map_err(|_| NoProgram)?)
    }

    fn from_words(words: Vec<String>) -> Result<Self, NoProgram> {
        let mut words = words.into_iter();
        let program = words.next().filter(|program| !program.is_empty()).ok_or(NoProgram)?;
        Ok(Self { program: program.into(), arguments: words.collect() })
    }

    /// Expands `~`, and makes a relative path count from the directory. A bare name is left to `PATH`.
    pub(super) fn resolve_path(&mut self, directory: &Path) {
        if self.program.components().count() > 1 {
            self.program = directory.join(expand_home(&self.program));
        }
    }

    pub(super) fn command(&self, prompts: Prompts) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments);
        if prompts == Prompts::Forbidden {
            // GnuPG would draw its prompt on the terminal that this variable names.
            command.stdin(Stdio::null()).stderr(Stdio::null()).env_remove("GPG_TTY");
            // Outside the foreground group it cannot take keys from `/dev/tty` either.
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        command
    }
}

/// `None` if the child had to be killed.
pub(super) fn wait_until(child: &mut Child, deadline: Instant) -> io::Result<Option<ExitStatus>> {
    let mut pause = Duration::from_micros(100);
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        if Instant::now() >= deadline {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        thread::sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(50));
    }
}

/// Without the arguments, which may hold a secret.
impl std::fmt::Debug for ExternalCommand {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ExternalCommand").field("program", &self.program).finish_non_exhaustive()
    }
}

impl<'de> Deserialize<'de> for ExternalCommand {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let command = match OneOrMany::deserialize(input)? {
            OneOrMany::One(line) => Self::parse(&line),
            OneOrMany::Many(words) => Self::from_words(words),
        };
        command.map_err(D::Error::custom)
    }
}
