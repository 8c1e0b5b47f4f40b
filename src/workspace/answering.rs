//! Getting the user's answer to an organiser, by exactly one route. Enter at [`OpenCalendar::route_for`].
//!
//! A mail is sent before the answer is recorded, so that the calendar never shows an answer that nobody got.
//! For the server, the answer is recorded and queued, and the next sync that gets through uploads it.

use super::sendmail::SendmailError;
use super::{ExternalCommand, OpenCalendar, Prompts, Settings};
use crate::calendar::MailAddress;
use crate::edit::{Outcome, Refusal};
use crate::interchange::{Invitation, Rsvp, RsvpError};
use crate::store::StoreError;
use crate::sync::Scheduling;
use crate::syntax::Value;

#[derive(Clone, Debug)]
pub(crate) enum Route {
    /// The server has the meeting, and tells the organiser when the user's PARTSTAT changes (RFC 6638, 3.2.2).
    Server,
    Mail(ExternalCommand),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum AnswerError {
    #[error(transparent)]
    Rsvp(#[from] RsvpError),
    #[error("the calendar has not been synced yet, so it is not known whether its server sends answers")]
    NeverSynced,
    #[error(
        "no server sends answers for it, and no mail program is set up; put `sendmail_command = [\"msmtp\", \"-t\"]` or the like into the configuration"
    )]
    NoRoute,
    #[error(transparent)]
    Sendmail(#[from] SendmailError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl OpenCalendar {
    /// What its server has last said. `None` if it is not connected, or has never been synced.
    pub(crate) fn scheduling(&self, settings: &Settings) -> Option<Scheduling> {
        self.sync_state(settings)?.scheduling()
    }

    pub(crate) fn route_for(
        &self,
        invitation: &Invitation<'_>,
        settings: &Settings,
    ) -> Result<Route, AnswerError> {
        self.store.require_writable()?;
        if let Some(mut state) = self.sync_state(settings) {
            let scheduling = state.scheduling().ok_or(AnswerError::NeverSynced)?;
            let (meeting, is_willing) = (invitation.meeting, would_send(&scheduling, invitation));
            // A server that has only an earlier revision would answer that one.
            if is_willing
                && state.records().sequence_on_server(meeting.uid().as_str())
                    >= Some(meeting.entry().sequence())
            {
                return Ok(Route::Server);
            }
        }
        settings.config.sendmail_command.clone().map(Route::Mail).ok_or(AnswerError::NoRoute)
    }

    /// It fails before anything is sent if the answer could not be recorded.
    pub(crate) fn send_answer(
        &self,
        mail: &[u8],
        command: &ExternalCommand,
        prompts: Prompts,
    ) -> Result<(), AnswerError> {
        self.store.require_write_access()?;
        Ok(command.send_mail(mail, prompts)?)
    }

    pub(crate) fn record_answer(&mut self, rsvp: &Rsvp) -> Result<Outcome, StoreError> {
        self.store.commit(|calendar| match rsvp.plan(calendar) {
            Ok(outcome) => Ok(outcome),
            Err(RsvpError::Refused(refusal)) => Err(refusal),
            // It was an invitation when the route was chosen.
            Err(_) => Err(Refusal::EntryNotFound),
        })
    }

    /// Records the answer, and lets the next sync upload it without asking.
    pub(crate) fn queue_answer(&mut self, rsvp: &Rsvp, settings: &Settings) -> Result<Outcome, AnswerError> {
        let uid = rsvp.invitation(self.store.calendar())?.meeting.uid();
        let state = self.sync_state(settings).ok_or(AnswerError::NeverSynced)?;
        let outcome = self.record_answer(rsvp)?;
        state.queue_answer(&uid)?;
        Ok(outcome)
    }
}

/// A server answers only in the name of its own user, and not where a client has said that it does so itself
/// (RFC 6638, 7.1). One that does not tell its user's addresses is trusted to know them.
fn would_send(scheduling: &Scheduling, invitation: &Invitation<'_>) -> bool {
    let guest = invitation.guest.mail_address();
    let knows_guest = scheduling.addresses.is_empty()
        || scheduling.addresses.iter().any(|address| MailAddress::parse(address) == guest);
    let agent = invitation.organizer.parameters.get("schedule-agent").and_then(Value::as_str);
    let is_listed = guest.is_some_and(|address| invitation.meeting.entry().attendee(&address).is_some());
    scheduling.is_automatic
        && knows_guest
        && is_listed
        && agent.is_none_or(|agent| agent.eq_ignore_ascii_case("server"))
}
