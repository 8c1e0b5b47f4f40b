//! Spans, problems as data, and their rendering.

mod digest;
mod help;
mod kind;
mod printable;
mod problem;
mod render;
mod source;
mod span;
mod suggest;

pub(crate) use digest::Digest;
pub(crate) use help::Help;
pub(crate) use kind::DiagnosticKind;
pub(crate) use printable::{counted, excerpt, printable};
pub(crate) use problem::{Diagnostic, Problem};
pub(crate) use source::{FileName, Source};
pub(crate) use span::Span;
pub(crate) use suggest::{closest, one_typo_from};
