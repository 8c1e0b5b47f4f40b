//! Cutting a phrase into parts and words.

use winnow::Parser;

use super::Role;
use super::part::{Part, part};
use super::words::{part_end, word};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};

/// A phrase is one typed line. The cap keeps a pasted book from being searched for dates.
const LONGEST: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) span: Span,
    pub(super) part: Part,
}

/// With `is_all_when`, the text has no title, so that even `9-5` is a time.
pub(super) fn scan(text: &str, is_all_when: bool) -> Result<Vec<Piece>, Diagnostic> {
    if text.len() > LONGEST {
        return Err(Diagnostic::error(
            DiagnosticKind::LimitExceeded,
            Span::at(0),
            format!("a phrase is limited to {LONGEST} bytes; put longer text in `description`"),
        ));
    }
    // Only ASCII changes, so offsets stay those of the text.
    let lower = text.to_ascii_lowercase();
    let (mut pieces, mut rest) = (Vec::<Piece>::new(), lower.trim_start());
    while !rest.is_empty() {
        let start = lower.len() - rest.len();
        let previous = pieces.last().map_or(is_all_when.then_some(Role::Date), |piece| piece.part.role());
        let mut after = rest;
        let part = if let Some(length) = quotation(rest) {
            after = &rest[length..];
            Part::Quoted
        } else if pieces.is_empty() && (word("todo"), part_end).parse_next(&mut after).is_ok() {
            Part::Todo
        } else {
            after = rest;
            part(&mut after, previous).unwrap_or_else(|_| {
                after = rest.trim_start_matches(|c: char| !c.is_whitespace());
                Part::Word
            })
        };
        if matches!(part, Part::Word) && rest.starts_with(['"', '“']) {
            return Err(Diagnostic::error(
                DiagnosticKind::Unclosed,
                Span::new(start, text.len()),
                "this quote is not closed",
            ));
        }
        let span = Span::new(start, lower.len() - after.len());
        // Punctuation after a part is not the title's.
        rest = if part.role().is_some() {
            after.strip_prefix([',', '.', ';', ':', '?']).unwrap_or(after)
        } else {
            after
        }
        .trim_start();
        pieces.push(Piece { span, part });
    }
    Ok(pieces)
}

/// The length of the quotation that starts the text, quotes included.
fn quotation(text: &str) -> Option<usize> {
    let mut chars = text.char_indices();
    let closers: &[char] = match chars.next()?.1 {
        '"' => &['"'],
        '“' | '„' => &['”', '“', '"'],
        _ => return None,
    };
    chars
        .find(|&(at, c)| closers.contains(&c) && !text[..at].ends_with('\\'))
        .map(|(at, c)| at + c.len_utf8())
}

impl Piece {
    /// The text as it goes into a title.
    pub(super) fn content(&self, text: &str) -> String {
        let mut chars = self.span.text(text).chars();
        if matches!(self.part, Part::Quoted) {
            chars.next();
            chars.next_back();
            return chars.as_str().replace("\\\"", "\"");
        }
        chars.as_str().to_owned()
    }
}
