//! Who takes part in an entry, and what each has answered. Enter at [`Calendar::own_attendance`].

use std::sync::Arc;

use super::{Calendar, Entry, MailAddress, Person};
use crate::syntax::{Value, key};

/// An attendee's answer: PARTSTAT (RFC 5545, 3.2.12).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attendance {
    Accepted,
    Tentative,
    Declined,
    /// Somebody else goes instead.
    Delegated,
    Waiting,
}

impl Attendance {
    /// An unknown value counts as no answer, as the RFC demands. Whoever works on a todo has accepted it.
    pub(crate) fn named(partstat: &str) -> Self {
        match partstat.to_ascii_lowercase().as_str() {
            "accepted" | "in-process" | "completed" => Self::Accepted,
            "tentative" => Self::Tentative,
            "declined" => Self::Declined,
            "delegated" => Self::Delegated,
            _ => Self::Waiting,
        }
    }

    /// The value of `partstat`.
    pub(crate) fn partstat(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Tentative => "tentative",
            Self::Declined => "declined",
            Self::Delegated => "delegated",
            Self::Waiting => "needs-action",
        }
    }

    /// As in "9 yes, 2 no".
    pub(crate) fn in_a_word(self) -> &'static str {
        match self {
            Self::Accepted => "yes",
            Self::Tentative => "maybe",
            Self::Declined => "no",
            Self::Delegated => "delegated",
            Self::Waiting => "waiting",
        }
    }
}

impl Entry {
    pub(crate) fn organizer(&self) -> Option<Person> {
        Person::of(self.details().unchecked_fields.get(key::ORGANIZER)?)
    }

    pub(crate) fn attendees(&self) -> impl Iterator<Item = Person> {
        let list = self.details().unchecked_fields.get(key::ATTENDEES);
        list.into_iter().flat_map(Value::items).filter_map(Person::of)
    }

    pub(crate) fn attendee(&self, address: &MailAddress) -> Option<Person> {
        self.attendees().find(|person| person.mail_address().as_ref() == Some(address))
    }
}

impl Calendar {
    /// Says which addresses are the user's, beside the calendar's `email`. Later versions keep them.
    pub(crate) fn set_own_addresses(&mut self, addresses: Arc<[MailAddress]>) {
        for rival in self.conflicts.iter_mut().flat_map(|conflicts| &mut Arc::make_mut(conflicts).rivals) {
            rival.own_addresses = Arc::clone(&addresses);
        }
        self.own_addresses = addresses;
    }

    /// The calendar's `email` comes first.
    pub(crate) fn own_addresses(&self) -> Vec<MailAddress> {
        let declared = self.header.email.as_deref().and_then(MailAddress::parse);
        declared.into_iter().chain(self.own_addresses.iter().cloned()).collect()
    }

    pub(crate) fn is_user(&self, person: &Person) -> bool {
        person.mail_address().is_some_and(|address| self.own_addresses().contains(&address))
    }

    /// The user among the attendees of an entry that the user does not organise.
    pub(crate) fn user_as_guest(&self, entry: &Entry) -> Option<Person> {
        // Every line of a view asks this, and most entries have no attendees.
        entry.details().unchecked_fields.get(key::ATTENDEES)?;
        if entry.organizer().is_some_and(|organizer| self.is_user(&organizer)) {
            return None;
        }
        let own = self.own_addresses();
        entry.attendees().find(|person| person.mail_address().is_some_and(|address| own.contains(&address)))
    }

    /// The user's answer to an invitation. Without an organiser, nobody waits for one.
    pub(crate) fn own_attendance(&self, entry: &Entry) -> Option<Attendance> {
        let attendance = self.user_as_guest(entry)?.attendance();
        (attendance != Attendance::Waiting || entry.organizer().is_some()).then_some(attendance)
    }
}
