//! Finding a hunk's place in a text that has been edited since it was made. Enter at [`Hunk::relocate`].
//!
//! Lines that are replaced or removed must be there exactly. Lines that are only added go between the nearest
//! neighbours that are unchanged, and there beside the lines that most resemble the changed ones.

use std::ops::Range;

use super::diff::Hunk;
use super::line_table::{LineTable, is_between_declarations};
use super::lines::{line_start, newline, with_newlines};
use super::replacement::Replacement;

/// How far from the expected place a changed neighbour is looked for, in lines.
const SEARCH_DISTANCE: usize = 50;
/// Lines that share less than this part of their letter pairs are not versions of each other.
const LEAST_LIKENESS: f64 = 0.5;

pub(super) enum Relocation {
    Pending(Replacement),
    /// The lines that the hunk writes are there already.
    Back,
    /// The hunk only removes lines, and they are gone from their place. They may have been moved.
    Gone,
    /// Its lines have been changed.
    Blocked,
}

impl Hunk {
    pub(super) fn relocate(&self, table: &LineTable<'_>) -> Relocation {
        let is_back = table.find(&self.new_lines).len() > self.new_copies;
        if self.old_lines.is_empty() {
            if is_back {
                return Relocation::Back;
            }
            let line = Gap::of(self, table).insertion_point(table);
            return Relocation::Pending(replacement(table, line..line, &self.new_lines));
        }
        let copies = table.find(&self.old_lines);
        let length = self.old_lines.lines().count();
        match copies.iter().max_by_key(|&&first| self.matching_context(table, first..first + length)) {
            Some(&first) if copies.len() >= self.old_copies => {
                // A merge may have left both versions.
                let new_lines = if is_back { "" } else { &self.new_lines };
                Relocation::Pending(replacement(table, first..first + length, new_lines))
            }
            _ if is_back => Relocation::Back,
            _ if self.new_lines.is_empty() && !Gap::of(self, table).may_hold(&self.old_lines, table) => {
                Relocation::Gone
            }
            _ => Relocation::Blocked,
        }
    }

    /// How many lines of the context stand around these lines.
    fn matching_context(&self, table: &LineTable<'_>, lines: Range<usize>) -> usize {
        let above = table.lines[..lines.start].iter().copied().rev();
        let below = table.lines[lines.end..].iter().copied();
        count_equal(above, self.above.lines().rev()) + count_equal(below, self.below.lines())
    }
}

fn count_equal<'a>(ours: impl Iterator<Item = &'a str>, theirs: impl Iterator<Item = &'a str>) -> usize {
    ours.zip(theirs).take_while(|(ours, theirs)| ours == theirs).count()
}

/// Whatever has come to stand beside the new lines stays on lines of its own.
fn replacement(table: &LineTable<'_>, lines: Range<usize>, new_lines: &str) -> Replacement {
    let (text, span) = (table.text, table.span(lines));
    let mut new_lines =
        if text.contains('\n') { with_newlines(new_lines, newline(text)) } else { new_lines.to_owned() };
    if !new_lines.is_empty() {
        if span.start() > line_start(text, span.start()) {
            new_lines.insert_str(0, newline(text));
        }
        if !new_lines.ends_with('\n') && span.end() < text.len() {
            new_lines.push_str(newline(text));
        }
    }
    Replacement::new(span, new_lines)
}

/// The lines between the nearest neighbours of a hunk that are unchanged.
struct Gap<'a> {
    lines: Range<usize>,
    /// The nearer neighbours, which have been changed or removed.
    lost_above: Vec<&'a str>,
    lost_below: Vec<&'a str>,
    /// The hunk's place if those have only been changed, line for line. It is within `lines`, or at their end.
    expected: usize,
}

