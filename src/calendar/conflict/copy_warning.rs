//! What there is to say about a conflict copy. Enter at [`problems_of_copy`].

use rustc_hash::FxHashSet;

use crate::calendar::Calendar;
use crate::calendar::compiled_file::CompiledFile;
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Problem, Span, counted};

/// The warning that names the copy, and those of its errors that the original does not have too.
/// `differences` has the place of each entry that the calendar lacks or has otherwise.
pub(super) fn problems_of_copy(
    calendar: &Calendar,
    copy: &CompiledFile,
    original: &FileName,
    differences: &[Span],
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
    let first_difference = differences.iter().copied().min().unwrap_or(Span::NONE);
    let warning = |kind, message: String| Diagnostic::warning(kind, first_difference, message);
    let has_differences = !differences.is_empty() || !problems.is_empty();
    let kind = if has_differences { DiagnosticKind::DifferingCopy } else { DiagnosticKind::SpareCopy };
    let mut diagnostic = if original_text.is_none() {
        warning(kind, format!("{subject} has lost its original"))
            .help(format!("rename it to `{original}` to keep what it holds, or else delete it"))
    } else if !differences.is_empty() {
        warning(kind, format!("{subject} differs in {}", counted(differences.len(), "item")))
            .help(format!("move what you want to keep into `{original}`, then delete the copy"))
    } else if source.is_unread() || source.text().lines().any(is_new) {
        warning(kind, format!("{subject} has lines that differ"))
            .help("it adds no entry to the views; compare the two files, then delete the copy")
    } else {
        warning(kind, format!("{subject} holds nothing more")).help("delete the copy")
    };
    if has_differences {
        diagnostic = diagnostic.help("until then, what differs is marked `copy`, and sync uploads nothing");
    }
    problems.push(diagnostic.within(source));
    problems
}

fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}
