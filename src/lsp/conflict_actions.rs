//! Keeping mine, theirs or both of a git conflict. Enter at [`on_line`].

use lsp_types::{CodeAction, CodeActionKind};

use super::document::Document;
use crate::calendar::{GitConflict, Settlement};
use crate::diagnostic::printable;
use crate::edit::settle;
use crate::syntax::Side;

pub(super) fn on_line(document: &Document<'_>, line: u32) -> Vec<CodeAction> {
    let offset = document.positions.line(line).end();
    let mut conflicts = document.calendar().git_conflicts().iter();
    let Some(conflict) = conflicts.find(|conflict| {
        let ends_file = offset == conflict.span.end() && !conflict.text().ends_with('\n');
        conflict.source.name == document.source.name && (conflict.span.range().contains(&offset) || ends_file)
    }) else {
        return Vec::new();
    };
    let settlements = [Settlement::Only(Side::Mine), Settlement::Only(Side::Theirs), Settlement::Both];
    settlements.into_iter().filter_map(|settlement| action(document, conflict, settlement)).collect()
}

fn action(document: &Document<'_>, conflict: &GitConflict, settlement: Settlement) -> Option<CodeAction> {
    let kept = match settlement {
        Settlement::Only(side) => conflict.side_in_words(side),
        // The two sides may not go together, as when they have one name.
        Settlement::Both => {
            settle(document.calendar(), conflict, settlement).ok().map(|_| "both".to_owned())?
        }
    };
    let edit = document.positions.replacement(conflict.span, conflict.settled_text(settlement)?);
    let mut problems = document.folder.problems.iter();
    let is_certain = settlement == Settlement::Both
        && problems.any(|problem| conflict.is_reported_by(problem) && problem.diagnostic.fix.is_some());
    Some(CodeAction {
        title: format!("Keep {}", printable(&kept)),
        kind: Some(CodeActionKind::QuickFix),
        is_preferred: Some(is_certain),
        edit: Some(document.edit(edit)),
        ..Default::default()
    })
}
