//! One VEVENT or VTODO, read.

use chrono::NaiveDateTime;

use super::alarms::{Reminder, reminders, set_alarms};
use super::properties::{completion, fields_of};
use super::recurrence::read_rules;
use super::times::{End, Times};
use super::values::{parse_date_time, parse_duration};
use super::zones::Zones;
use crate::calendar::EntryKind;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::interchange::ical::Component;
use crate::interchange::object::{Method, Revision};
use crate::interchange::stand_in::EVERY_MONTH;
use crate::syntax::{Record, Value, key};
use crate::time::{IcalDateTime, UnixTime, Zone};

#[derive(Clone, Debug)]
pub(crate) struct ParsedComponent {
    pub(super) kind: EntryKind,
    pub(super) revision: Revision,
    pub(super) recurrence_id: Option<IcalDateTime>,
    /// RANGE=THISANDFUTURE.
    pub(super) changes_following: bool,
    /// It only says that something is cancelled, and need not describe it.
    pub(super) is_cancellation: bool,
    /// It is an occurrence that the rule lacks (METHOD:ADD).
    pub(super) is_addition: bool,
    /// Its times or rules were unclear or invalid as written, and a note says how they were read.
    pub(crate) is_timing_repaired: bool,
    pub(super) times: Times,
    pub(super) rules: Vec<(Rule, RuleEnd)>,
    pub(super) extra: Vec<(IcalDateTime, End)>,
    pub(super) excluded: Vec<IcalDateTime>,
    /// The zone that the file as a whole suggests.
    pub(super) likely_zone: Option<Zone>,
    fields: Record,
    reminders: Vec<Reminder>,
    completed: Option<NaiveDateTime>,
}

impl ParsedComponent {
    /// Fails with the reason to skip it. What is unclear but has a sensible reading goes into `notes`.
    pub(super) fn read(
        component: &Component<'_>,
        zones: &mut Zones,
        method: &Method,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let kind = kind_of(component);
        let earlier_notes = notes.len();
        let mut times = Times::read(component, kind, zones, notes)?;
        let recurrence = component.get("RECURRENCE-ID");
        let recurrence_id = recurrence.map(|id| zones.point(id, &id.value, false, notes)).transpose()?;
        let is_addition = *method == Method::Add && recurrence_id.is_none();
        let recurrence_id = if is_addition { times.rule_start() } else { recurrence_id };
        if is_addition && ["RRULE", "RDATE"].into_iter().any(|name| component.get(name).is_some()) {
            notes.push("METHOD:ADD adds one occurrence, so its repeats are left out".to_owned());
        }
        let is_cancellation = only_cancels(component, method);
        if kind == EntryKind::Event {
            times.start = times.start.or(recurrence_id);
            if times.start.is_none() && !is_cancellation {
                return Err("it has no DTSTART".to_owned());
            }
        }
        if component.get("EXRULE").is_some() {
            return Err("it has an EXRULE, which RFC 5545 has withdrawn and Sundial cannot say".to_owned());
        }
        let mut excluded: Vec<IcalDateTime> =
            listed(component, "EXDATE", zones, notes).into_iter().map(|(point, _)| point).collect();
        let mut rules = match read_rules(component, &mut times, &excluded, zones, notes) {
            Err(_) if recurrence_id.is_some() || is_cancellation => Vec::new(),
            rules => rules.map_err(|error| error.to_string())?,
        };
        times.fit_to_due_days(&mut rules, &mut excluded);
        let extra = listed(component, "RDATE", zones, notes);
        let is_timing_repaired = notes.len() > earlier_notes;
        let mut fields = fields_of(component, kind, notes);
        fields.remove(&EVERY_MONTH.to_ascii_lowercase());
        if let Some(rule) =
            component.get("RRULE").filter(|_| times.start.is_none() && kind == EntryKind::Todo)
        {
            notes.push("it has no date to repeat from, so its RRULE is only kept as `x-rrule`".to_owned());
            fields.set("x-rrule", Value::text(&rule.value));
        }
        note_nested_components(component, notes);
        Ok(Self {
            kind,
            revision: revision_of(component),
            is_timing_repaired,
            is_addition,
            recurrence_id,
            changes_following: recurrence.is_some_and(|id| id.has_parameter("RANGE", "THISANDFUTURE")),
            is_cancellation,
            rules,
            extra,
            excluded,
            likely_zone: zones.likely,
            reminders: reminders(component, kind, &times, notes),
            completed: completion(component).filter(|_| kind == EntryKind::Todo),
            times,
            fields,
        })
    }

    /// A changed occurrence without a SUMMARY is still an occurrence of its series.
    pub(super) fn inherit_title(&mut self, master: &Self) {
        if self.fields.get(key::TITLE).and_then(Value::as_str).is_none_or(str::is_empty) {
            self.fields.set_some(key::TITLE, master.fields.get(key::TITLE).cloned());
        }
    }

    /// DTSTART, or DUE for a todo without one.
    pub(crate) fn start(&self) -> Option<IcalDateTime> {
        self.times.rule_start()
    }

    /// The occurrence that an override or a cancellation is about.
    pub(crate) fn occurrence(&self) -> Option<IcalDateTime> {
        self.recurrence_id.or(self.start())
    }

    pub(crate) fn has_rule(&self) -> bool {
        !self.rules.is_empty()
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
            timing.set("completed", IcalDateTime::utc(completed).wall_in(zone));
        }
        timing
    }

    /// As a one-off. A time in UTC is put in the home zone, as its owner would write it.
    pub(super) fn as_one_off(&self, home: Option<Zone>) -> Record {
        let is_utc =
            self.times.start.or(self.times.begins).and_then(IcalDateTime::zone).is_some_and(Zone::is_utc);
        self.fields_after(self.times.to_record(self.kind, home.filter(|_| is_utc)), home)
    }
}

fn note_nested_components(component: &Component<'_>, notes: &mut Vec<String>) {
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
) -> Vec<(IcalDateTime, End)> {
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

/// Whether the component says that something is cancelled, and need not describe it (RFC 5546, 3.2.5).
pub(super) fn only_cancels(component: &Component<'_>, method: &Method) -> bool {
    let lacks_start = kind_of(component) == EntryKind::Event
        && component.get("DTSTART").is_none()
        && component.get("DTEND").is_none();
    *method == Method::Cancel || (lacks_start && component.says("STATUS", "CANCELLED"))
}

pub(super) fn kind_of(component: &Component<'_>) -> EntryKind {
    if component.name == "VTODO" { EntryKind::Todo } else { EntryKind::Event }
}

pub(super) fn revision_of(component: &Component<'_>) -> Revision {
    let time = |name| match parse_date_time(&component.get(name)?.value)? {
        IcalDateTime::DateTime(at, _) => Some(UnixTime::from_utc(at)),
        IcalDateTime::Date(_) => None,
    };
    Revision {
        sequence: component.get("SEQUENCE").and_then(|number| number.value.parse().ok()).unwrap_or(0),
        dtstamp: time("DTSTAMP"),
        last_modified: time("LAST-MODIFIED"),
    }
}
