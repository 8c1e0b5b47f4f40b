//! Errors and warnings as data, the texts that they point into, and their rendering for a terminal.
//!
//! Enter at [`Diagnostic`]. It holds a [`Span`] but no text; paired with its [`Source`] it is a [`Problem`],
//! which can be rendered.

mod digest;
mod file_name;
mod help;
mod kind;
mod line_index;
mod printable;
mod problem;
mod render;
mod span;
mod suggest;

pub(crate) use digest::Digest;
pub(crate) use file_name::FileName;
pub(crate) use help::Help;
pub(crate) use kind::DiagnosticKind;
pub(crate) use printable::{counted, excerpt, printable};
pub(crate) use problem::{Diagnostic, Fix, FurtherEdit, Problem, Source};
pub(crate) use span::Span;
pub(crate) use suggest::{closest, one_typo_from};
