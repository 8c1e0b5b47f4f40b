//! What identifies an entry, and how UIDs derive from that. Enter at [`Identity`].
//!
//! No file stores a UID. Each is a version 5 UUID, made from a namespace and a text. Other programs hold on to
//! the UIDs that were exported to them, so none of these texts may ever change.

use std::fmt;

use chrono::NaiveDateTime;
use compact_str::{CompactString, format_compact};
use uuid::Uuid;

use super::signature::SEPARATOR;
use super::{Alarm, Entry, InstanceSelector, Signature, Trigger};
use crate::syntax::Value;

/// What identifies an entry within its calendar, across reloads: its alias, or else its name, or else its signature.
///
/// The UID derives from the text that this displays as. Two identities are equal exactly when their texts are,
/// provided that they come from the constructors here, which pick one form for each text:
///
/// | Entry | Text | Form |
/// |---|---|---|
/// | `todo @chain "Oil"` | `chain` | `Name` |
/// | `todo "Oil"`, or one with `alias: "todo\|\|\|Oil"` | `todo\|\|\|Oil` | `Signature`, number 1 |
/// | a second `todo "Oil"`, or `todo "Oil\|2"` | `todo\|\|\|Oil\|2` | `Signature` titled `Oil`, number 2 |
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    /// A name without its `@`, or an alias that does not spell a signature.
    Name(CompactString),
    Signature {
        signature: Signature<'static>,
        /// Counts the entries with this signature, from 1.
        duplicate_number: usize,
    },
}

impl Identity {
    /// The duplicate number matters only for an entry that has neither a name nor an alias.
    pub(super) fn of(entry: &Entry, duplicate_number: usize) -> Self {
        let details = entry.details();
        match (&details.alias, &details.name) {
            (Some(alias), _) => Self::of_alias(alias),
            (None, Some(name)) => Self::Name(name.clone()),
            (None, None) => Self::of_signature(Signature::of(entry), duplicate_number),
        }
    }

    /// Also reads what an identity displays as.
    pub(crate) fn of_alias(alias: &str) -> Self {
        match Signature::parse(alias) {
            Some(signature) => Self::of_signature(signature, 1),
            None => Self::Name(alias.into()),
        }
    }

    fn of_signature(signature: Signature<'_>, duplicate_number: usize) -> Self {
        if duplicate_number == 1
            && let Some((title, duplicate_number)) = split_duplicate_number(&signature.title)
        {
            let signature = Signature { title: title.into(), ..signature }.into_owned();
            return Self::Signature { signature, duplicate_number };
        }
        Self::Signature { signature: signature.into_owned(), duplicate_number }
    }

    /// The UID of the entry in the calendar with this `id`.
    pub(crate) fn uid(&self, calendar_id: Uuid) -> Uuid {
        derive_uid(calendar_id, self)
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Signature { signature, duplicate_number } => {
                write!(f, "{signature}{}", DuplicateSuffix(*duplicate_number))
            }
        }
    }
}

/// Displays as `|2` for the second duplicate, and as nothing for the first.
struct DuplicateSuffix(usize);

impl fmt::Display for DuplicateSuffix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 > 1 { write!(f, "{SEPARATOR}{}", self.0) } else { Ok(()) }
    }
}

/// Splits a title that ends in exactly what a [`DuplicateSuffix`] prints: `A|2`, but not `A|1` or `A|02`.
fn split_duplicate_number(title: &str) -> Option<(&str, usize)> {
    let (stem, digits) = title.rsplit_once(SEPARATOR)?;
    let number: usize = digits.parse().ok()?;
    (number > 1 && format_compact!("{number}") == digits).then_some((stem, number))
}

fn derive_uid(namespace: Uuid, text: impl fmt::Display) -> Uuid {
    Uuid::new_v5(&namespace, format_compact!("{text}").as_bytes())
}

impl Alarm {
    /// The alarm's own UID (RFC 9074, 4), which derives from a text such as `alarm|15m|before`.
    pub(crate) fn uid(&self, entry_uid: Uuid) -> Uuid {
        let (value, field) = match self.trigger {
            Trigger::Before(duration) => (Value::Duration(duration), "before"),
            Trigger::After(duration) => (Value::Duration(duration), "after"),
            Trigger::At(date_time) => (Value::DateTime(date_time), "at"),
        };
        derive_uid(entry_uid, format_args!("alarm|{value}|{field}{}", DuplicateSuffix(self.duplicate_number)))
    }
}

impl Entry {
    /// The id of a modified instance of this entry, which derives from the shortest selector for it.
    pub(crate) fn override_id(&self, entry_uid: Uuid, instance: NaiveDateTime) -> Uuid {
        let selector = match &self.series {
            Some(series) => series.selector_for(instance),
            None => InstanceSelector::Date(instance.date()),
        };
        derive_uid(entry_uid, Value::from(selector))
    }
}

#[cfg(test)]
mod tests {
    use super::Identity;
    use crate::testing::calendar_of;

    fn only_identity(text: &str) -> Identity {
        calendar_of(&[("a.cal", text)]).entries().next().unwrap().identity()
    }

    #[test]
    fn any_alias_displays_as_it_is_written() {
        let signatures =
            ["todo|||", "todo|||A|2", "todo|||A|02", "todo|||A|1", "event|2026-03-02|09:00:05|A|B|3"];
        let others =
            ["a", "a|b", "todo||", "todo||09:00:00|A", "todo|2026-3-2||A", "todo|undefined||A", "Todo|||A"];
        for alias in signatures.into_iter().chain(others) {
            let identity = Identity::of_alias(alias);
            assert_eq!(identity.to_string(), alias);
            assert_eq!(matches!(identity, Identity::Name(_)), others.contains(&alias), "{alias}");
        }
    }

    #[test]
    fn identities_with_one_text_are_equal_and_find_each_others_entries() {
        let calendars = [
            "todo \"A\"\ntodo \"A\"",
            "todo \"A|2\"",
            "todo @b \"B\" { alias: \"todo|||A|2\" }",
            "event 2026-03-02 \"C\" { alias: \"todo|||A|2\" }",
        ];
        let identity = only_identity("todo \"A|2\"");
        for text in calendars {
            let calendar = calendar_of(&[("a.cal", text)]);
            let entry = calendar.entries().last().unwrap();
            assert_eq!(entry.identity(), identity, "{text}");
            assert_eq!(calendar.find(&identity), Some(entry), "{text}");
        }
    }

    #[test]
    fn every_entry_is_found_by_its_own_identity_and_by_no_other() {
        let text = "todo \"A\"\ntodo \"A|2\"\ntodo \"A\"\ntodo \"A|2\"\ntodo \"A|2|2\"\ntodo \"|\"\n\
                    todo @n \"N\" { alias: @old }\nevent every Monday 09:00 \"A|B\"\ntodo \"X\" { alias: \"x|y\" }";
        let calendar = calendar_of(&[("a.cal", text)]);
        assert_eq!(calendar.entries().count(), 9);
        for entry in calendar.entries() {
            assert_eq!(calendar.find(&entry.identity()), Some(entry), "{}", entry.identity());
        }
        assert_eq!(calendar.find(&only_identity("todo @n \"N\"")), None);
    }
}
