//! Cuts a phrase into tokens. Enter at [`tokenize`].

use winnow::Parser;

use super::token::{Token, TokenCategory, TokenKind};
use super::token_grammar::token;
use super::words::{token_end, word};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};

/// A phrase is one typed line. The limit keeps a long pasted text from being searched for dates.
const MAX_PHRASE_BYTES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PhraseShape {
    WithTitle,
    /// There is no title, so even a `9-5` at the very start is a range of times.
    TemporalOnly,
}

pub(super) fn tokenize(text: &str, shape: PhraseShape) -> Result<Vec<Token>, Diagnostic> {
    if text.len() > MAX_PHRASE_BYTES {
        let message =
            format!("a phrase is limited to {MAX_PHRASE_BYTES} bytes; put longer text in `description`");
        return Err(Diagnostic::error(DiagnosticKind::LimitExceeded, Span::at(0), message));
    }
    // Only ASCII letters change, so an offset into this is also one into the text.
    let lowercase = text.to_ascii_lowercase();
    let mut rest = lowercase.trim_start();
    let mut tokens = Vec::new();
    // A phrase without a title is read as if it followed a date.
    let mut previous = (shape == PhraseShape::TemporalOnly).then_some(TokenCategory::Date);
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let kind = if tokens.is_empty() && take_todo(&mut rest) {
            TokenKind::Todo
        } else {
            take_token(&mut rest, previous)
        };
        if matches!(kind, TokenKind::Word) && text[start..].starts_with(['"', '“']) {
            let span = Span::new(start, text.len());
            return Err(Diagnostic::error(DiagnosticKind::Unclosed, span, "this quote is not closed"));
        }
        previous = kind.category();
        tokens.push(Token { span: Span::new(start, text.len() - rest.len()), kind });
        // Punctuation right after a date or the like does not belong to the title.
        if previous.is_some() {
            rest = rest.strip_prefix([',', '.', ';', ':', '?']).unwrap_or(rest);
        }
        rest = rest.trim_start();
    }
    Ok(tokens)
}

/// Consumes the word `todo`, if it is next.
fn take_todo(input: &mut &str) -> bool {
    let Ok((rest, _)) = (word("todo"), token_end).parse_peek(*input) else { return false };
    *input = rest;
    true
}

/// Consumes a quotation, or what the grammar recognizes, or else one word.
fn take_token(input: &mut &str, previous: Option<TokenCategory>) -> TokenKind {
    if let Some(length) = quotation_length(input) {
        *input = &input[length..];
        return TokenKind::Quoted;
    }
    let mut rest = *input;
    if let Ok(kind) = token(&mut rest, previous) {
        *input = rest;
        return kind;
    }
    *input = input.trim_start_matches(|c: char| !c.is_whitespace());
    TokenKind::Word
}

/// The length in bytes of the quotation that starts the text, quotes included.
fn quotation_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices();
    let (_, opening) = chars.next()?;
    let closing_quotes: &[char] = match opening {
        '"' => &['"'],
        '“' | '„' => &['”', '“', '"'],
        _ => return None,
    };
    let (offset, closing) =
        chars.find(|&(offset, c)| closing_quotes.contains(&c) && !text[..offset].ends_with('\\'))?;
    Some(offset + closing.len_utf8())
}
