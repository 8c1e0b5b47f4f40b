//! Quoted strings. Enter at [`string`].
//!
//! A string is in double quotes, on one line. Its escapes are `\"`, `\\`, `\n` and `\t`.

use compact_str::CompactString;
use winnow::Parser;
use winnow::error::EmptyError;
use winnow::token::{none_of, take_until};

use super::input::{Input, InputExt};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::lexical::{ParseResult, is_quote};
use crate::syntax::{Node, Value};

/// A backslash and a character that do not form an escape.
struct UnknownEscape {
    /// The offset of the backslash from the opening quote.
    offset: usize,
    character: char,
}

/// Parses a string. The input must be at its opening quote, which may be of the wrong kind.
pub(super) fn string(input: &mut Input<'_>) -> ParseResult<Node> {
    let mut rest = input.rest();
    let mut unknown_escapes = Vec::new();
    let Ok(text) = double_quoted(&mut rest, &mut unknown_escapes) else { return misquoted_string(input) };
    for UnknownEscape { offset, character } in unknown_escapes {
        let backslash = input.offset() + offset;
        let span = Span::new(backslash, backslash + 1 + character.len_utf8());
        input.report(
            Diagnostic::error(
                DiagnosticKind::InvalidLiteral,
                span,
                format!("unknown escape `\\{character}`"),
            )
            .help(r#"the escapes are \", \\, \n and \t"#)
            .suggest(format!("\\\\{character}")),
        );
    }
    let length = input.rest().len() - rest.len();
    Ok(Node { value: Value::Text(text), span: input.advance(length) })
}

/// Parses a string that has no mistakes, for other grammars that share this language's strings.
pub(crate) fn quoted_text(input: &mut &str) -> ParseResult<CompactString> {
    let mut unknown_escapes = Vec::new();
    let text = double_quoted(input, &mut unknown_escapes)?;
    if unknown_escapes.is_empty() { Ok(text) } else { Err(EmptyError) }
}

/// Parses a string in double quotes. Unknown escapes are collected, and left out of the text.
fn double_quoted(input: &mut &str, unknown_escapes: &mut Vec<UnknownEscape>) -> ParseResult<CompactString> {
    let initial_length = input.len();
    '"'.parse_next(input)?;
    let mut ordinary_characters = take_until(0.., ('"', '\\', '\n'));
    let mut text = CompactString::new(ordinary_characters.parse_next(input)?);
    loop {
        let offset = initial_length - input.len();
        let quote_or_backslash = none_of('\n').parse_next(input)?;
        if quote_or_backslash == '"' {
            return Ok(text);
        }
        match none_of('\n').parse_next(input)? {
            'n' => text.push('\n'),
            't' => text.push('\t'),
            character @ ('"' | '\\') => text.push(character),
            character => unknown_escapes.push(UnknownEscape { offset, character }),
        }
        text.push_str(ordinary_characters.parse_next(input)?);
    }
}

/// Reports a string in the wrong quotes and parses it as if corrected, or fails on one that is not closed.
fn misquoted_string(input: &mut Input<'_>) -> ParseResult<Node> {
    let start = input.offset();
    let line = input.rest().lines().next().unwrap_or_default();
    let mut characters = line.chars();
    let open = characters.next().unwrap_or('"');
    let after_open = characters.as_str();
    let Some((content_length, close)) = find_closing_quote(open, after_open) else {
        let span = Span::new(start, start + line.len());
        return input.fail(
            Diagnostic::error(DiagnosticKind::Unclosed, span, "this string is not closed")
                .help(r#"end it with `"` on the same line; a line break within it is written \n"#),
        );
    };
    let content = &after_open[..content_length];
    let value = match quoted_text.parse(&format!("\"{content}\"")) {
        Ok(unescaped) => Value::Text(unescaped),
        Err(_) => Value::text(content),
    };
    let length = open.len_utf8() + content_length + close.len_utf8();
    let style = if open == '\'' { "single" } else { "curly" };
    let message = format!("a string takes straight double quotes, not {style} ones");
    let problem =
        Diagnostic::error(DiagnosticKind::InvalidCharacter, Span::new(start, start + length), message);
    input.report(problem.suggest_and_fix(value.to_string()));
    Ok(Node { value, span: input.advance(length) })
}

/// The offset and character of the quote in `text` that most likely closes `open`.
fn find_closing_quote(open: char, text: &str) -> Option<(usize, char)> {
    // A proper pair of curly quotes may have straight ones inside it.
    if open == '“'
        && let Some((offset, '”')) = text.char_indices().find(|&(_, c)| matches!(c, '“' | '”'))
    {
        return Some((offset, '”'));
    }
    let is_single = |c: char| matches!(c, '\'' | '‘' | '’' | '‚');
    text.char_indices().find(|&(offset, c)| {
        let is_apostrophe = is_single(c) && text[offset + c.len_utf8()..].starts_with(char::is_alphanumeric);
        let is_escaped = text[..offset].ends_with('\\');
        is_quote(c) && is_single(c) == is_single(open) && !is_apostrophe && !is_escaped
    })
}
