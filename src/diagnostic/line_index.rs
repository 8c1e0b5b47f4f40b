//! Finding the line that contains a byte offset.

use super::Span;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The offsets at which the lines of one text start.
#[derive(Clone, Debug)]
pub(super) struct LineIndex {
    /// In ascending order. The first is always 0.
    starts: Vec<usize>,
}

impl LineIndex {
    pub(super) fn new(text: &str) -> Self {
        let after_newlines = memchr::memchr_iter(b'\n', text.as_bytes()).map(|newline| newline + 1);
        Self { starts: std::iter::once(0).chain(after_newlines).collect() }
    }

    /// The number of the line that contains the offset, counted from 1.
    pub(super) fn line_number(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The line that contains the offset, without its line ending or a byte order mark.
    /// `text` must be the text that the index was built from.
    pub(super) fn line_span(&self, text: &str, offset: usize) -> Span {
        let (up_to_line, later) = self.starts.split_at(self.line_number(offset));
        let start = up_to_line.last().copied().unwrap_or(0);
        let next_start = later.first().copied().unwrap_or(text.len());
        let line = Span::new(start, next_start).text(text);
        let end = start + line.trim_end_matches(['\r', '\n']).len();
        if start == 0 && line.starts_with(BYTE_ORDER_MARK) {
            Span::new(BYTE_ORDER_MARK.len_utf8(), end)
        } else {
            Span::new(start, end)
        }
    }
}
