use winnow::Parser;
use winnow::ascii::multispace0;
use winnow::combinator::{alt, opt, preceded, separated};
use winnow::error::EmptyError;
use winnow::token::take_till;

use super::{Expression, Operator};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};
use crate::syntax::{NESTING_LIMIT, Value, identifier, key, parse_literal, parse_record, quoted_text};

pub(super) fn parse(text: &str) -> Result<Expression, Diagnostic> {
    let mut grammar = Grammar { text, rest: text };
    let expression = grammar.any(0)?;
    match grammar.rest.trim_start() {
        "" => Ok(expression),
        rest if rest.starts_with(')') => Err(grammar.problem("this `)` closes nothing")),
        rest if rest.starts_with('=') => Err(grammar.problem("expected a comparison").suggest("==")),
        _ => Err(grammar
            .problem("expected `&&`, `||` or a comparison")
            .help("text with spaces goes in double quotes")),
    }
}

struct Grammar<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Grammar<'a> {
    /// Runs a token's parser after any spaces, and moves on only if it succeeds.
    fn token<T>(&mut self, parser: impl Parser<&'a str, T, EmptyError>) -> Option<T> {
        opt(preceded(multispace0, parser)).parse_next(&mut self.rest).ok().flatten()
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.trim_start().len()
    }

    fn problem(&self, message: &str) -> Diagnostic {
        let word = self.rest.split_whitespace().next().unwrap_or_default();
        Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            Span::new(self.offset(), self.offset() + word.len()),
            message,
        )
    }

    fn any(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        let mut options = vec![self.all(depth)?];
        while self.token("||").is_some() {
            options.push(self.all(depth)?);
        }
        Ok(Expression::Any(options))
    }

    fn all(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        let mut parts = vec![self.term(depth)?];
        while self.token("&&").is_some() {
            parts.push(self.term(depth)?);
        }
        Ok(Expression::All(parts))
    }

    fn term(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        if depth > NESTING_LIMIT {
            return Err(
                self.problem(&format!("this is nested deeper than the nesting limit of {NESTING_LIMIT}"))
            );
        }
        let open = Span::new(self.offset(), self.offset() + 1);
        if self.token('!').is_some() {
            return Ok(Expression::Not(Box::new(self.term(depth + 1)?)));
        }
        if self.token('(').is_some() {
            let inner = self.any(depth + 1)?;
            return match self.token(')') {
                Some(_) => Ok(inner),
                None if self.rest.trim().is_empty() => {
                    Err(Diagnostic::error(DiagnosticKind::Unclosed, open, "this `(` is not closed"))
                }
                None => Err(self.problem("expected `)`, `&&` or `||`")),
            };
        }
        let path = self.token(separated(1.., identifier.map(str::to_owned), '.'));
        let path: Vec<String> = path.ok_or_else(|| self.problem("expected a field, as in `tag == work`"))?;
        match self.token(operator) {
            Some(operator) => {
                self.value(&path, operator).map(|value| Expression::Compare(path, operator, value))
            }
            None => Ok(Expression::IsSet(path)),
        }
    }

    fn value(&mut self, path: &[String], operator: Operator) -> Result<Value, Diagnostic> {
        if self.rest.trim_start().starts_with('"') {
            return self
                .token(quoted_text)
                .map(Value::Text)
                .ok_or_else(|| self.problem("this string is not closed, or has an unknown escape"));
        }
        let start = self.offset();
        let word = self.token(take_till(1.., |c: char| c.is_whitespace() || "()&|=<>~!".contains(c)));
        let word =
            word.ok_or_else(|| self.problem("expected a value, such as `work`, `1h` or `\"Room 3\"`"))?;
        let span = Span::new(start, start + word.len());
        let value = match parse_literal(word) {
            Some(value) => value,
            None if operator == Operator::Contains || word.starts_with(char::is_alphabetic) => {
                Value::text(word)
            }
            // The language's own parser knows what was meant.
            None => {
                let problem = parse_record(&format!("x: {word}")).err();
                let problem = problem.unwrap_or_else(|| {
                    Diagnostic::error(
                        DiagnosticKind::InvalidLiteral,
                        span,
                        format!("cannot read `{}`", excerpt(word)),
                    )
                });
                return Err(Diagnostic { span, fix: None, ..problem });
            }
        };
        let wanted = match (path, &value) {
            (_, Value::Undefined) => None,
            _ if operator == Operator::Contains => None,
            ([name], value) if name == key::DURATION && !matches!(value, Value::Duration(_)) => {
                Some("a duration such as `1h`")
            }
            ([name], Value::Int(_) | Value::Ident(_))
                if matches!(name.as_str(), key::DATE | key::START | key::END | key::DUE) =>
            {
                Some("a date or time such as `2026-03-02` or `09:00`")
            }
            _ => None,
        };
        wanted.map_or(Ok(value), |wanted| {
            Err(Diagnostic::error(
                DiagnosticKind::WrongType,
                span,
                format!("`{}` is compared with {wanted}", path.join(".")),
            ))
        })
    }
}

fn operator(input: &mut &str) -> Result<Operator, EmptyError> {
    alt((
        "==".value(Operator::Equal),
        "!=".value(Operator::NotEqual),
        "<=".value(Operator::AtMost),
        ">=".value(Operator::AtLeast),
        '<'.value(Operator::Less),
        '>'.value(Operator::Greater),
        '~'.value(Operator::Contains),
    ))
    .parse_next(input)
}
