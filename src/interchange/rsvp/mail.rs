//! The mail that tells an organiser of the user's answer (RFC 6047). Enter at [`Rsvp::mail`].

use std::sync::Arc;

use mail_builder::MessageBuilder;
use mail_builder::headers::address::Address;
use mail_builder::headers::raw::Raw;
use mail_builder::mime::MimePart;
use uuid::Uuid;

use super::invitation::{Invitation, Rsvp, RsvpError};
use super::meeting_ref::{MeetingRef, segment_of};
use crate::calendar::{Attendance, Calendar, HEADER_FILE, InstanceSelector, MailAddress, Person, Segment};
use crate::diagnostic::{Source, excerpt, printable};
use crate::interchange::export::ItipReply;
use crate::interchange::import::Ledger;
use crate::schedule::Occurrence;
use crate::syntax::{Record, Value, key};
use crate::time::{HourCycle, UnixTime, Zone};

impl Rsvp {
    /// The whole mail. It describes the meeting as the organiser has sent it, if the ledger knows that, so that
    /// a title or a time of the user's own neither leaks nor misleads. It fails if the answer could not be recorded.
    pub(crate) fn mail(
        &self,
        calendar: &Calendar,
        ledger: &Ledger,
        now: UnixTime,
    ) -> Result<Vec<u8>, RsvpError> {
        self.plan(calendar)?;
        let invitation = self.invitation(calendar)?;
        let to = invitation.organizer.mail_address().ok_or(RsvpError::OrganizerUnreachable)?;
        let from = invitation.guest.mail_address().ok_or(RsvpError::NoInvitation)?;
        let senders_copy = senders_copy(invitation.meeting, ledger);
        let senders_meeting =
            senders_copy.as_ref().map(|copy| same_meeting_in(copy, invitation.meeting)).transpose()?;
        let is_current =
            |theirs: &MeetingRef<'_>| theirs.entry().sequence() == invitation.meeting.entry().sequence();
        let meeting = senders_meeting.filter(is_current).unwrap_or(invitation.meeting);
        let recurrence_id = match segment_of(&invitation.meeting.entry_ref) {
            Segment::Instance(id) => Some(id),
            Segment::Rule { .. } => None,
        };
        let reply = ItipReply {
            uid: &invitation.meeting.uid(),
            entry_ref: meeting.entry_ref,
            instance: meeting.instance,
            recurrence_id,
            organizer: &bare(&invitation.organizer, &to),
            attendee: &self.with_partstat(bare(&invitation.guest, &from)),
            comment: self.comment.as_deref(),
            now,
        };
        // The builder would put quotes around the method, which some readers do not expect.
        let calendar_part = MimePart::raw(reply.to_text())
            .header("Content-Type", Raw::new("text/calendar; method=REPLY; charset=utf-8"));
        let parts = vec![MimePart::new("text/plain", self.body(&invitation, meeting, now)), calendar_part];
        let mut mail = Vec::new();
        MessageBuilder::new()
            .from(mailbox(&invitation.guest, &from))
            .to(mailbox(&invitation.organizer, &to))
            .subject(format!("{}: {}", self.verdict(), on_one_line(&meeting.entry().title)))
            .date(now.unix())
            .message_id(format!("{}@{}", Uuid::new_v4(), from.domain()))
            .body(MimePart::new("multipart/alternative", parts))
            .serialize(&mut mail);
        Ok(mail)
    }

    fn with_partstat(&self, attendee: Person) -> Person {
        Person {
            parameters: Record::EMPTY.with(key::PARTSTAT, Value::ident(self.attendance.partstat())),
            ..attendee
        }
    }

