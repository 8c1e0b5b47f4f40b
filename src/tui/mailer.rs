//! Mails answers to invitations on threads of their own, so that no key waits for the mail program.

use std::io;
use std::thread::JoinHandle;

use super::app::StatusMessage;
use crate::interchange::Rsvp;
use crate::workspace::{AnswerError, ExternalCommand, OpenCalendar, Prompts, Settings};

/// It has its own copy of the calendar, so the answer is recorded even if the user has quit meanwhile.
#[derive(Clone, Debug)]
pub(super) struct MailJob {
    pub(super) calendar: OpenCalendar,
    pub(super) settings: Settings,
    pub(super) rsvp: Rsvp,
    pub(super) command: ExternalCommand,
    /// What to say if all goes well.
    pub(super) success: String,
}

impl MailJob {
    pub(super) fn run(self) -> StatusMessage {
        let Self { mut calendar, settings, rsvp, command, success } = self;
        let ledger = calendar.store.ledger(settings.state_directory.as_deref());
        let mail =
            rsvp.mail(calendar.store.calendar(), &ledger, settings.clock.now()).map_err(AnswerError::from);
        if let Err(error) = mail.and_then(|mail| calendar.send_answer(&mail, &command, Prompts::Forbidden)) {
            return StatusMessage::Error(format!("Not answered: {error}"));
        }
        match calendar.record_answer(&rsvp) {
            Ok(_) => StatusMessage::Info(success),
            Err(error) => StatusMessage::Error(format!("Your answer is mailed, but not written: {error}")),
        }
    }
}

#[derive(Default)]
pub(super) struct Mailer {
    last_job: Option<JoinHandle<()>>,
}

impl Mailer {
    /// `on_end` is called on the job's thread. Jobs run in order, so that the last answer is the one that counts.
    pub(super) fn start(
        &mut self,
        job: MailJob,
        on_end: impl FnOnce(StatusMessage) + Send + 'static,
    ) -> io::Result<()> {
        let mut earlier = std::mem::take(self);
        self.last_job = Some(std::thread::Builder::new().spawn(move || {
            earlier.finish();
            on_end(job.run());
        })?);
        Ok(())
    }

    /// Waits for all jobs.
    pub(super) fn finish(&mut self) {
        if let Some(thread) = self.last_job.take() {
            let _ = thread.join();
        }
    }
}
