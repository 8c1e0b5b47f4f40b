//! Gathering the three versions that a merge needs. Enter at [`Versions::gather`].

use std::collections::BTreeMap;

use super::digest_ledger::{DigestGroup, DigestLedger};
use super::local::LocalObject;
use crate::calendar::{EntryRef, InstanceSelector, Segment, occurrence_base};
use crate::interchange::export::{Overrides, object_of};
use crate::interchange::merge::{Aspect, Base, ObjectEntry, Snapshot, Subject, align};
use crate::interchange::object::CalendarObject;
use crate::interchange::read::ObjectReader;
use crate::interchange::read::patch_between;
use crate::syntax::{Record, key};
use crate::time::{IcalDateTime, UnixTime, Zone};

/// The entries of the base, and how much they tell.
pub(super) struct PartialBase {
    pub(super) entries: Vec<ObjectEntry>,
    pub(super) gaps: BaseGaps,
}

/// What is not known of the base.
pub(super) enum BaseGaps {
    /// The entries are the sender's last copy.
    None,
    /// Any entry that the base lacks is unknown, and so are these groups of values in the entries that it has.
    MissingEntriesAndGroups(Vec<(Segment, DigestGroup)>),
    /// Whatever we override in an occurrence that the entries have no override for.
    OurOverrides,
}

impl PartialBase {
    /// What a ledger of digests knows, together with these entries, which are known in full.
    pub(super) fn from_digests(
        mut entries: Vec<ObjectEntry>,
        digests: &DigestLedger,
        local: &LocalObject<'_>,
        theirs: &[ObjectEntry],
        round_trip: &mut RoundTrip<'_>,
    ) -> Self {
        let mut unknown = Vec::new();
        for &(segment, entry_ref) in &local.entries {
            let is_origin_text_the_digest_key =
                segment == Segment::MAIN || entry_ref.origin_as_literal_uid().is_some();
            let origin = entry_ref.details().origin.as_deref().filter(|_| is_origin_text_the_digest_key);
            let Some(recorded) = origin.and_then(|origin| digests.for_origin_text(origin)) else { continue };
            let ours = ObjectEntry::of_declared(entry_ref, segment);
            if recorded.revision.sequence != ours.sequence()
                || entries.iter().any(|own| own.segment == segment)
            {
                continue;
            }
            let Some(respelled) = round_trip.entry(entry_ref, Overrides::LeftOut) else { continue };
            let ours = ObjectEntry { segment, overrides: ours.overrides, ..respelled };
            let theirs = theirs.iter().find(|own| own.segment.normalized(&own.entry) == segment);
            if let Some((base, groups)) =
                recorded.base_of(&theirs.into_iter().chain([&ours]).collect::<Vec<_>>())
            {
                entries.push(base);
                unknown.extend(groups.into_iter().map(|group| (segment, group)));
            }
        }
        Self { entries, gaps: BaseGaps::MissingEntriesAndGroups(unknown) }
    }
}

/// Exports an entry and reads it again, to learn how an import would spell it.
pub(super) struct RoundTrip<'r> {
    pub(super) reader: &'r mut ObjectReader,
    pub(super) viewer: Zone,
}

impl RoundTrip<'_> {
    pub(super) fn object(&self, entry_ref: EntryRef<'_>, overrides: Overrides) -> CalendarObject {
        object_of(entry_ref, overrides, self.viewer, UnixTime::from_unix(0))
    }

    fn entry(&mut self, entry_ref: EntryRef<'_>, overrides: Overrides) -> Option<ObjectEntry> {
        let object = self.object(entry_ref, overrides);
        self.reader.entries(&object).entries.into_iter().next()
    }
}

/// Both sides as entries, split alike and as snapshots, and their base.
pub(super) struct Versions {
    pub(super) base: Base,
    pub(super) base_entries: Vec<ObjectEntry>,
    pub(super) our_entries: Vec<ObjectEntry>,
    pub(super) their_entries: Vec<ObjectEntry>,
    pub(super) ours: Snapshot,
    pub(super) theirs: Snapshot,
    /// Our entries for occurrences that had come without their series, and are now overrides of it.
    pub(super) attached: Vec<Segment>,
    /// For each part that the user has split off, the segment that starts with the sender's first occurrence in it.
    pub(super) their_splits: BTreeMap<Segment, Segment>,
}

