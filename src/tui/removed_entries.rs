//! What the entries that a change removed are known by, so that undo does not double one that sync has
//! brought back. Enter at [`RemovedEntries::between`].

use rustc_hash::FxHashMap;

use crate::calendar::{Calendar, EntryRef, Identity, Origin};

#[derive(Debug, Default)]
pub(super) struct RemovedEntries {
    /// Each with the number of entries that matched it right after the removal.
    entries: Vec<(KnownBy, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BroughtBack {
    None,
    Some,
    All,
}

impl RemovedEntries {
    /// It is empty for a change that only rewrites or adds entries.
    pub(super) fn between(before: &Calendar, after: &Calendar) -> Self {
        if after.entries().count() >= before.entries().count() {
            return Self::default();
        }
        let mut remaining: FxHashMap<&str, usize> = FxHashMap::default();
        for entry in after.entries() {
            *remaining.entry(entry.text()).or_default() += 1;
        }
        let origins = origins_in(after);
        let mut entries = Vec::new();
        for entry in before.entries() {
            match remaining.get_mut(entry.text()) {
                Some(count) if *count > 0 => *count -= 1,
                _ => {
                    let known_by = KnownBy { origin: entry.origin(), identity: entry.identity() };
                    let matches = known_by.count_in(after, &origins);
                    entries.push((known_by, matches));
                }
            }
        }
        Self { entries }
    }

    pub(super) fn brought_back_in(&self, calendar: &Calendar) -> BroughtBack {
        if self.entries.is_empty() {
            return BroughtBack::None;
        }
        let origins = origins_in(calendar);
        let back = self.entries.iter().filter(|(entry, then)| entry.count_in(calendar, &origins) > *then);
        match back.count() {
            0 => BroughtBack::None,
            count if count == self.entries.len() => BroughtBack::All,
            _ => BroughtBack::Some,
        }
    }
}

#[derive(Debug)]
struct KnownBy {
    origin: Option<Origin>,
    /// The UID derives from it.
    identity: Identity,
}

impl KnownBy {
    /// Counts the entries that have the origin, the derived UID as their origin, or the derived UID itself.
    fn count_in(&self, calendar: &Calendar, origins: &EntriesByOriginUid<'_>) -> usize {
        let with_uid = |uid: &str| origins.get(uid).into_iter().flatten().copied();
        let mut matches = Vec::new();
        match &self.origin {
            Some(origin) => {
                matches.extend(with_uid(origin.uid.as_str()).filter(|entry| entry.origin() == self.origin));
            }
            None => matches.extend(with_uid(&self.identity.uid(calendar.header.id).to_string())),
        }
        // Two origins that differ are two objects, however alike they look.
        if let Some(alike) = calendar.find(&self.identity)
            && (self.origin.is_none() || alike.origin().is_none())
            && !matches.contains(&alike)
        {
            matches.push(alike);
        }
        matches.len()
    }
}

type EntriesByOriginUid<'a> = FxHashMap<String, Vec<EntryRef<'a>>>;

fn origins_in(calendar: &Calendar) -> EntriesByOriginUid<'_> {
    let mut origins = EntriesByOriginUid::default();
    for entry in calendar.entries() {
        if let Some(origin) = entry.origin() {
            origins.entry(origin.uid.as_str().to_owned()).or_default().push(entry);
        }
    }
    origins
}
