//! Getting a password or token from where the configuration says. Enter at [`SyncConfig::collection`].

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use super::external_command::wait_until;
use super::{Credentials, ExternalCommand, Prompts, SyncConfig};
use crate::caldav::{AuthScheme, CalDavError, Collection, Login, Options, Secret};

const MAX_SECRET_BYTES: u64 = 64 << 10;

/// None of these shows a command's arguments or output.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LoginError {
    #[error("cannot run `{}` for the password or token ({cause}); check the command", program.display())]
    CannotRun { program: PathBuf, cause: io::Error },
    #[error("`{}` gave no password or token ({status}); run it by hand to see why", program.display())]
    CommandFailed { program: PathBuf, status: ExitStatus },
    #[error("`{}` gave no password or token in time; if it waits to be unlocked, run it by hand first", program.display())]
    TimedOut { program: PathBuf },
    #[error("cannot read the password from {} ({cause}); check `password_file`", path.display())]
    CannotRead { path: PathBuf, cause: io::Error },
    #[error("the first line from {} is empty; it must be the password or token", origin.display())]
    Empty { origin: PathBuf },
    #[error(transparent)]
    Client(#[from] CalDavError),
}

impl SyncConfig {
    /// Gets the login, but makes no request. `scheme` is what [`Collection::auth_scheme`] said last time.
    pub(crate) fn collection(
        &self,
        scheme: Option<AuthScheme>,
        prompts: Prompts,
    ) -> Result<Collection, LoginError> {
        Ok(Collection::new(&self.url, self.credentials.login(prompts)?, &self.options(scheme))?)
    }

    pub(crate) fn options(&self, auth_scheme: Option<AuthScheme>) -> Options {
        Options {
            auth_scheme,
            ca_file: self.ca_file.clone(),
            allow_http: self.allow_http,
            timeout: self.timeout,
        }
    }
}

impl Credentials {
    pub(crate) fn login(&self, prompts: Prompts) -> Result<Login, LoginError> {
        let limit = prompts.time_limit();
        Ok(match self {
            Self::None => Login::Anonymous,
            Self::Given(login) => login.clone(),
            Self::PasswordCommand { user, command } => {
                Login::Password { user: user.clone(), password: command.run(prompts, limit)? }
            }
            Self::PasswordFile { user, path } => {
                Login::Password { user: user.clone(), password: read_file(path)? }
            }
            Self::TokenCommand(command) => Login::Token(command.run(prompts, limit)?),
        })
    }
}

impl ExternalCommand {
    fn run(&self, prompts: Prompts, time_limit: Duration) -> Result<Secret, LoginError> {
        let program = || self.program.clone();
        let cannot_run = |cause| LoginError::CannotRun { program: program(), cause };
        let deadline = Instant::now() + time_limit;
        let mut child = self.command(prompts).stdout(Stdio::piped()).spawn().map_err(cannot_run)?;

        // An agent that the command leaves behind may hold the pipe open, so its end is not awaited.
        let (sender, receiver) = mpsc::channel();
        if let Some(mut output) = child.stdout.take() {
            thread::spawn(move || {
                let _ = sender.send(first_line(&mut output));
                let _ = io::copy(&mut output, &mut io::sink());
            });
        }
        match (receiver.recv_timeout(time_limit), wait_until(&mut child, deadline).map_err(cannot_run)?) {
            (_, Some(status)) if !status.success() => {
                Err(LoginError::CommandFailed { program: program(), status })
            }
            (Ok(line), Some(_)) => secret(line.map_err(cannot_run)?, &self.program),
            _ => Err(LoginError::TimedOut { program: program() }),
        }
    }
}

fn read_file(path: &Path) -> Result<Secret, LoginError> {
    let line = std::fs::File::open(path).and_then(first_line);
    secret(line.map_err(|cause| LoginError::CannotRead { path: path.to_owned(), cause })?, path)
}

/// Without its line ending. Spaces may be part of a password.
fn first_line(input: impl Read) -> io::Result<String> {
    let mut line = String::new();
    BufReader::new(input.take(MAX_SECRET_BYTES)).read_line(&mut line)?;
    Ok(line.trim_end_matches(['\r', '\n']).to_owned())
}

fn secret(line: String, origin: &Path) -> Result<Secret, LoginError> {
    if line.is_empty() { Err(LoginError::Empty { origin: origin.to_owned() }) } else { Ok(Secret::new(line)) }
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    fn run(line: &str, time_limit: Duration) -> Result<Secret, LoginError> {
        ExternalCommand::parse(line).unwrap().run(Prompts::Forbidden, time_limit)
    }

    #[test]
    fn the_secret_is_the_first_line_and_no_shell_sees_the_command() {
        let secret = run(r"printf ' $HOME; x \r\nuser: me\n'", Prompts::Forbidden.time_limit()).unwrap();
        assert_eq!(secret.expose(), " $HOME; x ");
    }

    #[test]
    fn a_failure_shows_neither_output_nor_arguments() {
        let error = run("sh -c 'echo s3cret; exit 3'", Prompts::Forbidden.time_limit()).unwrap_err();
        assert!(matches!(error, LoginError::CommandFailed { .. }));
        assert!(!format!("{error} {error:?}").contains("s3cret"));
    }

    #[test]
    fn a_command_that_does_not_end_is_stopped() {
        assert!(matches!(run("sleep 1000", Duration::ZERO), Err(LoginError::TimedOut { .. })));
    }
}
