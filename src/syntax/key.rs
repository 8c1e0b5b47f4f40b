//! The names of the fields that the language knows.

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
pub(crate) const ALARMS: &str = "alarms";
pub(crate) const RECURS: &str = "recurs";

/// The fields of an event or todo, in the order in which we write them.
pub(crate) const OF_ENTRY: [&str; 22] = [
    NAME,
    TITLE,
    DATE,
    START,
    DURATION,
    END,
    DUE,
    TZ,
    RECURS,
    LOCATION,
    TAG,
    TAGS,
    PRIORITY,
    CANCELLED,
    DONE,
    ALARMS,
    URL,
    COLOR,
    DESCRIPTION,
    ALIAS,
    ORIGIN,
    ORIGIN_PART,
];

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

/// The fields of `recurs` that `rule` stands in for.
pub(crate) const OF_PATTERN: [&str; 5] = [FREQ, INTERVAL, ORD, DAY, DATE];
pub(crate) const OF_RECURS: [&str; 12] =
    [FREQ, INTERVAL, ORD, DAY, DATE, RULE, DUE_AFTER, FROM, UNTIL, COUNT, EXCEPT, ALSO];

pub(crate) const BEFORE: &str = "before";
pub(crate) const AFTER: &str = "after";
pub(crate) const AT: &str = "at";
pub(crate) const TYPE: &str = "type";
pub(crate) const TO: &str = "to";
pub(crate) const OF_ALARM: [&str; 5] = [BEFORE, AFTER, AT, TYPE, TO];

// Fields of an alarm that count only if they hold what they should, and are otherwise kept as unknown ones.
pub(crate) const REPEAT: &str = "repeat";
pub(crate) const ACKNOWLEDGED: &str = "acknowledged";
pub(crate) const ACTION: &str = "action";
/// The places of a location alarm.
pub(crate) const VLOCATION: &str = "vlocation";

pub(crate) const ID: &str = "id";
pub(crate) const EMAIL: &str = "email";
pub(crate) const OF_CALENDAR: [&str; 6] = [TITLE, ID, TZ, EMAIL, COLOR, DESCRIPTION];

/// The occurrence that an override changes.
pub(crate) const INSTANCE: &str = "instance";
/// When work on a todo starts.
pub(crate) const BEGINS: &str = "begins";
/// Who is invited.
pub(crate) const ATTENDEES: &str = "attendees";
/// The revision that an imported entry is of (RFC 5545, 3.8.7.4).
pub(crate) const SEQUENCE: &str = "sequence";

pub(crate) const YEAR: &str = "year";
pub(crate) const MONTH: &str = "month";
pub(crate) const TIME: &str = "time";
pub(crate) const OF_DATE: [&str; 3] = [YEAR, MONTH, DAY];
pub(crate) const OF_TIME: [&str; 3] = ["hour", "minute", "second"];
pub(crate) const OF_LENGTH: [&str; 5] = ["weeks", "days", "hours", "minutes", "seconds"];
