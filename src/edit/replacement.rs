//! Replacing a range of bytes in a text, and finding out where the other bytes are afterwards.

use std::ops::Range;

use crate::diagnostic::Span;

/// New text for a span. An empty span makes it an insertion, and an empty text a deletion.
#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pub(super) span: Span,
    pub(super) text: String,
}

impl Replacement {
    pub(super) fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(super) fn insertion(offset: usize, text: impl Into<String>) -> Self {
        Self::new(Span::at(offset), text)
    }

    pub(super) fn deletion(span: Span) -> Self {
        Self::new(span, "")
    }

    pub(super) fn apply_to(&self, text: &mut String) {
        text.replace_range(self.span.range(), &self.text);
    }
}

/// Maps offsets in a text to offsets in that text after some replacements. A look-up is a binary search.
///
/// If `cd` in `abcdef` is replaced by `XYZ`, then `e` moves from 4 to 5, and `d` is somewhere in `2..5`.
#[derive(Debug)]
pub(super) struct OffsetMap {
    /// Ascending, and not overlapping.
    replaced: Vec<ReplacedRange>,
}

#[derive(Debug)]
struct ReplacedRange {
    old: Range<usize>,
    new: Range<usize>,
}

impl OffsetMap {
    /// The replacements must be in ascending order. Bytes that two of them cover belong to the first.
    pub(super) fn new(replacements: &[Replacement]) -> Self {
        let mut replaced = Vec::with_capacity(replacements.len());
        let (mut old_end, mut new_end) = (0, 0);
        for Replacement { span, text } in replacements {
            let old_start = span.start().max(old_end);
            let new_start = new_end + (old_start - old_end);
            old_end = span.end().max(old_end);
            new_end = new_start + text.len();
            replaced.push(ReplacedRange { old: old_start..old_end, new: new_start..new_end });
        }
        Self { replaced }
    }

    /// Where the text of each replacement starts afterwards, in the order in which they were given.
    pub(super) fn new_starts(&self) -> impl Iterator<Item = usize> {
        self.replaced.iter().map(|replaced| replaced.new.start)
    }

    /// Whether a replacement changes any byte of the range, or inserts text inside it.
    pub(super) fn alters(&self, range: Range<usize>) -> bool {
        let next = self.replaced.get(self.count_before(range.start));
        next.is_some_and(|replaced| replaced.old.start < range.end)
    }

    /// What the range has become. It grows to cover the whole text of each replacement that it overlaps,
    /// and is empty if all of it was deleted.
    pub(super) fn watch(&self, range: Range<usize>) -> Range<usize> {
        let start = self.follow_byte(range.start).start;
        if range.is_empty() {
            return start..start;
        }
        start..self.follow_byte(range.end - 1).end
    }

    /// The byte's new position or, if it was replaced, that of the text that replaced it.
    fn follow_byte(&self, offset: usize) -> Range<usize> {
        let (before, rest) = self.replaced.split_at(self.count_before(offset));
        if let Some(next) = rest.first()
            && next.old.contains(&offset)
        {
            return next.new.clone();
        }
        let moved = match before.last() {
            Some(previous) => previous.new.end + (offset - previous.old.end),
            None => offset,
        };
        moved..moved + 1
    }

    /// How many replacements lie wholly before the byte at the offset.
    fn count_before(&self, offset: usize) -> usize {
        self.replaced.partition_point(|replaced| replaced.old.end <= offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_move_grow_and_vanish_with_the_replacements() {
        // `abcdefgh` becomes `++abXYZegh`.
        let map = OffsetMap::new(&[
            Replacement::insertion(0, "++"),
            Replacement::new(Span::new(2, 4), "XYZ"),
            Replacement::deletion(Span::new(5, 6)),
        ]);
        let followed = [0..2, 3..4, 4..5, 5..6, 6..8].map(|range| map.watch(range));
        assert_eq!(followed, [2..4, 4..7, 7..8, 8..8, 8..10]);
        assert_eq!([0..2, 1..3, 4..5].map(|range| map.alters(range)), [false, true, false]);
    }
}
