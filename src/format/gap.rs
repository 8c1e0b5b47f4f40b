//! What stands between two pieces of code, reduced to what the layout keeps of it. Enter at [`Gap::of`].

use crate::edit::indent_width;
use crate::syntax::{Token, TokenKind};

/// The comments and blank lines before, between or after declarations, fields or items.
#[derive(Debug, Default)]
pub(super) struct Gap<'a> {
    /// The comment on the line of the code before the gap.
    pub(super) trailing_comment: Option<&'a str>,
    /// The whole lines within the gap.
    pub(super) lines: Vec<Line<'a>>,
    pub(super) has_line_break: bool,
    /// The indentation of the code after the gap.
    pub(super) next_indent: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line<'a> {
    Blank,
    Comment { text: &'a str, indent: usize },
}

/// Whether anything stands before a gap on its first line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GapStart {
    AfterCode,
    AtLineStart,
}

impl<'a> Gap<'a> {
    /// The tokens are trivia and commas, with spans into `text`.
    pub(super) fn of(text: &'a str, tokens: impl Iterator<Item = Token>, start: GapStart) -> Self {
        let mut gap = Self { has_line_break: start == GapStart::AtLineStart, ..Self::default() };
        let mut is_line_blank = gap.has_line_break;
        for Token { kind, span } in tokens {
            match kind {
                TokenKind::Newline => {
                    if is_line_blank {
                        gap.lines.push(Line::Blank);
                    }
                    (gap.has_line_break, gap.next_indent, is_line_blank) = (true, 0, true);
                }
                TokenKind::Space if is_line_blank => gap.next_indent = indent_width(span.text(text)),
                TokenKind::Comment => {
                    gap.add_comment(span.text(text).trim_end());
                    is_line_blank = false;
                }
                TokenKind::Comma => is_line_blank = false,
                _ => {}
            }
        }
        gap
    }

    fn add_comment(&mut self, text: &'a str) {
        if self.has_line_break {
            self.lines.push(Line::Comment { text, indent: self.next_indent });
        } else {
            self.trailing_comment = Some(text);
        }
    }

    pub(super) fn comments(&self) -> impl Iterator<Item = &'a str> {
        self.trailing_comment.into_iter().chain(self.lines.iter().filter_map(|line| line.comment()))
    }
}

impl<'a> Line<'a> {
    pub(super) fn comment(self) -> Option<&'a str> {
        match self {
            Self::Blank => None,
            Self::Comment { text, .. } => Some(text),
        }
    }
}
