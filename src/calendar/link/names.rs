use std::sync::Arc;

use super::{Links, entry_at};
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::model::DeclarationIndex;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};

impl Links {
    pub(super) fn claim_names(&mut self, units: &[Arc<CompiledFile>]) {
        self.claims.reserve(units.iter().map(|unit| unit.named.len()).sum());
        for (file, unit) in units.iter().enumerate() {
            for place in unit.named.iter().map(|&index| DeclarationIndex { file, index }) {
                let details = entry_at(units, place).details();
                let names = || details.name.iter().chain(&details.alias);
                let Some((name, &owner)) = names().find_map(|name| Some((name, self.claims.get(name)?)))
                else {
                    self.claims.extend(names().map(|name| (name.clone(), place)));
                    continue;
                };
                let shown = if name.contains('|') {
                    format!("the identity \"{name}\"")
                } else {
                    format!("the name `@{name}`")
                };
                let problem = Diagnostic::error(
                    DiagnosticKind::DuplicateName,
                    mention(units, place, name),
                    format!("{shown} is already taken"),
                )
                .help("a name or alias belongs to one entry in the whole calendar: rename one of the two")
                .also_at(
                    Some(&units[owner.file].source),
                    mention(units, owner, name),
                    "first used here",
                );
                self.problems.push(problem.within(&unit.source));
                self.rejected.insert(place);
            }
        }
    }
}

/// Where the entry spells the name.
fn mention(units: &[Arc<CompiledFile>], place: DeclarationIndex, name: &str) -> Span {
    let span = entry_at(units, place).span;
    let found = span.text(units[place.file].source.text()).find(&format!("@{name}"));
    found.map_or(span, |at| Span::new(span.start() + at, span.start() + at + 1 + name.len()))
}
