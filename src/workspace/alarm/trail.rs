//! Keeping track of an alarm that has fallen due while its calendar is edited. Enter at [`Trail::of`], then
//! [`Trail::follow`].

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::alarm_id::AlarmId;
use crate::calendar::Calendar;
use crate::schedule::{OccurrenceKey, Ring, rings_between};
use crate::time::{SECONDS_PER_DAY, UnixTime, Zone};

/// The alarms that had fallen due of late, at some moment. None of them is an edited version of another.
#[derive(Debug)]
pub(super) struct RecentRings {
    since: UnixTime,
    viewer: Zone,
    rings: FxHashSet<(OccurrenceKey, i64)>,
}

impl RecentRings {
    /// They reach back to `earliest` at least.
    pub(super) fn at(now: UnixTime, earliest: UnixTime, calendars: &[&Calendar], viewer: Zone) -> Self {
        let since = earliest.plus(-1).min(now.plus(-SECONDS_PER_DAY));
        let rings = rings_between(calendars.iter().copied(), since, now, viewer);
        Self {
            since,
            viewer,
            rings: rings.iter().map(|ring| (ring.occurrence.key(), ring.at.unix())).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Trail {
    /// The occurrence, as it was last seen.
    pub(super) key: OccurrenceKey,
    /// It is false while the alarm is deleted, or its file is missing.
    pub(super) is_in_calendar: bool,
    id: AlarmId,
    recent: Arc<RecentRings>,
}

impl Trail {
    pub(super) fn of(ring: &Ring<'_>, recent: &Arc<RecentRings>) -> Self {
        Self {
            key: ring.occurrence.key(),
            is_in_calendar: true,
            id: AlarmId::of(ring),
            recent: Arc::clone(recent),
        }
    }

    /// Finds each alarm in calendars that have changed.
    pub(super) fn follow<'a>(
        trails: impl Iterator<Item = &'a mut Self>,
        calendars: &[&Calendar],
        now: UnixTime,
    ) {
        let mut trails: Vec<_> = trails.collect();
        // One search serves all that fell due together.
        for together in trails.chunk_by_mut(|one, other| Arc::ptr_eq(&one.recent, &other.recent)) {
            let RecentRings { since, viewer, .. } = *together[0].recent;
            let rings = rings_between(calendars.iter().copied(), since, now, viewer);
            let mut rings: Vec<_> =
                rings.iter().map(|ring| (ring.occurrence.key(), AlarmId::of(ring))).collect();
            for trail in together {
                let found = trail.position_in(&rings).map(|index| rings.remove(index));
                trail.is_in_calendar = found.is_some();
                if let Some((key, id)) = found {
                    (trail.key, trail.id) = (key, id);
                }
            }
        }
    }

    /// The alarm itself, or else a new one that is left of it after a change of its time or of the entry's title.
    fn position_in(&self, rings: &[(OccurrenceKey, AlarmId)]) -> Option<usize> {
        let is_successor = |(key, id): &(OccurrenceKey, AlarmId)| {
            let is_retitled = key.calendar == self.key.calendar && id.by_times() == self.id.by_times();
            (*key == self.key || is_retitled) && !self.recent.rings.contains(&(key.clone(), id.at.unix()))
        };
        let itself = rings.iter().position(|(key, id)| *key == self.key && id.at == self.id.at);
        itself.or_else(|| rings.iter().position(is_successor))
    }
}
