//! Which meeting a file invites to, before it is imported. Enter at [`InvitationFile::read`].

use super::batch::{Batch, DocumentError};
use crate::calendar::{Calendar, MailAddress, Uid};
use crate::interchange::Document;
use crate::interchange::object::{Method, Role};
use crate::interchange::rsvp::MeetingRef;
use crate::time::IcalDateTime;

pub(crate) struct InvitationFile {
    uid: Uid,
    /// `Some` if it is about one occurrence alone.
    recurrence_id: Option<IcalDateTime>,
    /// It has several occurrences without their series.
    pub(crate) needs_choice: bool,
    sequence: u32,
    organizer: Option<MailAddress>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum InvitationFileError {
    #[error(transparent)]
    Unreadable(#[from] DocumentError),
    #[error("it holds no invitation")]
    Empty,
    #[error("it is somebody's answer, not an invitation")]
    Reply,
    #[error("it is a cancellation, which takes no answer")]
    Cancellation,
    #[error("it holds {0} entries, and an answer is for one")]
    Several(usize),
    #[error("it has no UID, so its sender could not tell what is answered")]
    NoUid,
    #[error("the calendar does not take it")]
    NotImported,
    #[error("it has been cancelled since")]
    Cancelled,
    #[error("the calendar has a newer version of it")]
    Outdated,
    #[error("the calendar has it from another organiser")]
    OtherOrganizer,
}

impl InvitationFile {
    pub(crate) fn read(documents: &[Document]) -> Result<Self, InvitationFileError> {
        let mut batch = Batch::new(None);
        for document in documents {
            batch.read(document, &mut || {})?;
        }
        let group = match &batch.groups[..] {
            [group] => group,
            [] if batch.replies.is_empty() => return Err(InvitationFileError::Empty),
            [] => return Err(InvitationFileError::Reply),
            several => return Err(InvitationFileError::Several(several.len())),
        };
        let components = || group.received.iter().map(|received| &received.component);
        let newest = components().max_by_key(|own| (own.role == Role::Master, own.revision));
        let newest = newest.ok_or(InvitationFileError::Empty)?;
        let recurrence_id = match newest.role {
            _ if newest.envelope.method == Method::Cancel => return Err(InvitationFileError::Cancellation),
            Role::Cancellation => return Err(InvitationFileError::Cancellation),
            Role::Override(id) => Some(id),
            Role::Master => None,
        };
        Ok(Self {
            uid: group.uid.clone().ok_or(InvitationFileError::NoUid)?,
            recurrence_id,
            needs_choice: recurrence_id.is_some() && components().any(|own| own.role != newest.role),
            sequence: newest.revision.sequence,
            organizer: newest.organizer().as_deref().and_then(MailAddress::parse),
        })
    }

    /// Whether the calendar has any part of the meeting.
    pub(crate) fn is_known_to(&self, calendar: &Calendar) -> bool {
        MeetingRef::find(calendar, &self.uid, None).is_some()
    }

    /// The meeting in a calendar that has imported the file. The user answers what the file says, so it is
    /// an error if the calendar has kept another version.
    pub(crate) fn meeting_in<'c>(
        &self,
        calendar: &'c Calendar,
    ) -> Result<MeetingRef<'c>, InvitationFileError> {
        let meeting = MeetingRef::find(calendar, &self.uid, self.recurrence_id)
            .ok_or(InvitationFileError::NotImported)?;
        let organizer = meeting.entry().organizer().and_then(|organizer| organizer.mail_address());
        if self.organizer.is_some() && organizer != self.organizer {
            Err(InvitationFileError::OtherOrganizer)
        } else if meeting.entry().is_cancelled {
            Err(InvitationFileError::Cancelled)
        } else if meeting.entry().sequence() > self.sequence {
            Err(InvitationFileError::Outdated)
        } else if meeting.entry().sequence() < self.sequence {
            Err(InvitationFileError::NotImported)
        } else {
            Ok(meeting)
        }
    }
}
