//! Whom a server would tell of a write (RFC 6638, 3.2). Enter at [`Participation::of`].

use std::collections::BTreeSet;

use super::remote::Scheduling;
use crate::interchange::{Aspect, MergedList, Resource, Subject};
use crate::syntax::key;

/// The user's part in an event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Participation {
    /// It involves nobody else.
    Alone,
    /// It has these guests. Some servers make the user its organiser if it names none.
    Organizer {
        guests: BTreeSet<String>,
    },
    Attendee {
        organizer: String,
    },
    /// None of the addresses that we know for the user is in it, so it may be either.
    Unknown {
        people: BTreeSet<String>,
    },
}

impl Participation {
    /// For a write that replaces one of these versions by another. `scheduling` has all the user's addresses.
    pub(super) fn of(versions: &[&Resource], scheduling: &Scheduling) -> Self {
        let is_own = |address: &String| scheduling.addresses.contains(address);
        let attendees: BTreeSet<String> = versions.iter().flat_map(|version| version.attendees()).collect();
        let mut others: BTreeSet<String> =
            attendees.iter().filter(|address| !is_own(address)).cloned().collect();
        match versions.iter().filter_map(|version| version.organizer()).find(|organizer| !is_own(organizer)) {
            // Published events often name an organiser and no attendees. Nobody is told of those.
            _ if attendees.is_empty() => Self::Alone,
            Some(organizer) if attendees.iter().any(is_own) => Self::Attendee { organizer },
            Some(organizer) => {
                others.insert(organizer);
                Self::Unknown { people: others }
            }
            None if others.is_empty() => Self::Alone,
            None => Self::Organizer { guests: others },
        }
    }

    /// Who may be told that the object is created or deleted.
    pub(super) fn people(&self) -> Vec<String> {
        match self {
            Self::Alone => Vec::new(),
            Self::Attendee { organizer } => vec![organizer.clone()],
            Self::Organizer { guests: people } | Self::Unknown { people } => people.iter().cloned().collect(),
        }
    }

    /// Who may be told of these changes. An attendee's alarms are nobody else's concern (RFC 6638, 3.2.2.1).
    pub(super) fn people_told_of(&self, changes: &[Aspect]) -> Vec<String> {
        let is_alarm = |aspect: &Aspect| {
            matches!(aspect.subject, Subject::ListItem(MergedList::Alarms, _)) && aspect.occurrence.is_none()
        };
        if matches!(self, Self::Attendee { .. }) && changes.iter().all(is_alarm) {
            Vec::new()
        } else {
            self.people()
        }
    }

    /// Whether the value holds the user's answer, for the entry or for one occurrence.
    pub(super) fn is_own_answer(&self, aspect: &Aspect) -> bool {
        aspect.is_in_guest_list() && matches!(self, Self::Attendee { .. })
    }

    /// Whether the value is the user's own remark on somebody else's event, which is never uploaded.
    pub(super) fn keeps_local(&self, aspect: &Aspect) -> bool {
        const REMARKS: [&str; 7] =
            [key::TAG, key::TAGS, key::DESCRIPTION, "note", "notes", key::COLOR, key::PRIORITY];
        let is_remark = match &aspect.subject {
            Subject::ListItem(list, _) => *list == MergedList::Tags,
            Subject::Field(name) => REMARKS.contains(&name.as_str()),
            _ => false,
        };
        is_remark && matches!(self, Self::Attendee { .. })
    }
}
