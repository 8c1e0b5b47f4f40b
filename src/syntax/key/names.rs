//! A constant for each key that the program reads or writes.

// Events and todos.
pub(crate) const NAME: &str = "name";
pub(crate) const ALIAS: &str = "alias";
pub(crate) const ORIGIN: &str = "origin";
pub(crate) const ORIGIN_PART: &str = "origin-part";
pub(crate) const TITLE: &str = "title";
pub(crate) const LOCATION: &str = "location";
pub(crate) const DESCRIPTION: &str = "description";
pub(crate) const URL: &str = "url";
pub(crate) const COLOR: &str = "color";
pub(crate) const DATE: &str = "date";
pub(crate) const START: &str = "start";
pub(crate) const DURATION: &str = "duration";
pub(crate) const END: &str = "end";
pub(crate) const DUE: &str = "due";
pub(crate) const TZ: &str = "tz";
pub(crate) const TAG: &str = "tag";
pub(crate) const TAGS: &str = "tags";
pub(crate) const PRIORITY: &str = "priority";
pub(crate) const CANCELLED: &str = "cancelled";
pub(crate) const DONE: &str = "done";
/// When a todo was finished.
pub(crate) const COMPLETED: &str = "completed";
pub(crate) const STATUS: &str = "status";
pub(crate) const ALARMS: &str = "alarms";
pub(crate) const RECURS: &str = "recurs";
pub(crate) const BEGINS: &str = "begins";
pub(crate) const ORGANIZER: &str = "organizer";
pub(crate) const ATTENDEES: &str = "attendees";
pub(crate) const SEQUENCE: &str = "sequence";

/// An attendee's answer.
pub(crate) const PARTSTAT: &str = "partstat";

// The `recurs` record.
pub(crate) const FREQ: &str = "freq";
pub(crate) const INTERVAL: &str = "interval";
pub(crate) const DAY: &str = "day";
pub(crate) const ORD: &str = "ord";
pub(crate) const RULE: &str = "rule";
pub(crate) const DUE_AFTER: &str = "due-after";
pub(crate) const FROM: &str = "from";
pub(crate) const UNTIL: &str = "until";
pub(crate) const COUNT: &str = "count";
pub(crate) const EXCEPT: &str = "except";
pub(crate) const ALSO: &str = "also";

// Alarms.
pub(crate) const BEFORE: &str = "before";
pub(crate) const AFTER: &str = "after";
pub(crate) const AT: &str = "at";
pub(crate) const TYPE: &str = "type";
pub(crate) const TO: &str = "to";
pub(crate) const REPEAT: &str = "repeat";
pub(crate) const ACKNOWLEDGED: &str = "acknowledged";
pub(crate) const ACTION: &str = "action";
/// The places at which a location alarm rings (RFC 9074, 8).
pub(crate) const VLOCATION: &str = "vlocation";

// The `calendar` declaration.
pub(crate) const ID: &str = "id";
pub(crate) const EMAIL: &str = "email";

/// The occurrence that an override changes.
pub(crate) const INSTANCE: &str = "instance";

// The parts of dates, times and durations, when they are written as records.
pub(crate) const YEAR: &str = "year";
pub(crate) const MONTH: &str = "month";
pub(crate) const TIME: &str = "time";
pub(crate) const OF_DATE: [&str; 3] = [YEAR, MONTH, DAY];
pub(crate) const OF_TIME: [&str; 3] = ["hour", "minute", "second"];
pub(crate) const OF_DURATION: [&str; 5] = ["weeks", "days", "hours", "minutes", "seconds"];
