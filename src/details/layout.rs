//! Wrapping lines into rows of a width. Enter at [`Wrapping::paragraph`] or [`Wrapping::table`].
//!
//! All text is made printable on the way, so a front may write a [`Row`] to a terminal as it is.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::line::{Line, Tone};
use super::short_link::shortened_link;
use crate::diagnostic::printable;
use crate::notes::url_ranges;

/// A link is shortened to the rest of its row if that has this many columns, and otherwise gets the next row.
const MIN_LINK_WIDTH: usize = 24;

pub(super) const NO_BREAK_SPACE: char = '\u{a0}';

/// What becomes of a URL that is wider than a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LongLinks {
    /// For a screen, where a key opens it.
    Shorten,
    /// For a screen that is to show all of it.
    Break,
    /// For output, where a terminal or a pager finds it only if it is in one piece.
    Overflow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wrapping {
    pub(crate) width: usize,
    pub(crate) long_links: LongLinks,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(crate) pieces: Vec<(String, Tone)>,
    pub(crate) width: usize,
}

impl Row {
    fn starting(text: &str, tone: Tone) -> Self {
        let mut row = Self::default();
        row.push(text, tone);
        row
    }

    fn push(&mut self, text: &str, tone: Tone) {
        self.width += text.width();
        // It has kept its words together, and a search of the output is to find them with a plain space.
        let text = text.replace(NO_BREAK_SPACE, " ");
        match self.pieces.last_mut() {
            _ if text.is_empty() => {}
            Some((last, last_tone)) if *last_tone == tone => last.push_str(&text),
            _ => self.pieces.push((text, tone)),
        }
    }
}

impl Wrapping {
    /// The later rows of a line start under its first word, after any bullet or number.
    pub(crate) fn paragraph<'a>(self, lines: impl IntoIterator<Item = &'a Line>) -> Vec<Row> {
        let mut rows = Vec::new();
        for line in lines {
            let text = printable(&line.text);
            let lead = lead_of(&text);
            let (lead, text) = text.split_at(if lead.width() <= self.width / 2 { lead.len() } else { 0 });
            rows.extend(self.wrap(Row::starting(lead, line.tone), text, line.tone));
        }
        rows
    }

    /// Two columns. A label that is wider than a third of the width gets a row of its own.
    pub(crate) fn table<'a>(self, lines: impl IntoIterator<Item = &'a Line>) -> Vec<Row> {
        let lines: Vec<&Line> = lines.into_iter().collect();
        let label_widths = lines.iter().map(|line| line.label.width());
        let column = 1 + label_widths.filter(|&width| width <= self.width / 3).max().unwrap_or(1);
        let mut rows = Vec::new();
        let mut previous_label = "";
        for line in lines {
            let is_repeated = std::mem::replace(&mut previous_label, &line.label) == line.label;
            let mut label = printable(if is_repeated { "" } else { &line.label });
            if label.width() >= column {
                rows.extend(self.wrap(Row::default(), &std::mem::take(&mut label), Tone::Faint));
            }
            for text in line.text.trim_end().split('\n') {
                let padding = " ".repeat(column.saturating_sub(label.width()));
                let start = Row::starting(&(std::mem::take(&mut label).into_owned() + &padding), Tone::Faint);
                rows.extend(self.wrap(start, &printable(text), line.tone));
            }
        }
        rows
    }

    fn wrap(self, start: Row, text: &str, tone: Tone) -> Vec<Row> {
        let mut filler =
            RowFiller { wrapping: self, indent: start.width, rows: Vec::new(), row: start, tone };
        let mut spaces = 0;
        for word in text.split(' ') {
            if !word.is_empty() {
                filler.add(std::mem::take(&mut spaces), word);
            }
            spaces += 1;
        }
        filler.rows.push(filler.row);
        filler.rows
    }
}

