//! The organiser, the guests and the rooms of a meeting, in words. Enter at [`People::of`].

use super::layout::NO_BREAK_SPACE;
use super::line::Line;
use crate::calendar::{Attendance, Calendar, Person};
use crate::schedule::Occurrence;
use crate::syntax::Value;

const ANSWERS: [Attendance; 5] = [
    Attendance::Accepted,
    Attendance::Tentative,
    Attendance::Declined,
    Attendance::Delegated,
    Attendance::Waiting,
];
/// Where nobody was asked, the summary names this many guests instead of counting answers.
const MAX_NAMED: usize = 6;

#[derive(Debug)]
pub(super) struct People {
    pub(super) organizer: Option<Line>,
    /// The rooms, and one line for all guests.
    pub(super) summary: Vec<Line>,
    /// A line for each guest, by answer.
    pub(super) list: Vec<Line>,
}

impl People {
    pub(super) fn of(occurrence: &Occurrence<'_>) -> Self {
        let calendar = occurrence.entry_ref.calendar;
        let organizer = occurrence.entry.organizer();
        let is_organizer = |person: &Person| organizer.as_ref().is_some_and(|own| own.has_address_of(person));
        let (things, mut guests): (Vec<_>, Vec<_>) =
            occurrence.entry.attendees().partition(|attendee| thing_label(attendee).is_some());
        // Nobody waits for the organiser's own answer.
        guests.retain(|guest| !is_organizer(guest) || guest.attendance() != Attendance::Waiting);
        let were_asked =
            organizer.is_some() || guests.iter().any(|guest| guest.attendance() != Attendance::Waiting);

        let mut summary: Vec<Line> = things.iter().filter_map(thing_line).collect();
        if !guests.is_empty() {
            summary.push(Line::labelled("guests", if were_asked { tally(&guests) } else { names(&guests) }));
        }
        let mut list = Vec::new();
        for answer in ANSWERS {
            let label = if were_asked { format!("  {}", answer.in_a_word()) } else { String::new() };
            let alike = guests.iter().filter(|guest| guest.attendance() == answer);
            list.extend(alike.map(|guest| Line::labelled(&label, with_remarks(guest, calendar))));
        }
        let organizer = organizer.map(|person| Line::labelled("organiser", with_remarks(&person, calendar)));
        Self { organizer, summary, list }
    }
}

/// The name, or the address of a person without one.
pub(crate) fn short_name(person: &Person) -> String {
    person.name.clone().or_else(|| address_of(person)).unwrap_or_default()
}

pub(crate) fn name_and_address(person: &Person) -> String {
    match (&person.name, person.mail_address()) {
        (Some(name), Some(address)) => format!("{name} <{address}>"),
        _ => short_name(person),
    }
}

fn address_of(person: &Person) -> Option<String> {
    person.mail_address().map(|address| address.to_string()).or_else(|| person.address.clone())
}

fn keyword(person: &Person, parameter: &str) -> String {
    person.parameters.get(parameter).and_then(Value::as_str).unwrap_or_default().to_ascii_lowercase()
}

/// Such as `Ana <ana@example.org> (you, optional)`, from CUTYPE and ROLE (RFC 5545, 3.2.3 and 3.2.16).
fn with_remarks(person: &Person, calendar: &Calendar) -> String {
    let role = keyword(person, "role");
    let remarks = [
        ("you", calendar.is_user(person)),
        ("a group", keyword(person, "cutype") == "group"),
        ("chair", role == "chair"),
        ("optional", role == "opt-participant"),
        ("only informed", role == "non-participant"),
    ];
    let remarks: Vec<&str> =
        remarks.into_iter().filter(|&(_, holds)| holds).map(|(remark, _)| remark).collect();
    let name = name_and_address(person);
    if remarks.is_empty() { name } else { format!("{name} ({})", remarks.join(", ")) }
}

/// What the attendee is, if it is not a person.
fn thing_label(attendee: &Person) -> Option<&'static str> {
    match keyword(attendee, "cutype").as_str() {
        "room" => Some("room"),
        "resource" => Some("resource"),
        _ => None,
    }
}

fn thing_line(thing: &Person) -> Option<Line> {
    let state = match thing.attendance() {
        Attendance::Accepted => "booked",
        Attendance::Declined | Attendance::Delegated => "not available",
        Attendance::Tentative | Attendance::Waiting => "not confirmed",
    };
    Some(Line::labelled(thing_label(thing)?, format!("{} ({state})", short_name(thing))))
}

/// Such as `9 yes, 2 no, 3 waiting`.
fn tally(guests: &[Person]) -> String {
    let count = |answer: Attendance| {
        let count = guests.iter().filter(|guest| guest.attendance() == answer).count();
        (count > 0).then(|| format!("{count}{NO_BREAK_SPACE}{}", answer.in_a_word()))
    };
    ANSWERS.into_iter().filter_map(count).collect::<Vec<_>>().join(", ")
}

fn names(guests: &[Person]) -> String {
    let named = guests.iter().take(MAX_NAMED).map(short_name).collect::<Vec<_>>().join(", ");
    match guests.len().saturating_sub(MAX_NAMED) {
        0 => named,
        others => format!("{named} and {others} more"),
    }
}
