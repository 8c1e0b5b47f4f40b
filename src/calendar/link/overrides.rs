use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::NaiveDateTime;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{EntryOverrides, Links, Previous, entry_at};
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::model::DeclarationIndex;
use crate::calendar::overrides::check_occurrence;
use crate::calendar::{
    Entry, InstanceSelector, ModifiedInstance, Override, entry_ref, in_parallel, merge_override,
    occurrence_base,
};
use crate::diagnostic::{Diagnostic, DiagnosticKind, closest};
use crate::syntax::{Record, Value};
use crate::time::{DateRange, LAST_DAY};

/// A plain date may stand for this many occurrences of one day.
const MOST_PER_OVERRIDE: usize = 48;
/// Each suggestion reads every name, so a flood of unknown ones gets only so many.
const MOST_SUGGESTIONS: usize = 100;

impl Links {
    pub(super) fn apply_overrides(&mut self, units: &[Arc<CompiledFile>], previous: Previous<'_>) {
        let unchanged = |entry: DeclarationIndex, overrides: &[DeclarationIndex]| {
            let (old_units, old_links) = previous?;
            let is_same_file = |place: &DeclarationIndex| {
                old_units.get(place.file).is_some_and(|old| Arc::ptr_eq(old, &units[place.file]))
            };
            old_links.changes.get(&entry).filter(|old| {
                old.overrides == overrides && overrides.iter().chain([&entry]).all(is_same_file)
            })
        };
        let groups = self.group_by_entry(units);
        self.changes.reserve(groups.len());
        let mut stale = Vec::new();
        for (entry, overrides) in groups {
            self.moved_one_offs.extend(entry_at(units, entry).series.is_none().then_some(entry));
            match unchanged(entry, &overrides) {
                Some(changes) => drop(self.changes.insert(entry, Arc::clone(changes))),
                None => stale.push((entry, overrides)),
            }
        }
        self.changes.extend(in_parallel(&stale, stale.len() > 200, |(entry, overrides)| {
            (*entry, Arc::new(resolve(units, *entry, overrides)))
        }));
        self.problems.extend(self.changes.values().flat_map(|changes| &changes.problems).cloned());
    }

    fn group_by_entry(
        &mut self,
        units: &[Arc<CompiledFile>],
    ) -> FxHashMap<DeclarationIndex, Vec<DeclarationIndex>> {
        let mut excused: FxHashSet<&str> =
            units.iter().flat_map(|unit| &unit.lost_names).map(|name| name.as_str()).collect();
        excused.extend(self.rejected.iter().filter_map(|&place| entry_at(units, place).name()));
        let has_unread_file = units.iter().any(|unit| unit.source.is_unread());
        let (mut groups, mut unknown): (FxHashMap<DeclarationIndex, Vec<DeclarationIndex>>, usize) =
            Default::default();
        for (file, unit) in units.iter().enumerate() {
            for (index, Override { name, name_span, .. }) in unit.overrides.iter().enumerate() {
                let owner = self.claims.get(name).map(|&place| (place, entry_at(units, place).name()));
                let meant = match owner {
                    Some((place, Some(own))) if own == name => {
                        groups.entry(place).or_default().push(DeclarationIndex { file, index });
                        continue;
                    }
                    _ if has_unread_file || excused.contains(name.as_str()) => continue,
                    Some((_, current)) => current,
                    None if unknown < MOST_SUGGESTIONS => {
                        closest(name, self.claims.keys().map(|name| name.as_str()))
                    }
                    None => None,
                };
                unknown += 1;
                let problem = Diagnostic::error(
                    DiagnosticKind::UnknownName,
                    *name_span,
                    format!("no entry is named `@{name}`"),
                );
                self.problems
                    .push(problem.did_you_mean(meant.map(|name| format!("@{name}"))).within(&unit.source));
            }
        }
        groups
    }
}

fn resolve(
    units: &[Arc<CompiledFile>],
    place: DeclarationIndex,
    overrides: &[DeclarationIndex],
) -> EntryOverrides {
    let entry = entry_at(units, place);
    let fields = entry_ref::effective_fields(&units[place.file], entry);
    let mut changed: BTreeMap<NaiveDateTime, ModifiedInstance> = BTreeMap::new();
    let mut all_problems = Vec::new();
    let declared = |place: DeclarationIndex| &units[place.file].overrides[place.index];
    // Kept only for occurrences with several overrides, which are rare.
    let mut merged: FxHashMap<NaiveDateTime, Record> = FxHashMap::default();
    for &at in overrides {
        let Override { pick, patch, span, .. } = declared(at);
        let mut problems = Vec::new();
        for instance in instances(entry, declared(at), &mut problems) {
            let earlier = changed.get(&instance).and_then(|exception| exception.overrides.first().copied());
            let mut record = merged.get(&instance).cloned().unwrap_or_else(|| {
                let mut base = occurrence_base(&fields, entry, instance);
                earlier
                    .into_iter()
                    .for_each(|first| merge_override(entry.kind, &mut base, declared(first).patch.clone()));
                base
            });
            if earlier.is_some() {
                record.forget_spans();
            }
            merge_override(entry.kind, &mut record, patch.clone());
            let kept = earlier.map(|_| record.clone());
            let Some(occurrence) = check_occurrence(entry, record, *span, &mut problems) else { break };
            merged.extend(kept.map(|record| (instance, record)));
            let mut overrides =
                changed.remove(&instance).map(|earlier| earlier.overrides).unwrap_or_default();
            overrides.push(at);
            changed.insert(instance, ModifiedInstance { instance, entry: occurrence, overrides });
            if matches!(pick, InstanceSelector::DateTime(_)) {
                break;
            }
        }
        problems.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        all_problems.extend(problems.into_iter().map(|problem| problem.within(&units[at.file].source)));
    }
    EntryOverrides {
        overrides: overrides.to_vec(),
        reaches: changed.values().map(|exception| exception.entry.timing.covered_days()).collect(),
        exceptions: changed.into_values().collect(),
        problems: all_problems,
        ..EntryOverrides::default()
    }
}

/// The occurrences that the override names. Warns if there are none.
fn instances(entry: &Entry, declared: &Override, problems: &mut Vec<Diagnostic>) -> Vec<NaiveDateTime> {
    let Override { name, pick, selector_span, .. } = declared;
    let found: Vec<NaiveDateTime> = match &entry.series {
        Some(series) => series.selected(*pick).take(MOST_PER_OVERRIDE + 1).collect(),
        None => entry.timing.start().filter(|&start| pick.matches(start)).into_iter().collect(),
    };
    let problem = match found.len() {
        1..=MOST_PER_OVERRIDE => return found,
        0 => {
            let next = match &entry.series {
                Some(series) => series.instances(DateRange::new(pick.date(), LAST_DAY)).next().map(|next| series.selector_for(next)),
                None => entry.timing.date.map(InstanceSelector::Date),
            };
            let message = format!("`@{name}` has no occurrence on {}, so this override has no effect", Value::from(*pick));
            Diagnostic::warning(DiagnosticKind::UnmatchedOverride, *selector_span, message).did_you_mean(next.map(|next| Value::from(next).to_string()))
        }
        _ => Diagnostic::warning(DiagnosticKind::LimitExceeded, *selector_span, format!("`@{name}` occurs more than {MOST_PER_OVERRIDE} times that day, so this override has no effect"))
            .help(format!("pick one with its time, such as `{}`", Value::from(found[0]))),
    };
    problems.push(problem);
    Vec::new()
}
