//! The corrections that diagnostics carry, as code actions. Enter at [`on_lines`].

use lsp_types::{CodeAction, CodeActionKind, Range, WorkspaceEdit};

use super::diagnostics::Converter;
use super::document::Document;
use super::phrase_action::has_misspelled_keyword;
use crate::diagnostic::{DiagnosticKind, FurtherEdit, Help, Problem, Span, excerpt, printable};
use crate::syntax::Keyword;

/// Trying a suggestion compiles the file, and editors ask whenever the cursor moves.
const MAX_TRIED_SUGGESTIONS: usize = 4;
const MAX_PROBLEMS: usize = 100;

/// The fixes for all problems that touch these lines, so that the cursor need not be on the very word.
pub(super) fn on_lines(document: &Document<'_>, range: Range) -> Vec<CodeAction> {
    let lines = document.positions.line(range.start.line).to(document.positions.line(range.end.line));
    let touches_lines = |problem: &&Problem| {
        let span = problem.diagnostic.span;
        problem.source.name == document.source.name
            && span.start() <= lines.end()
            && lines.start() <= span.end()
    };
    let mut converter = Converter::new(document.folder);
    let mut actions = Vec::new();
    let mut tries_left = MAX_TRIED_SUGGESTIONS;
    for problem in document.folder.problems.iter().filter(touches_lines).take(MAX_PROBLEMS) {
        // `conflict_actions` has better words for its fix.
        if problem.diagnostic.kind == DiagnosticKind::MergeConflict {
            continue;
        }
        let mut offer = |span: Span, text: &str, further: &[FurtherEdit], is_certain: bool| {
            actions.push(CodeAction {
                title: title(span.text(document.text()), text, &problem.diagnostic.message),
                kind: Some(CodeActionKind::QuickFix),
                diagnostics: Some(vec![converter.diagnostic(problem)]),
                is_preferred: Some(is_certain),
                edit: Some(workspace_edit(document, span, text, further)),
                ..Default::default()
            });
        };
        if let Some(fix) = &problem.diagnostic.fix {
            offer(fix.span, &fix.text, &fix.further, true);
            continue;
        }
        for text in suggestions(problem).take(tries_left) {
            tries_left -= 1;
            if can_replace_mistake(document, problem, text) {
                offer(problem.diagnostic.span, text, &[], false);
            }
        }
    }
    actions
}

/// The replacement in the document, together with those that a fix makes elsewhere.
fn workspace_edit(document: &Document<'_>, span: Span, text: &str, further: &[FurtherEdit]) -> WorkspaceEdit {
    let mut edits_by_file = Vec::new();
    for source in document.calendar().sources() {
        let own = (source.name == document.source.name).then_some((span, text));
        let others = further.iter().filter(|edit| edit.file == source.name);
        let replacements: Vec<_> =
            own.into_iter().chain(others.map(|edit| (edit.span, &*edit.text))).collect();
        if !replacements.is_empty() {
            let positions = document.folder.positions(source);
            let edits = replacements.into_iter().map(|(span, text)| positions.replacement(span, text));
            edits_by_file.push((&**source, edits.collect()));
        }
    }
    document.folder.workspace_edit(edits_by_file)
}

fn suggestions(problem: &Problem) -> impl Iterator<Item = &str> {
    let texts = problem.diagnostic.help.iter().flat_map(|help| match help {
        Help::Write(text) | Help::DidYouMean(text) => std::slice::from_ref(text),
        Help::WriteEither(texts) => texts,
        Help::Advice(_) | Help::Caveat(_) => &[],
    });
    texts.map(String::as_str)
}

/// Some suggestions are only examples, or belong elsewhere, so each is tried.
fn can_replace_mistake(document: &Document<'_>, problem: &Problem, text: &str) -> bool {
    let span = problem.diagnostic.span;
    if span == Span::NONE || text.contains('…') {
        return false;
    }
    let spans_in_file = |problems: &[Problem]| -> Vec<Span> {
        let in_file = problems.iter().filter(|other| other.source.name == document.source.name);
        in_file.map(|other| other.diagnostic.span).collect()
    };
    let remaining = spans_in_file(&document.calendar_after(span, text).problems());
    let is_still_wrong = remaining.contains(&Span::new(span.start(), span.start() + text.len()));
    // A parser that gets past the keyword may well find the next mistake.
    let corrects_keyword = Keyword::named(text).is_some()
        && document.text()[span.start()..].lines().next().is_some_and(has_misspelled_keyword);
    !is_still_wrong && (corrects_keyword || remaining.len() < spans_in_file(&document.folder.problems).len())
}

fn title(old_text: &str, new_text: &str, message: &str) -> String {
    let title = match (old_text.trim(), new_text.trim()) {
        (_, "") | ("", _) => format!("Correct this: {message}"),
        (old, new) => format!("Change `{}` to `{}`", excerpt(old), excerpt(new)),
    };
    printable(&title).into_owned()
}
