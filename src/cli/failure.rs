use std::io;
use std::process::ExitCode;

use super::output::{self, MOST_PROBLEMS};
use crate::diagnostic::Problem;
use crate::edit::Refusal;
use crate::schedule::TooManyOccurrences;
use crate::store::StoreError;

/// Why a command does not exit with status 0.
#[derive(Debug)]
pub(super) enum Failure {
    Message(String),
    /// The problems, and a closing line if there is one.
    Problems(Vec<Problem>, Option<String>),
    /// Everything has been said.
    Reported,
    Output(io::Error),
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        match self {
            // Whoever closed the pipe has read all they wanted.
            Self::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Output(cause) => output::error(&format!("cannot write the output: {cause}")),
            Self::Message(message) => output::error(&message),
            Self::Problems(problems, closing) => {
                output::problems(&problems, MOST_PROBLEMS);
                closing.iter().for_each(|line| output::error(line));
            }
            Self::Reported => {}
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
            Refusal::Because(reason) => Self::Message(reason),
            Refusal::WouldBreak(problems) => Self::Problems(problems, Some("nothing is changed".to_owned())),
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
