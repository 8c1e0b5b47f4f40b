//! The three-way merge of an object: ours, theirs, and the base that both descend from. Enter at [`merge`].
//!
//! It is pure, and knows no file, clock or revision. Each version is a list of [`ObjectEntry`]. [`align`]
//! splits all three at the same occurrences, [`Snapshot`] takes each apart into the values that can change
//! on their own, and the table in `policy` decides each of those. What it cannot decide comes back as a
//! [`Conflict`], for the caller to resolve or to show. [`ObjectEntry::updated`] then puts the result into ours.
//!
//! For example, the base is a weekly meeting at 10:00 in room A. We have set the room to B and cancelled
//! 9 March; they have moved it to 11:00 and to room C. The schedule goes to them and the cancellation to us,
//! since only one side changed each. The room is a conflict.

mod align;
mod answers;
mod apply;
mod aspect;
mod base;
mod entry;
mod policy;
mod snapshot;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use align::align;
pub(crate) use answers::ASKED_ANEW;
pub(crate) use aspect::{Aspect, LENGTH_FIELDS, MergedList, SCHEDULE_FIELDS, Subject};
pub(crate) use base::Base;
pub(crate) use entry::ObjectEntry;
pub(crate) use policy::Situation;
pub(crate) use snapshot::{LOCAL_FIELDS, Snapshot};

use std::collections::BTreeSet;

use self::policy::Winner;
use self::snapshot::same_value;
use crate::calendar::Segment;
use crate::syntax::key;

/// A value on which the sides differ, and which the base does not give to either.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conflict {
    pub(crate) aspect: Aspect,
    pub(crate) situation: Situation,
}

#[derive(Clone, Debug)]
pub(crate) struct Merged {
    /// Wherever there is a conflict, this has our value.
    pub(crate) result: Snapshot,
    pub(crate) conflicts: Vec<Conflict>,
}

pub(crate) fn merge(base: &Base, ours: &Snapshot, theirs: &Snapshot) -> Merged {
    let mut merged = Merged { result: ours.clone(), conflicts: Vec::new() };
    let segments: BTreeSet<Segment> = ours.segments().chain(theirs.segments()).collect();
    for segment in segments {
        let existence = Aspect::of_entry(segment, Subject::Existence);
        if ours.has(&existence) != theirs.has(&existence) {
            merged.decide(existence, situation_of_entry(segment, base, ours, theirs), theirs);
            continue;
        }
        let aspects: BTreeSet<&Aspect> = ours.aspects_of(segment).chain(theirs.aspects_of(segment)).collect();
        for aspect in aspects.into_iter().filter(|aspect| !ours.agrees_on(aspect, theirs)) {
            let together = decided_together(aspect, ours, theirs);
            merged.decide(aspect.clone(), situation_of_values(&together, base, ours, theirs), theirs);
        }
    }
    merged
}

impl Merged {
    fn decide(&mut self, aspect: Aspect, situation: Situation, theirs: &Snapshot) {
        match situation.winner() {
            Winner::Ours => {}
            Winner::Theirs => self.result.take(&aspect, theirs),
            Winner::Neither => self.conflicts.push(Conflict { aspect, situation }),
        }
    }
}

/// Hours cannot be the length of an all-day event, so where one side has a time of day and the other has
/// none, the length goes with the schedule.
fn decided_together(aspect: &Aspect, ours: &Snapshot, theirs: &Snapshot) -> Vec<Aspect> {
    let [schedule, length] =
        [Subject::Schedule, Subject::Length].map(|subject| Aspect { subject, ..aspect.clone() });
    let is_timed = |side: &Snapshot| {
        side.get(&schedule).and_then(|value| value.as_record()).is_some_and(|fields| fields.has(key::START))
    };
    let is_either = *aspect == schedule || *aspect == length;
    if is_either && aspect.occurrence.is_none() && is_timed(ours) != is_timed(theirs) {
        vec![schedule, length]
    } else {
        vec![aspect.clone()]
    }
}

fn situation_of_values(aspects: &[Aspect], base: &Base, ours: &Snapshot, theirs: &Snapshot) -> Situation {
    let has_any = |side: &Snapshot| aspects.iter().any(|aspect| side.has(aspect));
    if !aspects.iter().all(|aspect| base.knows(aspect)) {
        return Situation::without_base(has_any(ours), has_any(theirs));
    }
    let change_in = |side: &Snapshot| {
        let is_same = aspects.iter().all(|aspect| same_value(side.get(aspect), base.snapshot.get(aspect)));
        policy::SideChange::new(is_same, has_any(side))
    };
    Situation::with_base(change_in(ours), change_in(theirs))
}

/// For an entry that only one side has. Any edit in it counts as a change of the whole.
fn situation_of_entry(segment: Segment, base: &Base, ours: &Snapshot, theirs: &Snapshot) -> Situation {
    let existence = Aspect::of_entry(segment, Subject::Existence);
    if !base.knows(&existence) {
        return Situation::without_base(ours.has(&existence), theirs.has(&existence));
    }
    let change_in = |side: &Snapshot| {
        let mut aspects = side.aspects_of(segment).chain(base.snapshot.aspects_of(segment));
        let is_same = aspects.all(|aspect| base.knows(aspect) && side.agrees_on(aspect, &base.snapshot));
        policy::SideChange::new(is_same, side.has(&existence))
    };
    Situation::with_base(change_in(ours), change_in(theirs))
}
