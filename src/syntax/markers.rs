//! The conflict markers that git leaves in a file, and the ways to read such a file. Enter at [`Markers::find`].
//!
//! ```text
//! <<<<<<< HEAD
//! mine
//! ||||||| 5d1f0a2
//! base, which only some styles have
//! =======
//! theirs
//! >>>>>>> main
//! ```
//!
//! A *reading* is the text with one side of each conflict, and spaces in place of all else. It is what that
//! side's file was, so it parses wherever the markers stand, and its offsets are those of the real text.

use crate::diagnostic::Span;

const USUAL_SIZE: usize = 7;
/// `conflict-marker-size` may be less than usual. Such markers count only as a complete set.
const MIN_SIZE: usize = 3;
/// Each level doubles the readings. The sides of a conflict that lies deeper are read together.
const MAX_LEVELS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Mine,
    Theirs,
}

/// One set of markers. All spans but the labels are whole lines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MarkedLines {
    /// From the first marker to the last, or to the end of the text if the last is missing.
    pub(crate) span: Span,
    pub(crate) mine: Span,
    pub(crate) base: Option<Span>,
    pub(crate) theirs: Span,
    pub(crate) my_label: Span,
    pub(crate) their_label: Span,
    pub(crate) is_finished: bool,
    /// How many others it lies in.
    pub(crate) depth: usize,
}

impl MarkedLines {
    pub(crate) fn side(&self, side: Side) -> Span {
        match side {
            Side::Mine => self.mine,
            Side::Theirs => self.theirs,
        }
    }

    /// What is left out to keep these sides, which must be in the order of the text.
    pub(crate) fn all_but(&self, sides: &[Side]) -> Vec<Span> {
        let mut start = self.span.start();
        let mut spans = Vec::new();
        for kept in sides.iter().map(|&side| self.side(side)) {
            spans.push(Span::new(start, kept.start()));
            start = kept.end();
        }
        spans.push(Span::new(start, self.span.end()));
        spans
    }
}

#[derive(Debug, Default)]
pub(crate) struct Markers {
    /// In the order in which they start.
    pub(crate) sets: Vec<MarkedLines>,
    /// The lines of markers that belong to no set, in order.
    pub(crate) strays: Vec<Span>,
}

impl Markers {
    /// `None` for a text without markers, which costs one fast scan.
    pub(crate) fn find(text: &str) -> Option<Self> {
        let mut candidates = memchr::memchr3_iter(b'<', b'=', b'>', text.as_bytes());
        candidates.find(|&offset| MarkerLine::at(text, offset).is_some())?;

        let mut markers = Self::default();
        let mut open: Vec<OpenSet> = Vec::new();
        let first_line = text.len() - text.trim_start_matches('\u{feff}').len();
        let later_lines = memchr::memchr_iter(b'\n', text.as_bytes()).map(|offset| offset + 1);
        for line in [first_line].into_iter().chain(later_lines).filter_map(|at| MarkerLine::at(text, at)) {
            markers.add(line, &mut open);
        }
        for unfinished in open {
            markers.close(unfinished, None, text.len());
        }
        markers.strays.sort_unstable();
        markers.arrange_sets();
        (!markers.sets.is_empty() || !markers.strays.is_empty()).then_some(markers)
    }

    fn add(&mut self, line: MarkerLine, open: &mut Vec<OpenSet>) {
        if line.sign == b'<' {
            return open.push(OpenSet { start: line, base: None, separator: None });
        }
        let fits =
            |set: &&mut OpenSet| set.start.size == line.size || set.start.size.min(line.size) >= USUAL_SIZE;
        match (line.sign, open.last_mut().filter(fits)) {
            (b'|', Some(set @ OpenSet { base: None, separator: None, .. })) => set.base = Some(line),
            (b'=', Some(set @ OpenSet { separator: None, .. })) => set.separator = Some(line),
            (b'>', Some(&mut set)) => {
                open.pop();
                self.close(set, Some(line), line.span.end());
            }
            _ => self.add_strays([line]),
        }
    }

    fn add_strays(&mut self, lines: impl IntoIterator<Item = MarkerLine>) {
        self.strays.extend(lines.into_iter().filter(|line| line.size >= USUAL_SIZE).map(|line| line.span));
    }

    fn close(&mut self, set: OpenSet, last: Option<MarkerLine>, end: usize) {
        let OpenSet { start, base, separator } = set;
        let Some(separator) = separator.filter(|_| last.is_some() || start.size >= USUAL_SIZE) else {
            return self.add_strays([Some(start), base, last].into_iter().flatten());
        };
        self.sets.push(MarkedLines {
            span: Span::new(start.span.start(), end),
            mine: Span::new(start.span.end(), base.unwrap_or(separator).span.start()),
            base: base.map(|base| Span::new(base.span.end(), separator.span.start())),
            theirs: Span::new(separator.span.end(), last.map_or(end, |last| last.span.start())),
            my_label: start.label,
            their_label: last.map_or(Span::NONE, |last| last.label),
            is_finished: last.is_some(),
            depth: 0,
        });
    }

