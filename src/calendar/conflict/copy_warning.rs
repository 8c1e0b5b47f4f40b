//! What there is to say about a conflict copy. Enter at [`problems_of_copy`].

use rustc_hash::FxHashSet;

use super::copy_difference::Difference;
use crate::calendar::Calendar;
use crate::calendar::compiled_file::CompiledFile;
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Problem, Span, counted};

const MAX_LISTED_OMISSIONS: usize = 5;

/// The warning that names the copy, and those of its errors that the original does not have too.
/// `differences` has one for each entry that the calendar lacks or has otherwise.
pub(super) fn problems_of_copy(
    calendar: &Calendar,
    copy: &CompiledFile,
    original: &FileName,
    differences: &[Difference],
) -> Vec<Problem> {
    let source = &copy.source;
    let original_text = calendar.source(original).map(|original| original.text());
    let known_lines: FxHashSet<&str> = original_text.unwrap_or_default().lines().map(trimmed).collect();
    let is_new = |line: &str| !trimmed(line).is_empty() && !known_lines.contains(trimmed(line));
    let is_in_new_line =
        |span: Span| span != Span::NONE && is_new(source.line_around(span.start()).text(source.text()));
    let own_errors =
        copy.problems.iter().filter(|problem| problem.is_error() && is_in_new_line(problem.span));
    let mut problems: Vec<Problem> = own_errors.map(|error| error.clone().within(source)).collect();

    let subject = format!("a conflict copy of `{original}`, `{}`,", source.name);
    let first_difference = differences.iter().map(|each| each.place).min().unwrap_or(Span::NONE);
    let warning = |kind, message: String| Diagnostic::warning(kind, first_difference, message);
    let has_differences = !differences.is_empty() || !problems.is_empty();
    let kind = if has_differences { DiagnosticKind::DifferingCopy } else { DiagnosticKind::SpareCopy };
    let mut diagnostic = if original_text.is_none() {
        warning(kind, format!("{subject} has lost its original"))
            .help(format!("rename it to `{original}` to keep what it holds, or else delete it"))
    } else if !differences.is_empty() {
        let warning = warning(kind, format!("{subject} differs in {}", counted(differences.len(), "item")));
        (listed_omissions(differences).into_iter().fold(warning, Diagnostic::help))
            .help(format!("move what you want to keep into `{original}`, then delete the copy"))
    } else if source.is_unread() || source.text().lines().any(is_new) {
        warning(kind, format!("{subject} has lines that differ"))
            .help("it adds no entry to the views; compare the two files, then delete the copy")
    } else {
        warning(kind, format!("{subject} holds nothing more")).help("delete the copy")
    };
    if has_differences {
        diagnostic = diagnostic.help(
            "until then, sync uploads nothing, and any occurrence that only the copy has is marked `copy`",
        );
    }
    problems.push(diagnostic.within(source));
    problems
}

fn listed_omissions(differences: &[Difference]) -> Vec<String> {
    let mut all = differences.iter().flat_map(|difference| &difference.omissions);
    let mut listed: Vec<String> = all.by_ref().take(MAX_LISTED_OMISSIONS).cloned().collect();
    let unlisted = all.count();
    if unlisted > 0 {
        listed.push(format!("and the like in {}", counted(unlisted, "more line")));
    }
    listed
}

fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}
