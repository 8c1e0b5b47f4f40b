//! The iCalendar of an answer to an invitation (RFC 5546, 3.2.3). Enter at [`ItipReply::to_text`].

use chrono::NaiveDateTime;

use super::envelope::begin_calendar;
use super::times::TimeWriter;
use super::unknown::write_person;
use crate::calendar::{EntryKind, EntryRef, Extent, Person, Uid};
use crate::interchange::ical::Writer;
use crate::schedule::Occurrence;
use crate::time::{IcalDateTime, UnixTime, Zone};

pub(crate) struct ItipReply<'a> {
    pub(crate) uid: &'a Uid,
    pub(crate) entry_ref: EntryRef<'a>,
    /// The one occurrence of a series that is answered.
    pub(crate) instance: Option<NaiveDateTime>,
    /// For an occurrence that came without its series.
    pub(crate) recurrence_id: Option<IcalDateTime>,
    pub(crate) organizer: &'a Person,
    pub(crate) attendee: &'a Person,
    pub(crate) comment: Option<&'a str>,
    pub(crate) now: UnixTime,
}

impl ItipReply<'_> {
    /// It says what is answered, and nothing else of the entry, whose notes may be the user's own.
    pub(crate) fn to_text(&self) -> String {
        let mut entry = self.entry_ref.entry().clone();
        if self.instance.is_some() {
            let occurrence = Occurrence::new(self.entry_ref, self.instance, Zone::UTC);
            entry = occurrence.entry.clone();
            entry.timing.extent = Extent::For(entry.timing.length());
            let start = occurrence.start_in_entry_zone();
            entry.timing.date = start.map(|start| start.date());
            entry.timing.time = entry.timing.time.and(start.map(|start| start.time()));
        }
        let component = match entry.kind {
            EntryKind::Event => "VEVENT",
            EntryKind::Todo => "VTODO",
        };
        let (mut out, mut zones) = (Writer::default(), Vec::new());
        out.plain("BEGIN", component);
        out.text("UID", self.uid.as_str());
        out.plain("SEQUENCE", entry.sequence());
        out.plain("DTSTAMP", IcalDateTime::utc(self.now.utc()));
        let mut times = TimeWriter { out: &mut out, zones: &mut zones };
        if let Some(instance) = self.instance {
            times.write_instance("RECURRENCE-ID", instance, self.entry_ref);
        }
        times.write_one_off(&entry);
        match self.recurrence_id {
            Some(id @ IcalDateTime::Date(_)) => out.property("RECURRENCE-ID", &[("VALUE", "DATE")], id),
            Some(id) => out.plain("RECURRENCE-ID", id),
            None => {}
        }
        out.text("SUMMARY", &entry.title);
        write_person(&mut out, "ORGANIZER", self.organizer);
        write_person(&mut out, "ATTENDEE", self.attendee);
        if let Some(comment) = self.comment {
            out.text("COMMENT", comment);
        }
        out.plain("END", component);
        out.plain("END", "VCALENDAR");

        let mut head = Writer::default();
        begin_calendar(&mut head);
        head.plain("METHOD", "REPLY");
        let mut text = head.finish();
        text.extend(zones.into_iter().map(|zone| zone.vtimezone()));
        text + &out.finish()
    }
}
