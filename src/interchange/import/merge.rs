//! Deciding, for each imported entry, whether it is new, an update, or there already.

use chrono::{NaiveDate, NaiveTime};
use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::batch::Batch;
use super::group::Group;
use super::imported::Imported;
use super::ledger::{Ledger, Snapshot};
use super::report::{Report, Verdict};
use crate::calendar::{Calendar, Entry, Item, Kind, Pick};
use crate::edit::{Draft, Namer, Outcome, Refusal, home_of, month_file, pin};
use crate::interchange::Stamps;
use crate::syntax::{Record, Value, compose, key};
use crate::time::Zone;

#[derive(Clone, Copy)]
pub(crate) struct Policy<'a> {
    pub(crate) stamps: Stamps<'a>,
    pub(crate) viewer: Zone,
    /// Takes the imported version even over a newer one, or over the user's own changes.
    pub(crate) is_forced: bool,
}

type Signature = (Kind, Option<NaiveDate>, Option<NaiveTime>, CompactString);

fn signature(entry: &Entry) -> Signature {
    (entry.kind, entry.timing.date, entry.timing.time, entry.title.clone())
}

/// One pass over a calendar that stays as it is until the draft settles.
pub(super) struct Merge<'a, 'd> {
    pub(super) calendar: &'a Calendar,
    pub(super) draft: &'a mut Draft<'d>,
    pub(super) policy: Policy<'a>,
    pub(super) ledger: &'a mut Ledger,
    pub(super) report: &'a mut Report,
    pub(super) namer: Namer,
    /// By UID: the entries that came from it, or the one that was exported with it.
    known: FxHashMap<(Kind, String), Vec<Item<'a>>>,
    /// How many entries have each signature, and how many of those an entry without a UID may still be.
    signatures: FxHashMap<Signature, (usize, usize)>,
}

impl Batch {
    /// The change that imports everything. `progress` hears how many of how many UIDs are done.
    pub(crate) fn merge(
        mut self,
        calendar: &Calendar,
        policy: Policy<'_>,
        ledger: &mut Ledger,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<(Outcome, Report), Refusal> {
        if let Some(problem) = calendar.problems().into_iter().find(|problem| {
            problem.is_error()
                && (problem.source.is_unread() || !calendar.has_header() || calendar.header.id.is_nil())
        }) {
            return Err(problem.into());
        }
        let (mut draft, mut loose) = (Draft::new(calendar), Vec::new());
        let groups = self.take_parts();
        let total = groups.len();
        let mut merge = Merge::new(calendar, &mut draft, policy, ledger, &mut self.report);
        for (done, parts) in groups.enumerate() {
            let group = Group::new(parts, self.home, merge.report);
            merge.take_entries(group.entries)?;
            loose.extend(group.loose);
            progress(done + 1, total);
        }
        // These change what is there, which the entries above or another of them may just have changed.
        while !loose.is_empty() {
            draft.settle()?;
            let calendar = draft.calendar();
            loose = Merge::new(&calendar, &mut draft, policy, ledger, &mut self.report).take_loose(loose)?;
        }
        Ok((draft.finish()?, self.report))
    }
}

impl<'a, 'd> Merge<'a, 'd> {
    fn new(
        calendar: &'a Calendar,
        draft: &'a mut Draft<'d>,
        policy: Policy<'a>,
        ledger: &'a mut Ledger,
        report: &'a mut Report,
    ) -> Self {
        let mut merge = Self {
            calendar,
            draft,
            policy,
            ledger,
            report,
            namer: Namer::default(),
            known: FxHashMap::default(),
            signatures: FxHashMap::default(),
        };
        for item in calendar.items() {
            let origin = item.entry().details().origin.as_deref();
            let uid = origin.and_then(|origin| origin.rsplit_once('#')).map(|(uid, _)| uid);
            for uid in origin.into_iter().chain(uid).map(str::to_owned).chain([item.uid().to_string()]) {
                merge.known.entry((item.kind, uid)).or_default().push(item);
            }
            let (all, unclaimed) = merge.signatures.entry(signature(&item)).or_default();
            (*all, *unclaimed) = (*all + 1, *unclaimed + usize::from(origin.is_none()));
        }
        merge
    }

    pub(super) fn home(&self) -> Option<Zone> {
        self.calendar.header.defaults.zone
    }

    /// Every entry that stands for the UID or a part of it.
    pub(super) fn family(&self, kind: Kind, uid: &str) -> Vec<Item<'a>> {
        self.known.get(&(kind, uid.to_owned())).cloned().unwrap_or_default()
    }

