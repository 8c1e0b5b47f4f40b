//! `organizer` and `attendees`.

use crate::syntax::{Record, Value};

/// `"ana@example.org"`, `"Ana <ana@example.org>"`, `Ana`, or a record with `email`, `name` and parameters.
pub(super) struct Person {
    pub(super) name: Option<String>,
    /// A URI, usually `mailto:`.
    pub(super) address: Option<String>,
    pub(super) parameters: Record,
}

impl Person {
    pub(super) fn of(value: &Value) -> Option<Self> {
        let (name, email, parameters) = match value {
            Value::Record(record) => {
                let text = |key| record.get(key).map(Value::plain);
                (
                    text("name").or_else(|| text("cn")),
                    text("address").or_else(|| text("email")),
                    record.clone(),
                )
            }
            _ => match value.as_str()?.trim() {
                text if let Some((name, email)) =
                    text.strip_suffix('>').and_then(|text| text.rsplit_once('<')) =>
                {
                    (Some(name.trim().trim_matches('"').to_owned()), Some(email.to_owned()), Record::EMPTY)
                }
                text if text.contains(['@', ':']) => (None, Some(text.to_owned()), Record::EMPTY),
                text => (Some(text.to_owned()), None, Record::EMPTY),
            },
        };
        let has_scheme = |text: &str| {
            text.split_once(':').is_some_and(|(scheme, _)| {
                !scheme.is_empty() && scheme.chars().all(|c| c.is_ascii_alphabetic())
            })
        };
        let address = email.map(|email| {
            if has_scheme(&email) || email.starts_with('/') { email } else { format!("mailto:{email}") }
        });
        let used = ["name", "cn", "address", if parameters.has("address") { "" } else { "email" }];
        (name.is_some() || address.is_some()).then(|| Self {
            name: name.filter(|name| !name.is_empty()),
            address,
            parameters: parameters.without(&used),
        })
    }

    pub(super) fn has_address_of(&self, other: &Self) -> bool {
        match (&self.address, &other.address) {
            (Some(own), Some(other)) => own.eq_ignore_ascii_case(other),
            _ => false,
        }
    }

    pub(super) fn email(&self) -> Option<&str> {
        self.address.as_deref()?.strip_prefix("mailto:")
    }
}
