//! Why nothing is answered, with the advice that names a command or flag.

use crate::cli::failure::Failure;
use crate::interchange::{InvitationFileError, RsvpError};
use crate::sync::SyncReport;
use crate::workspace::AnswerError;

pub(super) fn not_answered(error: impl Into<AnswerError>) -> Failure {
    match error.into() {
        AnswerError::Store(error) => error.into(),
        AnswerError::Rsvp(RsvpError::Refused(refusal)) => refusal.into(),
        error @ AnswerError::NoRoute => {
            not_answered_because(&format!("{error}, or get the mail with --print"))
        }
        error @ AnswerError::Rsvp(RsvpError::NotInvited { .. }) => {
            not_answered_because(&format!("{error}; if you are on a list that is invited, use --as ADDRESS"))
        }
        error => not_answered_because(&error.to_string()),
    }
}

pub(super) fn unfit_file(error: InvitationFileError) -> Failure {
    let advice = match error {
        InvitationFileError::Reply | InvitationFileError::Cancellation => "; `sundial-tui import` records it",
        InvitationFileError::Several(_) => "; import them, and name one by its @name or uid",
        InvitationFileError::Outdated => {
            "; `sundial-tui search` finds that, and you can answer it by its @name or uid"
        }
        _ => "",
    };
    not_answered_because(&format!("{error}{advice}"))
}

/// For a sync that has ended without uploading the object with this UID.
pub(super) fn not_uploaded(report: &SyncReport, uid: &str) -> Failure {
    not_answered_because(&match report.failure_of(uid) {
        Some(failure) => format!("{}; --print gives you the answer as a mail", failure.text),
        None if report.problems.is_empty() => {
            "it is in conflict with the server's copy; `sundial-tui sync` shows that".to_owned()
        }
        None => {
            "nothing is uploaded while the calendar has errors; `sundial-tui check` shows them".to_owned()
        }
    })
}

pub(super) fn not_answered_because(reason: &str) -> Failure {
    Failure::Message(format!("not answered: {reason}"))
}
