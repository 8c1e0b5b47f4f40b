//! Checks a record against the types of the known fields, and builds the entry.

mod alarms;
mod entry;
mod recurs;
mod temporal;
mod timing;
mod value;

pub(super) use entry::{check_field, read_entry};
pub(crate) use recurs::{DEFAULT_FROM, read_series_pattern};
pub(crate) use value::likely_meant;

use super::{Entry, EntryKind};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::Record;

/// Collects the problems of one declaration.
pub(super) struct Reader<'a> {
    problems: &'a mut Vec<Diagnostic>,
    /// Where problems with inherited values are shown.
    declaration: Span,
    errors: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(problems: &'a mut Vec<Diagnostic>, declaration: Span) -> Self {
        Self { problems, declaration, errors: 0 }
    }

    pub(super) fn report(&mut self, mut problem: Diagnostic) {
        if problem.span == Span::NONE {
            (problem.span, problem.fix) = (self.declaration, None);
        }
        self.errors += usize::from(problem.is_error());
        self.problems.push(problem);
    }

    pub(super) fn reject<T>(&mut self, problem: Diagnostic) -> Option<T> {
        self.report(problem);
        None
    }
}

/// The entry that a record with all its defaults in it stands for.
pub(crate) fn read_alone(kind: EntryKind, mut record: Record) -> Result<Entry, Diagnostic> {
    let mut problems = Vec::new();
    super::split_start(&mut record, &mut problems);
    let entry = read_entry(kind, record, None, &mut Reader::new(&mut problems, Span::NONE));
    let error = problems.into_iter().find(Diagnostic::is_error);
    entry.filter(|_| error.is_none()).ok_or_else(|| {
        error.unwrap_or_else(|| {
            Diagnostic::error(DiagnosticKind::InvalidValue, Span::NONE, "the entry is not valid")
        })
    })
}
