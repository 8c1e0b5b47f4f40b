//! The entries of the open calendars that stand for the same event as a shown one. Enter at
//! [`StoredCopies::find`].

use rustc_hash::FxHashMap;

use crate::calendar::{EntryRef, InstanceSelector, Segment};
use crate::schedule::{Occurrence, upcoming};
use crate::time::IcalDateTime;
use crate::workspace::{Settings, Workspace};

/// By the UID that other programs know them under.
pub(super) struct StoredCopies<'a>(FxHashMap<String, Vec<EntryRef<'a>>>);

fn public_uid(entry_ref: EntryRef<'_>) -> String {
    entry_ref.origin().map_or_else(|| entry_ref.uid().to_string(), |origin| origin.uid.to_string())
}

impl<'a> StoredCopies<'a> {
    pub(super) fn find<'w>(workspace: &'a Workspace, wanted: impl IntoIterator<Item = EntryRef<'w>>) -> Self {
        let mut copies: FxHashMap<_, _> =
            wanted.into_iter().map(|entry| (public_uid(entry), Vec::new())).collect();
        // Deriving every entry's UID is slow, and of use only for one that looks derived.
        let may_be_derived = copies.keys().any(|uid| uid.parse::<uuid::Uuid>().is_ok());
        for entry_ref in workspace.calendars().flat_map(|calendar| calendar.entries()) {
            let origin = entry_ref.origin().map(|origin| origin.uid.to_string());
            let derived = may_be_derived.then(|| entry_ref.uid().to_string());
            for uid in origin.into_iter().chain(derived) {
                copies.entry(uid).and_modify(|found| found.push(entry_ref));
            }
        }
        Self(copies)
    }

    pub(super) fn of(&self, entry_ref: EntryRef<'_>) -> &[EntryRef<'a>] {
        self.0.get(&public_uid(entry_ref)).map_or(&[], Vec::as_slice)
    }
}

/// The RECURRENCE-ID of an occurrence that has come without its series.
pub(super) fn lone_instance(entry_ref: EntryRef<'_>) -> Option<IcalDateTime> {
    match entry_ref.origin()?.part.segment {
        Segment::Instance(id) => Some(id),
        Segment::Rule { .. } => None,
    }
}

/// What the copies have for a message's occurrence: the same one, or for a whole event their next.
pub(super) fn counterpart<'a>(
    occurrence: &Occurrence<'_>,
    copies: &[EntryRef<'a>],
    settings: &Settings,
) -> Option<Occurrence<'a>> {
    let lone = lone_instance(occurrence.entry_ref);
    let in_series =
        occurrence.instance.map(|start| IcalDateTime::DateTime(start, occurrence.entry_ref.timing.zone));
    let same =
        lone.or(in_series).and_then(|id| copies.iter().find_map(|&copy| instance_in(copy, id, settings)));
    if same.is_some() || lone.is_some() {
        return same;
    }
    let now = settings.clock.now();
    let wholes = copies.iter().filter(|&&copy| lone_instance(copy).is_none());
    let nexts = wholes.filter_map(|&copy| upcoming(copy, now, settings.viewer).into_iter().next());
    nexts.min_by_key(|next| (next.is_past(now, settings.viewer), next.time.order()))
}

fn instance_in<'a>(copy: EntryRef<'a>, id: IcalDateTime, settings: &Settings) -> Option<Occurrence<'a>> {
    let Some(series) = &copy.series else {
        return (lone_instance(copy) == Some(id.in_utc()))
            .then(|| Occurrence::new(copy, None, settings.viewer));
    };
    let selector = match id {
        IcalDateTime::Date(day) => InstanceSelector::Date(day),
        IcalDateTime::DateTime(..) => InstanceSelector::DateTime(id.wall_in(copy.timing.zone)),
    };
    Some(Occurrence::new(copy, Some(series.selected(selector).next()?), settings.viewer))
}
