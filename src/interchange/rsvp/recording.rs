//! Writing one attendee's answer into the entries of a meeting. Enter at [`AttendeeAnswer::plan`].

use chrono::NaiveDateTime;

use super::meeting_ref::{MeetingRef, segment_of};
use crate::calendar::{Attendance, MailAddress, Person};
use crate::edit::{Outcome, Refusal};
use crate::interchange::entry_writer::EntryWriter;
use crate::interchange::merge::ObjectEntry;
use crate::syntax::{Record, Value, key};
use crate::time::IcalDateTime;

/// The parameter that remembers when a guest's answer was written, so that an earlier one cannot replace it
/// (RFC 5546, 2.1.5).
const ANSWERED_AT: &str = "x-dtstamp";

pub(super) struct AttendeeAnswer {
    /// Who is added to the list if it lacks the address.
    pub(super) attendee: Person,
    pub(super) attendance: Attendance,
    /// The DTSTAMP of the message, if it came in one.
    pub(super) answered_at: Option<IcalDateTime>,
}

pub(super) fn answered_at(attendee: &Person) -> Option<IcalDateTime> {
    IcalDateTime::parse(attendee.parameters.get(ANSWERED_AT)?.as_str()?)
}

impl AttendeeAnswer {
    pub(super) fn plan(&self, meeting: MeetingRef<'_>) -> Result<Outcome, Refusal> {
        let mut writer = EntryWriter::new(meeting.entry_ref.calendar);
        for entry_ref in meeting.entry_refs() {
            let mut entry = ObjectEntry::of_declared(entry_ref, segment_of(&entry_ref));
            let declared = EntryWriter::declarations_of(&entry, entry_ref);
            match meeting.instance {
                Some(instance) => self.answer_occurrence(&mut entry, meeting, instance),
                None => self.answer_entry(&mut entry),
            }
            writer.update(entry_ref, &entry, None, &declared, false)?;
        }
        writer.finish()
    }

    /// An occurrence that has been answered in another way keeps its answer, as it does in the organiser's copy.
    fn answer_entry(&self, entry: &mut ObjectEntry) {
        let series_answer = self.attendance_in(&entry.fields);
        let is_one_off = entry.entry.series.is_none();
        entry.fields.set(key::ATTENDEES, self.list_with_answer(entry.fields.get(key::ATTENDEES)));
        for (_, patch) in &mut entry.overrides {
            let Some(own_answer) = self.attendance_in(patch) else { continue };
            if is_one_off || own_answer == Attendance::Waiting || Some(own_answer) == series_answer {
                patch.set_exactly(key::ATTENDEES, Some(self.list_with_answer(patch.get(key::ATTENDEES))));
            }
        }
    }

    fn answer_occurrence(&self, entry: &mut ObjectEntry, meeting: MeetingRef<'_>, instance: NaiveDateTime) {
        let Some(series) = &entry.entry.series else { return };
        let selector = series.selector_for(instance);
        let old_list = meeting.entry().details().unchecked_fields.get(key::ATTENDEES);
        let new_list = self.list_with_answer(old_list);
        if old_list == Some(&new_list) {
            return;
        }
        // Only the last override is sure to take effect, and one that also covers other occurrences must stay.
        let last = entry.overrides.iter_mut().rfind(|(own, _)| own.matches(instance));
        match last.filter(|(own, _)| series.selected(*own).nth(1).is_none()) {
            Some((_, patch)) => patch.set_exactly(key::ATTENDEES, Some(new_list)),
            None => entry.overrides.push((selector, Record::EMPTY.with(key::ATTENDEES, new_list))),
        }
    }

    fn as_attendee(&self, item: &Value) -> Option<Person> {
        let address: MailAddress = self.attendee.mail_address()?;
        Person::of(item).filter(|person| person.mail_address() == Some(address))
    }

    fn attendance_in(&self, fields: &Record) -> Option<Attendance> {
        let attendee = fields.get(key::ATTENDEES)?.items().find_map(|item| self.as_attendee(item))?;
        Some(attendee.attendance())
    }

    fn list_with_answer(&self, list: Option<&Value>) -> Value {
        let mut items: Vec<Value> = list.into_iter().flat_map(Value::items).cloned().collect();
        if items.iter().all(|item| self.as_attendee(item).is_none()) {
            items.push(self.attendee.to_record().into());
        }
        for item in &mut items {
            let Some(attendee) = self.as_attendee(item) else { continue };
            let mut record = item.as_record().cloned().unwrap_or_else(|| attendee.to_record());
            let partstat = (self.attendance != Attendance::Waiting).then(|| self.attendance.partstat());
            record.set_some(key::PARTSTAT, partstat.map(Value::ident));
            if let Some(time) = self.answered_at {
                record.set(ANSWERED_AT, Value::text(&time.to_string()));
            }
            *item = record.into();
        }
        Value::list(items)
    }
}
