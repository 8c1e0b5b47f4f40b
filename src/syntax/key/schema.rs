//! The table of known fields: the name, type, documentation and other words for each.
//!
//! `calendar::check` checks each value by the type given here, and takes its "did you mean" hints from here.
//! `docs/fields.md` is this table in print, and a test keeps the two alike. To add a field, add a row
//! and then an arm where `calendar::check` stores its value.

use super::field_spec::ValueType::{
    Boolean, Choice, Date, DateOrDateTime, DateOrTime, DateTime, Duration, List, Name, NameOrText, OneOrList,
    OriginPart, Person, Position, Positive, Record, Rule, Text, Time, Uuid, Weekday, Zone,
};
use super::field_spec::{FieldSpec, RecordSchema, names_of};
use super::names as key;

const ZONE_MISNOMERS: &[&str] = &["timezone", "time_zone", "time-zone", "tzid", "zone"];

/// An event or todo. `defaults` and overrides have the same fields.
pub(crate) const ENTRY: RecordSchema = RecordSchema {
    fields: ENTRY_FIELDS,
    names: &OF_ENTRY,
    unchecked_fields: &[
        FieldSpec::new(key::BEGINS, DateOrDateTime, "When work on a todo begins."),
        FieldSpec::new(key::ORGANIZER, Person, "Who invites, and gets the answers.")
            .synonyms(&["organiser", "host"]),
        FieldSpec::new(key::ATTENDEES, OneOrList(&Person), "Who is invited.")
            .synonyms(&["guests", "invitees"]),
        FieldSpec::new(key::SEQUENCE, Positive { max: u32::MAX as u64 }, "The revision that was imported."),
    ],
    example: "{ title: \"Dentist\", date: 2026-03-13 }",
};

const ENTRY_FIELDS: &[FieldSpec] = &[
    FieldSpec::new(key::NAME, Name, "What overrides and commands call the entry. Its UID derives from this.")
        .never_default()
        .never_overridden(),
    FieldSpec::new(key::TITLE, Text, "What the entry is, in a line.")
        .synonyms(&["subject"])
        .misnomers(&["summary"]),
    FieldSpec::new(key::DATE, Date, "The day; for a series, where it starts.")
        .synonyms(&["day", "on", "when"])
        .deciding_timing(),
    FieldSpec::new(
        key::START,
        Time,
        "The time of day, or a date with a time. Without it, the entry is all day.",
    )
    .misnomers(&["time", "at"])
    .synonyms(&["dtstart"])
    .deciding_timing(),
    FieldSpec::new(key::DURATION, Duration, "How long an event lasts.")
        .misnomers(&["length"])
        .deciding_timing(),
    FieldSpec::new(key::END, DateOrTime, "When an event ends, or the last day of an all-day one.")
        .misnomers(&["finish"])
        .synonyms(&["dtend"])
        .deciding_timing(),
    FieldSpec::new(key::DUE, DateOrDateTime, "When a todo is due.").misnomers(&["deadline"]),
    FieldSpec::new(key::TZ, Zone, "The zone that the entry's times are in.")
        .misnomers(ZONE_MISNOMERS)
        .deciding_timing(),
    FieldSpec::new(key::RECURS, Record(&RECURS), "How the entry repeats.")
        .misnomers(&["repeat", "repeats", "recurrence"])
        .never_overridden()
        .deciding_timing(),
    FieldSpec::new(key::LOCATION, Text, "Where it takes place.").misnomers(&["where", "place", "venue"]),
    FieldSpec::new(key::TAG, Text, "One tag, which comes before those in `tags`.")
        .synonyms(&["category", "label"]),
    FieldSpec::new(key::TAGS, List(&Text), "Several tags.").synonyms(&["categories", "labels"]),
    FieldSpec::new(key::PRIORITY, Choice(&["low", "normal", "high"]), "How urgent it is.")
        .synonyms(&["importance"]),
    FieldSpec::new(key::CANCELLED, Boolean, "Whether it is called off."),
    FieldSpec::new(key::DONE, Boolean, "Whether a todo is finished.")
        .synonyms(&["completed"])
        .misnomers(&["complete", "finished"]),
    FieldSpec::new(key::ALARMS, List(&Record(&ALARM)), "When and how to remind of it.").misnomers(&[
        "reminder",
        "reminders",
        "remind",
        "alert",
        "alerts",
    ]),
    FieldSpec::new(key::URL, Text, "A web page about it.").synonyms(&["link"]),
    FieldSpec::new(key::COLOR, Text, "The colour to show it in."),
    FieldSpec::new(key::DESCRIPTION, Text, "A longer text about it.")
        .synonyms(&["details"])
        .misnomers(&["note", "notes"]),
    FieldSpec::new(key::ALIAS, NameOrText, "An earlier name or signature, from which its UID still derives.")
        .never_default()
        .never_overridden(),
    FieldSpec::new(key::ORIGIN, Text, "The UID that an imported entry came with.").never_default(),
    FieldSpec::new(key::ORIGIN_PART, OriginPart, "Which part of the imported object the entry is."),
];

pub(crate) const RECURS: RecordSchema = RecordSchema {
    fields: RECURS_FIELDS,
    names: &OF_RECURS,
    unchecked_fields: &[],
    example: "{ freq: weekly, day: Monday }",
};

