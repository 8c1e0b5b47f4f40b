//! What kind of message it is, and how it stands to the calendar's copy. Enter at [`Heading::lines`].

use super::copies::lone_instance;
use super::differences;
use crate::calendar::{Attendance, Person};
use crate::details::{Line, Reader, Tone, name_and_address, short_name};
use crate::interchange::{Message, MessageKind};
use crate::schedule::Occurrence;

/// The calendar's version of the occurrence that a message is about.
pub(super) struct Stored<'a> {
    pub(super) occurrence: Occurrence<'a>,
    pub(super) calendar_title: String,
}

pub(super) struct Heading<'a> {
    pub(super) message: &'a Message,
    pub(super) occurrence: Occurrence<'a>,
    pub(super) stored: Option<&'a Stored<'a>>,
}

impl Heading<'_> {
    pub(super) fn lines(&self, reader: Reader) -> Vec<Line> {
        let mut lines = Vec::from_iter(self.purpose().map(|purpose| Line::new(purpose, Tone::Strong)));
        if let Some(id) =
            lone_instance(self.occurrence.entry_ref).filter(|_| self.message.kind != MessageKind::Addition)
        {
            let day = id.wall_in(Some(reader.zone)).format("%a %-d %b %Y");
            let later = if self.message.covers_later_occurrences { "and all later ones" } else { "only" };
            lines.push(Line::new(format!("For the occurrence of {day} {later}."), Tone::Plain));
        }
        lines.extend(self.stored.into_iter().flat_map(|stored| self.comparison(stored, reader)));
        lines
    }

    fn purpose(&self) -> Option<String> {
        let entry = self.occurrence.entry;
        let from =
            entry.organizer().map(|person| format!(" from {}", short_name(&person))).unwrap_or_default();
        let attendees: Vec<Person> = entry.attendees().collect();
        let guest = match &attendees[..] {
            [only] => short_name(only),
            _ => "a guest".to_owned(),
        };
        Some(match self.message.kind {
            MessageKind::Publication => return None,
            MessageKind::Invitation if self.is_update() => format!("Updated invitation{from}"),
            MessageKind::Invitation => format!("Invitation{from}"),
            MessageKind::Addition => format!("Invitation{from} to a further occurrence"),
            MessageKind::Cancellation => format!("Cancellation{from}"),
            MessageKind::Reply if attendees.is_empty() => "Answer, which names no guest".to_owned(),
            MessageKind::Reply => attendees.iter().map(answer_in_words).collect::<Vec<_>>().join("; "),
            MessageKind::CounterProposal => format!("Counter-proposal from {guest}"),
            MessageKind::DeclinedProposal => format!("Refusal{from} of a counter-proposal"),
            MessageKind::Refresh => format!("Request from {guest} for the latest version"),
        })
    }

    /// The organiser raises SEQUENCE with each significant change (RFC 5546, 2.1.4).
    fn is_update(&self) -> bool {
        let known = self.stored.map_or(0, |stored| stored.occurrence.entry.sequence());
        self.occurrence.entry.sequence() > known
    }

    fn comparison(&self, stored: &Stored<'_>, reader: Reader) -> Vec<Line> {
        let (own, held, calendar) = (&self.occurrence, &stored.occurrence, &stored.calendar_title);
        let mut lines = Vec::new();
        if let (Some(sender), Some(known)) = (own.entry.organizer(), held.entry.organizer())
            && sender.mail_address() != known.mail_address()
        {
            let (sender, known) = (name_and_address(&sender), name_and_address(&known));
            lines.push(Line::new(
                format!("It names {sender} as organiser, but “{calendar}” has {known}."),
                Tone::Warning,
            ));
        }
        if own.entry.sequence() < held.entry.sequence() {
            lines.push(Line::new(format!("Out of date: “{calendar}” has a newer version."), Tone::Warning));
        }
        let mut plain = Vec::new();
        if held.entry.is_cancelled {
            plain.push(format!("It is cancelled in “{calendar}”."));
        } else if own.time != held.time && self.message.has_times_of(own.entry_ref.entry()) {
            plain.push(format!("“{calendar}” has it on {}.", reader.time_in_words(held.time)));
        }
        let differences =
            if self.message.kind.describes_event() { differences::in_copy(own, held) } else { Vec::new() };
        if !differences.is_empty() {
            plain.push(format!("Unlike this, the copy in “{calendar}” has:"));
            plain.extend(differences.iter().map(|difference| format!("• {difference}")));
        }
        if lines.is_empty() && plain.is_empty() {
            plain.push(format!("It is in “{calendar}”."));
        }
        lines.extend(plain.into_iter().map(|text| Line::new(text, Tone::Plain)));
        lines
    }
}

fn answer_in_words(guest: &Person) -> String {
    let answer = match guest.attendance() {
        Attendance::Waiting => "undecided",
        given => given.in_a_word(),
    };
    format!("Answer from {}: {answer}", name_and_address(guest))
}
