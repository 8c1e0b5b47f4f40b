//! Imported entries as their source knows them, for `export --keep-origin`. Enter at [`Ledger::originals`].

use std::collections::BTreeSet;
use std::sync::Arc;

use super::key::ObjectKey;
use super::ledger::Ledger;
use super::local::{LocalIndex, LocalObject};
use super::view::TranslatedFile;
use crate::calendar::{Calendar, EntryRef, HEADER_FILE, Segment, Uid, header_text};
use crate::diagnostic::Source;
use crate::edit::alias_for;
use crate::interchange::export::{Export, Origins, Overrides, object_of, own_envelope};
use crate::interchange::ical::{Writer, escape};
use crate::interchange::merge::{ObjectEntry, Snapshot};
use crate::interchange::object::{CalendarObject, Granularity, ObjectComponent, Role};
use crate::interchange::read::ObjectReader;
use crate::syntax::key;
use crate::time::IcalDateTime;

impl Ledger {
    /// The calendar's imported objects under their own UIDs: in the sender's lines with the user's changes
    /// where the ledger has those, and otherwise in our spelling.
    pub(crate) fn originals(&self, calendar: &Calendar, export: &Export<'_>) -> Origins {
        let index = LocalIndex::new(calendar, |key| {
            key.uid().is_some_and(|uid| uid.as_str().contains('#')) && self.get(key).is_some()
        });
        let mut restorer =
            OriginRestorer { ledger: self, export, reader: ObjectReader::new(calendar.header.defaults.zone) };
        let mut origins = Origins::default();
        // A UID may stand for only one event in a valid file.
        for (key, _) in index.imported().filter(|(key, _)| key.uid_ordinal == 1) {
            let (local, Some(uid)) = (index.object(key), key.uid()) else { continue };
            let Some(first) = local.first() else { continue };
            if let Some(object) = restorer.written_back(key, uid, &local) {
                origins.extend(local.entries.iter().map(|(_, entry_ref)| (entry_ref.uid(), None)));
                origins.insert(first.uid(), Some(object));
            } else {
                origins.extend(restorer.respelled(uid, &local));
            }
        }
        origins
    }
}

struct OriginRestorer<'a> {
    ledger: &'a Ledger,
    export: &'a Export<'a>,
    reader: ObjectReader,
}

