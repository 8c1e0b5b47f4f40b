//! The syntax tree of a filter.

use crate::calendar::SearchWords;
use crate::syntax::Value;

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Or(Vec<Expression>),
    And(Vec<Expression>),
    Not(Box<Expression>),
    /// A path alone. It holds if the field has a value other than `false`.
    IsSet {
        path: Vec<String>,
    },
    /// `#work`. The tag is [folded](crate::calendar::fold).
    HasTag(String),
    /// Plain words, as in a search. Only the views take them.
    Mentions(Box<SearchWords>),
    Compare {
        path: Vec<String>,
        operator: Operator,
        operand: Value,
    },
}

impl Expression {
    /// Makes each path that stands alone and names no field into a word to look for.
    pub(super) fn read_as_words(&mut self, is_unknown: &impl Fn(&[String]) -> bool) {
        match self {
            Self::Or(operands) | Self::And(operands) => {
                operands.iter_mut().for_each(|operand| operand.read_as_words(is_unknown))
            }
            Self::Not(operand) => operand.read_as_words(is_unknown),
            Self::IsSet { path } if is_unknown(path) => {
                *self = Self::Mentions(Box::new(SearchWords::of(&path.join("."))))
            }
            _ => {}
        }
    }

    pub(super) fn paths(&self) -> Vec<&[String]> {
        match self {
            Self::Or(operands) | Self::And(operands) => operands.iter().flat_map(Self::paths).collect(),
            Self::Not(operand) => operand.paths(),
            Self::IsSet { path } | Self::Compare { path, .. } => vec![path],
            Self::HasTag(_) | Self::Mentions(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `~`, which finds text, ignoring case and accents.
    Contains,
}
