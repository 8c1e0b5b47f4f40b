//! The expressions of `--where` and the TUI's filter.

mod compare;
mod grammar;

use super::Occurrence;
use super::row::Lookup;
use crate::diagnostic::Diagnostic;
use crate::syntax::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Contains,
}

#[derive(Clone, Debug)]
enum Expression {
    Any(Vec<Expression>),
    All(Vec<Expression>),
    Not(Box<Expression>),
    IsSet(Vec<String>),
    Compare(Vec<String>, Operator, Value),
}

#[derive(Clone, Debug)]
pub(crate) struct Filter(Expression);

impl Filter {
    pub(crate) fn parse(text: &str) -> Result<Self, Diagnostic> {
        grammar::parse(text).map(Self)
    }

    pub(crate) fn accepts(&self, occurrence: &Occurrence<'_>) -> bool {
        self.0.holds(&Lookup::new(occurrence))
    }
}

impl Expression {
    fn holds(&self, lookup: &Lookup<'_>) -> bool {
        match self {
            Self::Any(options) => options.iter().any(|option| option.holds(lookup)),
            Self::All(parts) => parts.iter().all(|part| part.holds(lookup)),
            Self::Not(inner) => !inner.holds(lookup),
            Self::IsSet(path) => lookup.get(path).is_some_and(|value| value != Value::Bool(false)),
            Self::Compare(path, operator, wanted) => {
                compare::holds(&lookup.get(path).unwrap_or(Value::Undefined), *operator, wanted)
            }
        }
    }
}