impl Versions {
    pub(super) fn gather(
        partial_base: PartialBase,
        local: &LocalObject<'_>,
        mut their_entries: Vec<ObjectEntry>,
        round_trip: &mut RoundTrip<'_>,
    ) -> Self {
        let (mut base_entries, mut our_entries) = (partial_base.entries, local.object_entries());
        let attached = attach_instances(&mut our_entries, &their_entries);
        if !attached.is_empty() {
            attach_instances(&mut base_entries, &their_entries);
        }
        let as_sent = if our_entries.len() > 1 { their_entries.clone() } else { Vec::new() };
        align(&mut base_entries, &mut our_entries, &mut their_entries);
        let their_splits = their_entries
            .iter()
            .filter_map(|part| Some((part.segment, senders_segment_for(part, &as_sent)?)))
            .collect();
        let [mut base_snapshot, ours, mut theirs] =
            [&base_entries, &our_entries, &their_entries].map(|side| Snapshot::of(side));
        let own_entry = local.entry_for(Segment::MAIN).filter(|_| local.is_own_export);
        if let Some(exported) =
            own_entry.and_then(|entry_ref| round_trip.entry(entry_ref, Overrides::Included))
        {
            let exported = Snapshot::of(&[exported]);
            take_our_spelling(&mut base_snapshot, &ours, &exported);
            take_our_spelling(&mut theirs, &ours, &exported);
        }
        let mut base = Base::new(base_snapshot.clone());
        base.mark_unknown([&ours, &theirs], |aspect| partial_base.gaps.has(aspect, &base_snapshot, &ours));
        base.mark_unknown([&ours, &theirs], |aspect| {
            is_from_unrecorded_import(aspect, &base_snapshot, &ours)
        });
        if let Some(entry_ref) = own_entry {
            infer_base_from_uid(&mut base, entry_ref, &ours, &theirs);
        }
        // An earlier import has marked a part as cancelled because the sender had dropped it. Now it is back.
        for segment in theirs.segments().filter(|&segment| !base_snapshot.has_segment(segment)) {
            if matches!(partial_base.gaps, BaseGaps::None) {
                base.mark_as_in(&Aspect::of_entry(segment, Subject::field(key::CANCELLED)), &ours);
            }
        }
        Self { base, base_entries, our_entries, their_entries, ours, theirs, attached, their_splits }
    }
}

/// The segment that begins with the first occurrence of `part`, which aligning has cut out of one of these entries.
fn senders_segment_for(part: &ObjectEntry, as_sent: &[ObjectEntry]) -> Option<Segment> {
    let Segment::Rule { number, from: Some(_) } = part.segment else { return None };
    let candidates = Segment::Rule { number, from: None }..=part.segment;
    let segment_of = |entry: &&ObjectEntry| entry.segment.normalized(&entry.entry);
    let whole =
        as_sent.iter().filter(|entry| candidates.contains(&segment_of(entry))).max_by_key(segment_of)?;
    if segment_of(&whole) == part.segment {
        return None;
    }
    whole.segment.after_split(&whole.entry, part.entry.timing.start()?)
}

impl BaseGaps {
    fn has(&self, aspect: &Aspect, base_snapshot: &Snapshot, ours: &Snapshot) -> bool {
        match self {
            Self::None => false,
            _ if !base_snapshot.has_segment(aspect.segment) => true,
            // The half of an entry that was split after the import shares the gaps of the whole.
            Self::MissingEntriesAndGroups(groups) => {
                groups.iter().any(|(segment, group)| *segment <= aspect.segment && group.covers(aspect))
            }
            Self::OurOverrides => {
                aspect.occurrence.is_some()
                    && ours.has(aspect)
                    && base_snapshot.aspects_of_occurrence(aspect).next().is_none()
            }
        }
    }
}

/// An override with a `sequence` is the sender's. If the base lacks it, it was imported on another machine.
fn is_from_unrecorded_import(aspect: &Aspect, base_snapshot: &Snapshot, ours: &Snapshot) -> bool {
    let sequence = Aspect { subject: Subject::field(key::SEQUENCE), ..aspect.clone() };
    aspect.occurrence.is_some()
        && ours.has(&sequence)
        && ours.sequence(aspect) > base_snapshot.sequence(aspect)
}

