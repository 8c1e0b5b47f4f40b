//! A meeting to which the user is invited, and the user's answer. Enter at [`Invitation::of`] and [`Rsvp::plan`].

use chrono::{NaiveDate, NaiveDateTime};

use super::meeting_ref::MeetingRef;
use super::recording::AttendeeAnswer;
use crate::calendar::{Attendance, Calendar, Identity, InstanceSelector, MailAddress, Person};
use crate::diagnostic::excerpt;
use crate::edit::{Outcome, Refusal};
use crate::syntax::Value;

/// Why something cannot be answered. The messages name no command; a front adds that advice.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RsvpError {
    #[error("it is no invitation, because it has no organiser with guests")]
    NoInvitation,
    #[error("you are its organiser")]
    OwnMeeting,
    #[error("it is cancelled")]
    Cancelled,
    #[error(
        "none of its guests ({guests}) is known to be you; if one is, put it into `addresses` in the configuration"
    )]
    NotInvited { guests: String },
    #[error("{0} is not known to be yours; put it into `addresses` in the configuration")]
    NotOwnAddress(MailAddress),
    #[error("its organiser has no mail address that an answer could go to")]
    OrganizerUnreachable,
    #[error("the organiser's series has no occurrence on {0}")]
    NotOrganizersOccurrence(NaiveDate),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

pub(crate) struct Invitation<'c> {
    pub(crate) meeting: MeetingRef<'c>,
    pub(crate) organizer: Person,
    /// The user, as the list of guests has them.
    pub(crate) guest: Person,
}

impl<'c> Invitation<'c> {
    pub(crate) fn of(meeting: MeetingRef<'c>) -> Result<Self, RsvpError> {
        Self::for_address(meeting, None)
    }

    /// With an address, the user answers under that, even if only a mailing list is invited.
    fn for_address(meeting: MeetingRef<'c>, address: Option<&MailAddress>) -> Result<Self, RsvpError> {
        let (calendar, entry) = (meeting.entry_ref.calendar, meeting.entry());
        let organizer = entry.organizer().filter(|_| entry.attendees().next().is_some());
        let organizer = organizer.ok_or(RsvpError::NoInvitation)?;
        if calendar.is_user(&organizer) {
            return Err(RsvpError::OwnMeeting);
        }
        if entry.is_cancelled {
            return Err(RsvpError::Cancelled);
        }
        let guest = match address {
            Some(address) if !calendar.own_addresses().contains(address) => {
                return Err(RsvpError::NotOwnAddress(address.clone()));
            }
            Some(address) => {
                entry.attendee(address).or_else(|| Person::of(&Value::text(&address.to_string())))
            }
            None => calendar.user_as_guest(entry),
        };
        let Some(guest) = guest else {
            let addresses: Vec<String> =
                entry.attendees().filter_map(|guest| Some(guest.mail_address()?.to_string())).collect();
            return Err(RsvpError::NotInvited { guests: excerpt(&addresses.join(", ")).into_owned() });
        };
        Ok(Self { meeting, organizer, guest })
    }

    /// The organiser's address, or else the name.
    pub(crate) fn organizer_label(&self) -> String {
        let address = self.organizer.mail_address().as_ref().map(MailAddress::to_string);
        address.or_else(|| self.organizer.name.clone()).unwrap_or_else(|| "the organiser".to_owned())
    }

    /// The occurrences for which the user has given another answer than for the series.
    pub(crate) fn exceptions(&self) -> Vec<(NaiveDate, Attendance)> {
        let entry_ref = self.meeting.entry_ref;
        let mut exceptions = Vec::new();
        for modified in entry_ref.modified_instances().iter().filter(|_| self.meeting.is_whole_series()) {
            if let Some(attendance) = entry_ref.calendar.own_attendance(&modified.entry)
                && attendance != self.guest.attendance()
                && !modified.entry.is_cancelled
            {
                exceptions.push((modified.instance.date(), attendance));
            }
        }
        exceptions
    }
}

/// The user's answer. It names its entry by identity, so it still holds after the files change.
#[derive(Clone, Debug)]
pub(crate) struct Rsvp {
    identity: Identity,
    instance: Option<NaiveDateTime>,
    pub(crate) attendance: Attendance,
    /// For the organiser to read.
    pub(crate) comment: Option<String>,
    /// The address to answer under, if the user has chosen one.
    pub(crate) address: Option<MailAddress>,
}

impl Rsvp {
    pub(crate) fn new(meeting: MeetingRef<'_>, attendance: Attendance, comment: &str) -> Self {
        let comment = (!comment.trim().is_empty()).then(|| comment.trim().to_owned());
        Self {
            identity: meeting.entry_ref.identity(),
            instance: meeting.instance,
            attendance,
            comment,
            address: None,
        }
    }

    pub(crate) fn invitation<'c>(&self, calendar: &'c Calendar) -> Result<Invitation<'c>, RsvpError> {
        let entry_ref = calendar.find(&self.identity).ok_or(Refusal::EntryNotFound)?;
        if let (Some(series), Some(instance)) = (&entry_ref.series, self.instance) {
            let selector = InstanceSelector::DateTime(instance);
            series.selected(selector).next().ok_or(Refusal::NoSuchOccurrence(selector))?;
        }
        Invitation::for_address(MeetingRef::new(entry_ref, self.instance), self.address.as_ref())
    }

    /// The change that records it. Nothing is written or sent.
    pub(crate) fn plan(&self, calendar: &Calendar) -> Result<Outcome, RsvpError> {
        let Invitation { meeting, guest, .. } = self.invitation(calendar)?;
        Ok(AttendeeAnswer { attendee: guest, attendance: self.attendance, answered_at: None }
            .plan(meeting)?)
    }
}
