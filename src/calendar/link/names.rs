//! The symbol table: which entry each name and alias belongs to. Enter at [`NameTable::new`].

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::name_clash::NameClashes;
use crate::calendar::DeclarationIndex;
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::signature::SEPARATOR;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Span};

/// Names and aliases share one namespace, and each belongs to the first entry that has it.
#[derive(Debug, Default)]
pub(in crate::calendar) struct NameTable {
    owners: FxHashMap<CompactString, DeclarationIndex>,
    /// The entries whose name or alias was already taken. They are not part of the calendar.
    rejected: FxHashSet<DeclarationIndex>,
}

impl NameTable {
    pub(super) fn new(files: &[Arc<CompiledFile>], problems: &mut Vec<Problem>) -> Self {
        let mut table = Self::default();
        table.owners.reserve(files.iter().map(|file| file.named.len()).sum());
        let mut clashes = None;
        for (file, compiled) in files.iter().enumerate() {
            for &index in &compiled.named {
                let entry = DeclarationIndex { file, index };
                let Err((name, owner)) = table.add(files, entry) else { continue };
                let clashes = clashes.get_or_insert_with(|| NameClashes::new(files));
                let problem = clashes.with_remedy(name_taken(files, name, entry, owner), name, entry);
                problems.push(problem.within(entry.source_in(files)));
            }
        }
        table
    }

    /// The error is the name or alias that is taken, with its owner.
    fn add<'a>(
        &mut self,
        files: &'a [Arc<CompiledFile>],
        entry: DeclarationIndex,
    ) -> Result<(), (&'a str, DeclarationIndex)> {
        let details = entry.entry_in(files).details();
        let name_and_alias = details.name.iter().chain(&details.alias);
        for name in name_and_alias.clone() {
            if let Some(owner) = self.owner_of(name) {
                self.rejected.insert(entry);
                return Err((name, owner));
            }
        }
        self.owners.extend(name_and_alias.map(|name| (name.clone(), entry)));
        Ok(())
    }

    pub(in crate::calendar) fn owner_of(&self, name_or_alias: &str) -> Option<DeclarationIndex> {
        self.owners.get(name_or_alias).copied()
    }

    pub(in crate::calendar) fn names_and_aliases(&self) -> impl Iterator<Item = &str> {
        self.owners.keys().map(CompactString::as_str)
    }

    pub(in crate::calendar) fn is_rejected(&self, entry: DeclarationIndex) -> bool {
        // Every entry of every listing is tested, and the set is nearly always empty.
        !self.rejected.is_empty() && self.rejected.contains(&entry)
    }

    pub(super) fn rejected(&self) -> impl Iterator<Item = DeclarationIndex> {
        self.rejected.iter().copied()
    }
}

/// Whether a name or alias is shown as `@name`, rather than as the text of a signature.
pub(in crate::calendar) fn is_name(name_or_alias: &str) -> bool {
    !name_or_alias.contains(SEPARATOR)
}

fn name_taken(
    files: &[Arc<CompiledFile>],
    name: &str,
    rejected: DeclarationIndex,
    owner: DeclarationIndex,
) -> Diagnostic {
    let message = if is_name(name) {
        format!("the name `@{name}` is already taken")
    } else {
        format!("the identity \"{name}\" is already taken")
    };
    Diagnostic::error(DiagnosticKind::DuplicateName, span_of_name(files, rejected, name), message)
        .help("a name or alias belongs to one entry in the whole calendar: rename one of the two")
        .also_at(Some(owner.source_in(files)), span_of_name(files, owner, name), "first used here")
}

/// The span of `@name` in the entry's declaration, or else of the whole declaration.
fn span_of_name(files: &[Arc<CompiledFile>], entry: DeclarationIndex, name: &str) -> Span {
    let declaration = entry.entry_in(files).span;
    let literal = format!("@{name}");
    match declaration.text(entry.source_in(files).text()).find(&literal) {
        Some(offset) => {
            let start = declaration.start() + offset;
            Span::new(start, start + literal.len())
        }
        None => declaration,
    }
}
