//! What the entries that a change removed are known by, so that undo does not double one that sync or git
//! has brought back. Enter at [`RemovedEntries::between`].

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::calendar::{Calendar, EntryRef, Identity};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct RemovedEntries {
    /// Each with the number of entries that matched it right after the removal.
    entries: Vec<(KnownBy, usize)>,
    /// If exactly one entry was removed, how many with its title and date were left.
    #[serde(default)]
    namesakes_left: Option<usize>,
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
                    let known_by =
                        KnownBy { origin: origin_of(entry), identity: entry.identity().to_string() };
                    let matches = known_by.count_in(after, &origins);
                    entries.push((known_by, matches));
                }
            }
        }
        let mut removed = Self { entries, namesakes_left: None };
        removed.namesakes_left = removed.namesakes_in(after).map(|namesakes| namesakes.len());
        removed
    }

    /// An entry with the title and date of the only one that was removed, if there are more of those than were left.
    pub(super) fn other_version_in<'a>(&self, calendar: &'a Calendar) -> Option<EntryRef<'a>> {
        self.namesakes_in(calendar)?.get(self.namesakes_left?).copied()
    }

    /// An entry that has a name or an origin is told by that instead.
    fn namesakes_in<'a>(&self, calendar: &'a Calendar) -> Option<Vec<EntryRef<'a>>> {
        let [(KnownBy { origin: None, identity }, _)] = &self.entries[..] else { return None };
        let Identity::Signature { signature, .. } = Identity::of_alias(identity) else { return None };
        let is_namesake = |entry: &EntryRef<'_>| {
            entry.timing.date == signature.date
                && *entry.title == *signature.title
                && entry.origin().is_none()
        };
        Some(calendar.entries().filter(is_namesake).collect())
    }

    /// `None` unless exactly one entry was removed.
    pub(super) fn only_identity(&self) -> Option<&str> {
        let [(entry, _)] = &self.entries[..] else { return None };
        Some(&entry.identity)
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

    /// Whether `undone` has one more of an entry that is back in `calendar`.
    pub(super) fn are_doubled(&self, calendar: &Calendar, undone: &Calendar) -> bool {
        let (origins, undone_origins) = (origins_in(calendar), origins_in(undone));
        self.entries.iter().any(|(entry, then)| {
            let now = entry.count_in(calendar, &origins);
            now > *then && entry.count_in(undone, &undone_origins) > now
        })
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct KnownBy {
    /// The UID and the part.
    origin: Option<(String, String)>,
    /// As it is printed. The UID derives from it.
    identity: String,
}

fn origin_of(entry: EntryRef<'_>) -> Option<(String, String)> {
    entry.origin().map(|origin| (origin.uid.to_string(), origin.part.to_value().to_string()))
}

impl KnownBy {
    /// Counts the entries that have the origin, the derived UID as their origin, or the derived UID itself.
    fn count_in(&self, calendar: &Calendar, origins: &EntriesByOriginUid<'_>) -> usize {
        let identity = Identity::of_alias(&self.identity);
        let with_uid = |uid: &str| origins.get(uid).into_iter().flatten().copied();
        let mut matches = Vec::new();
        match &self.origin {
            Some((uid, _)) => matches.extend(with_uid(uid).filter(|&entry| origin_of(entry) == self.origin)),
            None => matches.extend(with_uid(&identity.uid(calendar.header.id).to_string())),
        }
        // Two origins that differ are two objects, however alike they look.
        if let Some(alike) = calendar.find(&identity)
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
