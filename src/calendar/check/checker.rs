//! The state that all checks of one declaration share. The other files here add the checks, as methods.

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::Node;
use crate::syntax::key::FieldSpec;

/// Collects the problems of one declaration.
///
/// A method that checks a value returns it in its Rust type, or reports what is wrong and returns `None`.
/// Its `key` parameter is what messages call the field.
pub(in crate::calendar) struct Checker<'a> {
    problems: &'a mut Vec<Diagnostic>,
    declaration_span: Span,
    error_count: usize,
    /// Whether the entry has an `origin`, so that its oddities are the sender's and no slip of the user's.
    pub(super) is_imported: bool,
}

impl<'a> Checker<'a> {
    pub(in crate::calendar) fn new(problems: &'a mut Vec<Diagnostic>, declaration_span: Span) -> Self {
        Self { problems, declaration_span, error_count: 0, is_imported: false }
    }

    pub(super) fn declaration_span(&self) -> Span {
        self.declaration_span
    }

    /// How many errors this checker has reported. Warnings do not count.
    pub(super) fn error_count(&self) -> usize {
        self.error_count
    }

    /// A problem without a span, as one with an inherited value is, is shown at the whole declaration.
    pub(in crate::calendar) fn report(&mut self, mut problem: Diagnostic) {
        if problem.span == Span::NONE {
            problem.span = self.declaration_span;
            problem.fix = None;
        }
        if problem.is_error() {
            self.error_count += 1;
        }
        self.problems.push(problem);
    }

    /// Warns of something valid that was probably not meant, if the user has written it in this declaration.
    pub(super) fn suspect(&mut self, warning: Diagnostic) {
        if warning.span != Span::NONE && !self.is_imported {
            self.report(warning);
        }
    }

    /// Reports the problem and returns `None`.
    pub(in crate::calendar) fn reject<T>(&mut self, problem: Diagnostic) -> Option<T> {
        self.report(problem);
        None
    }
}

/// A checked value, and where it is written.
#[derive(Clone, Copy)]
pub(super) struct Spanned<T> {
    pub(super) value: T,
    pub(super) span: Span,
}

/// Pairs the result of a check with its span.
pub(super) fn spanned<T>(value: Option<T>, span: Span) -> Option<Spanned<T>> {
    Some(Spanned { value: value?, span })
}

pub(super) fn wrong_type(key: &str, node: &Node, expected: &str) -> Diagnostic {
    Diagnostic::error(
        DiagnosticKind::WrongType,
        node.span,
        format!("`{key}` takes {expected}, not {}", node.value.describe()),
    )
}

/// Marks the arm for a row of the schema that no check handles. A test tries every row, so none gets here.
pub(in crate::calendar) fn no_check_for(spec: &FieldSpec) {
    debug_assert!(false, "`{}` has no check for the type {:?}", spec.name, spec.value_type);
}
