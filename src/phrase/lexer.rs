//! Cuts a phrase into tokens. Enter at [`tokenize`].

use std::ops::Range;

use winnow::Parser;

use super::token::{Preceding, Token, TokenCategory, TokenKind};
use super::token_grammar::token;
use super::words::{TRAILING_MARKS, token_end, word};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};

/// A phrase is one typed line. The limit keeps a long pasted text from being searched for dates.
const MAX_PHRASE_BYTES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PhraseShape {
    WithTitle,
    /// There is no title, so even a `9-5` at the very start is a range of times.
    TemporalOnly,
    /// The same, for an entry that has a time of day. Even a bare `9` is one.
    NewTime,
}

pub(super) fn tokenize(text: &str, shape: PhraseShape) -> Result<Vec<Token>, Diagnostic> {
    if text.len() > MAX_PHRASE_BYTES {
        let message =
            format!("a phrase is limited to {MAX_PHRASE_BYTES} bytes; put longer text in `description`");
        return Err(Diagnostic::error(DiagnosticKind::LimitExceeded, Span::at(0), message));
    }
    // Only ASCII letters change, so an offset into this is also one into the text.
    let lowercase = text.to_ascii_lowercase();
    let mut lexer =
        Lexer { text, lowercase: &lowercase, tokens: Vec::new(), preceding: Preceding::default() };
    // A phrase without a title is read as if it followed a date.
    lexer.preceding.category = (shape != PhraseShape::WithTitle).then_some(TokenCategory::Date);
    lexer.preceding.expects_time = shape == PhraseShape::NewTime;
    lexer.read(0..text.len())?;
    Ok(lexer.tokens)
}

struct Lexer<'a> {
    text: &'a str,
    lowercase: &'a str,
    tokens: Vec<Token>,
    preceding: Preceding,
}

impl Lexer<'_> {
    fn read(&mut self, range: Range<usize>) -> Result<(), Diagnostic> {
        let mut rest = self.lowercase[range.clone()].trim_start();
        while !rest.is_empty() {
            let start = range.end - rest.len();
            if let Some(end) = self.read_bracketed(start..range.end) {
                rest = &self.lowercase[end..range.end];
            } else {
                let kind = if self.text[..start].trim().is_empty() && take_todo(&mut rest) {
                    TokenKind::Todo
                } else {
                    take_token(&mut rest, self.preceding)
                };
                self.push(kind, Span::new(start, range.end - rest.len()))?;
            }
            // Punctuation right after a date or the like does not belong to the title.
            if self.tokens.last().is_some_and(|last| last.kind.category().is_some()) {
                rest = rest.trim_start_matches(TRAILING_MARKS);
            }
            rest = rest.trim_start();
        }
        Ok(())
    }

    fn push(&mut self, kind: TokenKind, span: Span) -> Result<(), Diagnostic> {
        let spelling = span.text(self.text);
        if matches!(kind, TokenKind::Word) && spelling.starts_with(['"', '“']) {
            let span = Span::new(span.start(), self.text.len());
            return Err(Diagnostic::error(DiagnosticKind::Unclosed, span, "this quote is not closed"));
        }
        // A dash between two temporal tokens only sets them apart.
        if kind.is_temporal() && self.preceding.is_temporal() {
            self.tokens.pop_if(|last| is_separator(last.span.text(self.text)));
        }
        if !(is_separator(spelling) && self.preceding.is_temporal()) {
            self.preceding = self.preceding.followed_by(&kind);
        }
        self.tokens.push(Token { span, kind });
        Ok(())
    }

    /// Takes brackets at the start of the range that hold only temporal tokens, as in `2pm (EDT)`. Returns
    /// where they end.
    fn read_bracketed(&mut self, range: Range<usize>) -> Option<usize> {
        let inner = self.lowercase[range.clone()].strip_prefix(['(', '['])?;
        let closing = range.start + 1 + inner.find([')', ']', '(', '['])?;
        let mut inside = Lexer { tokens: Vec::new(), ..*self };
        inside.read(range.start + 1..closing).ok()?;
        let is_closed = self.text[closing..].starts_with([')', ']']);
        if !is_closed || !inside.tokens.iter().all(|token| token.kind.is_temporal()) {
            return None;
        }
        let first = inside.tokens.first_mut()?;
        first.span = Span::new(range.start, first.span.end());
        let last = inside.tokens.last_mut()?;
        last.span = Span::new(last.span.start(), closing + 1);
        self.tokens.append(&mut inside.tokens);
        self.preceding = inside.preceding;
        Some(closing + 1)
    }
}

/// Whether a word is only punctuation that sets the parts of a phrase apart.
pub(super) fn is_separator(word: &str) -> bool {
    matches!(word, "-" | "--" | "–" | "—" | ":" | "," | "|" | "·")
}

/// Consumes the word `todo`, if it is next.
fn take_todo(input: &mut &str) -> bool {
    let Ok((rest, _)) = (word("todo"), token_end).parse_peek(*input) else { return false };
    *input = rest;
    true
}

/// Consumes a quotation, or what the grammar recognizes, or else one word.
fn take_token(input: &mut &str, preceding: Preceding) -> TokenKind {
    if let Some(length) = quotation_length(input) {
        *input = &input[length..];
        return TokenKind::Quoted;
    }
    let mut rest = *input;
    if let Ok(kind) = token(&mut rest, preceding) {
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
