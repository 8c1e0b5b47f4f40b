//! Running git.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Debug, thiserror::Error)]
pub(crate) enum GitError {
    #[error("git is not installed, or not on the PATH")]
    NotInstalled,
    #[error("cannot run git: {0}")]
    CannotRun(io::Error),
    #[error("{} is not a folder", .0.display())]
    NoFolder(PathBuf),
    #[error("{} is not in the working tree of a git repository", .0.display())]
    NoRepository(PathBuf),
    /// With what git has said.
    #[error("git failed: {0}")]
    Failed(String),
    #[error("cannot {action} {}: {cause}", .path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
}

impl GitError {
    pub(super) fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.to_owned(), cause }
    }
}

/// What git prints when it is run in the directory, without the last line ending.
pub(super) fn git(directory: &Path, arguments: &[&str]) -> Result<String, GitError> {
    let mut command = Command::new("git");
    // One of its messages is recognised by its words.
    command.env("LC_ALL", "C").arg("-C").arg(directory).args(arguments).stdin(Stdio::null());
    let output = command.output().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => GitError::NotInstalled,
        _ => GitError::CannotRun(cause),
    })?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
    match text(&output.stderr) {
        _ if output.status.success() => Ok(text(&output.stdout)),
        said if said.contains("not a git repository") => Err(GitError::NoRepository(directory.to_owned())),
        said => Err(GitError::Failed(said.lines().next().unwrap_or_default().to_owned())),
    }
}
