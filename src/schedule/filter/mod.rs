//! The expressions of `--where` and of the TUI's filter, such as `tag == work && duration > 1h`.
//!
//! Enter at [`Filter`]. `grammar.rs` parses an expression, and `compare.rs` evaluates one comparison.

mod compare;
mod expression;
mod grammar;

use self::expression::Expression;
use super::Occurrence;
use super::lookup::Lookup;
use super::unknown_path::{is_unknown_path, warnings_for_paths};
use crate::calendar::{Attendance, Calendar, SearchWords, fold};
use crate::diagnostic::Diagnostic;
use crate::syntax::Value;

#[derive(Clone, Debug)]
pub(crate) struct Filter(Expression);

impl Filter {
    pub(crate) fn parse(text: &str) -> Result<Self, Diagnostic> {
        grammar::parse(text).map(Self)
    }

    /// Also takes words and tags without any operator, all of which an occurrence must have. One word that
    /// names a field still asks whether that is set.
    pub(crate) fn parse_loosely(text: &str, calendars: &[&Calendar]) -> Result<Self, Diagnostic> {
        let has_operator = text.contains(['=', '<', '>', '~']) || text.contains("&&") || text.contains("||");
        match Self::parse(text) {
            Ok(Self(mut expression)) => {
                expression.read_as_words(&|path| is_unknown_path(path, calendars));
                return Ok(Self(expression));
            }
            Err(problem) if has_operator => return Err(problem),
            Err(_) => {}
        }
        let is_tag =
            |word: &&str| word.strip_prefix('#').is_some_and(|tag| tag.contains(char::is_alphabetic));
        let (tags, words): (Vec<&str>, Vec<&str>) = text.split_whitespace().partition(is_tag);
        let tests = tags.iter().map(|tag| Expression::HasTag(fold(tag.trim_start_matches('#'))));
        let mentions = Expression::Mentions(Box::new(SearchWords::of(&words.join(" "))));
        Ok(Self(Expression::And(tests.chain([mentions]).collect())))
    }

    /// A warning for each field in the filter that no entry has.
    pub(crate) fn warnings(&self, calendars: &[&Calendar]) -> Vec<Diagnostic> {
        warnings_for_paths(self.0.paths(), calendars)
    }

    pub(crate) fn accepts(&self, occurrence: &Occurrence<'_>) -> bool {
        evaluate(&self.0, &Lookup::new(occurrence))
    }
}

fn evaluate(expression: &Expression, lookup: &Lookup<'_>) -> bool {
    match expression {
        Expression::Or(operands) => operands.iter().any(|operand| evaluate(operand, lookup)),
        Expression::And(operands) => operands.iter().all(|operand| evaluate(operand, lookup)),
        Expression::Not(operand) => !evaluate(operand, lookup),
        Expression::HasTag(wanted) => {
            lookup.occurrence.entry.details().tags.iter().any(|tag| fold(tag) == *wanted)
        }
        Expression::Mentions(words) => words.are_in(lookup.occurrence.entry),
        Expression::IsSet { path } => lookup.get(path).is_some_and(|value| value != Value::Bool(false)),
        Expression::Compare { path, operator, operand } => {
            let answer = answer_meant(path, operand, lookup);
            let operand = answer.as_ref().unwrap_or(operand);
            compare::holds(&lookup.get(path).unwrap_or(Value::Undefined), *operator, operand)
        }
    }
}

/// Lets `answer` be compared with the words of a listing's marks and of `partstat`, unless it is the user's own field.
fn answer_meant(path: &[String], operand: &Value, lookup: &Lookup<'_>) -> Option<Value> {
    if path != ["answer"] || lookup.occurrence.entry.details().unchecked_fields.has("answer") {
        return None;
    }
    let answer = match operand.as_str()? {
        "accepted" => Attendance::Accepted,
        "tentative" => Attendance::Tentative,
        "declined" => Attendance::Declined,
        "unanswered" | "needs-action" => Attendance::Waiting,
        _ => return None,
    };
    Some(Value::ident(answer.in_a_word()))
}
