//! Pairing entries that have been edited. Enter at [`Pairing::by_likeness`].

use rustc_hash::FxHashMap;

use super::likeness::{Likeness, LikenessKey, are_titles_similar};
use super::{Pairing, Seeker};
use crate::calendar::{EntryRef, Segment};

/// Objects and entries that have one [`LikenessKey`]. Each entry is given with its position.
#[derive(Default)]
struct AlikeGroup<'r, 'c> {
    seekers: Vec<&'r Seeker<'r>>,
    entries: Vec<(usize, EntryRef<'c>)>,
}

impl<'c> Pairing<'c> {
    pub(super) fn by_likeness(&mut self, seekers: &[Seeker<'_>], likenesses: &[Likeness]) {
        for &likeness in likenesses.iter().filter(|_| !seekers.is_empty()) {
            let mut groups: FxHashMap<LikenessKey, AlikeGroup<'_, 'c>> = FxHashMap::default();
            for seeker in seekers.iter().filter(|seeker| seeker.version.segment == Segment::MAIN) {
                if !self.has_main_entry(seeker.href)
                    && let Some(key) = likeness.key(&seeker.version.entry, seeker.uid)
                {
                    groups.entry(key).or_default().seekers.push(seeker);
                }
            }
            for (position, entry) in self.candidates() {
                if let Some(group) = likeness.key(&entry, None).and_then(|key| groups.get_mut(&key)) {
                    group.entries.push((position, entry));
                }
            }
            for group in groups.into_values() {
                if likeness.may_be_chance() {
                    self.pair_if_plausible(group);
                } else {
                    self.pair_in_order(group);
                }
            }
        }
    }

    fn pair_in_order(&mut self, mut group: AlikeGroup<'_, 'c>) {
        group.seekers.sort_by_key(|seeker| seeker.version.entry.timing.start());
        group.entries.sort_by_key(|(_, entry)| entry.timing.start());
        for (seeker, (position, _)) in group.seekers.into_iter().zip(group.entries) {
            self.pair(seeker.href, Segment::MAIN, position);
        }
    }

    /// Takes similar titles for one entry, where that is the only reading. Unlike titles are taken for one only if
    /// nothing else could be meant, and a wrong guess would do no harm.
    fn pair_if_plausible(&mut self, AlikeGroup { seekers, entries }: AlikeGroup<'_, 'c>) {
        const MOST_COMPARISONS: usize = 10_000;
        if let ([seeker], [(position, entry)]) = (&seekers[..], &entries[..])
            && !are_titles_similar(&seeker.version.entry, entry)
        {
            let is_harmful =
                seeker.arrival.is_some_and(|changed| !changed.entry.is_open() || entry.timing.date.is_none());
            if seeker.was_synced && !is_harmful {
                self.pair(seeker.href, Segment::MAIN, *position);
                self.guessed.insert(seeker.href.clone());
            }
            return;
        }
        if seekers.len().saturating_mul(entries.len()) > MOST_COMPARISONS {
            return;
        }
        for seeker in &seekers {
            let mut similar =
                entries.iter().filter(|(_, entry)| are_titles_similar(&seeker.version.entry, entry));
            if let (Some((position, entry)), None) = (similar.next(), similar.next())
                && seekers.iter().filter(|other| are_titles_similar(&other.version.entry, entry)).count() == 1
            {
                self.pair(seeker.href, Segment::MAIN, *position);
            }
        }
    }
}
