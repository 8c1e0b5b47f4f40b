//! Reads the VALARMs of a component, and writes them as a list. Enter at [`read_alarms`].

use super::fields::{normalize_weeks, ringing_fields, silent_fields};
use super::trigger::{ParsedTrigger, read_trigger};
use crate::calendar::AlarmKind;
use crate::interchange::ical::Component;
use crate::interchange::read::times::ComponentTimes;
use crate::syntax::{Record, Value, key};
use crate::time::Zone;

const MAX_ALARMS: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct ParsedAlarm {
    /// `None` for a silent alarm, whose TRIGGER stays among its fields.
    trigger: Option<ParsedTrigger>,
    fields: Record,
}

/// Returns the alarms that ring, followed by the silent ones. An export writes them in that order too.
pub(crate) fn read_alarms(
    component: &Component<'_>,
    times: ComponentTimes,
    notes: &mut Vec<String>,
) -> Vec<ParsedAlarm> {
    let mut valarms: Vec<&Component<'_>> =
        component.children.iter().filter(|child| child.name == "VALARM").collect();
    if valarms.len() > MAX_ALARMS {
        notes.push(format!("it has more than {MAX_ALARMS} alarms, and the rest are left out"));
        valarms.truncate(MAX_ALARMS);
    }
    let related_uids: Vec<&str> =
        valarms.iter().filter_map(|valarm| valarm.get("RELATED-TO")).map(|uid| uid.value.trim()).collect();

    let mut alarms = Vec::new();
    for valarm in valarms {
        if valarm.get("PROXIMITY").is_some() || valarm.get("X-APPLE-PROXIMITY").is_some() {
            notes.push("a location alarm is kept, but never rings here".to_owned());
            alarms.push(ParsedAlarm { trigger: None, fields: silent_fields(valarm, notes) });
        } else if valarm.has_value("ACTION", "NONE") {
            // Apple writes this placeholder to say that there is no alarm.
            continue;
        } else if valarm.get("ACTION").is_some_and(|action| AlarmKind::of_action(&action.value).is_none()) {
            notes.push("an alarm with an unknown ACTION is kept, but never rings here".to_owned());
            alarms.push(ParsedAlarm { trigger: None, fields: silent_fields(valarm, notes) });
        } else if let Some(trigger) = read_trigger(valarm, component, times) {
            alarms.push(ParsedAlarm {
                trigger: Some(trigger),
                fields: ringing_fields(valarm, &related_uids, notes),
            });
        } else {
            notes.push("an alarm without a readable TRIGGER is left out".to_owned());
        }
    }
    alarms.sort_by_key(|alarm| alarm.trigger.is_none());
    alarms
}

/// Sets `alarms` among the entry's fields, without duplicates. An absolute trigger is written in the entry's
/// zone, so it gives a `tz` to an entry that has none.
pub(crate) fn set_alarms(entry_fields: &mut Record, alarms: &[ParsedAlarm], home_zone: Option<Zone>) {
    let mut values: Vec<Value> = Vec::new();
    for alarm in alarms {
        let mut record = match alarm.trigger {
            None => Record::EMPTY,
            Some(ParsedTrigger::Relative(offset)) => {
                let name = if offset.is_negative { key::BEFORE } else { key::AFTER };
                Record::EMPTY.with(name, normalize_weeks(offset.length))
            }
            Some(ParsedTrigger::Absolute(time)) => {
                if !entry_fields.has(key::TZ) {
                    entry_fields.set(key::TZ, Value::zone(home_zone.or(time.zone())));
                }
                let entry_zone = entry_fields.get(key::TZ).and_then(Value::as_str).and_then(Zone::named);
                Record::EMPTY.with(key::AT, time.wall_in(entry_zone.or(home_zone)))
            }
        };
        record.fields.extend(alarm.fields.fields.iter().cloned());
        let value = Value::Record(record);
        if !values.contains(&value) {
            values.push(value);
        }
    }
    entry_fields.set_some(key::ALARMS, (!values.is_empty()).then(|| Value::list(values)));
}
