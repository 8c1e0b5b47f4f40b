//! One VEVENT or VTODO, read.

use chrono::NaiveDateTime;

use super::alarms::{Reminder, reminders, set_alarms};
use super::point::{Point, lenient_stamp, parse_duration};
use super::properties::{SEQUENCE, completion, fields_of};
use super::recurrence::read_rules;
use super::report::Provenance;
use super::times::{End, Times};
use super::zones::Zones;
use crate::calendar::Kind;
use crate::calendar::rule::{Rule, RuleEnd, Stamp};
use crate::diagnostic::counted;
use crate::interchange::ical::Component;
use crate::interchange::stand_in::EVERY_MONTH;
use crate::syntax::{Record, Value, key};
use crate::time::{Instant, Zone};

/// Orders the revisions of one entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Version {
    pub(super) sequence: u32,
    pub(super) stamp: Option<Instant>,
}

impl Version {
    /// The sequence that an entry's fields remember.
    pub(super) fn sequence_in(fields: &Record) -> u32 {
        match fields.get(SEQUENCE) {
            Some(&Value::Int(number)) => u32::try_from(number).unwrap_or(0),
            _ => 0,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) about: Provenance,
    pub(super) kind: Kind,
    pub(super) uid: Option<String>,
    pub(super) version: Version,
    pub(super) recurrence_id: Option<Point>,
    /// RANGE=THISANDFUTURE.
    pub(super) changes_following: bool,
    /// It only says that something is cancelled, and need not describe it.
    pub(super) is_cancellation: bool,
    pub(super) times: Times,
    pub(super) rules: Vec<(Rule, RuleEnd)>,
    pub(super) extra: Vec<(Point, End)>,
    pub(super) excluded: Vec<Point>,
    /// The zone that the file as a whole suggests.
    pub(super) likely_zone: Option<Zone>,
    fields: Record,
    reminders: Vec<Reminder>,
    completed: Option<NaiveDateTime>,
}

impl Part {
    /// Fails with the reason to skip it. What is unclear but has a sensible reading goes into `notes`.
    pub(super) fn read(
        component: &Component<'_>,
        about: Provenance,
        zones: &mut Zones,
        is_cancel: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let kind = if component.name == "VTODO" { Kind::Todo } else { Kind::Event };
        let mut times = Times::read(component, kind, zones, notes)?;
        let recurrence = component.get("RECURRENCE-ID");
        let recurrence_id = recurrence.map(|id| zones.point(id, &id.value, false, notes)).transpose()?;
        let is_cancellation = is_cancel
            || (component.says("STATUS", "CANCELLED") && times.start.is_none() && kind == Kind::Event);
        if kind == Kind::Event {
            times.start = times.start.or(recurrence_id);
            if times.start.is_none() && !is_cancellation {
                return Err("it has no DTSTART".to_owned());
            }
        }
        if component.get("EXRULE").is_some() {
            return Err("it has an EXRULE, which RFC 5545 has withdrawn and Sundial cannot say".to_owned());
        }
        let stamp = ["LAST-MODIFIED", "DTSTAMP"].into_iter().find_map(|name| {
            match lenient_stamp(&component.get(name)?.value)? {
                Stamp::Utc(at) | Stamp::Wall(at) => Some(Instant::from_utc(at)),
                Stamp::Day(_) => None,
            }
        });
        let mut fields = fields_of(component, kind, notes);
        fields.remove(&EVERY_MONTH.to_ascii_lowercase());
        let mut excluded: Vec<Point> =
            listed(component, "EXDATE", zones, notes).into_iter().map(|(point, _)| point).collect();
        let mut rules = match read_rules(component, &mut times, &excluded, zones, notes) {
            Err(_) if recurrence_id.is_some() => Vec::new(),
            rules => rules.map_err(|error| error.to_string())?,
        };
        times.fit_to_due_days(&mut rules, &mut excluded);
        if let Some(rule) = component.get("RRULE").filter(|_| times.start.is_none() && kind == Kind::Todo) {
            notes.push("it has no date to repeat from, so its RRULE is only kept as `x-rrule`".to_owned());
            fields.set("x-rrule", Value::text(&rule.value));
        }
        note_damage(component, notes);
        Ok(Self {
            about,
            kind,
            uid: component.get("UID").map(|uid| uid.text().trim().to_owned()),
            version: Version { sequence: Version::sequence_in(&fields), stamp },
            recurrence_id,
            changes_following: recurrence.is_some_and(|id| id.has_parameter("RANGE", "THISANDFUTURE")),
            is_cancellation,
            rules,
            extra: listed(component, "RDATE", zones, notes),
            excluded,
            likely_zone: zones.likely,
            reminders: reminders(component, kind, &times, notes),
            completed: completion(component).filter(|_| kind == Kind::Todo),
            times,
            fields,
        })
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.is_cancellation || self.fields.has(key::CANCELLED)
    }

    /// The fields that say when, followed by all the others.
    pub(super) fn fields_after(&self, mut timing: Record, home: Option<Zone>) -> Record {
        timing.fields.extend(self.fields.fields.iter().cloned());
        set_alarms(&mut timing, &self.reminders, home);
        if let Some(completed) = self.completed {
            let zone = timing.get(key::TZ).map_or(home, |zone| zone.as_str().and_then(Zone::named));
            timing.set("completed", Point::At(completed, Some(Zone::UTC)).wall_in(zone));
        }
        timing
    }

    /// As a one-off. A time in UTC is put in the home zone, as its owner would write it.
    pub(super) fn as_one_off(&self, home: Option<Zone>) -> Record {
        let is_utc = self.times.start.or(self.times.begins).and_then(Point::zone).is_some_and(Zone::is_utc);
        self.fields_after(self.times.to_record(self.kind, home.filter(|_| is_utc)), home)
    }
}

fn note_damage(component: &Component<'_>, notes: &mut Vec<String>) {
    if component.is_cut_short {
        notes.push("the file ends in the middle of it, so parts of it may be missing".to_owned());
    }
    if component.stray_lines > 0 {
        notes.push(format!("left out {} that cannot be read", counted(component.stray_lines, "line")));
    }
    notes.extend(
        component
            .children
            .iter()
            .filter(|child| child.name != "VALARM")
            .map(|child| format!("its {} is left out", child.name)),
    );
}

/// The dates of RDATE or EXDATE, each with the end that a period gives it.
fn listed(
    component: &Component<'_>,
    name: &str,
    zones: &mut Zones,
    notes: &mut Vec<String>,
) -> Vec<(Point, End)> {
    let mut dates = Vec::new();
    for (property, text) in component
        .all(name)
        .flat_map(|property| property.value.split(',').map(move |text| (property, text.trim())))
    {
        let (start, end) = text.split_once('/').unwrap_or((text, ""));
        match zones.point(property, start, false, notes) {
            _ if text.is_empty() => {}
            Ok(start) => {
                let length = parse_duration(end).map(|(length, _)| End::After(length));
                dates.push((
                    start,
                    length
                        .or_else(|| zones.point(property, end, false, notes).ok().map(End::At))
                        .unwrap_or(End::Unsaid),
                ));
            }
            Err(reason) => notes.push(format!("{reason}, and is left out")),
        }
    }
    dates
}
