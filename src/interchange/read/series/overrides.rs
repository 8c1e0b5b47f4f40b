//! Finds the instance that each override replaces. Enter at [`match_overrides`].
//!
//! A RECURRENCE-ID should be the original start of an instance (RFC 5545, 3.8.4.4). In real files it often is
//! not, for example because the series was moved after the override was made. So exact matches are made
//! first, and each remaining override is then handled as [`Mismatch`] describes.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::interchange::read::component::ParsedComponent;
use crate::interchange::read::recurrence::RecurrenceSet;

/// Overrides, keyed by the original start of the instance that each replaces.
pub(super) type OverridesByInstance<'a> = BTreeMap<NaiveDateTime, &'a ParsedComponent>;

/// What an override is taken to mean when its RECURRENCE-ID is no instance of the series.
enum Mismatch {
    /// It replaces this instance, which is the only one on its day and has no other override.
    WrongTimeOfDay(NaiveDateTime),
    /// It is a second override of this instance. Exchange identifies an instance by the midnight of its day,
    /// so two messages may spell the same instance differently.
    Duplicate(NaiveDateTime),
    /// It cancels an instance that does not exist anyway.
    RedundantCancellation,
    /// It belongs to an instance that the series once had.
    Obsolete,
    /// It is an additional instance.
    NewInstance,
}

/// Pairs the overrides with instances of `set`. An override that is a new instance is added to `set` as an
/// RDATE.
pub(super) fn match_overrides<'a>(
    set: &mut RecurrenceSet,
    master: &ParsedComponent,
    overrides: &'a [ParsedComponent],
    notes: &mut Vec<String>,
) -> OverridesByInstance<'a> {
    let mut set_without_exdates = set.clone();
    set_without_exdates.set_exdates(Vec::new());

    let mut matched = OverridesByInstance::new();
    let mut unmatched = Vec::new();
    for component in overrides {
        let Some(id) = component.recurrence_id else { continue };
        if let Some(instance) = set.find_instance(id) {
            matched.insert(instance, component);
        } else if let Some(excluded) = set_without_exdates.find_instance(id) {
            if !component.is_cancelled() {
                let day = excluded.date();
                notes.push(format!(
                    "a change to {day} is left out, because an EXDATE removes that occurrence"
                ));
            }
        } else {
            unmatched.push((component, set.to_wall(id)));
        }
    }

    let mut new_instances = Vec::new();
    for (component, id) in unmatched {
        let day = id.date();
        match classify_mismatch(component, id, master, set, &matched) {
            Mismatch::WrongTimeOfDay(instance) => {
                if id != instance && !component.is_cancelled() {
                    notes.push(format!(
                        "a change to {day} names a time that the series does not have, and is taken for that day's occurrence"
                    ));
                }
                matched.insert(instance, component);
            }
            Mismatch::Duplicate(instance) => {
                if matched
                    .get(&instance)
                    .is_some_and(|other| other.revision.is_older_than(component.revision))
                {
                    matched.insert(instance, component);
                }
                notes.push(format!("{day} is changed twice, and the later change is taken"));
            }
            Mismatch::RedundantCancellation => {}
            Mismatch::Obsolete => notes.push(format!(
                "a change to {day} is left out, because the series no longer has that occurrence"
            )),
            Mismatch::NewInstance => {
                new_instances.push(id);
                matched.insert(id, component);
            }
        }
    }
    set.add_rdates(new_instances);
    matched
}

/// `id` is the component's RECURRENCE-ID on the series' wall clock.
fn classify_mismatch(
    component: &ParsedComponent,
    id: NaiveDateTime,
    master: &ParsedComponent,
    set: &RecurrenceSet,
    matched: &OverridesByInstance<'_>,
) -> Mismatch {
    if !component.is_addition
        && let Some(instance) = only_instance_on(id.date(), set)
    {
        if !matched.contains_key(&instance) {
            return Mismatch::WrongTimeOfDay(instance);
        }
        if id.time() == NaiveTime::MIN {
            return Mismatch::Duplicate(instance);
        }
    }
    if component.is_cancelled() {
        return Mismatch::RedundantCancellation;
    }
    // Some programs copy the master's RRULE into an override. With a lower SEQUENCE, it is that of an older
    // series.
    let is_of_older_series = component.has_rule() && component.revision.sequence < master.revision.sequence;
    let is_excluded = set.series.except.iter().any(|exdate| exdate.matches(id));
    if is_of_older_series || is_excluded { Mismatch::Obsolete } else { Mismatch::NewInstance }
}

fn only_instance_on(day: NaiveDate, set: &RecurrenceSet) -> Option<NaiveDateTime> {
    let mut instances = set.instances_on(day);
    match (instances.next(), instances.next()) {
        (Some(only), None) => Some(only),
        _ => None,
    }
}
