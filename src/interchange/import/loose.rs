//! Cancellations and changed occurrences that arrive without their series.

use chrono::NaiveDateTime;
use rustc_hash::FxHashSet;

use super::imported::{Imported, difference, stamp_of};
use super::ledger::{Aspect, Snapshot, TIMING, digest};
use super::merge::Merge;
use super::part::{Part, Version};
use super::point::{Point, lenient_stamp};
use super::properties::SEQUENCE;
use super::recurrence::Plan;
use super::report::Verdict;
use super::update::{Decision, OLDER, SENDERS};
use crate::calendar::rule::Stamp;
use crate::calendar::{Entry, Item, Pick, occurrence_base};
use crate::edit::{Refusal, Scope};
use crate::syntax::{Record, Value, key};
use crate::time::Zone;

impl<'a> Merge<'a, '_> {
    /// Makes an occurrence that was imported without its series into an override, now that the series is here.
    pub(super) fn absorb(&self, orphan: Item<'_>, entries: &mut [Imported]) -> bool {
        let id = orphan
            .details()
            .origin
            .as_deref()
            .and_then(|origin| lenient_stamp(origin.rsplit_once('#')?.1))
            .map(|stamp| match stamp {
                Stamp::Day(day) => Point::Day(day),
                Stamp::Wall(at) => Point::At(at, None),
                Stamp::Utc(at) => Point::At(at, Some(Zone::UTC)),
            });
        entries.iter_mut().any(|imported| {
            let Ok(entry) = imported.checked() else { return false };
            let Some((plan, instance)) =
                plan_of(&entry).zip(id).and_then(|(plan, id)| Some((plan.clone(), plan.find(id, None)?)))
            else {
                return false;
            };
            let pick = plan.series.pick_for(instance);
            if imported.overrides.iter().all(|(own, _)| *own != pick) {
                let own = occurrence_base(
                    &orphan.fields(),
                    orphan.entry(),
                    orphan.timing.start().unwrap_or(instance),
                );
                let patch =
                    difference(imported.kind, &occurrence_base(&imported.fields, &entry, instance), &own);
                imported.overrides.extend((!patch.is_empty()).then_some((pick, patch)));
            }
            true
        })
    }

    /// Applies cancellations and lone changed occurrences. Returns those that must wait for the draft to settle.
    pub(super) fn take_loose(&mut self, loose: Vec<Part>) -> Result<Vec<Part>, Refusal> {
        let (mut touched, mut waiting, mut loose) = (FxHashSet::default(), Vec::new(), loose.into_iter());
        while let Some(part) = loose.next() {
            let family = part.uid.as_deref().map(|uid| self.family(part.kind, uid)).unwrap_or_default();
            let located = part.recurrence_id.and_then(|id| {
                family.iter().find_map(|&item| Some((item, plan_of(&item)?.find(id, part.likely_zone)?)))
            });
            let rewrites_series =
                part.changes_following || located.is_none_or(|(item, _)| item.name().is_none());
            if !family.is_empty()
                && (touched.contains(&(part.uid.clone(), true))
                    || (rewrites_series && touched.contains(&(part.uid.clone(), false))))
            {
                waiting.push(part);
                continue;
            }
            touched.insert((part.uid.clone(), rewrites_series));
            let verdict = match located {
                Some((item, instance)) if part.changes_following => {
                    // It settles the draft, which makes every other entry at hand stale.
                    let verdict = self.change_following(item, instance, &part)?;
                    self.conclude(&part.about, verdict);
                    waiting.extend(loose);
                    break;
                }
                Some((item, instance)) => self.change_one(item, instance, &part)?,
                None => match self.take_unlocated(&part, &family)? {
                    Some(verdict) => verdict,
                    None => continue,
                },
            };
            self.conclude(&part.about, verdict);
        }
        Ok(waiting)
    }

    /// `None` if it has been counted already.
    fn take_unlocated(
        &mut self,
        part: &Part,
        family: &[Item<'a>],
    ) -> Result<Option<Result<Verdict, String>>, Refusal> {
        let orphan = Imported::orphan(part, self.home());
        let own = orphan.origin.as_deref().and_then(|origin| self.existing(part.kind, origin));
        let same_start = |item: &&Item<'_>| {
            item.series.is_none()
                && part.recurrence_id.map(|id| id.wall_in(item.timing.zone)) == item.timing.start()
        };
        let whole = part.recurrence_id.and_then(|_| own.or(family.iter().find(same_start).copied()));
        let has_series = family.iter().any(|item| item.series.is_some());
        let targets = if part.recurrence_id.is_some() { whole.as_slice() } else { family };
        Ok(match whole {
            _ if part.is_cancelled() && targets.is_empty() && has_series => Some(Ok(Verdict::Unchanged)),
            _ if part.is_cancellation && targets.is_empty() => {
                Some(Err("it cancels something that is not in the calendar".to_owned()))
            }
            _ if part.is_cancellation => Some(self.cancel(targets, part)?),
            _ if part.changes_following && has_series => Some(Ok(Verdict::Unchanged)),
            Some(item) if own.is_none() => {
                let origin =
                    item.details().origin.as_deref().or(part.uid.as_deref()).unwrap_or_default().to_owned();
                Some(self.update(item, &orphan, &origin)?)
            }
            _ => self.take(&orphan).map(|_| None)?,
        })
    }

    fn is_outdated(&self, part: &Part, fields: &Record) -> bool {
        !self.policy.is_forced && part.version.sequence < Version::sequence_in(fields)
    }

    fn cancel(&mut self, items: &[Item<'a>], part: &Part) -> Decision {
        if items.iter().any(|item| self.is_outdated(part, &item.details().unknown)) {
            return Ok(Err(OLDER.to_owned()));
        }
        for &item in items.iter().filter(|item| !item.is_cancelled) {
            let before = item.fields();
            let mut meant = before.clone().with(key::CANCELLED, true);
            meant.set_some(SEQUENCE, (part.version.sequence > 0).then_some(part.version.sequence));
            self.draft.write_meaning(item, &before, &meant, item.entry())?;
            if let Some((origin, mut last)) =
                item.details().origin.as_deref().and_then(|origin| Some((origin, self.ledger.get(origin)?)))
            {
                last.version = part.version;
                last.aspects.insert(Aspect::Field(key::CANCELLED.to_owned()), digest("true"));
                self.ledger.set(origin, &last);
            }
        }
        Ok(Ok(if items.iter().all(|item| item.is_cancelled) { Verdict::Unchanged } else { Verdict::Updated }))
    }

    fn change_one(&mut self, item: Item<'a>, instance: NaiveDateTime, part: &Part) -> Decision {
        let fields = item.fields();
        let patch = self.senders_patch(item, instance, part);
        let own = item.overrides_of(instance).next_back();
        let origin = format!(
            "{}#{}",
            part.uid.as_deref().unwrap_or_default(),
            part.recurrence_id.map(|id| stamp_of(id).to_string()).unwrap_or_default()
        );
        let incoming = Snapshot::of(&Imported::new(part, "", patch.clone()));
        let last = self.ledger.get(&origin).filter(|_| !self.policy.is_forced && own.is_some());
        if own.map_or(patch.is_empty(), |(_, declared)| declared.patch == patch)
            || last.as_ref().is_some_and(|last| last.aspects == incoming.aspects)
        {
            return Ok(Ok(Verdict::Unchanged));
        }
        if self.is_outdated(part, &item.occurrence_fields(&fields, instance))
            || last.is_some_and(|last| part.version < last.version)
        {
            return Ok(Err(OLDER.to_owned()));
        }
        match (own, item.series.as_ref()) {
            (Some((source, declared)), _) if part.is_cancelled() => {
                let mut cancelled = declared.patch.clone();
                cancelled.merge(patch);
                self.draft.restate_override(source, declared, &cancelled)?;
            }
            (Some((source, declared)), _) => self.draft.restate_override(source, declared, &patch)?,
            (None, series) => {
                let name = self.draft.name(item, &mut self.namer)?;
                self.append_override(
                    &name,
                    series.map_or(Pick::At(instance), |series| series.pick_for(instance)),
                    &patch,
                );
            }
        }
        self.ledger.set(&origin, &incoming);
        Ok(Ok(Verdict::Updated))
    }

    /// What the part changes about an occurrence. It does not take away the likes of tags and alarms.
    fn senders_patch(&self, item: Item<'_>, instance: NaiveDateTime, part: &Part) -> Record {
        let mut patch = part.as_patch(&item.fields(), item.entry(), instance, self.home());
        patch.fields.retain(|field| {
            *field.value() != Value::Undefined
                || SENDERS.contains(&field.key.as_str())
                || TIMING.contains(&field.key.as_str())
        });
        patch
    }

    fn change_following(&mut self, item: Item<'a>, instance: NaiveDateTime, part: &Part) -> Decision {
        if self.is_outdated(part, &item.details().unknown) {
            return Ok(Err(OLDER.to_owned()));
        }
        let mut patch = self.senders_patch(item, instance, part);
        let origin =
            format!("{}#from-{}", part.uid.as_deref().unwrap_or_default(), Value::DateTime(instance));
        if patch.is_empty() {
            return Ok(Ok(Verdict::Unchanged));
        }
        let scope = Scope::Following(instance).simplified(item)?;
        if scope == Scope::Following(instance) {
            patch.set(key::ORIGIN, Value::text(&origin));
        }
        match scope {
            Scope::Following(_) if part.is_cancelled() => self.draft.delete(item, scope)?,
            _ => self.draft.change(item, scope, &patch)?,
        }
        Ok(Ok(Verdict::Updated))
    }
}

fn plan_of(entry: &Entry) -> Option<Plan> {
    Some(Plan {
        series: entry.series.as_deref()?.clone(),
        time: entry.timing.time,
        zone: entry.timing.zone,
        has_last_day: false,
    })
}
