//! A program that the configuration names, with its arguments. No shell runs it.

use std::path::{Path, PathBuf};

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::config_values::OneOrMany;
use super::home::expand_home;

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
