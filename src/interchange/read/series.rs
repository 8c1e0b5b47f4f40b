//! A master and its changed occurrences, as entries with overrides. Enter at [`Builder::build`].

use std::collections::BTreeMap;

use chrono::{NaiveDateTime, NaiveTime, TimeDelta};

use super::component::ParsedComponent;
use super::entry_fields::Imported;
use super::recurrence::Plan;
use super::times::{End, Times, set_duration};
use crate::calendar::{EntryKind, InstanceSelector, Segment};
use crate::syntax::{Record, key};
use crate::time::{DateRange, IcalDateTime, Zone};

pub(super) struct Builder<'a> {
    master: &'a ParsedComponent,
    home: Option<Zone>,
    notes: &'a mut Vec<String>,
}

/// A stretch of the series under one description: all of it, unless RANGE=THISANDFUTURE cuts it.
struct Section<'a> {
    part: &'a ParsedComponent,
    plan: Plan,
    /// The original occurrence that it starts with, and how far it has moved.
    from: NaiveDateTime,
    shift: TimeDelta,
    changes: BTreeMap<NaiveDateTime, &'a ParsedComponent>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(master: &'a ParsedComponent, home: Option<Zone>, notes: &'a mut Vec<String>) -> Self {
        Self { master, home, notes }
    }

    pub(super) fn build(mut self, mut changes: Vec<ParsedComponent>) -> Vec<Imported> {
        let (master, home) = (self.master, self.home);
        for change in &mut changes {
            change.inherit_title(master);
        }
        let one_off = |part: &ParsedComponent| {
            let described = if part.is_cancellation { master } else { part };
            let mut imported = Imported::new(master, Segment::MAIN, described.as_one_off(home));
            if part.is_cancellation {
                imported.cancel(part.revision.sequence);
            }
            imported
        };
        let is_plain = master.rules.is_empty()
            && master.extra.is_empty()
            && master.excluded.is_empty()
            && changes.is_empty();
        let Some(anchor) = master.times.rule_start().filter(|_| !is_plain) else {
            return std::iter::once(one_off(master))
                .chain(changes.iter().map(|change| Imported::orphan(change, self.home)))
                .collect();
        };
        let mut plan = Plan::new(master, anchor, master.rules.first(), true, self.notes);
        let located = locate(&mut plan, master, &changes, self.notes);
        if plan.only_date().is_some() {
            return vec![one_off(located.values().next().copied().unwrap_or(master))];
        }
        let mut entries: Vec<Imported> =
            self.sections(&plan, anchor, located).iter().filter_map(|section| self.entry(section)).collect();
        for (index, rule) in master.rules.iter().enumerate().skip(1) {
            self.notes.push("it has several RRULEs, and becomes a series for each".to_owned());
            let mut further = Plan::new(master, anchor, Some(rule), false, self.notes);
            let shared = further
                .series
                .instances(DateRange::ALL)
                .take(2000)
                .filter(|&at| plan.series.selected(InstanceSelector::DateTime(at)).next().is_some());
            let except = further
                .series
                .except
                .iter()
                .copied()
                .chain(shared.map(|at| further.series.selector_for(at)))
                .collect();
            further.set_dates(except, Vec::new());
            let section = Section {
                part: master,
                plan: further,
                from: anchor.wall(),
                shift: TimeDelta::zero(),
                changes: BTreeMap::new(),
            };
            let segment = Segment::Rule { number: u32::try_from(index + 1).unwrap_or(u32::MAX), from: None };
            entries.extend(self.entry(&section).map(|entry| Imported { segment, ..entry }));
        }
        entries
    }

    fn sections<'p>(
        &mut self,
        plan: &Plan,
        anchor: IcalDateTime,
        mut located: BTreeMap<NaiveDateTime, &'p ParsedComponent>,
    ) -> Vec<Section<'p>>
    where
        Self: 'p,
    {
        let start_of = |part: &ParsedComponent, from| {
            let start = match part.times {
                // A todo that only says when it is due begins as the series has it.
                Times { begins: None, .. } if self.master.times.begins.is_some() => None,
                times => times.rule_start(),
            };
            start.filter(|_| !part.is_cancelled()).map_or(plan.point(from), |start| start.moved_to(plan.zone))
        };
        let is_movable = |from: NaiveDateTime, part: &ParsedComponent| {
            plan.section(from, None, start_of(part, from)).is_some()
        };
        let mut cuts: Vec<(NaiveDateTime, &ParsedComponent)> = located
            .iter()
            .filter(|(_, part)| part.changes_following)
            .map(|(&at, &part)| (at, part))
            .collect();
        for _ in cuts.extract_if(.., |&mut (from, part)| !is_movable(from, part)) {
            self.notes.push("a change to all following occurrences does not fit its rule, and is made to the first of them only".to_owned());
        }
        let first = plan
            .series
            .also
            .first()
            .copied()
            .into_iter()
            .chain([anchor.wall()])
            .min()
            .unwrap_or(anchor.wall());
        let starts = std::iter::once((first, self.master, plan.point(first)))
            .chain(cuts.iter().map(|&(from, part)| (from, part, start_of(part, from))));
        let ends = cuts.iter().map(|&(from, _)| Some(from)).chain([None]);
        let mut sections = Vec::new();
        for ((from, part, to), until) in starts.zip(ends) {
            let later = until.map(|until| located.split_off(&until)).unwrap_or_default();
            let mut changes = std::mem::replace(&mut located, later);
            changes.retain(|_, change| !std::ptr::eq(*change, part));
            let own = if cuts.is_empty() { Some(plan.clone()) } else { plan.section(from, until, to) };
            let (own, shift) =
                own.map_or_else(|| (plan.clone(), TimeDelta::zero()), |own| (own, to.wall() - from));
            if std::ptr::eq(part, self.master) || !part.is_cancelled() {
                sections.push(Section { part, plan: own, from, shift, changes });
            }
        }
        sections
    }

    fn entry(&mut self, section: &Section<'_>) -> Option<Imported> {
        let Section { part, plan, .. } = section;
        let beginning = section.from.checked_add_signed(section.shift).unwrap_or(section.from);
        let times = part.times.of_section(self.master.times, plan.point(beginning));
        let due_plan = times.due_after().map(|length| plan.due_after(length));
        let due_plan = due_plan.as_ref().unwrap_or(plan);
        let mut timing = due_plan.to_record()?;
        times.keep_time_of_beginning(&mut timing);
        if part.kind == EntryKind::Event {
            set_duration(&mut timing, part.times.nominal_length());
        }
        let segment = Segment::Rule { number: 1, from: part.recurrence_id.map(|_| section.from) };
        let mut imported = Imported::new(part, segment, part.fields_after(timing, self.home));
        let Ok(entry) = imported.checked() else { return Some(imported) };
        let mut patches: BTreeMap<NaiveDateTime, Record> = BTreeMap::new();
        // A period gives an extra date a length of its own.
        for &(start, end) in part.extra.iter().filter(|(_, end)| {
            !matches!(end, End::Unsaid) && plan.time.is_some() && part.kind == EntryKind::Event
        }) {
            let length = Times { start: Some(start), end, begins: None }.exact_length();
            if let Some(instance) = plan.find(start, None).filter(|_| length != entry.timing.length()) {
                patches.insert(instance, Record::EMPTY.with(key::DURATION, length));
            }
        }
        for (original, change) in &section.changes {
            let moved = original.checked_add_signed(section.shift).unwrap_or(*original);
            let nearest = || {
                plan.series
                    .instances(DateRange::one(moved.date()).widened(15, 15))
                    .min_by_key(|at| (*at - moved).abs())
            };
            if let Some(instance) =
                plan.series.selected(InstanceSelector::DateTime(moved)).next().or_else(nearest)
            {
                let instance = times.due_time(instance);
                patches.insert(instance, change.as_patch(&imported.fields, &entry, instance, self.home));
            }
        }
        imported.overrides = patches
            .into_iter()
            .filter(|(_, patch)| !patch.is_empty())
            .map(|(instance, patch)| (due_plan.series.selector_for(instance), patch))
            .collect();
        Some(imported)
    }
}

