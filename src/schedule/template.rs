use super::Occurrence;
use super::row::Lookup;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, printable};
use crate::syntax::{Value, is_identifier, key};

/// A `--format` string: text with `${path}` in it.
#[derive(Clone, Debug)]
pub(crate) struct Template(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Path(Vec<String>),
}

impl Template {
    pub(crate) fn parse(text: &str) -> Result<Self, Diagnostic> {
        let (mut pieces, mut rest) = (Vec::new(), text);
        while let Some((before, after)) = rest.split_once("${") {
            let start = text.len() - after.len() - "${".len();
            let Some((inside, after)) = after.split_once('}') else {
                return Err(Diagnostic::error(
                    DiagnosticKind::Unclosed,
                    Span::new(start, text.len()),
                    "this `${` is not closed",
                )
                .help("add `}` after the field"));
            };
            let path: Vec<String> = inside.trim().split('.').map(str::to_owned).collect();
            if !path.iter().all(|part| is_identifier(part)) {
                let span = Span::new(start, text.len() - after.len());
                return Err(Diagnostic::error(
                    DiagnosticKind::UnexpectedText,
                    span,
                    "expected a field such as `${title}` or `${x-client.name}`",
                ));
            }
            pieces.extend([Piece::Text(unescaped(before)), Piece::Path(path)]);
            rest = after;
        }
        pieces.push(Piece::Text(unescaped(rest)));
        Ok(Self(pieces))
    }

    pub(crate) fn has_fields(&self) -> bool {
        self.0.len() > 1
    }

    pub(crate) fn starts_with_field(&self) -> bool {
        matches!(&self.0[..], [Piece::Text(text), _, ..] if text.is_empty())
    }

    /// A missing field is empty. Whatever a field holds, it adds no line and no escape sequence.
    pub(crate) fn fill(&self, occurrence: &Occurrence<'_>) -> String {
        let lookup = Lookup::new(occurrence);
        let mut line = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(text) => line.push_str(text),
                Piece::Path(path) => line.push_str(&printable(&spelled(&lookup, path).unwrap_or_default())),
            }
        }
        line
    }
}

/// `start`, `end` and `name` are spelled as in the JSON.
fn spelled(lookup: &Lookup<'_>, path: &[String]) -> Option<String> {
    match path {
        [name] if name == key::START => lookup.occurrence.start_and_end().0,
        [name] if name == key::END => lookup.occurrence.start_and_end().1,
        _ => lookup.get(path).map(|value| match value {
            Value::Name(name) => name.to_string(),
            other => other.plain(),
        }),
    }
}

fn unescaped(text: &str) -> String {
    text.replace("\\t", "\t").replace("\\n", "\n")
}
