//! Keeping the guest lists of a series in step. Enter at [`GuestChange::of`].
//!
//! An occurrence gets a list of its own as soon as one guest answers for it alone. Whoever is invited to the
//! series, or taken off it, must be so on that day too, while the answers stay.

use crate::calendar::{Entry, EntryRef, MailAddress, Person};
use crate::syntax::{Record, Value, key};

/// What a patch does to the `attendees` that the user was looking at.
pub(super) struct GuestChange<'a> {
    old: Vec<&'a Value>,
    new: Vec<&'a Value>,
}

impl<'a> GuestChange<'a> {
    /// `None` if the patch leaves them alone.
    pub(super) fn of(seen: &'a Entry, patch: &'a Record) -> Option<Self> {
        let new = patch.get(key::ATTENDEES).into_iter().flat_map(Value::items).collect();
        patch.mentions(key::ATTENDEES).then(|| Self { old: listed_in(seen).collect(), new })
    }

    /// The value of `attendees` that makes the same change to another list.
    pub(super) fn applied_to(&self, other: &Entry) -> Value {
        let find =
            |list: &[&'a Value], item: &Value| list.iter().copied().find(|own| is_same_guest(own, item));
        let mut items = Vec::new();
        for item in listed_in(other) {
            match (find(&self.old, item), find(&self.new, item)) {
                (Some(_), None) => {}
                (Some(old), Some(new)) if old != new => items.push(new),
                _ => items.push(item),
            }
        }
        for &item in &self.new {
            if find(&self.old, item).is_none() && items.iter().all(|own| !is_same_guest(own, item)) {
                items.push(item);
            }
        }
        if items.is_empty() { Value::Undefined } else { Value::list(items.into_iter().cloned()) }
    }
}

fn listed_in(entry: &Entry) -> impl Iterator<Item = &Value> {
    entry.details().unchecked_fields.get(key::ATTENDEES).into_iter().flat_map(Value::items)
}

fn address_of(item: &Value) -> Option<MailAddress> {
    Person::of(item)?.mail_address()
}

fn is_same_guest(one: &Value, other: &Value) -> bool {
    one == other || address_of(one).is_some_and(|address| Some(address) == address_of(other))
}

/// The later part of a split series of the user's is a new meeting, to which nobody has answered yet.
pub(super) fn forget_answers(entry: EntryRef<'_>, later_part: &mut Record) {
    let calendar = entry.calendar;
    let is_own = entry.organizer().is_some_and(|organizer| calendar.is_user(&organizer));
    let Some(list) = later_part.get(key::ATTENDEES).filter(|_| is_own && entry.origin().is_none()) else {
        return;
    };
    let unanswered = |item: &Value| match item.as_record() {
        Some(guest) if !Person::of(item).is_some_and(|person| calendar.is_user(&person)) => {
            guest.clone().without(&[key::PARTSTAT]).into()
        }
        _ => item.clone(),
    };
    if list.items().any(|item| unanswered(item) != *item) {
        later_part.set(key::ATTENDEES, Value::list(list.items().map(unanswered).collect::<Vec<_>>()));
    }
}