impl<'a> Gap<'a> {
    fn of(hunk: &'a Hunk, table: &LineTable<'_>) -> Self {
        // Both lists lead away from the hunk.
        let mut lost_above: Vec<&str> = hunk.above.lines().rev().collect();
        let mut lost_below: Vec<&str> = hunk.below.lines().collect();
        let top = cut_at_anchor(&mut lost_above, table, 0);
        let mut start = top.map_or(0, |anchor| anchor + 1);
        let bottom = cut_at_anchor(&mut lost_below, table, start);
        let mut end = bottom.unwrap_or(table.lines.len());
        // Blank lines and closing braces are no anchors, but count if they are where they were.
        while start < end && lost_above.pop_if(|line| *line == table.lines[start]).is_some() {
            start += 1;
        }
        while start < end && lost_below.pop_if(|line| *line == table.lines[end - 1]).is_some() {
            end -= 1;
        }
        let expected = match (top, bottom) {
            (Some(_), _) => start + lost_above.len(),
            (None, Some(_)) => end.saturating_sub(lost_below.len()),
            (None, None) => table.number_at(hunk.offset),
        };
        Self { lines: start..end, lost_above, lost_below, expected: expected.clamp(start, end) }
    }

    /// The line before which as many neighbours as possible are on the side where they were.
    fn insertion_point(&self, table: &LineTable<'_>) -> usize {
        let start = self.lines.start.max(self.expected.saturating_sub(SEARCH_DISTANCE));
        let lines = &table.lines[start..self.lines.end.min(self.expected + SEARCH_DISTANCE)];
        let (above, below) = (resemblance(lines, &self.lost_above), resemblance(lines, &self.lost_below));
        let (mut best, mut best_score, mut score) = (start, 0.0, 0.0);
        for index in 0..lines.len() {
            score += above[index] - below[index];
            let point = start + index + 1;
            if score > best_score || (score == best_score && point <= self.expected) {
                (best, best_score) = (point, score);
            }
        }
        while !is_between_declarations(table.text, table.start(best)) {
            best += 1;
        }
        best
    }

    /// Whether a line here may be a changed version of these, and not just one of a neighbour.
    fn may_hold(&self, old_lines: &str, table: &LineTable<'_>) -> bool {
        let lost = || self.lost_above.iter().chain(&self.lost_below).copied();
        let is_neighbour = |line: &str| {
            let own = greatest_likeness(line, old_lines.lines().take(SEARCH_DISTANCE));
            line.trim().is_empty() || greatest_likeness(line, lost()) > own.max(LEAST_LIKENESS)
        };
        self.lines.len() > SEARCH_DISTANCE
            || !table.lines[self.lines.clone()].iter().all(|line| is_neighbour(line))
    }
}

/// Finds the first neighbour that stands once in the text, at line `earliest` or later, and keeps only those before it.
fn cut_at_anchor(neighbours: &mut Vec<&str>, table: &LineTable<'_>, earliest: usize) -> Option<usize> {
    let (index, anchor) = neighbours.iter().enumerate().find_map(|(index, line)| {
        table.find_unique(line).filter(|&number| number >= earliest).map(|number| (index, number))
    })?;
    neighbours.truncate(index);
    Some(anchor)
}

fn greatest_likeness<'a>(line: &str, others: impl Iterator<Item = &'a str>) -> f64 {
    others.map(|other| strsim::sorensen_dice(line, other)).fold(0.0, f64::max)
}

/// For each line, how much it resembles a lost neighbour whose best match it is. For the others that is 0.
fn resemblance(lines: &[&str], lost: &[&str]) -> Vec<f64> {
    let mut weights = vec![0.0_f64; lines.len()];
    for neighbour in lost.iter().filter(|neighbour| !neighbour.trim().is_empty()) {
        let likenesses = lines.iter().map(|line| strsim::sorensen_dice(line, neighbour)).enumerate();
        if let Some((index, likeness)) = likenesses.max_by(|(_, one), (_, other)| one.total_cmp(other))
            && likeness >= LEAST_LIKENESS
        {
            weights[index] = weights[index].max(likeness);
        }
    }
    weights
}