impl OriginRestorer<'_> {
    fn exported(&self, entry_ref: EntryRef<'_>, uid: &Uid) -> CalendarObject {
        let object =
            object_of(entry_ref, Overrides::Included, self.export.viewer, self.export.dtstamp(entry_ref));
        CalendarObject {
            uid: Some(uid.clone()),
            ..with_property(&object, "UID", |out| out.text("UID", uid.as_str()))
        }
    }

    /// Our own spelling. The first entry takes the UID. Another series cannot share it, and is related to it.
    fn respelled(&self, uid: &Uid, local: &LocalObject<'_>) -> Origins {
        let (mut origins, mut whole) = (Origins::default(), None::<CalendarObject>);
        for &(segment, entry_ref) in &local.entries {
            match (segment, &mut whole) {
                (Segment::Instance(id), whole) => {
                    let whole =
                        whole.get_or_insert_with(|| CalendarObject::new(entry_ref.kind, Some(uid.clone())));
                    let parameters: &[_] =
                        if matches!(id, IcalDateTime::Date(_)) { &[("VALUE", "DATE")] } else { &[] };
                    let write = |out: &mut Writer| out.property("RECURRENCE-ID", parameters, id);
                    let component =
                        with_property(&self.exported(entry_ref, uid), "RECURRENCE-ID", write).master;
                    whole
                        .overrides
                        .extend(component.map(|own| ObjectComponent { role: Role::Override(id), ..own }));
                    origins.insert(entry_ref.uid(), None);
                }
                (Segment::Rule { .. }, None) => whole = Some(self.exported(entry_ref, uid)),
                (Segment::Rule { .. }, Some(_)) => {
                    let mut own = self.exported(entry_ref, &Uid::new(&entry_ref.uid().to_string()));
                    if !entry_ref.details().unchecked_fields.has("related-to") {
                        own = with_property(&own, "RELATED-TO", |out| {
                            out.property("RELATED-TO", &[("RELTYPE", "SIBLING")], escape(uid.as_str()));
                        });
                    }
                    origins.insert(entry_ref.uid(), Some(own));
                }
            }
        }
        origins.extend(local.first().map(|first| (first.uid(), whole)));
        origins
    }

    /// The sender's lines with the user's changes. `None` unless they then mean just what the entries do.
    fn written_back(
        &mut self,
        key: &ObjectKey,
        uid: &Uid,
        local: &LocalObject<'_>,
    ) -> Option<CalendarObject> {
        let original =
            self.ledger.object(key, &mut self.reader).filter(|object| object.cancellation.is_none())?;
        let mut base = self.reader.entries(&original).entries;
        for entry in &mut base {
            entry.segment = entry.segment.normalized(&entry.entry);
        }
        let exported: Vec<CalendarObject> =
            local.entries.iter().map(|&(_, entry_ref)| self.exported(entry_ref, uid)).collect();
        let zones: BTreeSet<String> = exported.iter().flat_map(zones_in).collect();
        let ours = Snapshot::of(&local.object_entries());
        if ours.differences(&Snapshot::of(&base)).is_empty()
            && let Some(unchanged) = self.verified(&original, &ours, &zones)
        {
            return Some(unchanged);
        }
        let ([(Segment::MAIN, entry_ref)], [base], [after]) = (&local.entries[..], &base[..], &exported[..])
        else {
            return None;
        };
        let before = self.exported_in_place_of(base, *entry_ref, uid)?;
        let wanted = Snapshot::of(&self.reader.entries(after).entries);
        let is_edited = !wanted.differences(&Snapshot::of(&self.reader.entries(&before).entries)).is_empty();
        let dtstamp = IcalDateTime::utc(self.export.dtstamp(*entry_ref).utc());
        [Granularity::Lines, Granularity::Properties].into_iter().find_map(|granularity| {
            let mut patched = original.patched(&before, after, granularity);
            if is_edited {
                patched = patched.map_lines(|own| own.lines.with_property("DTSTAMP", dtstamp));
            }
            self.verified(&patched, &wanted, &zones)
                .or_else(|| self.verified(&patched.with_timing_of(after), &wanted, &zones))
        })
    }

    /// How the item would be exported if it still were as `base`.
    fn exported_in_place_of(
        &self,
        base: &ObjectEntry,
        entry_ref: EntryRef<'_>,
        uid: &Uid,
    ) -> Option<CalendarObject> {
        let (header, mut base, mut translation) =
            (&entry_ref.calendar.header, base.clone(), TranslatedFile::default());
        base.fields.set(key::ALIAS, alias_for(&entry_ref.identity()));
        translation.push(base, Some("base.entry"), 1);
        let header = Source::new(HEADER_FILE, header_text("", header.id, header.defaults.zone));
        let sources = vec![
            Arc::new(header),
            translation.into_source(&entry_ref.source().path.with_file_name("base.cal")),
        ];
        let calendar = Calendar::compile(entry_ref.calendar.directory(), sources);
        let object = object_of(
            calendar.entries().next()?,
            Overrides::Included,
            self.export.viewer,
            self.export.dtstamp(entry_ref),
        );
        Some(with_property(&object, "UID", |out| out.text("UID", uid.as_str())))
    }

    /// The object, if in our VCALENDAR it reads as wanted, without a guess about its times and with only the zones that we define.
    fn verified(
        &mut self,
        object: &CalendarObject,
        wanted: &Snapshot,
        zones: &BTreeSet<String>,
    ) -> Option<CalendarObject> {
        let mut moved = CalendarObject::new(object.kind, object.uid.clone());
        for component in object.components() {
            let parsed = component.lines.parse().filter(|_| component.lines.is_writable())?;
            let component = self.reader.classify_component(&parsed, &own_envelope()).ok()?;
            let part = self.reader.parse_component(&component, &mut Vec::new()).ok()?;
            if part.is_timing_repaired || parsed.get("DTSTAMP").is_none() {
                return None;
            }
            moved.insert(component);
        }
        let mut as_entries = self.reader.entries(&moved);
        for entry in &mut as_entries.entries {
            entry.segment = entry.segment.normalized(&entry.entry);
        }
        let is_sound = as_entries.notes.is_empty() && zones_in(&moved).is_subset(zones);
        (is_sound && wanted.differences(&Snapshot::of(&as_entries.entries)).is_empty()).then_some(moved)
    }
}

/// The object with what `write` writes in place of that property, in each component.
fn with_property(object: &CalendarObject, name: &str, write: impl Fn(&mut Writer)) -> CalendarObject {
    let mut out = Writer::default();
    out.plain("BEGIN", "X");
    write(&mut out);
    out.plain("END", "X");
    let new = out.take_lines();
    object.map_lines(|component| component.lines.with_values_of(&new, |own| own == name))
}

fn zones_in(object: &CalendarObject) -> BTreeSet<String> {
    let components = object.components().filter_map(|component| component.lines.parse());
    let properties = components.flat_map(|component| component.properties);
    properties.filter_map(|property| property.parameter("TZID").map(str::to_owned)).collect()
}
