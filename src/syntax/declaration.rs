//! One parsed declaration, with its head kept apart from its block.

use super::{Field, Keyword, Record};
use crate::diagnostic::{Diagnostic, Span};

/// A declaration as it is written. Dot paths are not yet joined, so a key may occur more than once.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) keyword: Keyword,
    pub(crate) span: Span,
    /// The fields that the head stands for, followed by those of the block.
    pub(crate) fields: Vec<Field>,
    /// How many of the fields come from the head. Those of an override are `name` and `instance`.
    pub(crate) positional: usize,
    /// The braces and what is between them.
    pub(crate) block: Option<Span>,
}

impl Declaration {
    /// The fields that are written as positional values.
    pub(crate) fn head(&self) -> &[Field] {
        &self.fields[..self.positional]
    }

    /// The fields that are written in the block.
    pub(crate) fn body(&self) -> &[Field] {
        &self.fields[self.positional..]
    }

    /// The declaration's fields, with dot paths joined. An override's record holds only the fields that it changes.
    pub(crate) fn into_record(mut self, problems: &mut Vec<Diagnostic>) -> Record {
        if self.keyword == Keyword::Override {
            self.fields.drain(..self.positional);
        }
        let mut record = Record { fields: self.fields };
        // A head alone has no dot paths and no repeated keys.
        if self.block.is_some() {
            record.normalize(problems);
        }
        record
    }
}
