//! Telling that a file is a newer copy of one that was imported before, and what it no longer has.
//! Enter at [`PublishedFile::record`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::key::ObjectKey;
use super::ledger::{Ledger, Publication};
use crate::diagnostic::Digest;
use crate::interchange::ical::Component;
use crate::interchange::object::Provenance;

#[derive(Clone, Debug)]
pub(super) struct PublishedFile {
    pub(super) provenance: Provenance,
    /// The calendar's name with its producer, or else the name of the file.
    pub(super) title: String,
    pub(super) is_named: bool,
    /// It has exactly one event or todo, as the download of a ticket has.
    is_single: bool,
    pub(super) members: Vec<ObjectKey>,
}

/// The keys of each publication's objects, by its id.
pub(super) type Memberships = FxHashMap<Digest, Vec<ObjectKey>>;

pub(super) fn memberships(ledger: &Ledger) -> Memberships {
    let mut memberships = Memberships::default();
    for (key, record) in ledger.records() {
        if let Some(publication) = &record.publication {
            memberships.entry(publication.id).or_default().push(key.clone());
        }
    }
    memberships
}

impl PublishedFile {
    pub(super) fn new(calendar: &Component<'_>, provenance: Provenance) -> Self {
        let name = ["X-WR-RELCALID", "X-WR-CALNAME", "NAME"].into_iter().find_map(|name| calendar.get(name));
        let title = match name {
            Some(name) => {
                format!("{} {}", name.value, calendar.get("PRODID").map_or("", |producer| &producer.value))
            }
            None => provenance.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        };
        let is_single = calendar.children.iter().filter(|child| child.name != "VTIMEZONE").count() == 1;
        Self { provenance, title, is_named: name.is_some(), is_single, members: Vec::new() }
    }

    /// Unrelated downloads of one event are often all called `event.ics`, so for those a file name is no evidence.
    pub(super) fn is_copy_of(&self, publication: &Publication) -> bool {
        self.title == publication.title && (self.is_named || !self.is_single)
    }

    /// Records which objects the file has. Returns those that its last copy had, and that nothing in this
    /// import has now.
    pub(super) fn record(
        &self,
        ledger: &mut Ledger,
        earlier: &mut Memberships,
        imported: &FxHashSet<&ObjectKey>,
    ) -> Vec<ObjectKey> {
        let Some(id) = self.publication_id(ledger, earlier) else { return Vec::new() };
        let publication = Arc::new(Publication { id, title: self.title.clone(), is_named: self.is_named });
        for key in &self.members {
            ledger.set_publication(key, Some(&publication));
        }
        // Each file of a vdir may name the same calendar, whose members need be looked at only once.
        let mut missing = earlier.remove(&id).unwrap_or_default();
        missing.retain(|key| {
            !imported.contains(key) && ledger.get(key).is_some_and(|own| own.publication.is_some())
        });
        for key in &missing {
            // It is said once. A feed that drops its past events would otherwise list more each time.
            ledger.set_publication(key, None);
        }
        missing
    }

    /// `None` for one event that has been picked out of a larger calendar.
    fn publication_id(&self, ledger: &Ledger, earlier: &Memberships) -> Option<Digest> {
        let mut shared: FxHashMap<&Arc<Publication>, usize> = FxHashMap::default();
        for publication in self.members.iter().filter_map(|key| ledger.get(key)?.publication.as_ref()) {
            *shared.entry(publication).or_default() += 1;
        }
        let has_several = self.members.len() > 1;
        match shared.into_iter().max_by_key(|&(publication, count)| (count, publication.id)) {
            Some((last, _)) => {
                let was_small = earlier.get(&last.id).is_none_or(|members| members.len() <= 3);
                (has_several || was_small).then_some(last.id)
            }
            None if has_several || (self.members.is_empty() && !self.is_single) => {
                Some(Digest::of(&self.title))
            }
            None => Some(Digest::of(&format!("{}{:?}", self.title, self.members.first()?))),
        }
    }
}
