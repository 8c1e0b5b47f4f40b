//! Between byte offsets and the protocol's lines and columns. Enter at [`Positions::new`].

use std::cell::Cell;

use lsp_types::{Position, Range, TextEdit};

use crate::diagnostic::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    fn width(self, text: &str) -> usize {
        match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
        }
    }
}

pub(super) struct Positions<'a> {
    text: &'a str,
    encoding: Encoding,
    /// In ascending order, and never empty.
    line_starts: Vec<usize>,
    /// The last offset that was asked for, and its column. Counting on from there keeps a very long line linear.
    last: Cell<(usize, usize)>,
}

impl<'a> Positions<'a> {
    pub(super) fn new(text: &'a str, encoding: Encoding) -> Self {
        // Editors keep a stray CR within its line, unless the file has no other line ending.
        let line_ending = if text.contains('\n') { b'\n' } else { b'\r' };
        let later_starts = memchr::memchr_iter(line_ending, text.as_bytes()).map(|offset| offset + 1);
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        Self { text, encoding, line_starts, last: Cell::default() }
    }

    /// For a file that the editor has yet to open, when it will take the mark off.
    pub(super) fn without_byte_order_mark(mut self) -> Self {
        self.line_starts[0] = self.text.len() - self.text.strip_prefix('\u{feff}').unwrap_or(self.text).len();
        self.last.set((self.line_starts[0], 0));
        self
    }

    /// The line without its ending. One after the last is empty, at the end of the text.
    pub(super) fn line(&self, number: u32) -> Span {
        let start_of = |line: usize| self.line_starts.get(line).copied().unwrap_or(self.text.len());
        let start = start_of(number as usize);
        let line = Span::new(start, start_of((number as usize).saturating_add(1))).text(self.text);
        let line = line.strip_suffix('\n').unwrap_or(line);
        Span::new(start, start + line.strip_suffix('\r').unwrap_or(line).len())
    }

    /// A column past its line means the line's end, and one within a character means that character's start.
    pub(super) fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let mut column = 0;
        for (offset, character) in line.text(self.text).char_indices() {
            column += self.encoding.width(character.encode_utf8(&mut [0; 4]));
            if column > position.character as usize {
                return line.start() + offset;
            }
        }
        line.end()
    }

    pub(super) fn span(&self, range: Range) -> Span {
        Span::new(self.offset(range.start), self.offset(range.end))
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset).max(self.line_starts[0]);
        let line = self.line_of(offset);
        let width = |start: usize, end: usize| self.encoding.width(Span::new(start, end).text(self.text));
        let column = match self.last.get() {
            (last, _) if self.line_of(last) != line => width(self.line_starts[line], offset),
            (last, column) if last <= offset => column + width(last, offset),
            (last, column) => column - width(offset, last),
        };
        self.last.set((offset, column));
        let saturate = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
        Position { line: saturate(line), character: saturate(column) }
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start()), end: self.position(span.end()) }
    }

    pub(super) fn replacement(&self, span: Span, text: impl Into<String>) -> TextEdit {
        TextEdit { range: self.range(span), new_text: text.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a😀é\r\nb\rc\n";

    fn at(line: u32, character: u32) -> Position {
        Position { line, character }
    }

    #[test]
    fn offsets_and_positions_agree_in_any_order() {
        let pairs =
            [(7, at(0, 4)), (1, at(0, 1)), (5, at(0, 3)), (11, at(1, 2)), (0, at(0, 0)), (13, at(2, 0))];
        let positions = Positions::new(TEXT, Encoding::Utf16);
        for (offset, position) in pairs {
            assert_eq!((positions.position(offset), positions.offset(position)), (position, offset));
        }
        assert_eq!(Positions::new(TEXT, Encoding::Utf8).position(7), at(0, 7));
        assert_eq!(Positions::new("a\rb", Encoding::Utf16).position(2), at(1, 0));
    }

    #[test]
    fn a_position_that_does_not_exist_means_the_nearest_before_it() {
        let positions = Positions::new(TEXT, Encoding::Utf16);
        assert_eq!(
            [at(0, 2), at(0, 99), at(u32::MAX, 0)].map(|position| positions.offset(position)),
            [1, 7, 13]
        );
    }
}