const RECURS_FIELDS: &[FieldSpec] = &[
    FieldSpec::new(
        key::FREQ,
        Choice(&["daily", "weekly", "biweekly", "monthly", "yearly"]),
        "The period in which the series repeats.",
    )
    .misnomers(&["frequency"]),
    FieldSpec::new(
        key::INTERVAL,
        Positive { max: 1_000_000 },
        "Every so many periods, counted from the first occurrence.",
    )
    .misnomers(&["every"]),
    FieldSpec::new(key::ORD, OneOrList(&Position { max: 5 }), "Which such weekday of the month.")
        .misnomers(&["nth"]),
    FieldSpec::new(key::DAY, OneOrList(&Weekday), "The days of the week. A weekly series needs it.")
        .misnomers(&["weekday", "byday"]),
    FieldSpec::new(
        key::DATE,
        Record(&RECURS_DATE),
        "The days of the month or year. `07-09` gives both parts.",
    ),
    FieldSpec::new(key::RULE, Rule, "Stands in place of the five fields above, and requires `from`.")
        .misnomers_in_parent(&["rrule"]),
    FieldSpec::new(key::DUE_AFTER, Duration, "For a todo: how long after the pattern's time it is due."),
    FieldSpec::new(key::FROM, DateOrDateTime, "No occurrence is earlier.").misnomers(&["since", "start"]),
    FieldSpec::new(key::UNTIL, DateOrDateTime, "No occurrence of the pattern is later.")
        .misnomers(&["to", "end"])
        .misnomers_in_parent(&["until"]),
    FieldSpec::new(key::COUNT, Positive { max: u64::MAX }, "How many occurrences there are before `except`.")
        .misnomers(&["times"]),
    FieldSpec::new(key::EXCEPT, List(&DateOrDateTime), "Occurrences to leave out.")
        .misnomers(&["skip", "exdate"])
        .misnomers_in_parent(&["except"]),
    FieldSpec::new(key::ALSO, List(&DateOrDateTime), "Occurrences to add.").misnomers(&["extra", "rdate"]),
];

/// The `date` inside `recurs`.
pub(crate) const RECURS_DATE: RecordSchema = RecordSchema {
    fields: RECURS_DATE_FIELDS,
    names: &names_of::<{ RECURS_DATE_FIELDS.len() }>(RECURS_DATE_FIELDS),
    unchecked_fields: &[],
    example: "{ day: 15 }",
};

const RECURS_DATE_FIELDS: &[FieldSpec] = &[
    FieldSpec::new(key::MONTH, OneOrList(&Positive { max: 12 }), "The months."),
    FieldSpec::new(
        key::DAY,
        OneOrList(&Position { max: 31 }),
        "The days. A month without that day is left out.",
    ),
];

/// An item of `alarms`.
pub(crate) const ALARM: RecordSchema = RecordSchema {
    fields: ALARM_FIELDS,
    names: &OF_ALARM,
    unchecked_fields: &[
        FieldSpec::new(key::REPEAT, Positive { max: u32::MAX as u64 }, "How many more times it rings."),
        FieldSpec::new(key::INTERVAL, Duration, "The time between the rings of `repeat`."),
        FieldSpec::new(key::ACKNOWLEDGED, Text, "A time in UTC. Nothing rings that was due by then."),
    ],
    example: "{ before: 15m }",
};

const ALARM_FIELDS: &[FieldSpec] = &[
    FieldSpec::new(key::BEFORE, Duration, "How long before the start, or a todo's `due`, it rings."),
    FieldSpec::new(key::AFTER, Duration, "How long after the start, or a todo's `due`, it rings."),
    FieldSpec::new(key::AT, DateTime, "When it rings, in the entry's zone."),
    FieldSpec::new(key::TYPE, Choice(&["display", "email", "audio"]), "How it rings.").synonyms(&["kind"]),
    FieldSpec::new(key::TO, OneOrList(&Person), "Whom an email goes to.").synonyms(&["recipients"]),
];

/// The `calendar` declaration.
pub(crate) const CALENDAR: RecordSchema = RecordSchema {
    fields: CALENDAR_FIELDS,
    names: &OF_CALENDAR,
    unchecked_fields: &[],
    example: "{ id: 3d6f1c1e-8a52-4b7e-9c3a-0f2b6d4e8a17 }",
};

const CALENDAR_FIELDS: &[FieldSpec] = &[
    FieldSpec::new(key::TITLE, Text, "What the calendar is called.").synonyms(&["name"]),
    FieldSpec::new(key::ID, Uuid, "Every UID derives from this, so it must never change.")
        .synonyms(&["uuid"]),
    FieldSpec::new(key::TZ, Zone, "The zone of entries that name none. Without it, their times float.")
        .misnomers(ZONE_MISNOMERS),
    FieldSpec::new(key::EMAIL, Text, "Where email alarms go that name no recipient."),
    FieldSpec::new(key::COLOR, Text, "The colour to show its entries in."),
    FieldSpec::new(key::DESCRIPTION, Text, "A longer text about it.").synonyms(&["notes"]),
];

// The names of each record's checked fields, in the order in which the program writes them.
pub(crate) const OF_ENTRY: [&str; ENTRY_FIELDS.len()] = names_of(ENTRY_FIELDS);
pub(crate) const OF_RECURS: [&str; RECURS_FIELDS.len()] = names_of(RECURS_FIELDS);
pub(crate) const OF_ALARM: [&str; ALARM_FIELDS.len()] = names_of(ALARM_FIELDS);
pub(crate) const OF_CALENDAR: [&str; CALENDAR_FIELDS.len()] = names_of(CALENDAR_FIELDS);

/// The *pattern fields* of `recurs`, which `rule` replaces.
pub(crate) const OF_PATTERN: [&str; 5] = [key::FREQ, key::INTERVAL, key::ORD, key::DAY, key::DATE];
