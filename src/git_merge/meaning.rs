//! What a declaration that both sides changed must mean afterwards. Enter at [`Meaning::merged`].

use std::slice;

use super::Versions;
use super::end::merged_end;
use super::item::CheckedDeclaration;
use super::record::{merge_records, merge_timed_records};
use crate::calendar::{Defaults, EntryKind, InstanceSelector, Segment};
use crate::interchange::{Base, LENGTH_FIELDS, LOCAL_FIELDS, ObjectEntry, Snapshot, merge};
use crate::syntax::{Keyword, Record, Value, key};

pub(super) enum Meaning {
    /// An event or todo, merged as a sync would, but for an `end`.
    Entry {
        snapshot: Snapshot,
        /// The fields that a sync leaves out, such as the name.
        local_fields: Record,
        /// All effective fields, in our spelling.
        fields: Record,
    },
    /// Any other declaration, or an entry with an error in its fields.
    Written { fields: Record, target: Option<(String, InstanceSelector)> },
}

impl Meaning {
    /// `None` if there is a conflict. There is no base if both sides added the declaration.
    ///
    /// All versions are read with the same defaults, so that a change of those is not an edit of every entry.
    pub(super) fn merged(
        declared: Versions<Option<&CheckedDeclaration>>,
        defaults: &Defaults,
    ) -> Option<Self> {
        let (our_declared, keyword) = (declared.ours?, declared.theirs?.keyword);
        if declared.into_array().into_iter().flatten().any(|each| each.keyword != keyword) {
            return None;
        }
        let entries = declared.map(|each| object_entry(each?, defaults));
        if let Versions { base, ours: Some(ours), theirs: Some(theirs) } = &entries
            && base.is_some() == declared.base.is_some()
        {
            return match base {
                Some(base) => Self::of_edited_entry(Versions { base, ours, theirs }),
                None => Self::of_entries(None, ours, theirs),
            };
        }
        let nothing = Record::EMPTY;
        let written = declared.map(|each| each.map_or(&nothing, |each| &each.written));
        let fields = match keyword {
            Keyword::Calendar | Keyword::Defaults => merge_records(written),
            Keyword::Event | Keyword::Todo | Keyword::Override => merge_timed_records(written),
        }?;
        let targets = declared.map(|each| each.and_then(|each| each.target.clone()));
        let target = if our_declared.keyword == Keyword::Override { Some(targets.merged()??) } else { None };
        Some(Self::Written { fields, target })
    }

    fn of_edited_entry(entries: Versions<&ObjectEntry>) -> Option<Self> {
        if !is_end_at_stake(entries) {
            return Self::of_entries(Some(entries.base), entries.ours, entries.theirs);
        }
        let fields = entries.map(|entry| &entry.fields);
        let end = merged_end(fields).filter(|_| fields.ours.has(key::END) && fields.theirs.has(key::END))?;
        let event = |fields| ObjectEntry::new(EntryKind::Event, Segment::MAIN, fields, Vec::new()).ok();
        let endless = fields.map(|fields| event(fields.clone().without(&LENGTH_FIELDS))).transpose()?;
        let Self::Entry { local_fields, fields, .. } =
            Self::of_entries(Some(&endless.base), &endless.ours, &endless.theirs)?
        else {
            return None;
        };
        let merged = event(fields.with(key::END, end))?;
        Some(Self::Entry { snapshot: snapshot_of(&merged), local_fields, fields: merged.fields })
    }

    fn of_entries(base: Option<&ObjectEntry>, ours: &ObjectEntry, theirs: &ObjectEntry) -> Option<Self> {
        let entries = Versions { base, ours: Some(ours), theirs: Some(theirs) };
        let snapshots = entries.map(|entry| entry.map(snapshot_of).unwrap_or_default());
        let merged = merge(&Base::new(snapshots.base), &snapshots.ours, &snapshots.theirs);
        if !merged.conflicts.is_empty() {
            return None;
        }
        let local_fields =
            merge_records(entries.map(|entry| entry.map(local_fields).unwrap_or_default()).as_ref())?;
        let mut fields = ours.updated(&snapshots.ours, &merged.result).ok()?.fields;
        for key in LOCAL_FIELDS {
            fields.set_some(key, local_fields.get(key).cloned());
        }
        Some(Self::Entry { snapshot: merged.result, local_fields, fields })
    }

    pub(super) fn is_that_of(&self, declared: &CheckedDeclaration, defaults: &Defaults) -> bool {
        match self {
            Self::Entry { snapshot, local_fields: wanted, .. } => object_entry(declared, defaults)
                .is_some_and(|entry| {
                    snapshot_of(&entry).differences(snapshot).is_empty() && local_fields(&entry) == *wanted
                }),
            Self::Written { fields, target } => declared.written == *fields && declared.target == *target,
        }
    }
}

/// Whether both sides changed when an event is, such that a merge of lengths could move an `end` that one has written.
fn is_end_at_stake(entries: Versions<&ObjectEntry>) -> bool {
    let timings = entries.map(|each| each.entry.timing);
    let ends = [entries.ours, entries.theirs].map(|side| side.fields.get(key::END));
    let has_dated_end = ends.iter().flatten().any(|end| !matches!(end, Value::Time(_)));
    let starts = timings.map(|timing| (timing.date.filter(|_| has_dated_end), timing.time));
    let spans = timings.map(|timing| (timing.date, timing.time, timing.length().nominal_seconds()));
    entries.ours.entry.kind == EntryKind::Event
        && ends.iter().any(Option::is_some)
        && (starts.ours != starts.base || starts.theirs != starts.base)
        && spans.winner().is_none()
}

fn object_entry(declared: &CheckedDeclaration, defaults: &Defaults) -> Option<ObjectEntry> {
    let kind = EntryKind::of(declared.keyword)?;
    ObjectEntry::new(kind, Segment::MAIN, defaults.effective(kind, declared.written.clone()), Vec::new()).ok()
}

fn snapshot_of(entry: &ObjectEntry) -> Snapshot {
    Snapshot::of(slice::from_ref(entry))
}

fn local_fields(entry: &ObjectEntry) -> Record {
    Record { fields: LOCAL_FIELDS.iter().filter_map(|key| entry.fields.field(key)).cloned().collect() }
}