    pub(super) fn existing(&self, kind: Kind, origin: &str) -> Option<Item<'a>> {
        self.family(kind, origin)
            .into_iter()
            .find(|item| item.details().origin.as_deref() == Some(origin) || item.uid().to_string() == origin)
    }

    fn take_entries(&mut self, mut entries: Vec<Imported>) -> Result<(), Refusal> {
        let Some((kind, uid)) = entries.first().and_then(|main| Some((main.kind, main.origin.clone()?)))
        else {
            return entries.iter().try_for_each(|imported| self.take(imported).map(drop));
        };
        let is_dropped = |item: &Item<'_>| {
            let suffix = item
                .details()
                .origin
                .as_deref()
                .and_then(|origin| origin.strip_prefix(&uid)?.strip_prefix('#'));
            suffix.is_some()
                && entries.iter().all(|entry| entry.origin.as_deref() != item.details().origin.as_deref())
        };
        let mut superseded: Vec<Item<'a>> = self.family(kind, &uid).into_iter().filter(is_dropped).collect();
        // A later part that has split off since is not undone by the version from before the split.
        let is_outdated = !self.policy.is_forced
            && superseded.iter().any(|item| {
                item.series.is_some()
                    && super::part::Version::sequence_in(&item.details().unknown)
                        > entries[0].version.sequence
            });
        if is_outdated {
            self.report.skip(&entries[0].about, "the calendar has a newer version");
            return Ok(());
        }
        let absorbed: Vec<Item<'a>> =
            superseded.extract_if(.., |item| self.absorb(*item, &mut entries)).collect();
        let verdicts: Vec<Verdict> =
            entries.iter().map(|imported| self.take(imported)).collect::<Result<_, _>>()?;
        let gone = absorbed.into_iter().filter(|_| verdicts[0] != Verdict::Skipped).chain(
            superseded.into_iter().filter(|item| verdicts[0] == Verdict::Updated && item.series.is_some()),
        );
        gone.for_each(|item| self.draft.delete_whole(item));
        Ok(())
    }

    pub(super) fn take(&mut self, imported: &Imported) -> Result<Verdict, Refusal> {
        let verdict = match (imported.checked(), imported.origin.as_deref()) {
            (Err(reason), _) => Err(reason),
            (Ok(entry), Some(origin)) => match self.existing(imported.kind, origin) {
                Some(item) => self.update(item, imported, origin)?,
                None if self.is_in_broken_text(origin) => {
                    Err("the calendar has it in an entry with an error; `sundial-tui check` shows it"
                        .to_owned())
                }
                None => Ok(self.add(imported, &entry)),
            },
            (Ok(entry), None) => Ok(match self.signatures.get_mut(&signature(&entry)) {
                Some((_, unclaimed @ 1..)) => {
                    *unclaimed -= 1;
                    Verdict::Unchanged
                }
                _ => self.add(imported, &entry),
            }),
        };
        Ok(self.conclude(&imported.about, verdict))
    }

    pub(super) fn conclude(
        &mut self,
        about: &super::report::Provenance,
        verdict: Result<Verdict, String>,
    ) -> Verdict {
        match &verdict {
            Ok(verdict) => self.report.count(*verdict),
            Err(reason) => self.report.skip(about, reason),
        }
        verdict.unwrap_or(Verdict::Skipped)
    }

    /// Adding it again would make a duplicate as soon as the error is corrected.
    fn is_in_broken_text(&self, origin: &str) -> bool {
        self.calendar.unloaded_texts().any(|text| text.contains(&format!("origin: {}", Value::text(origin))))
    }

    fn add(&mut self, imported: &Imported, entry: &Entry) -> Verdict {
        let (twins, _) = self.signatures.entry(signature(entry)).or_default();
        *twins += 1;
        let mut written = imported.fields.clone();
        written.set_some(key::ORIGIN, imported.origin.as_deref().map(Value::text));
        let name =
            (entry.series.is_some() || *twins > 1).then(|| self.namer.for_title(&entry.title, self.calendar));
        written.set_some(key::NAME, name.as_deref().map(|name| Value::Name(name.into())));
        let (file, meant) = (home_of(entry), self.calendar.header.defaults.complete(imported.kind, &written));
        written.remove(key::TZ);
        pin(imported.kind, &mut written, &meant, self.calendar.defaults_in(&file));
        self.draft.append(&file, &compose(imported.kind.keyword(), origin_last(written)));
        for (pick, patch) in &imported.overrides {
            self.append_override(name.as_deref().unwrap_or_default(), *pick, patch);
        }
        imported.origin.iter().for_each(|origin| self.ledger.set(origin, &Snapshot::of(imported)));
        Verdict::Added
    }

    pub(super) fn append_override(&mut self, name: &str, pick: Pick, patch: &Record) {
        self.draft
            .append(&month_file(pick.date()), &format!("override @{name} {} {patch}", Value::from(pick)));
    }
}

fn origin_last(mut record: Record) -> Record {
    let origin = record.remove(key::ORIGIN);
    record.fields.extend(origin);
    record
}
