//! Numbering unnamed entries that share a signature, so that each has an identity of its own.
//! Enter at [`number_duplicates`].

use std::sync::Arc;

use chrono::NaiveDate;
use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::NameTable;
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::{DeclarationIndex, Identity, Signature};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem};

/// The entries with one signature that have been numbered so far.
struct DuplicateGroup {
    first: DeclarationIndex,
    last_number: usize,
}

/// Numbers the entries of each signature in order, from 1, and returns the numbers other than 1.
///
/// A number is skipped if its identity is taken, by an alias or by an entry whose title ends in that number.
/// Beside `alias: "todo|||A|2"`, two of `todo "A"` get the numbers 1 and 3.
pub(super) fn number_duplicates(
    files: &[Arc<CompiledFile>],
    names: &NameTable,
    problems: &mut Vec<Problem>,
) -> FxHashMap<DeclarationIndex, usize> {
    let mut numbers = FxHashMap::default();
    let mut taken: FxHashSet<Identity> = FxHashSet::default();
    let mut groups: FxHashMap<Signature<'_>, DuplicateGroup> = FxHashMap::default();
    for index in entries_that_may_collide(files, names) {
        let entry = index.entry_in(files);
        let group =
            groups.entry(Signature::of(entry)).or_insert(DuplicateGroup { first: index, last_number: 0 });
        loop {
            group.last_number += 1;
            let identity = Identity::of(entry, group.last_number);
            let is_alias = names.owner_of(&format_compact!("{identity}")).is_some();
            if !is_alias && taken.insert(identity) {
                break;
            }
        }
        if group.last_number > 1 {
            numbers.insert(index, group.last_number);
        }
        if group.first != index {
            problems.push(duplicate_entry(files, index, group.first));
        }
    }
    numbers
}

/// The unnamed entries, in order, whose identity might equal that of another entry. Usually there are few,
/// and this finds them without building any identity.
fn entries_that_may_collide(files: &[Arc<CompiledFile>], names: &NameTable) -> Vec<DeclarationIndex> {
    let repeated_hashes = repeated_collision_hashes(files);
    let dates_in_aliases: FxHashSet<Option<NaiveDate>> =
        names.names_and_aliases().filter_map(Signature::parse).map(|signature| signature.date).collect();
    let mut candidates = Vec::new();
    if repeated_hashes.is_empty() && dates_in_aliases.is_empty() {
        return candidates;
    }
    for (file, compiled) in files.iter().enumerate() {
        for unnamed in &compiled.unnamed {
            let date = compiled.entries[unnamed.index].timing.date;
            if repeated_hashes.contains(&unnamed.collision_hash) || dates_in_aliases.contains(&date) {
                candidates.push(DeclarationIndex { file, index: unnamed.index });
            }
        }
    }
    candidates
}

fn repeated_collision_hashes(files: &[Arc<CompiledFile>]) -> FxHashSet<u64> {
    let mut seen = FxHashSet::default();
    seen.reserve(files.iter().map(|file| file.unnamed.len()).sum());
    let mut repeated = FxHashSet::default();
    for unnamed in files.iter().flat_map(|file| &file.unnamed) {
        if !seen.insert(unnamed.collision_hash) {
            repeated.insert(unnamed.collision_hash);
        }
    }
    repeated
}

fn duplicate_entry(
    files: &[Arc<CompiledFile>],
    duplicate: DeclarationIndex,
    first: DeclarationIndex,
) -> Problem {
    let entry = duplicate.entry_in(files);
    let message = format!("another {} has the same date, time and title", entry.kind.as_str());
    Diagnostic::warning(DiagnosticKind::DuplicateEntry, entry.span, message)
        .help("remove one, or give one a `@name`: for now their UIDs depend on their order")
        .also_at(Some(first.source_in(files)), first.entry_in(files).span, "the first is here")
        .within(duplicate.source_in(files))
}
