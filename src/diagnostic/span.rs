//! Locations in a source text.

use std::ops::Range;

/// A range of bytes in one text. 32 bits are enough for the largest file we read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The span of a value that was inherited or computed, and so is not in the text at hand.
    pub(crate) const NONE: Self = Self { start: 0, end: 0 };

    pub(crate) fn new(start: usize, end: usize) -> Self {
        let saturate = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: saturate(start), end: saturate(end.max(start)) }
    }

    /// The empty span at an offset.
    pub(crate) fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The span from the start of this one to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self::new(self.start(), last.end())
    }

    /// This span, or the fallback if it is [`Span::NONE`].
    pub(crate) fn or(self, fallback: Self) -> Self {
        if self == Self::NONE { fallback } else { self }
    }

    /// The text that the span covers. It is empty if the span does not fit the source.
    pub(crate) fn text(self, source: &str) -> &str {
        source.get(self.range()).unwrap_or_default()
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}
