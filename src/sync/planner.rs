//! What `pull` and `push` both decide by.

use super::compare::ServerChanges;
use super::options::SyncOptions;
use super::pairing::{Arrivals, Pairing};
use super::people::Participation;
use super::record::Records;
use super::remote::Scheduling;
use super::soundness::Soundness;
use crate::calendar::{Calendar, EntryRef, Segment};
use crate::interchange::{ObjectEntry, ResourceCodec};

pub(super) struct Planner<'a, 'c> {
    pub(super) calendar: &'c Calendar,
    pub(super) soundness: Soundness,
    pub(super) options: &'a SyncOptions,
    /// With the user's addresses from every source.
    pub(super) scheduling: &'a Scheduling,
    /// How many objects both sides had when the run began.
    pub(super) synced_count: usize,
    pub(super) codec: &'a mut ResourceCodec,
}

impl<'c> Planner<'_, 'c> {
    pub(super) fn pairing(&mut self, records: &Records, arrivals: &Arrivals) -> Pairing<'c> {
        let (calendar, codec) = (self.calendar, &mut *self.codec);
        let mut is_equal = |entry: EntryRef<'c>, theirs: &[ObjectEntry]| {
            let ours = [ObjectEntry::of_declared(entry, Segment::MAIN)];
            ServerChanges::without_base(&ours, theirs, calendar, codec).aspects.is_empty()
        };
        Pairing::new(calendar, records, arrivals, self.soundness.is_complete(), &mut is_equal)
    }

    /// The user's part in the object that the server has as `text`.
    pub(super) fn participation_in(&mut self, text: &str) -> Participation {
        match self.codec.parse(text) {
            Ok(resource) => Participation::of(&[&resource], self.scheduling),
            Err(_) => Participation::Alone,
        }
    }
}
