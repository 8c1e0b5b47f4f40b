//! Decides which entries a master and its overrides become. Enter at [`entries_of_series`].

use super::overrides::{OverridesByInstance, match_overrides};
use super::segment::SeriesSegment;
use super::split::split_series;
use crate::calendar::Segment;
use crate::interchange::read::component::ParsedComponent;
use crate::interchange::read::entry_fields::EntryFields;
use crate::interchange::read::recurrence::RecurrenceSet;
use crate::time::{DateRange, Zone};

/// Two rules may overlap forever, so only this many instances of the later one are checked.
const MAX_OVERLAP_CHECKS: usize = 2000;

/// Returns one entry for each segment of the first RRULE, and one for each further RRULE. A master that does
/// not repeat gives a one-off.
pub(crate) fn entries_of_series(
    master: &ParsedComponent,
    mut overrides: Vec<ParsedComponent>,
    home_zone: Option<Zone>,
    notes: &mut Vec<String>,
) -> Vec<EntryFields> {
    for component in &mut overrides {
        component.inherit_title(master);
    }
    if !master.has_rule() && master.rdates.is_empty() && master.exdates.is_empty() && overrides.is_empty() {
        return vec![one_off(master, master, home_zone)];
    }
    let Some(start) = master.start() else {
        // A master without a date has no instances that the overrides could replace.
        let mut entries = vec![one_off(master, master, home_zone)];
        entries.extend(overrides.iter().map(|component| EntryFields::detached(component, home_zone)));
        return entries;
    };

    let mut set = RecurrenceSet::of_master(master, start, notes);
    let overrides = match_overrides(&mut set, master, &overrides, notes);
    if set.is_single_date() {
        let only_instance = overrides.into_values().next().unwrap_or(master);
        return vec![one_off(master, only_instance, home_zone)];
    }

    let mut entries = Vec::new();
    for segment in split_series(master, start, &set, overrides, notes) {
        entries.extend(segment.to_entry_fields(master, 1, home_zone));
    }
    // RFC 5545 advises against several RRULEs (3.8.5.3), and a Sundial entry has only one.
    for (rule_number, rrule) in (1..).zip(&master.rrules).skip(1) {
        notes.push("it has several RRULEs, and becomes a series for each".to_owned());
        let mut additional = RecurrenceSet::of_additional_rule(master, rrule, start, notes);
        exclude_overlap(&mut additional, &set);
        let segment = SeriesSegment::unshifted(master, additional, start.wall(), OverridesByInstance::new());
        entries.extend(segment.to_entry_fields(master, rule_number, home_zone));
    }
    entries
}

/// The entry for an object with a single instance. `instance` is the override of that instance, or the
/// master.
fn one_off(master: &ParsedComponent, instance: &ParsedComponent, home_zone: Option<Zone>) -> EntryFields {
    if !instance.is_cancellation {
        return EntryFields::new(master.kind, Segment::MAIN, instance.one_off_fields(home_zone));
    }
    // A cancellation need not describe what it cancels, so the description is the master's.
    let mut entry = EntryFields::new(master.kind, Segment::MAIN, master.one_off_fields(home_zone));
    entry.cancel(instance.revision.sequence);
    entry
}

/// Removes the instances that `main` also has, because an instance that two rules give counts once (3.8.5.3).
fn exclude_overlap(additional: &mut RecurrenceSet, main: &RecurrenceSet) {
    let mut exdates = additional.series.except.clone();
    for instance in additional.series.instances(DateRange::ALL).take(MAX_OVERLAP_CHECKS) {
        if main.contains(instance) {
            exdates.push(additional.series.selector_for(instance));
        }
    }
    additional.set_exdates(exdates);
}
