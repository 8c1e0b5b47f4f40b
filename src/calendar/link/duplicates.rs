use std::sync::Arc;

use chrono::NaiveDate;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Links, entry_at};
use crate::calendar::Identity;
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::model::DeclarationIndex;
use crate::diagnostic::{Diagnostic, DiagnosticKind};

impl Links {
    /// Gives the later of entries with one signature a number, skipping identities that an alias holds.
    pub(super) fn number_twins(&mut self, units: &[Arc<CompiledFile>]) {
        let signatures = || {
            let each = units.iter().enumerate();
            each.flat_map(|(file, unit)| {
                unit.signatures.iter().map(move |&(hash, index)| (hash, DeclarationIndex { file, index }))
            })
        };
        let mut seen = FxHashSet::default();
        seen.reserve(units.iter().map(|unit| unit.signatures.len()).sum());
        let shared: FxHashSet<u64> =
            signatures().map(|(hash, _)| hash).filter(|&hash| !seen.insert(hash)).collect();
        let aliased_dates: FxHashSet<Option<NaiveDate>> =
            self.claims.keys().filter_map(|claim| Some(claim.split('|').nth(1)?.parse().ok())).collect();
        if shared.is_empty() && aliased_dates.is_empty() {
            return;
        }
        let mut given: FxHashSet<Identity> = FxHashSet::default();
        let mut families: FxHashMap<Identity, (DeclarationIndex, usize)> = FxHashMap::default();
        for (hash, place) in signatures() {
            let entry = entry_at(units, place);
            if !shared.contains(&hash) && !aliased_dates.contains(&entry.timing.date) {
                continue;
            }
            let (first, number) = families.entry(Identity::of(entry, 1)).or_insert((place, 0));
            loop {
                *number += 1;
                let identity = Identity::of(entry, *number);
                if !self.claims.contains_key(identity.as_str()) && given.insert(identity) {
                    break;
                }
            }
            if *number > 1 {
                self.twins.insert(place, *number);
            }
            if *first != place {
                let problem = Diagnostic::warning(
                    DiagnosticKind::DuplicateEntry,
                    entry.span,
                    format!("another {} has the same date, time and title", entry.kind.as_str()),
                )
                .help("remove one, or give one a `@name`: for now their UIDs depend on their order")
                .also_at(
                    Some(&units[first.file].source),
                    entry_at(units, *first).span,
                    "the first is here",
                );
                self.problems.push(problem.within(&units[place.file].source));
            }
        }
    }
}
