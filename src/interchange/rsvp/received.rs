//! Recording the answers that an import has read (RFC 5546, 3.2.3). Enter at [`record_replies`].

use super::meeting_ref::MeetingRef;
use super::recording::{AttendeeAnswer, answered_at};
use crate::calendar::{Attendance, Calendar, EntryKind, MailAddress, Person, Uid};
use crate::diagnostic::excerpt;
use crate::edit::{Outcome, Refusal};
use crate::interchange::ical::{Component, Property};
use crate::interchange::import::{ImportReport, Verdict};
use crate::interchange::object::{ObjectComponent, Provenance, Revision, Role};
use crate::interchange::read::person_value;
use crate::schedule::Occurrence;
use crate::time::{IcalDateTime, Zone};

/// One component of a message with METHOD:REPLY.
pub(crate) struct ReceivedReply {
    pub(crate) provenance: Provenance,
    uid: Option<Uid>,
    recurrence_id: Option<IcalDateTime>,
    revision: Revision,
    /// The start that the guest has answered for, if the message says.
    start: Option<IcalDateTime>,
    organizer: Option<MailAddress>,
    attendees: Vec<Person>,
    comment: Option<String>,
}

#[derive(Debug, thiserror::Error)]
enum Objection {
    #[error("it answers an invitation that is not in this calendar")]
    UnknownMeeting,
    #[error("it is an answer that does not say which one guest gives it")]
    NoSingleAttendee,
    #[error("it is an answer to {0}, who is not the organiser (`import --force` takes it all the same)")]
    OtherOrganizer(MailAddress),
    #[error("{0} has answered, but is not among the guests (`import --force` adds them)")]
    Uninvited(MailAddress),
    #[error("{0} has answered an earlier version of it (`import --force` takes that all the same)")]
    EarlierRevision(MailAddress),
    #[error("the calendar has a later answer from {0}")]
    Superseded(MailAddress),
}

impl ReceivedReply {
    pub(crate) fn new(
        component: &Component<'_>,
        classified: &ObjectComponent,
        start: Option<IcalDateTime>,
        provenance: Provenance,
    ) -> Self {
        // A guest who delegates also names the delegate, who has not answered yet.
        let mut attendees: Vec<Person> = component.all("ATTENDEE").filter_map(attendee_of).collect();
        if attendees.len() > 1 {
            attendees.retain(|attendee| attendee.attendance() != Attendance::Waiting);
        }
        let own_comment = || component.get("ATTENDEE")?.parameter("X-RESPONSE-COMMENT").map(str::to_owned);
        Self {
            provenance,
            uid: component.get("UID").map(|uid| Uid::new(uid.text().trim())),
            recurrence_id: match classified.role {
                Role::Override(id) => Some(id),
                Role::Master | Role::Cancellation => None,
            },
            revision: classified.revision,
            start,
            organizer: component.get("ORGANIZER").and_then(|organizer| MailAddress::parse(&organizer.value)),
            attendees,
            comment: component.get("COMMENT").map(|comment| comment.text().into_owned()).or_else(own_comment),
        }
    }

    fn answer<'c>(
        &self,
        calendar: &'c Calendar,
        is_forced: bool,
    ) -> Result<(MeetingRef<'c>, AttendeeAnswer), Objection> {
        let meeting = self.uid.as_ref().and_then(|uid| MeetingRef::find(calendar, uid, self.recurrence_id));
        let meeting = meeting.ok_or(Objection::UnknownMeeting)?;
        let [attendee] = &self.attendees[..] else { return Err(Objection::NoSingleAttendee) };
        let address = attendee.mail_address().ok_or(Objection::NoSingleAttendee)?;
        let answer = AttendeeAnswer {
            attendee: attendee.clone(),
            attendance: attendee.attendance(),
            answered_at: self.revision.dtstamp.map(|time| IcalDateTime::utc(time.utc())),
        };
        if is_forced {
            return Ok((meeting, answer));
        }
        let entry = meeting.entry();
        if let Some(addressee) = &self.organizer
            && entry.organizer().is_some_and(|organizer| organizer.mail_address().as_ref() != Some(addressee))
        {
            return Err(Objection::OtherOrganizer(addressee.clone()));
        }
        let Some(listed) = entry.attendee(&address) else { return Err(Objection::Uninvited(address)) };
        if self.revision.sequence < entry.sequence() || self.is_for_another_time(meeting) {
            return Err(Objection::EarlierRevision(address));
        }
        if answer.answered_at.is_some() && answer.answered_at < answered_at(&listed) {
            return Err(Objection::Superseded(address));
        }
        Ok((meeting, answer))
    }

    /// Moving an entry does not raise its `sequence`, so only the start shows that the guest has not seen that.
    fn is_for_another_time(&self, meeting: MeetingRef<'_>) -> bool {
        let timing = &meeting.entry().timing;
        let start = Occurrence::new(meeting.entry_ref, meeting.instance, Zone::UTC).start_in_entry_zone();
        // A todo's start is another time than the one that its entry has.
        let answered = self.start.filter(|_| meeting.entry().kind == EntryKind::Event);
        let (Some(answered), Some(start)) = (answered, start) else { return false };
        match (answered, timing.time) {
            (IcalDateTime::Date(day), None) => !meeting.is_whole_series() && day != start.date(),
            // Programs differ in which occurrence they give for a series.
            (IcalDateTime::DateTime(..), Some(time))
                if timing.zone.is_some() && meeting.is_whole_series() =>
            {
                answered.wall_in(timing.zone).time() != time
            }
            (IcalDateTime::DateTime(..), Some(_)) if timing.zone.is_some() => {
                answered.wall_in(timing.zone) != start
            }
            _ => false,
        }
    }

    fn in_words(&self, meeting: MeetingRef<'_>, answer: &AttendeeAnswer) -> String {
        let who = answer.attendee.email().unwrap_or("a guest");
        let mut text = format!("{} answers {}", excerpt(who), answer.attendance.in_a_word());
        if let Some(instance) = meeting.instance {
            text += &format!(" for {}", instance.date());
        }
        if let Some(comment) = self.comment.as_deref().map(str::trim).filter(|comment| !comment.is_empty()) {
            text += &format!(": \"{}\"", excerpt(comment));
        }
        text
    }
}

fn attendee_of(property: &Property<'_>) -> Option<Person> {
    Person::of(&person_value(property, &mut Vec::new()))
}

/// Adds the answers to the outcome of the rest of the import, which may have brought their meetings.
pub(crate) fn record_replies(
    mut replies: Vec<ReceivedReply>,
    mut outcome: Outcome,
    is_forced: bool,
    report: &mut ImportReport,
) -> Result<Outcome, Refusal> {
    replies.sort_by_key(|reply| (reply.revision, reply.recurrence_id));
    for reply in &replies {
        let calendar = outcome.calendar.clone();
        match reply.answer(&calendar, is_forced) {
            Ok((meeting, answer)) => {
                let recorded = answer.plan(meeting)?;
                let provenance =
                    Provenance { title: meeting.entry().title.to_string(), ..reply.provenance.clone() };
                report.note(&provenance, reply.in_words(meeting, &answer));
                report.count(if recorded.change.is_empty() { Verdict::Unchanged } else { Verdict::Updated });
                outcome = outcome.followed_by(recorded);
            }
            Err(objection @ (Objection::UnknownMeeting | Objection::NoSingleAttendee)) => {
                report.skip_unreadable(&reply.provenance, objection.to_string());
            }
            Err(objection) => report.skip(&reply.provenance, objection.to_string()),
        }
    }
    Ok(outcome)
}