    /// Sorts the sets and gives each its depth. Those in a base section are dropped, as that is never read.
    fn arrange_sets(&mut self) {
        self.sets.sort_unstable_by_key(|set| set.span);
        let mut around: Vec<MarkedLines> = Vec::new();
        self.sets.retain_mut(|set| {
            while around.pop_if(|outer| outer.span.end() <= set.span.start()).is_some() {}
            let outer_base = around.last().and_then(|outer| outer.base);
            if outer_base.is_some_and(|base| base.range().contains(&set.span.start())) {
                return false;
            }
            set.depth = around.len();
            around.push(*set);
            true
        });
    }

    /// How many readings differ: two, unless markers are nested or all are strays.
    pub(crate) fn reading_count(&self) -> usize {
        1 << self.sets.iter().map(|set| set.depth + 1).max().unwrap_or(0).min(MAX_LEVELS)
    }

    /// The side that a reading takes at this depth. Reading 0 is all mine, and reading 1 starts with theirs.
    pub(crate) fn side_in(reading: usize, depth: usize) -> Side {
        if (reading >> depth) & 1 == 0 { Side::Mine } else { Side::Theirs }
    }

    /// The text with spaces in place of every line that this reading leaves out.
    pub(crate) fn reading(&self, text: &str, reading: usize) -> String {
        let mut hidden = self.strays.clone();
        for set in &self.sets {
            hidden.extend(match set.depth {
                0..MAX_LEVELS => set.all_but(&[Self::side_in(reading, set.depth)]),
                _ => set.all_but(&[Side::Mine, Side::Theirs]),
            });
        }
        hidden.sort_unstable();
        let mut result = String::with_capacity(text.len());
        for span in hidden {
            result.push_str(Span::new(result.len(), span.start()).text(text));
            let lines = Span::new(result.len(), span.end()).text(text);
            result.extend(lines.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        result.push_str(&text[result.len()..]);
        result
    }
}

/// A set whose last marker is still to come.
#[derive(Clone, Copy)]
struct OpenSet {
    start: MarkerLine,
    base: Option<MarkerLine>,
    separator: Option<MarkerLine>,
}

#[derive(Clone, Copy)]
struct MarkerLine {
    sign: u8,
    size: usize,
    /// With its line ending.
    span: Span,
    label: Span,
}

impl MarkerLine {
    /// No valid line looks like a marker, because a text cannot go on over a line's end.
    fn at(text: &str, offset: usize) -> Option<Self> {
        let (before, rest) = text.split_at_checked(offset)?;
        if !(before.is_empty() || before.ends_with('\n') || before == "\u{feff}") {
            return None;
        }
        let sign = rest.bytes().next().filter(|sign| b"<|=>".contains(sign))?;
        let line = rest.split_inclusive('\n').next()?;
        let size = line.bytes().take_while(|&byte| byte == sign).count();
        let label = line[size..].trim_start();
        let label_start = offset + line.len() - label.len();
        // A heading such as `======= March =======` separates nothing.
        let is_marker = size >= MIN_SIZE && (sign != b'=' || label.is_empty());
        is_marker.then(|| Self {
            sign,
            size,
            span: Span::new(offset, offset + line.len()),
            label: Span::new(label_start, label_start + label.trim_end().len()),
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Markers;
    use crate::testing::seeded;

    /// The words of each reading. `/` stands for a line ending.
    fn readings(lines: &str) -> Vec<String> {
        let text = lines.replace('/', "\n");
        let Some(markers) = Markers::find(&text) else { return Vec::new() };
        let words = |reading| markers.reading(&text, reading).split_whitespace().collect();
        (0..markers.reading_count()).map(words).collect()
    }

    #[test]
    fn each_reading_has_one_side_and_none_has_the_base() {
        assert_eq!(readings("a/<<<<<<< é/m/||||||| o/b/=======/t/>>>>>>> y/z"), ["amz", "atz"]);
        assert_eq!(readings("<<</m/===/t/>>>"), ["m", "t"]);
        assert_eq!(readings("<<<<<<< x/m/=======/t/z"), ["m", "tz"]);
        assert_eq!(readings("m/=======/t/>>>>>>> y"), ["mt"]);
        assert_eq!(readings("<<<<<<</<<<<<<</a/=======/b/>>>>>>>/=======/t/>>>>>>>"), ["a", "t", "b", "t"]);
        assert_eq!(readings("<<</m/|||/<<<<</a/=====/b/>>>>>/===/t/>>>"), ["m", "t"]);
    }

    #[test]
    fn what_only_resembles_a_marker_is_left_to_the_parser() {
        for text in ["a/=====/b", "======= March", "; <<<<<<</\"=======\"", "<<< a/b"] {
            assert!(readings(text).is_empty(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_reading_keeps_every_offset(text in "((<{7}|\\|{7}|={7}|>{7}|<<<|===|>>>|é)\r?\n){0,14}") {
            if let Some(markers) = Markers::find(&text) {
                for reading in (0..markers.reading_count()).map(|reading| markers.reading(&text, reading)) {
                    prop_assert_eq!(reading.len(), text.len());
                    prop_assert!(reading.bytes().zip(text.bytes()).all(|(new, old)| new == old || new == b' '));
                }
            }
        }
    }
}
