//! What a component needs of the VCALENDAR that it came in.

use crate::interchange::ical::{Component, ContentLines};

/// The VCALENDAR's own properties that bear on how its components are read.
const KEPT_PROPERTIES: [&str; 4] = ["VERSION", "PRODID", "METHOD", "X-WR-TIMEZONE"];

/// What a message asks for (RFC 5546, 1.4).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    /// Also a file without a METHOD: a copy of somebody's calendar.
    Publish,
    Request,
    Add,
    Cancel,
    /// One of the messages that follow an invitation without changing its event, such as REPLY.
    Answer(String),
    Unknown(String),
}

impl Method {
    pub(crate) fn is_reply(&self) -> bool {
        matches!(self, Self::Answer(name) if name == "REPLY")
    }

    fn of(calendar: &Component<'_>) -> Self {
        let Some(method) = calendar.get("METHOD") else { return Self::Publish };
        let name = method.value.trim().to_ascii_uppercase();
        match name.as_str() {
            "PUBLISH" => Self::Publish,
            "REQUEST" => Self::Request,
            "ADD" => Self::Add,
            "CANCEL" => Self::Cancel,
            "REPLY" | "COUNTER" | "DECLINECOUNTER" | "REFRESH" => Self::Answer(name),
            _ => Self::Unknown(name),
        }
    }
}

/// A VCALENDAR without its events and todos: its method and its zones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Envelope {
    pub(crate) method: Method,
    /// The PRODID.
    pub(crate) product: Option<String>,
    pub(crate) lines: ContentLines,
}

impl Envelope {
    pub(crate) fn of(calendar: &Component<'_>) -> Self {
        let properties =
            calendar.properties.iter().filter(|property| KEPT_PROPERTIES.contains(&property.name.as_ref()));
        let zones = calendar.children.iter().filter(|child| child.name == "VTIMEZONE");
        let kept = Component {
            name: calendar.name.clone(),
            properties: properties.cloned().collect(),
            children: zones.cloned().collect(),
            ..Component::default()
        };
        Self { method: Method::of(calendar), product: product_of(calendar), lines: ContentLines::of(&kept) }
    }

    pub(crate) fn from_lines(lines: ContentLines) -> Self {
        let calendar = lines.parse().unwrap_or_default();
        let (method, product) = (Method::of(&calendar), product_of(&calendar));
        Self { method, product, lines }
    }
}

fn product_of(calendar: &Component<'_>) -> Option<String> {
    calendar.get("PRODID").map(|product| product.value.trim().to_owned())
}
