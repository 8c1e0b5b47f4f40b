//! Why a command fails, and how that is reported. Errors of the lower layers are converted to a [`Failure`]
//! here, and gain the advice that names a command or flag.

use std::io;
use std::process::ExitCode;

use super::output::{self, MAX_PROBLEMS};
use crate::diagnostic::Problem;
use crate::edit::Refusal;
use crate::schedule::TooManyOccurrences;
use crate::store::StoreError;

/// Why a command does not exit with status 0.
#[derive(Debug)]
pub(super) enum Failure {
    Message(String),
    /// Problems to show with their excerpts, and a closing line if there is one.
    Problems(Vec<Problem>, Option<String>),
    /// The command has already printed its own errors.
    Reported,
    /// Standard output could not be written.
    Output(io::Error),
    /// The merge driver has left our side as it was. That has a status of its own, because 1 means conflicts.
    NotMerged(String),
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        match self {
            // A reader such as `head` closes the pipe once it has enough, which is no error.
            Self::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Output(cause) => output::error(&format!("cannot write the output: {cause}")),
            Self::Message(message) => output::error(&message),
            Self::Problems(problems, closing) => {
                output::problems(&problems, MAX_PROBLEMS);
                if let Some(line) = closing {
                    output::error(&line);
                }
            }
            Self::Reported => {}
            Self::NotMerged(message) => {
                output::error(&message);
                return ExitCode::from(3);
            }
        }
        ExitCode::FAILURE
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Problems(vec![problem], None)
    }
}

impl From<TooManyOccurrences> for Failure {
    fn from(limit: TooManyOccurrences) -> Self {
        Self::Message(limit.to_string())
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::WouldBreak(problems) => Self::Problems(problems, Some("nothing is changed".to_owned())),
            Refusal::NoCalendar { ref directory } => {
                Self::Message(format!("{refusal}; `sundial-tui init {}` makes one", directory.display()))
            }
            Refusal::WouldNotLoad(_) => Self::Message(format!("{refusal}; `sundial-tui check` shows it")),
            _ => Self::Message(refusal.to_string()),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        let message = error.to_string();
        match error {
            StoreError::Refused(refusal) => refusal.into(),
            StoreError::HasErrors(problems) => Self::Problems(problems, Some(message)),
            StoreError::Missing { path } => {
                Self::Message(format!("{message}; `sundial-tui init {}` makes one", path.display()))
            }
            StoreError::ReadOnly { .. } => {
                Self::Message(format!("{message}, which `sundial-tui import` can copy into a calendar"))
            }
            _ => Self::Message(message),
        }
    }
}
