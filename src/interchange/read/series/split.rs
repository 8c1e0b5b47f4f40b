//! Splits a series at each override with RANGE=THISANDFUTURE. Enter at [`split_series`].
//!
//! Such an override applies to its own instance and to all later ones, and reschedules them all by the same
//! distance (RFC 5545, 3.2.13 and 3.8.4.4). A Sundial patch applies to one instance only, so the series
//! becomes several entries. Take a series on Mondays at 09:00 from 2 March, whose instance of 16 March is
//! moved to Tuesday at 10:00 in this way. It becomes two segments:
//!
//! | Described by | Original start | Shift | Instances |
//! |---|---|---|---|
//! | the master | 2 March, 09:00 | none | Mondays at 09:00, until 9 March |
//! | the override | 16 March, 09:00 | 25 hours | Tuesdays at 10:00, from 17 March |

use chrono::NaiveDateTime;

use super::overrides::OverridesByInstance;
use super::segment::SeriesSegment;
use crate::interchange::read::component::ParsedComponent;
use crate::interchange::read::recurrence::RecurrenceSet;
use crate::interchange::read::times::ComponentTimes;
use crate::time::IcalDateTime;

/// The place where a segment begins.
struct SegmentStart<'a> {
    /// The master or the override that describes the segment.
    component: &'a ParsedComponent,
    /// The segment's first instance, as the master has it.
    original_start: NaiveDateTime,
    /// The time to which that instance is moved.
    new_start: IcalDateTime,
}

/// Returns the segments in order, each with the ordinary overrides that fall within it. The first is always
/// the master's. An override that cancels all later instances ends the segment before it, and has none of its
/// own.
pub(super) fn split_series<'a>(
    master: &'a ParsedComponent,
    start: IcalDateTime,
    set: &RecurrenceSet,
    mut overrides: OverridesByInstance<'a>,
    notes: &mut Vec<String>,
) -> Vec<SeriesSegment<'a>> {
    // An RDATE may be earlier than DTSTART.
    let first_instance = set.series.also.first().map_or(start.wall(), |&rdate| rdate.min(start.wall()));
    let splits = find_splits(master, set, &overrides, notes);
    if splits.is_empty() {
        return vec![SeriesSegment::unshifted(master, set.clone(), first_instance, overrides)];
    }

    // Going backwards, each segment takes the remaining overrides from its start on.
    let mut segments = Vec::new();
    let mut next_split = None;
    for split in splits.iter().rev() {
        let mut own_overrides = overrides.split_off(&split.original_start);
        own_overrides.remove(&split.original_start);
        if !split.component.is_cancelled() {
            segments.push(cut_segment(set, split, next_split, own_overrides));
        }
        next_split = Some(split.original_start);
    }
    let master_start = SegmentStart {
        component: master,
        original_start: first_instance,
        new_start: set.to_ical(first_instance),
    };
    segments.push(cut_segment(set, &master_start, next_split, overrides));
    segments.reverse();
    segments
}

/// The overrides at which the series is split, in order. If no rule can give the rescheduled instances, the
/// override is left to be an ordinary one.
fn find_splits<'a>(
    master: &ParsedComponent,
    set: &RecurrenceSet,
    overrides: &OverridesByInstance<'a>,
    notes: &mut Vec<String>,
) -> Vec<SegmentStart<'a>> {
    let mut splits = Vec::new();
    for (&original_start, &component) in overrides {
        if !component.is_this_and_future {
            continue;
        }
        let new_start = match stated_start(component, master) {
            Some(start) => start.moved_to(set.zone),
            None => set.to_ical(original_start),
        };
        if set.slice(original_start, None, new_start).is_some() {
            splits.push(SegmentStart { component, original_start, new_start });
        } else {
            notes.push(
                "a change to all following occurrences does not fit its rule, and is made to the first of them only"
                    .to_owned(),
            );
        }
    }
    splits
}

/// The start that an override gives its instance, or `None` if it leaves the start as it is.
fn stated_start(component: &ParsedComponent, master: &ParsedComponent) -> Option<IcalDateTime> {
    if component.is_cancelled() {
        return None;
    }
    match (component.times, master.times) {
        // The series counts from its starts, and the override only changes the due time.
        (ComponentTimes::Todo(own), ComponentTimes::Todo(series))
            if own.start.is_none() && series.start.is_some() =>
        {
            None
        }
        _ => component.start(),
    }
}

fn cut_segment<'a>(
    set: &RecurrenceSet,
    start: &SegmentStart<'a>,
    next_split: Option<NaiveDateTime>,
    overrides: OverridesByInstance<'a>,
) -> SeriesSegment<'a> {
    let SegmentStart { component, original_start, new_start } = *start;
    match set.slice(original_start, next_split, new_start) {
        Some(set) => SeriesSegment {
            component,
            set,
            original_start,
            shift: new_start.wall() - original_start,
            overrides,
        },
        // `find_splits` has ruled this out for an override, and the master's segment does not move.
        None => SeriesSegment::unshifted(component, set.clone(), original_start, overrides),
    }
}
