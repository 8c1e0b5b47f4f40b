use compact_str::CompactString;
use winnow::Parser;
use winnow::token::{any, take_until};

use super::input::{Input, InputExt, Result};
use super::mistake;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Node, Value};

pub(super) fn starts_string(c: char) -> bool {
    c == '"' || c == '\'' || mistake::is_false_quote(c)
}

/// A string, with the input at its opening quote.
pub(super) fn string(input: &mut Input<'_>) -> Result<Node> {
    let (start, mut rest) = (input.offset(), input.rest());
    let mut bad_escapes = Vec::new();
    let text = match read(&mut rest, &mut bad_escapes) {
        Ok(text) => text,
        Err(_) => return misquoted(input),
    };
    let end = start + input.rest().len() - rest.len();
    for (left, escaped) in bad_escapes {
        let at = start + input.rest().len() - left;
        let problem = Diagnostic::error(
            DiagnosticKind::InvalidLiteral,
            Span::new(at, at + 1 + escaped.len_utf8()),
            format!("unknown escape `\\{escaped}`"),
        );
        input.report(problem.help(r#"the escapes are \", \\, \n and \t"#).suggest(format!("\\\\{escaped}")));
    }
    Ok(Node { value: Value::Text(text), span: input.advance(end - start) })
}

/// A string with valid escapes only, for grammars that borrow this one's literals.
pub(crate) fn quoted_text(input: &mut &str) -> Result<CompactString> {
    let mut bad_escapes = Vec::new();
    let text = read(input, &mut bad_escapes)?;
    if bad_escapes.is_empty() { Ok(text) } else { Err(winnow::error::EmptyError) }
}

/// Notes each unknown escape with how many bytes were left at its backslash.
fn read(input: &mut &str, bad_escapes: &mut Vec<(usize, char)>) -> Result<CompactString> {
    '"'.parse_next(input)?;
    let mut plain = take_until(0.., ('"', '\\', '\n'));
    let mut text = CompactString::new(plain.parse_next(input)?);
    loop {
        let left = input.len();
        if any.verify(|&c| c != '\n').parse_next(input)? == '"' {
            return Ok(text);
        }
        match any.verify(|&c| c != '\n').parse_next(input)? {
            'n' => text.push('\n'),
            't' => text.push('\t'),
            escaped @ ('"' | '\\') => text.push(escaped),
            other => bad_escapes.push((left, other)),
        }
        text.push_str(plain.parse_next(input)?);
    }
}

/// A string in the wrong quotes, or one that is not closed.
fn misquoted(input: &mut Input<'_>) -> Result<Node> {
    let (start, rest) = (input.offset(), input.rest());
    let line = rest.lines().next().unwrap_or(rest);
    let open = line.chars().next().unwrap_or('"');
    let inside = &line[open.len_utf8().min(line.len())..];
    let is_single = |c: char| matches!(c, '\'' | '‘' | '’' | '‚');
    // An apostrophe within a word closes nothing.
    let closes = |&(at, c): &(usize, char)| {
        starts_string(c)
            && is_single(c) == is_single(open)
            && !(is_single(c) && inside[at + c.len_utf8()..].starts_with(char::is_alphanumeric))
            && !inside[..at].ends_with('\\')
    };
    // Straight quotes may stand within a pair of curly ones.
    let curly = inside
        .char_indices()
        .find(|&(_, c)| matches!(c, '“' | '”'))
        .filter(|&(_, c)| (open, c) == ('“', '”'));
    let Some((at, close)) = curly.or_else(|| inside.char_indices().find(closes)) else {
        let problem = Diagnostic::error(
            DiagnosticKind::Unclosed,
            Span::new(start, start + line.len()),
            "this string is not closed",
        );
        return input
            .fail(problem.help(r#"end it with `"` on the same line; a line break within it is written \n"#));
    };
    let length = open.len_utf8() + at + close.len_utf8();
    let kind = if open == '\'' { "single" } else { "curly" };
    let problem = Diagnostic::error(
        DiagnosticKind::InvalidCharacter,
        Span::new(start, start + length),
        format!("a string takes straight double quotes, not {kind} ones"),
    );
    let corrected = format!("\"{}\"", &inside[..at]);
    let value = quoted_text.parse(&corrected).map_or_else(|_| Value::text(&inside[..at]), Value::Text);
    input.report(problem.correct(value.to_string()));
    Ok(Node { value, span: input.advance(length) })
}