/// Finds the occurrence that each change is to. One that the rule lacks becomes an extra date.
fn locate<'p>(
    plan: &mut Plan,
    master: &ParsedComponent,
    changes: &'p [ParsedComponent],
    notes: &mut Vec<String>,
) -> BTreeMap<NaiveDateTime, &'p ParsedComponent> {
    let (mut located, mut unmatched, mut also) = (BTreeMap::new(), Vec::new(), plan.series.also.clone());
    let mut unexcluded = plan.clone();
    unexcluded.set_dates(Vec::new(), also.clone());
    for (change, id) in changes.iter().filter_map(|change| Some((change, change.recurrence_id?))) {
        match (plan.find(id, master.likely_zone), unexcluded.find(id, master.likely_zone)) {
            (Some(instance), _) => drop(located.insert(instance, change)),
            (None, Some(instance)) => notes.extend((!change.is_cancelled()).then(|| {
                format!(
                    "a change to {} is left out, because an EXDATE removes that occurrence",
                    instance.date()
                )
            })),
            (None, None) => unmatched.push((change, plan.wall_of(id))),
        }
    }
    for (change, wall) in unmatched {
        let that_day: Vec<NaiveDateTime> =
            plan.series.selected(InstanceSelector::Date(wall.date())).take(2).collect();
        let is_stale = change.revision.sequence < master.revision.sequence && !change.rules.is_empty();
        match that_day[..] {
            [only] if !located.contains_key(&only) && !change.is_addition => {
                if wall != only && !change.is_cancelled() {
                    notes.push(format!(
                        "a change to {} names a time that the series does not have, and is taken for that day's occurrence",
                        wall.date()
                    ));
                }
                located.insert(only, change);
            }
            // Exchange names an occurrence by its midnight, so two messages may spell one occurrence differently.
            [only] if wall.time() == NaiveTime::MIN && !change.is_addition => {
                if located.get(&only).is_some_and(|other| other.revision.is_older_than(change.revision)) {
                    located.insert(only, change);
                }
                notes.push(format!("{} is changed twice, and the later change is taken", wall.date()));
            }
            _ if change.is_cancelled() => {}
            _ if is_stale || plan.series.except.iter().any(|pick| pick.matches(wall)) => notes.push(format!(
                "a change to {} is left out, because the series no longer has that occurrence",
                wall.date()
            )),
            _ => {
                also.push(wall);
                located.insert(wall, change);
            }
        }
    }
    plan.set_dates(plan.series.except.clone(), also);
    located
}

impl Plan {
    fn point(&self, wall: NaiveDateTime) -> IcalDateTime {
        self.time.map_or(IcalDateTime::Date(wall.date()), |_| IcalDateTime::DateTime(wall, self.zone))
    }
}
