//! What an alarm is known by in the state folder. Enter at [`AlarmId::of`], then [`match_with_logged`].

use std::collections::BTreeMap;
use std::fmt;

use uuid::Uuid;

use crate::diagnostic::Digest;
use crate::schedule::{Occurrence, Ring};
use crate::time::UnixTime;

/// It displays as the name of the alarm's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct AlarmId {
    pub(super) calendar: Uuid,
    pub(super) at: UnixTime,
    /// Stands for the entry's identity and the instance.
    occurrence: Digest,
    /// Stands for its start and end, by which it is known once a new title has changed its identity.
    times: Digest,
}

impl AlarmId {
    pub(super) fn of(ring: &Ring<'_>) -> Self {
        let Occurrence { entry_ref, instance, .. } = ring.occurrence;
        let instance = instance.map(|instance| instance.to_string()).unwrap_or_default();
        let (start, end) = ring.occurrence.start_and_end();
        Self {
            calendar: entry_ref.calendar.header.id,
            at: ring.at,
            occurrence: Digest::of(&format!("{instance}|{}", entry_ref.identity())),
            times: Digest::of(&format!("{}|{}", start.unwrap_or_default(), end.unwrap_or_default())),
        }
    }

    pub(super) fn parse(name: &str) -> Option<Self> {
        let [calendar, at, occurrence, times] = name.split('.').collect::<Vec<_>>()[..] else { return None };
        let digest = |hex| u64::from_str_radix(hex, 16).ok().map(Digest);
        Some(Self {
            calendar: calendar.parse().ok()?,
            at: UnixTime::from_unix(at.parse().ok()?),
            occurrence: digest(occurrence)?,
            times: digest(times)?,
        })
    }

    /// The same for two ids of one alarm whose entry has kept its identity.
    fn by_identity(self) -> (Uuid, i64, Digest) {
        (self.calendar, self.at.unix(), self.occurrence)
    }

    /// The same for two ids of one alarm whose entry has kept its times.
    pub(super) fn by_times(self) -> (Uuid, i64, Digest) {
        (self.calendar, self.at.unix(), self.times)
    }
}

impl fmt::Display for AlarmId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{:x}.{:x}", self.calendar, self.at.unix(), self.occurrence.0, self.times.0)
    }
}

/// For each alarm, the id under which it is logged, or else its own. `alarms` are all those of their seconds.
///
/// A new alarm takes the place of a logged one with its times that has vanished, because the entry has been
/// retitled. Where it is in doubt which one, none counts as delivered.
pub(super) fn match_with_logged(
    alarms: &[AlarmId],
    logged: &[AlarmId],
    is_delivered: impl Fn(AlarmId) -> bool,
) -> Vec<AlarmId> {
    let logged: BTreeMap<_, _> = logged.iter().map(|&id| (id.by_identity(), id)).collect();
    let (mut matched, mut vanished) = (alarms.to_vec(), logged.clone());
    let mut newcomers: BTreeMap<_, Vec<&mut AlarmId>> = BTreeMap::new();
    for alarm in &mut matched {
        vanished.remove(&alarm.by_identity());
        match logged.get(&alarm.by_identity()) {
            Some(&id) => *alarm = id,
            None => newcomers.entry(alarm.by_times()).or_default().push(alarm),
        }
    }
    for (times, heirs) in newcomers {
        let (delivered, undelivered): (Vec<AlarmId>, Vec<_>) =
            vanished.values().filter(|id| id.by_times() == times).partition(|&&id| is_delivered(id));
        let are_all_delivered = undelivered.is_empty() && heirs.len() <= delivered.len();
        for (heir, id) in heirs.into_iter().zip(if are_all_delivered { delivered } else { undelivered }) {
            *heir = id;
        }
    }
    matched
}
