//! Resolving the name in each override to its entry. Enter at [`OverrideTable::new`].

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry_overrides::EntryOverrides;
use super::names::NameTable;
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::{DeclarationIndex, Override, in_parallel};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, closest};

/// Each "did you mean" compares with every name, so only this many unknown names get one.
const MAX_SUGGESTIONS: usize = 100;
/// Up to this many entries with overrides, a second thread costs more than it saves.
const MAX_SERIAL_ENTRIES: usize = 200;

/// The overrides of the whole calendar, by the entry that they change.
#[derive(Debug, Default)]
pub(in crate::calendar) struct OverrideTable {
    by_entry: FxHashMap<DeclarationIndex, Arc<EntryOverrides>>,
    overridden_one_offs: BTreeSet<DeclarationIndex>,
}

impl OverrideTable {
    pub(super) fn new(
        files: &[Arc<CompiledFile>],
        names: &NameTable,
        previous: Option<PreviousOverrides<'_>>,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let overrides_by_entry = resolve_names(files, names, problems);
        let mut table = Self::default();
        table.by_entry.reserve(overrides_by_entry.len());
        let mut to_apply = Vec::new();
        for (entry, overrides) in overrides_by_entry {
            if entry.entry_in(files).series.is_none() {
                table.overridden_one_offs.insert(entry);
            }
            if let Some(reusable) = previous.and_then(|previous| previous.reusable(files, entry, &overrides))
            {
                table.by_entry.insert(entry, Arc::clone(reusable));
            } else {
                to_apply.push((entry, overrides));
            }
        }
        let applied = in_parallel(&to_apply, to_apply.len() > MAX_SERIAL_ENTRIES, |(entry, overrides)| {
            (*entry, Arc::new(EntryOverrides::apply(files, *entry, overrides)))
        });
        table.by_entry.extend(applied);
        problems.extend(table.all().flat_map(|overrides| &overrides.problems).cloned());
        table
    }

    pub(in crate::calendar) fn of(&self, entry: DeclarationIndex) -> Option<&EntryOverrides> {
        self.by_entry.get(&entry).map(Arc::as_ref)
    }

    pub(in crate::calendar) fn all(&self) -> impl Iterator<Item = &EntryOverrides> {
        self.by_entry.values().map(Arc::as_ref)
    }

    pub(in crate::calendar) fn is_overridden_one_off(&self, entry: DeclarationIndex) -> bool {
        self.overridden_one_offs.contains(&entry)
    }

    /// The indices, within the file, of its one-offs that have overrides.
    pub(in crate::calendar) fn overridden_one_offs_in(&self, file: usize) -> impl Iterator<Item = usize> {
        let start_of = |file| DeclarationIndex { file, index: 0 };
        self.overridden_one_offs.range(start_of(file)..start_of(file + 1)).map(|entry| entry.index)
    }
}

/// The overrides of the calendar's previous version, and the files that their indices refer to.
#[derive(Clone, Copy)]
pub(in crate::calendar) struct PreviousOverrides<'a> {
    pub(in crate::calendar) files: &'a [Arc<CompiledFile>],
    pub(in crate::calendar) table: &'a OverrideTable,
}

impl<'a> PreviousOverrides<'a> {
    /// The earlier result for the entry, if it has the same overrides and none of their files has changed.
    fn reusable(
        self,
        files: &[Arc<CompiledFile>],
        entry: DeclarationIndex,
        overrides: &[DeclarationIndex],
    ) -> Option<&'a Arc<EntryOverrides>> {
        let earlier = self.table.by_entry.get(&entry)?;
        let is_in_unchanged_file = |index: &DeclarationIndex| {
            self.files.get(index.file).is_some_and(|old| Arc::ptr_eq(old, &files[index.file]))
        };
        let is_unchanged = earlier.overrides == overrides
            && is_in_unchanged_file(&entry)
            && overrides.iter().all(is_in_unchanged_file);
        is_unchanged.then_some(earlier)
    }
}

/// For each entry, the overrides that name it, in order. An override must use the entry's name, not its alias.
fn resolve_names(
    files: &[Arc<CompiledFile>],
    names: &NameTable,
    problems: &mut Vec<Problem>,
) -> FxHashMap<DeclarationIndex, Vec<DeclarationIndex>> {
    let mut overrides_by_entry: FxHashMap<_, Vec<_>> = FxHashMap::default();
    let mut unresolved = Vec::new();
    for (file, compiled) in files.iter().enumerate() {
        for (index, declaration) in compiled.overrides.iter().enumerate() {
            let override_index = DeclarationIndex { file, index };
            match names.owner_of(&declaration.name) {
                Some(entry) if entry.entry_in(files).name() == Some(&declaration.name) => {
                    overrides_by_entry.entry(entry).or_default().push(override_index);
                }
                _ => unresolved.push(override_index),
            }
        }
    }
    report_unknown_names(files, names, &unresolved, &overrides_by_entry, problems);
    overrides_by_entry
}

/// Reports the overrides that name no entry, unless another error may explain why the entry is missing.
fn report_unknown_names(
    files: &[Arc<CompiledFile>],
    names: &NameTable,
    unresolved: &[DeclarationIndex],
    resolved: &FxHashMap<DeclarationIndex, Vec<DeclarationIndex>>,
    problems: &mut Vec<Problem>,
) {
    if files.iter().any(|file| file.source.is_unread()) {
        return;
    }
    let unloaded_names = files.iter().flat_map(|file| &file.unloaded_names).map(|name| name.as_str());
    let rejected_names = names.rejected().filter_map(|entry| entry.entry_in(files).name());
    let names_of_failed_entries: FxHashSet<&str> = unloaded_names.chain(rejected_names).collect();
    let mut reported = 0;
    for &index in unresolved {
        let declaration = index.override_in(files);
        let name = declaration.name.as_str();
        if names_of_failed_entries.contains(name) {
            continue;
        }
        let meant = match names.owner_of(name) {
            // The override uses an alias, so it means the entry's present name.
            Some(entry) => entry.entry_in(files).name(),
            None if reported < MAX_SUGGESTIONS => closest(name, names.names_and_aliases()),
            None => None,
        };
        let message = format!("no entry is named `@{name}`");
        let mut problem = Diagnostic::error(DiagnosticKind::UnknownName, declaration.name_span, message)
            .did_you_mean(meant.map(|name| format!("@{name}")));
        if let (Some(entry), Some(present_name)) = (names.owner_of(name), meant) {
            let mut others = resolved.get(&entry).into_iter().flatten();
            problem = if others.any(|other| could_hide(declaration, other.override_in(files))) {
                problem.help("another override sets the same field on that day, and the later would win")
            } else {
                problem.replace_with(&format!("@{present_name}"))
            };
        }
        problems.push(problem.within(index.source_in(files)));
        reported += 1;
    }
}

fn could_hide(one: &Override, other: &Override) -> bool {
    one.selector.date() == other.selector.date()
        && one.patch.fields.iter().any(|field| other.patch.mentions(&field.key))
}
