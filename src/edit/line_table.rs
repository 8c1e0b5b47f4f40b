//! A text as numbered lines, in which blocks of lines are looked up. Enter at [`LineTable::new`].

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lines::{BYTE_ORDER_MARK, is_comment, line_start};
use crate::diagnostic::Span;
use crate::syntax::starts_declaration;

/// Lines count from 0. They are compared without their endings, which git may convert.
pub(super) struct LineTable<'a> {
    pub(super) text: &'a str,
    pub(super) lines: Vec<&'a str>,
    starts: Vec<usize>,
    numbers_by_line: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> LineTable<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut table =
            Self { text, lines: Vec::new(), starts: Vec::new(), numbers_by_line: FxHashMap::default() };
        let body = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let mut start = text.len() - body.len();
        for (number, (line, with_ending)) in body.lines().zip(body.split_inclusive('\n')).enumerate() {
            table.lines.push(line);
            table.starts.push(start);
            table.numbers_by_line.entry(line).or_default().push(number);
            start += with_ending.len();
        }
        table
    }

    /// A line after the last starts at the end of the text.
    pub(super) fn start(&self, number: usize) -> usize {
        self.starts.get(number).copied().unwrap_or(self.text.len())
    }

    pub(super) fn span(&self, numbers: Range<usize>) -> Span {
        Span::new(self.start(numbers.start), self.start(numbers.end))
    }

    /// The first line that starts at the offset or after it.
    pub(super) fn number_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start < offset)
    }

    /// The number of its first line, for each time that the block occurs. An empty block occurs nowhere.
    pub(super) fn find(&self, block: &str) -> Vec<usize> {
        let wanted: Vec<&str> = block.lines().collect();
        let candidates = wanted.first().and_then(|first| self.numbers_by_line.get(first));
        let is_match = |number: &usize| self.lines[*number..].starts_with(&wanted);
        candidates.into_iter().flatten().copied().filter(is_match).collect()
    }

    /// The number of a line that is not blank and occurs exactly once.
    pub(super) fn find_unique(&self, line: &str) -> Option<usize> {
        let [number] = self.numbers_by_line.get(line)?[..] else { return None };
        (!line.trim().is_empty()).then_some(number)
    }
}

/// Whether the offset is at an end of the text, or at the start of a line that is not inside a declaration.
pub(super) fn is_between_declarations(text: &str, offset: usize) -> bool {
    let (before, after) = text.split_at(offset);
    if before.is_empty() || before == BYTE_ORDER_MARK || after.is_empty() {
        return true;
    }
    let mut code = after.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    line_start(text, offset) == offset && code.next().is_none_or(starts_declaration)
}
