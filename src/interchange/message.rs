//! A file as something to read, whatever it asks for (RFC 5546, 1.4). Enter at [`Message::all_in`].
//!
//! An import applies a cancellation or an answer to an entry. Here each is an entry of its own, in memory.

use super::ical::{Component, ContentLines, Unfolded, parse_components};
use super::{Batch, Document, Remark};
use crate::calendar::{Calendar, Entry};
use crate::time::Zone;

/// Stands in where a message leaves out when its event is.
const PLACEHOLDER_START: &str = "DTSTART;VALUE=DATE:19700101";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MessageKind {
    /// A copy of some entries, which asks for nothing.
    Publication,
    Invitation,
    /// A further occurrence of a series.
    Addition,
    Cancellation,
    Reply,
    CounterProposal,
    DeclinedProposal,
    /// A guest asks for the latest version.
    Refresh,
}

impl MessageKind {
    fn of(calendar: &Component<'_>) -> Self {
        let method = calendar.get("METHOD").map(|method| method.value.trim().to_ascii_uppercase());
        match method.as_deref() {
            Some("REQUEST") => Self::Invitation,
            Some("ADD") => Self::Addition,
            Some("CANCEL") => Self::Cancellation,
            Some("REPLY") => Self::Reply,
            Some("COUNTER") => Self::CounterProposal,
            Some("DECLINECOUNTER") => Self::DeclinedProposal,
            Some("REFRESH") => Self::Refresh,
            _ => Self::Publication,
        }
    }

    /// Whether it is the organiser's full account of an event, and not a remark on one.
    pub(crate) fn describes_event(self) -> bool {
        matches!(self, Self::Publication | Self::Invitation | Self::Addition)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct UnreadableMessage(Box<dyn std::error::Error + Send + Sync>);

pub(crate) struct Message {
    pub(crate) kind: MessageKind,
    /// Its entries. Each has its UID as its `origin`.
    pub(crate) calendar: Calendar,
    /// What was skipped or unclear.
    pub(crate) remarks: Vec<Remark>,
    /// Whether an occurrence that it names stands for all later ones too (RFC 5545, 3.2.13).
    pub(crate) covers_later_occurrences: bool,
    /// The UIDs of the events whose times it leaves out.
    timeless: Vec<String>,
}

impl Message {
    /// One message, unless the file joins several of different kinds. Times in UTC are given in `zone`.
    pub(crate) fn all_in(document: &Document, zone: Zone) -> Result<Vec<Self>, UnreadableMessage> {
        let unfolded = Unfolded::new(&document.bytes, document.charset);
        let calendars =
            parse_components(unfolded.lines()).map_err(|limit| UnreadableMessage(limit.into()))?;
        let kind = calendars.first().map_or(MessageKind::Publication, MessageKind::of);
        if kind.describes_event() && calendars.iter().all(|calendar| MessageKind::of(calendar) == kind) {
            return Ok(vec![Self::read(kind, document, zone)?]);
        }
        calendars.into_iter().map(|calendar| Self::read_as_publication(calendar, document, zone)).collect()
    }

    fn read(kind: MessageKind, document: &Document, zone: Zone) -> Result<Self, UnreadableMessage> {
        let mut batch = Batch::new(Some(zone));
        batch.read(document, &mut || {}).map_err(|error| UnreadableMessage(error.into()))?;
        let (calendar, mut remarks) = batch.into_view(&document.path, None);
        // Every invitation from Outlook has a LANGUAGE that no field keeps, and a reader does not miss it.
        remarks.retain(|remark| !remark.text.starts_with("parameters are left out"));
        Ok(Self { kind, calendar, remarks, covers_later_occurrences: false, timeless: Vec::new() })
    }

    /// Without its METHOD, a message reads as the event that it is about.
    fn read_as_publication(
        mut calendar: Component<'_>,
        document: &Document,
        zone: Zone,
    ) -> Result<Self, UnreadableMessage> {
        let kind = MessageKind::of(&calendar);
        let mut timeless = Vec::new();
        let mut covers_later_occurrences = false;
        if !kind.describes_event() {
            calendar.properties.retain(|property| property.name != "METHOD");
            for event in calendar.children.iter_mut().filter(|child| child.name == "VEVENT") {
                let instance = event.get("RECURRENCE-ID");
                covers_later_occurrences |=
                    instance.is_some_and(|id| id.has_parameter("RANGE", "THISANDFUTURE"));
                if event.get("DTSTART").is_none() {
                    timeless
                        .push(event.get("UID").map(|uid| uid.text().trim().to_owned()).unwrap_or_default());
                    give_start(event);
                }
            }
        }
        let mut text = String::new();
        ContentLines::of(&calendar).fold_into(&mut text);
        let mut message = Self::read(kind, &Document::new(&document.path, text), zone)?;
        // The lines are those of the rewritten text, so only the message as a whole has a place in the file.
        for remark in &mut message.remarks {
            remark.about.line = calendar.line.max(1);
        }
        Ok(Self { timeless, covers_later_occurrences, ..message })
    }

    /// Whether the message says when the entry is. If not, the entry's own times mean nothing.
    pub(crate) fn has_times_of(&self, entry: &Entry) -> bool {
        let uid = entry.origin().map(|origin| origin.uid.to_string()).unwrap_or_default();
        !self.timeless.contains(&uid)
    }
}

fn give_start(event: &mut Component<'_>) {
    event.properties.retain(|property| !matches!(&*property.name, "STATUS" | "DTEND" | "DURATION" | "RRULE"));
    // An occurrence starts at its RECURRENCE-ID.
    if event.get("RECURRENCE-ID").is_none() {
        let lines = ["BEGIN:VEVENT", PLACEHOLDER_START, "END:VEVENT"];
        let parsed = parse_components((1..).zip(lines)).into_iter().flatten();
        event.properties.extend(parsed.flat_map(|calendar| calendar.children).flat_map(|own| own.properties));
    }
}
