//! Splitting the versions of a series at the same occurrences, so that they can be compared entry by entry.
//!
//! A user's "this and the following" and a sender's RANGE=THISANDFUTURE (RFC 5545, 3.2.13) both make two
//! entries of one series. Once the other versions are split there too, each half merges like any entry.

use std::collections::BTreeSet;

use chrono::NaiveDateTime;

use super::ObjectEntry;
use crate::calendar::{Segment, Series};
use crate::edit::split_series;
use crate::syntax::key;
use crate::time::{DateExt, DateRange, LAST_DAY};

/// How far from the expected day a moved series may have the occurrence at which it is split.
const NEARBY_DAYS: i64 = 15;

/// Splits each version wherever ours or theirs is split.
pub(crate) fn align(base: &mut Vec<ObjectEntry>, ours: &mut Vec<ObjectEntry>, theirs: &mut Vec<ObjectEntry>) {
    for entry in base.iter_mut().chain(ours.iter_mut()).chain(theirs.iter_mut()) {
        entry.segment = entry.segment.normalized(&entry.entry);
    }
    let segments: BTreeSet<Segment> = ours.iter().chain(theirs.iter()).map(|entry| entry.segment).collect();
    for version in [base, ours, theirs] {
        // From the last to the first, so that each split is made in an entry that the version really has.
        for &segment in segments.iter().rev() {
            split_off(version, segment);
        }
        version.sort_by_key(|entry| entry.segment);
    }
}

/// Gives the version an entry for the segment, if one of its entries has those occurrences.
fn split_off(version: &mut Vec<ObjectEntry>, segment: Segment) -> Option<()> {
    let Segment::Rule { number, from: Some(from) } = segment else { return None };
    let candidates = Segment::Rule { number, from: None }..=segment;
    let holder =
        version.iter_mut().filter(|own| candidates.contains(&own.segment)).max_by_key(|own| own.segment)?;
    if holder.segment == segment {
        return None;
    }
    let series = holder.series_before_except()?;
    let instance = instance_at(&series, from, holder.segment.days_moved(&holder.entry))?;
    if series.instances(DateRange::ALL).next() == Some(instance) {
        holder.segment = segment;
        return Some(());
    }
    let (earlier, later) =
        split_series(&holder.entry, holder.entry.series.as_deref()?, &holder.fields, instance);
    let (earlier_overrides, later_overrides) =
        holder.overrides.iter().cloned().partition(|(selector, _)| selector.end() < instance);
    let kind = holder.entry.kind;
    let later = ObjectEntry::new(kind, segment, later.without(&[key::NAME]), later_overrides).ok()?;
    *holder = ObjectEntry::new(kind, holder.segment, earlier, earlier_overrides).ok()?;
    version.push(later);
    Some(())
}

/// The first occurrence of the later half, in a series that has moved so many days since `from` was its date.
fn instance_at(series: &Series, from: NaiveDateTime, days_moved: i64) -> Option<NaiveDateTime> {
    let expected = from.date().plus_days(days_moved).and_time(from.time());
    let next = series.instances(DateRange::new(expected.date(), LAST_DAY)).find(|&at| at >= expected)?;
    if days_moved == 0 {
        return Some(next);
    }
    // Months differ in length, so the same move is not always the same number of days.
    let nearby = series.instances(DateRange::one(expected.date()).widened(NEARBY_DAYS, 0)).chain([next]);
    nearby.min_by_key(|at| at.date().days_since(expected.date()).abs())
}