    fn verdict(&self) -> &'static str {
        match self.attendance {
            Attendance::Accepted => "Accepted",
            Attendance::Tentative => "Tentatively accepted",
            Attendance::Declined => "Declined",
            Attendance::Delegated => "Delegated",
            Attendance::Waiting => "Not answered",
        }
    }

    fn body(&self, invitation: &Invitation<'_>, meeting: MeetingRef<'_>, now: UnixTime) -> String {
        let (entry, guest) = (meeting.entry(), &invitation.guest);
        let zone = entry.timing.zone.unwrap_or(Zone::UTC);
        let mut when = match meeting.entry_ref.series.as_ref().filter(|_| meeting.is_whole_series()) {
            Some(series) => series.in_words(true),
            None => {
                let occurrence = Occurrence::new(meeting.entry_ref, meeting.instance, zone);
                occurrence.time.in_words(zone.wall(now).date(), HourCycle::default())
            }
        };
        if entry.timing.time.is_some() && entry.timing.zone.is_some() && !meeting.is_whole_series() {
            when += &format!(" ({zone})");
        }
        let name = guest.name.as_deref().or(guest.email()).unwrap_or("A guest");
        let verdict = self.verdict().to_lowercase();
        let mut text =
            format!("{} has {verdict} \"{}\", {when}.\n", on_one_line(name), on_one_line(&entry.title));
        if let Some(comment) = &self.comment {
            // It is indented, because a line that is only a dot ends the mail for some programs.
            text.extend(comment.lines().map(|line| format!("\n  {}", printable(line))));
            text.push('\n');
        }
        text
    }
}

/// The organiser's version of the meeting as a calendar of its own, if it is the revision that the entry has.
fn senders_copy(meeting: MeetingRef<'_>, ledger: &Ledger) -> Option<Calendar> {
    let entries = ledger.senders_entries(meeting.entry_ref);
    let is_current = entries.iter().any(|entry| entry.sequence() == meeting.entry_ref.sequence());
    let is_lone_occurrence = matches!(segment_of(&meeting.entry_ref), Segment::Instance(_));
    if !is_current || (is_lone_occurrence && entries.len() > 1) {
        return None;
    }
    let mut text = format!("calendar \"\" {{ id: \"{}\" }}\n", meeting.entry_ref.calendar.header.id);
    for (number, entry) in entries.into_iter().enumerate() {
        text += &entry.into_declarations(Some(&format!("part-{number}")));
    }
    Some(Calendar::compile("".as_ref(), vec![Arc::new(Source::new(HEADER_FILE, text))]))
}

/// The user may have given the series another time of day, so an occurrence is also found by its day.
fn same_meeting_in<'c>(copy: &'c Calendar, own: MeetingRef<'c>) -> Result<MeetingRef<'c>, RsvpError> {
    let Some(instance) = own.instance else {
        return Ok(copy.entries().next().map_or(own, |first| MeetingRef::new(first, None)));
    };
    for selector in [InstanceSelector::DateTime(instance), InstanceSelector::Date(instance.date())] {
        for entry_ref in copy.entries() {
            let found: Vec<_> =
                entry_ref.series.iter().flat_map(|series| series.selected(selector).take(2)).collect();
            if let [only] = found[..] {
                return Ok(MeetingRef::new(entry_ref, Some(only)));
            }
        }
    }
    Err(RsvpError::NotOrganizersOccurrence(instance.date()))
}

/// Without the parameters that a server or a client has added for its own use.
fn bare(person: &Person, address: &MailAddress) -> Person {
    Person {
        name: person.name.clone(),
        address: Some(format!("mailto:{}", as_written(person, address))),
        parameters: Record::EMPTY,
    }
}

fn mailbox(person: &Person, address: &MailAddress) -> Address<'static> {
    Address::new_address(person.name.as_deref().map(on_one_line), as_written(person, address))
}

/// Some addresses are tokens, in which case matters.
fn as_written(person: &Person, address: &MailAddress) -> String {
    let written = person.email().map(str::trim).filter(|email| email.to_lowercase() == address.to_string());
    written.map_or_else(|| address.to_string(), str::to_owned)
}

/// A line break in a title or a name must not begin a header.
fn on_one_line(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    printable(&excerpt(&words.join(" "))).into_owned()
}
