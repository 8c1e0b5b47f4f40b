//! The form's `guests` field as text, and back. Enter at [`guests_text`] and [`updated_attendees`].

use crate::calendar::{Entry, MailAddress, Person};
use crate::diagnostic::excerpt;
use crate::syntax::{Record, Value, key};

#[derive(Debug, thiserror::Error)]
pub(crate) enum GuestListError {
    #[error("`{}` is no mail address", excerpt(.0))]
    NoAddress(String),
    #[error("only the organiser, {0}, can change them")]
    NotOrganizer(String),
    #[error("inviting needs your own address; put it into `addresses` in the configuration")]
    NoOwnAddress,
}

/// How the field shows an attendee. The organiser is no guest, even if listed as an attendee.
fn label_of(attendee: &Person, organizer: Option<&Person>) -> Option<String> {
    if organizer.is_some_and(|organizer| organizer.has_address_of(attendee)) {
        return None;
    }
    attendee.mail_address().map(|address| address.to_string())
}

pub(super) fn guests_text(entry: &Entry) -> String {
    let organizer = entry.organizer();
    let labels: Vec<String> =
        entry.attendees().filter_map(|attendee| label_of(&attendee, organizer.as_ref())).collect();
    labels.join(", ")
}

/// The `attendees` after the user has changed the field to `text`. Whoever stays keeps their answer and their
/// place, and so does whoever the field cannot show.
pub(crate) fn updated_attendees(text: &str, current: &Record) -> Result<Vec<Value>, GuestListError> {
    let mut typed = parse_guests(text)?;
    let organizer = current.get(key::ORGANIZER).and_then(Person::of);
    let mut attendees = Vec::new();
    for item in current.get(key::ATTENDEES).into_iter().flat_map(Value::items) {
        let attendee = Person::of(item);
        let address = attendee.as_ref().and_then(Person::mail_address);
        let is_shown = attendee.is_some_and(|attendee| label_of(&attendee, organizer.as_ref()).is_some());
        let is_typed = typed.extract_if(.., |guest| guest.mail_address() == address).count() > 0;
        if is_typed || !is_shown {
            attendees.push(item.clone());
        }
    }
    attendees.extend(typed.iter().map(|guest| guest.to_record().with("rsvp", true).into()));
    Ok(attendees)
}

/// Reads addresses, each perhaps as `Name <address>`, between commas, semicolons or spaces.
fn parse_guests(text: &str) -> Result<Vec<Person>, GuestListError> {
    let mut guests: Vec<Person> = Vec::new();
    for item in split_outside_quotes(text) {
        let spellings = if item.ends_with('>') { vec![item] } else { item.split_whitespace().collect() };
        for spelling in spellings {
            let guest = Person::of(&Value::text(spelling)).filter(|guest| {
                // A name with an `@` is a guest whose comma is missing.
                guest.email().and_then(MailAddress::parse).is_some()
                    && guest.name.as_ref().is_none_or(|name| !name.contains(['@', '<']))
            });
            let guest = guest.ok_or_else(|| GuestListError::NoAddress(spelling.to_owned()))?;
            if guests.iter().all(|other| other.mail_address() != guest.mail_address()) {
                guests.push(guest);
            }
        }
    }
    Ok(guests)
}

/// A pasted name such as `"Silva, Ana"` has a comma of its own.
fn split_outside_quotes(text: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let is_separator = move |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && matches!(c, ',' | ';')
    };
    text.split(is_separator).map(str::trim)
}