/// What comes back from our own export just as we would export it now is no change, however it is spelled.
fn take_our_spelling(side: &mut Snapshot, ours: &Snapshot, exported: &Snapshot) {
    for aspect in ours.differences(exported) {
        if side.agrees_on(aspect, exported) {
            side.take(aspect, ours);
        }
    }
    // A field `room` is exported as X-ROOM, and comes back as `x-room`.
    for aspect in ours.aspects() {
        let Subject::Field(name) = &aspect.subject else { continue };
        let prefixed = Aspect { subject: Subject::field(&format!("x-{name}")), ..aspect.clone() };
        if exported.has(&prefixed) && !ours.has(&prefixed) && side.has(&prefixed) {
            side.set(aspect.clone(), side.get(&prefixed).cloned());
            side.set(prefixed, None);
        }
    }
}

/// The UID of an unnamed one-off derives from its date, time and title. So if the UID still matches, those
/// are as they were exported.
fn infer_base_from_uid(base: &mut Base, entry_ref: EntryRef<'_>, ours: &Snapshot, theirs: &Snapshot) {
    if entry_ref.name().is_some() || entry_ref.details().alias.is_some() || entry_ref.series.is_some() {
        return;
    }
    let [title, schedule] =
        [Subject::field(key::TITLE), Subject::Schedule].map(|own| Aspect::of_entry(Segment::MAIN, own));
    let zone_in =
        |side: &Snapshot| side.get(&schedule).and_then(|own| own.as_record()?.get(key::TZ).cloned());
    base.mark_as_in(&title, ours);
    let is_series =
        theirs.get(&schedule).and_then(|own| own.as_record()).is_some_and(|own| own.has(key::RECURS));
    if zone_in(ours) == zone_in(theirs) && !is_series {
        base.mark_as_in(&schedule, ours);
    }
}

/// Makes each occurrence that came without its series into an override, now that the series is here.
/// A version without the series gets it as they have it. Returns the segments that are gone.
fn attach_instances(version: &mut Vec<ObjectEntry>, theirs: &[ObjectEntry]) -> Vec<Segment> {
    let is_instance = |entry: &ObjectEntry| matches!(entry.segment, Segment::Instance(_));
    if !version.iter().any(is_instance) {
        return Vec::new();
    }
    let (instances, mut series): (Vec<_>, Vec<_>) = version.iter().cloned().partition(is_instance);
    let is_borrowed = series.is_empty();
    if is_borrowed {
        series.extend(theirs.iter().filter(|entry| !is_instance(entry)).cloned());
    }
    let (mut attached, mut detached) = (Vec::new(), Vec::new());
    for instance in instances {
        let is_still_alone = theirs.iter().any(|entry| entry.segment == instance.segment);
        if !is_still_alone && series.iter_mut().any(|holder| attach(&instance, holder, is_borrowed).is_some())
        {
            attached.push(instance.segment);
        } else {
            detached.push(instance);
        }
    }
    if !attached.is_empty() {
        *version = series.into_iter().chain(detached).collect();
    }
    attached
}

fn attach(instance: &ObjectEntry, holder: &mut ObjectEntry, replaces_override: bool) -> Option<()> {
    let Segment::Instance(id) = instance.segment else { return None };
    let series = holder.entry.series.as_deref()?;
    let original = series.selected(selector_of(id, holder)).next()?;
    let selector = series.selector_for(original);
    let usual = occurrence_base(&holder.fields, &holder.entry, original);
    let own: Record = occurrence_base(&instance.fields, &instance.entry, instance.entry.timing.start()?);
    let patch = patch_between(holder.entry.kind, &usual, &own);
    if replaces_override {
        holder.overrides.retain(|(own, _)| *own != selector);
    }
    holder.overrides.push((selector, patch));
    Some(())
}

/// The occurrence that a RECURRENCE-ID names, on the entry's own clock.
pub(super) fn selector_of(id: IcalDateTime, entry: &ObjectEntry) -> InstanceSelector {
    let timing = &entry.entry.timing;
    let start = match id {
        IcalDateTime::DateTime(..) if timing.time.is_some() => id.wall_in(timing.zone),
        _ => id.wall(),
    };
    // iCalendar names a todo's occurrence by its start, and we by when it is due.
    let due_after = entry.entry.series.as_ref().and_then(|series| series.due_after).unwrap_or_default();
    let at = UnixTime::from_utc(start).plus(due_after.nominal_seconds()).utc();
    if timing.time.is_none() || matches!(id, IcalDateTime::Date(_)) {
        InstanceSelector::Date(at.date())
    } else {
        InstanceSelector::DateTime(at)
    }
}
