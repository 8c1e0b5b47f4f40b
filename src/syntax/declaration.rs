use super::{Field, Record};
use crate::diagnostic::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Event,
    Todo,
    Override,
    Defaults,
    Calendar,
}

impl Keyword {
    pub(crate) const ALL: [Self; 5] =
        [Self::Event, Self::Todo, Self::Override, Self::Defaults, Self::Calendar];

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Event => "event",
            Self::Todo => "todo",
            Self::Override => "override",
            Self::Defaults => "defaults",
            Self::Calendar => "calendar",
        }
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|keyword| keyword.as_str() == word)
    }
}

/// One declaration as it is spelled: positional values as the fields they stand for, then the block's.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) keyword: Keyword,
    pub(crate) span: Span,
    pub(crate) fields: Vec<Field>,
    /// How many of the fields are positional. An override's are `name` and `instance`.
    pub(crate) positional: usize,
    /// The braces and what is between them.
    pub(crate) block: Option<Span>,
}

impl Declaration {
    pub(crate) fn head(&self) -> &[Field] {
        &self.fields[..self.positional]
    }

    pub(crate) fn body(&self) -> &[Field] {
        &self.fields[self.positional..]
    }

    /// What the declaration says, with dot paths joined. For an override, only what it changes.
    pub(crate) fn into_record(mut self, problems: &mut Vec<Diagnostic>) -> Record {
        if self.keyword == Keyword::Override {
            self.fields.drain(..self.positional);
        }
        let mut record = Record { fields: self.fields };
        // Positional fields cannot repeat.
        if self.block.is_some() {
            record.normalize(problems);
        }
        record
    }
}
