//! The properties that do not become fields. docs/moving.md lists them for users.

use crate::interchange::ical::Property;

/// These are either read by another module, or only of use to the program that wrote them.
const IGNORED_NAMES: [&str; 23] = [
    "UID",
    "DTSTAMP",
    "CREATED",
    "LAST-MODIFIED",
    "DTSTART",
    "DTEND",
    "DUE",
    "DURATION",
    "RRULE",
    "RDATE",
    "EXDATE",
    "EXRULE",
    "RECURRENCE-ID",
    "X-SUNDIAL-ID",
    "X-LIC-ERROR",
    "X-RADICALE-NAME",
    "X-EVOLUTION-CALDAV-ETAG",
    "X-MICROSOFT-CDO-ALLDAYEVENT",
    "X-MICROSOFT-CDO-APPT-SEQUENCE",
    "X-MICROSOFT-CDO-INSTTYPE",
    "X-MICROSOFT-CDO-OWNERAPPTID",
    "X-MICROSOFT-CDO-INTENDEDSTATUS",
    "X-MICROSOFT-LATITUDE-ACCURACY",
];

/// A property with one of these values means the same as if it were absent.
const DEFAULT_VALUES: [(&str, &str); 10] = [
    ("TRANSP", "OPAQUE"),
    ("CLASS", "PUBLIC"),
    ("STATUS", "CONFIRMED"),
    ("STATUS", "NEEDS-ACTION"),
    ("SEQUENCE", "0"),
    ("PERCENT-COMPLETE", "0"),
    ("X-MICROSOFT-CDO-BUSYSTATUS", "BUSY"),
    ("X-MICROSOFT-CDO-IMPORTANCE", "1"),
    ("X-APPLE-TRAVEL-ADVISORY-BEHAVIOR", "AUTOMATIC"),
    ("X-MICROSOFT-LOCATIONS", "[]"),
];

/// Whether the value is only white space and escaped line breaks.
pub(crate) fn is_blank(property: &Property<'_>) -> bool {
    property.value.split("\\n").all(|line| line.trim().is_empty())
}

pub(super) fn is_ignored(property: &Property<'_>) -> bool {
    let name = property.name.as_ref();
    // A person may have a name but no address.
    let is_named_person = matches!(name, "ATTENDEE" | "ORGANIZER")
        && property.parameter("CN").is_some_and(|common_name| !common_name.is_empty());
    (is_blank(property) && !is_named_person)
        || IGNORED_NAMES.contains(&name)
        || name.starts_with("X-MOZ-")
        || (name.starts_with("X-MICROSOFT-") && property.is("FALSE"))
        || DEFAULT_VALUES.iter().any(|&(known, default)| known == name && property.is(default))
}
