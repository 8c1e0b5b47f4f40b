//! Which text a completion replaces. Enter at [`Word::at`].

use crate::diagnostic::Span;
use crate::lsp::outline::{Expectation, Outline, Role};
use crate::syntax::{TokenKind, tokens};

#[derive(Clone, Copy)]
pub(super) enum Word {
    /// Nothing of it is typed yet.
    Missing(usize),
    /// From an opening quote to the cursor. What follows is no part of the string, and must stay.
    OpenString(Span),
    Whole(Span),
}

impl Word {
    /// The word that ends at the offset or goes on after it. `None` in a comment, and right after a string.
    pub(super) fn at(text: &str, offset: usize) -> Option<Self> {
        let Some(token) =
            tokens(text).find(|token| token.span.start() < offset && offset <= token.span.end())
        else {
            return Some(Self::Missing(offset));
        };
        let word = token.span.text(text);
        let ends_with_quote = word.len() > 1 && word.ends_with('"');
        match token.kind {
            TokenKind::Comment | TokenKind::Shebang | TokenKind::ConflictMarker => None,
            TokenKind::String if ends_with_quote && offset == token.span.end() => None,
            TokenKind::String if ends_with_quote && is_closing_quote(text, offset, token.span.end() - 1) => {
                Some(Self::Whole(token.span))
            }
            TokenKind::String => Some(Self::OpenString(Span::new(token.span.start(), offset))),
            TokenKind::Word | TokenKind::Name => Some(Self::Whole(token.span)),
            _ => Some(sole_value_from(text, offset).map_or(Self::Missing(offset), Self::Whole)),
        }
    }

    pub(super) fn span(self) -> Span {
        match self {
            Self::Missing(offset) => Span::at(offset),
            Self::OpenString(span) | Self::Whole(span) => span,
        }
    }

    /// The text with a whole word in this place, so that an outline can say what it is for, and what follows.
    pub(super) fn finished_in(self, text: &str) -> String {
        let placeholder = match self {
            Self::Missing(_) => "x ",
            Self::OpenString(_) => "\"\" ",
            Self::Whole(span) => span.text(text),
        };
        [&text[..self.span().start()], placeholder, &text[self.span().end()..]].concat()
    }
}

/// Whether the first quote after the cursor ends the cursor's string. It may also open the next string, or
/// stand in a comment.
fn is_closing_quote(text: &str, cursor: usize, quote: usize) -> bool {
    let (between, after) = (&text[cursor..quote], &text[quote + 1..]);
    let leaves_value = between.contains([']', '}', ';']) || between.contains("--");
    let opens_string =
        between.ends_with([' ', '\t', ',', ':', '[']) || after.starts_with(char::is_alphanumeric);
    !leaves_value && !opens_string
}

/// The value that starts at the offset, unless it is in a list, which has room for another.
fn sole_value_from(text: &str, offset: usize) -> Option<Span> {
    let mut outline = Outline::new(text);
    let part = outline.find(|part| part.span.start() >= offset)?;
    let is_sole_value = part.role == Role::Value && outline.expectation() != Some(Expectation::ListItem);
    (is_sole_value && part.kind == TokenKind::Word && part.span.start() == offset).then_some(part.span)
}
