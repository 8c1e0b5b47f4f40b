//! The people in the `organizer` and `attendees` fields (RFC 5545, 3.8.4.1 and 3.8.4.3).
//! Enter at [`Person::of`].

use super::{Attendance, MailAddress};
use crate::syntax::{Record, Value, key};

/// An organiser or an attendee. A field may give one as `"ana@example.org"`, `"Ana <ana@example.org>"`,
/// `Ana`, or a record such as `{ email: "ana@example.org", name: "Ana", partstat: accepted }`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Person {
    pub(crate) name: Option<String>,
    /// A URI, usually `mailto:`.
    pub(crate) address: Option<String>,
    /// The record's other fields.
    pub(crate) parameters: Record,
}

impl Person {
    /// Returns `None` if the value gives neither a name nor an address.
    pub(crate) fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Record(record) => Self::of_record(record),
            _ => Some(Self::of_text(value.as_str()?.trim())),
        }
    }

    /// The people in a list, or `None` if anything in it is not a person.
    pub(crate) fn all_of(list: &Value) -> Option<Vec<Self>> {
        list.items().map(Self::of).collect()
    }

    fn new(name: Option<&str>, address: Option<&str>, parameters: Record) -> Self {
        Self {
            name: name.filter(|name| !name.is_empty()).map(str::to_owned),
            address: address.map(as_uri),
            parameters,
        }
    }

    fn of_record(record: &Record) -> Option<Self> {
        // Beside an `address`, `email` is the EMAIL parameter (RFC 7986, 6.2).
        let address_key = if record.has("address") { "address" } else { key::EMAIL };
        let name = record.get(key::NAME).or_else(|| record.get("cn")).map(Value::display_text);
        let address = record.get(address_key).map(Value::display_text);
        if name.is_none() && address.is_none() {
            return None;
        }
        let parameters = record.clone().without(&[key::NAME, "cn", "address", address_key]);
        Some(Self::new(name.as_deref(), address.as_deref(), parameters))
    }

    fn of_text(text: &str) -> Self {
        if let Some(rest) = text.strip_suffix('>')
            && let Some((name, address)) = rest.rsplit_once('<')
        {
            Self::new(Some(name.trim().trim_matches('"')), Some(address), Record::EMPTY)
        } else if text.contains(['@', ':']) {
            Self::new(None, Some(text), Record::EMPTY)
        } else {
            Self::new(Some(text), None, Record::EMPTY)
        }
    }

    /// A value that says the same, as a record, to which parameters can be added.
    pub(crate) fn to_record(&self) -> Record {
        let mut record = Record::EMPTY;
        record.set_some(key::NAME, self.name.as_deref().map(Value::text));
        match self.email() {
            Some(email) if !self.parameters.has(key::EMAIL) => record.set(key::EMAIL, Value::text(email)),
            _ => record.set_some("address", self.address.as_deref().map(Value::text)),
        }
        record.fields.extend(self.parameters.fields.iter().cloned());
        record
    }

    pub(crate) fn has_address_of(&self, other: &Self) -> bool {
        match (&self.address, &other.address) {
            (Some(own), Some(other)) => own.eq_ignore_ascii_case(other),
            _ => false,
        }
    }

    /// The address without `mailto:`, as it is written.
    pub(crate) fn email(&self) -> Option<&str> {
        self.address.as_deref()?.strip_prefix("mailto:")
    }

    /// Where mail reaches the person. iCloud gives a path as the address, and this as a parameter.
    pub(crate) fn mail_address(&self) -> Option<MailAddress> {
        let parameter = || MailAddress::parse(self.parameters.get(key::EMAIL)?.as_str()?);
        self.address.as_deref().and_then(MailAddress::parse).or_else(parameter)
    }

    pub(crate) fn attendance(&self) -> Attendance {
        self.parameters
            .get(key::PARTSTAT)
            .and_then(Value::as_str)
            .map_or(Attendance::Waiting, Attendance::named)
    }
}

/// Adds `mailto:`, unless the address has a scheme or is a path, as some CalDAV servers write.
fn as_uri(address: &str) -> String {
    let has_scheme = address
        .split_once(':')
        .is_some_and(|(scheme, _)| !scheme.is_empty() && scheme.chars().all(|c| c.is_ascii_alphabetic()));
    if has_scheme || address.starts_with('/') { address.to_owned() } else { format!("mailto:{address}") }
}
