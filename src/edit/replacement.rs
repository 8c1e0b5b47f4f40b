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

/// The text after the replacements, which must be in ascending order. Bytes that two cover belong to the first.
pub(super) fn apply_all(text: &str, replacements: &[Replacement]) -> String {
    let added: usize = replacements.iter().map(|replacement| replacement.text.len()).sum();
    let mut result = String::with_capacity(text.len() + added);
    let mut consumed = 0;
    for replacement in replacements {
        result.push_str(&text[consumed..replacement.span.start().max(consumed)]);
        result.push_str(&replacement.text);
        consumed = replacement.span.end().max(consumed);
    }
    result + &text[consumed..]
}

/// Bytes that no replacement has touched: where they start in the old text, and where in the new.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnchangedRun {
    pub(super) old: usize,
    pub(super) new: usize,
    pub(super) length: usize,
}

impl UnchangedRun {
    pub(super) fn reversed(self) -> Self {
        Self { old: self.new, new: self.old, ..self }
    }

    /// What two edits in a row both leave unchanged. All runs are in ascending order.
    pub(super) fn through_both(first: Vec<Self>, second: Vec<Self>) -> Vec<Self> {
        let mut runs = Vec::new();
        let (mut first, mut second) = (first.into_iter().peekable(), second.into_iter().peekable());
        while let (Some(&earlier), Some(&later)) = (first.peek(), second.peek()) {
            // These offsets are in the text between the two edits.
            let start = earlier.new.max(later.old);
            let end = (earlier.new + earlier.length).min(later.old + later.length);
            if start < end {
                let (old, new) = (earlier.old + (start - earlier.new), later.new + (start - later.old));
                runs.push(Self { old, new, length: end - start });
            }
            if end == earlier.new + earlier.length {
                first.next();
            } else {
                second.next();
            }
        }
        runs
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

    /// All that lies around and between the replacements, in an old text of this length.
    pub(super) fn unchanged_runs(&self, old_length: usize) -> Vec<UnchangedRun> {
        let mut runs = Vec::with_capacity(self.replaced.len() + 1);
        let (mut old, mut new) = (0, 0);
        for replaced in &self.replaced {
            runs.push(UnchangedRun { old, new, length: replaced.old.start - old });
            (old, new) = (replaced.old.end, replaced.new.end);
        }
        runs.push(UnchangedRun { old, new, length: old_length - old });
        runs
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