/// The spaces that the line starts with, and the bullet or number after them.
fn lead_of(text: &str) -> &str {
    let unindented = text.trim_start_matches(' ');
    let is_number =
        |word: &str| word.strip_suffix(['.', ')']).is_some_and(|digits| digits.parse::<u16>().is_ok());
    let rest = match unindented.split_once(' ') {
        Some((marker, rest)) if matches!(marker, "•" | "-" | "*" | "↻") || is_number(marker) => {
            rest.trim_start()
        }
        _ => unindented,
    };
    &text[..text.len() - rest.len()]
}

/// Adds the words of one line to rows.
struct RowFiller {
    wrapping: Wrapping,
    indent: usize,
    tone: Tone,
    rows: Vec<Row>,
    row: Row,
}

impl RowFiller {
    fn free_width(&self) -> usize {
        self.wrapping.width.saturating_sub(self.row.width)
    }

    fn start_row(&mut self) {
        let next = Row::starting(&" ".repeat(self.indent), Tone::Plain);
        self.rows.push(std::mem::replace(&mut self.row, next));
    }

    /// Writes the spaces if that leaves so many columns, and otherwise starts a row unless this one is empty.
    fn make_room(&mut self, spaces: usize, width: usize) {
        if spaces + width <= self.free_width() {
            self.row.push(&" ".repeat(spaces), self.tone);
        } else if self.row.width > self.indent {
            self.start_row();
        }
    }

    fn add(&mut self, spaces: usize, word: &str) {
        let url = if word.contains("://") { url_ranges(word).next() } else { None };
        // In `plan(https://…)` the bracket stays with the link, but the word need not.
        let bracket = url.as_ref().and_then(|url| word[..url.start].rfind(['<', '('])).unwrap_or(0);
        if bracket > 0 && spaces + word.width() > self.free_width() {
            self.add(spaces, &word[..bracket]);
            return self.add(0, &word[bracket..]);
        }
        let is_long = self.indent + word.width() > self.wrapping.width;
        let follows_one_word = self.rows.is_empty() && self.row.width < self.indent + MIN_LINK_WIDTH / 3;
        let (before, link, after) = split_at_link(word, url.clone());
        match self.wrapping.long_links {
            // After a single short word, as in `Join https://…`, a row of its own would gain the link little.
            LongLinks::Shorten if url.is_some() && (is_long || follows_one_word) => {
                self.add_shortened(spaces, before, link, after);
            }
            LongLinks::Overflow if url.is_some() || word.is_ascii() => {
                self.make_room(spaces, if url.is_some() && follows_one_word { 0 } else { word.width() });
                for (text, tone) in [(before, self.tone), (link, Tone::Link), (after, self.tone)] {
                    self.row.push(text, tone);
                }
            }
            _ => {
                self.make_room(spaces, word.width());
                for (text, tone) in [(before, self.tone), (link, Tone::Link), (after, self.tone)] {
                    self.add_breaking(text, tone);
                }
            }
        }
    }

    fn add_shortened(&mut self, spaces: usize, before: &str, link: &str, after: &str) {
        let punctuation = before.width() + after.width().min(3);
        self.make_room(spaces, punctuation + link.width().min(MIN_LINK_WIDTH));
        let link = shortened_link(link, self.free_width().saturating_sub(punctuation));
        for (text, tone) in [(before, self.tone), (&link, Tone::Link), (after, self.tone)] {
            self.add_breaking(text, tone);
        }
    }

    fn add_breaking(&mut self, text: &str, tone: Tone) {
        if text.width() <= self.free_width() {
            return self.row.push(text, tone);
        }
        for grapheme in text.graphemes(true) {
            self.make_room(0, grapheme.width());
            self.row.push(grapheme, tone);
        }
    }
}

fn split_at_link(word: &str, url: Option<Range<usize>>) -> (&str, &str, &str) {
    let Some(url) = url else { return (word, "", "") };
    (&word[..url.start], &word[url.clone()], &word[url.end..])
}
