//! The parser for filters. Enter at [`parse`].
//!
//! ```text
//! disjunction = conjunction ("||" conjunction)*
//! conjunction = term ("&&" term)*
//! term        = "!" term | "(" disjunction ")" | "#" tag | path (operator operand)?
//! ```

use winnow::Parser;
use winnow::ascii::multispace0;
use winnow::combinator::{alt, opt, preceded, separated};
use winnow::error::EmptyError;
use winnow::token::take_till;

use super::expression::{Expression, Operator};
use crate::calendar::fold;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};
use crate::syntax::{NESTING_LIMIT, Value, identifier, key, parse_literal, parse_record, quoted_text};

/// The characters of which operators and brackets are made.
const SIGNS: &str = "()&|=<>~!";

pub(super) fn parse(text: &str) -> Result<Expression, Diagnostic> {
    let mut parser = FilterParser { text, rest: text };
    let expression = parser.disjunction(0)?;
    match parser.rest.trim_start() {
        "" => Ok(expression),
        rest if rest.starts_with(')') => Err(parser.error_here("this `)` closes nothing")),
        rest if rest.starts_with('=') => Err(parser.error_here("expected a comparison").suggest("==")),
        _ => Err(parser
            .error_here("expected `&&`, `||` or a comparison")
            .help("text with spaces goes in double quotes")),
    }
}

struct FilterParser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> FilterParser<'a> {
    /// Runs a token's parser after any spaces. The input is consumed only if it succeeds.
    fn token<T>(&mut self, parser: impl Parser<&'a str, T, EmptyError>) -> Option<T> {
        opt(preceded(multispace0, parser)).parse_next(&mut self.rest).ok().flatten()
    }

    /// The offset of the next token.
    fn offset(&self) -> usize {
        self.text.len() - self.rest.trim_start().len()
    }

    /// An error that points at the next word.
    fn error_here(&self, message: &str) -> Diagnostic {
        let word = self.rest.split_whitespace().next().unwrap_or_default();
        Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            Span::new(self.offset(), self.offset() + word.len()),
            message,
        )
    }

    fn disjunction(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        let mut operands = vec![self.conjunction(depth)?];
        while self.token("||").is_some() {
            operands.push(self.conjunction(depth)?);
        }
        Ok(Expression::Or(operands))
    }

    fn conjunction(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        let mut operands = vec![self.term(depth)?];
        while self.token("&&").is_some() {
            operands.push(self.term(depth)?);
        }
        Ok(Expression::And(operands))
    }

    fn term(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        if depth > NESTING_LIMIT {
            return Err(
                self.error_here(&format!("this is nested deeper than the nesting limit of {NESTING_LIMIT}"))
            );
        }
        let open = Span::new(self.offset(), self.offset() + 1);
        if self.token('!').is_some() {
            return Ok(Expression::Not(Box::new(self.term(depth + 1)?)));
        }
        if self.token('(').is_some() {
            let inner = self.disjunction(depth + 1)?;
            return match self.token(')') {
                Some(_) => Ok(inner),
                None if self.rest.trim().is_empty() => {
                    Err(Diagnostic::error(DiagnosticKind::Unclosed, open, "this `(` is not closed"))
                }
                None => Err(self.error_here("expected `)`, `&&` or `||`")),
            };
        }
        if let Some(tag) = self.token(preceded('#', bare_word)) {
            return Ok(Expression::HasTag(fold(tag)));
        }
        let path = self.token(separated(1.., identifier.map(str::to_owned), '.'));
        let path: Vec<String> =
            path.ok_or_else(|| self.error_here("expected a field, as in `tag == work`"))?;
        match self.token(operator) {
            Some(operator) => {
                let operand = self.operand(&path, operator)?;
                Ok(Expression::Compare { path, operator, operand })
            }
            None => Ok(Expression::IsSet { path }),
        }
    }

    fn operand(&mut self, path: &[String], operator: Operator) -> Result<Value, Diagnostic> {
        if self.rest.trim_start().starts_with('"') {
            return match self.token(quoted_text) {
                Some(text) => Ok(Value::Text(text)),
                None => Err(self.error_here("this string is not closed, or has an unknown escape")),
            };
        }
        let start = self.offset();
        let Some(word) = self.token(bare_word) else {
            return Err(self.error_here("expected a value, such as `work`, `1h` or `\"Room 3\"`"));
        };
        let span = Span::new(start, start + word.len());
        let operand = match parse_literal(word) {
            Some(literal) => literal,
            None if operator == Operator::Contains || word.starts_with(char::is_alphabetic) => {
                Value::text(word)
            }
            None => return Err(unreadable_operand(word, span)),
        };
        if operator != Operator::Contains
            && let [field] = path
            && let Some(expected) = type_mismatch(field, &operand)
        {
            let message = format!("`{field}` is compared with {expected}");
            return Err(Diagnostic::error(DiagnosticKind::WrongType, span, message));
        }
        Ok(operand)
    }
}

/// Explains a word such as `9am` by parsing it as a field's value, to get the language's own diagnostic.
fn unreadable_operand(word: &str, span: Span) -> Diagnostic {
    match parse_record(&format!("x: {word}")) {
        Err(problem) => Diagnostic { span, fix: None, ..problem },
        Ok(_) => Diagnostic::error(
            DiagnosticKind::InvalidLiteral,
            span,
            format!("cannot read `{}`", excerpt(word)),
        ),
    }
}

/// What the field should be compared with, if this operand could never match it.
fn type_mismatch(field: &str, operand: &Value) -> Option<&'static str> {
    match (field, operand) {
        (key::DURATION, Value::Duration(_) | Value::Undefined) => None,
        (key::DURATION, _) => Some("a duration such as `1h`"),
        (key::DATE | key::START | key::END | key::DUE, Value::Int(_) | Value::Ident(_)) => {
            Some("a date or time such as `2026-03-02` or `09:00`")
        }
        _ => None,
    }
}

fn bare_word<'a>(input: &mut &'a str) -> Result<&'a str, EmptyError> {
    take_till(1.., |c: char| c.is_whitespace() || SIGNS.contains(c)).parse_next(input)
}

fn operator(input: &mut &str) -> Result<Operator, EmptyError> {
    alt((
        "==".value(Operator::Equal),
        "!=".value(Operator::NotEqual),
        "<=".value(Operator::LessOrEqual),
        ">=".value(Operator::GreaterOrEqual),
        '<'.value(Operator::Less),
        '>'.value(Operator::Greater),
        '~'.value(Operator::Contains),
    ))
    .parse_next(input)
}
