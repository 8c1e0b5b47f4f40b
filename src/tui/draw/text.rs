//! [`Text`], one line of styled text, which can be measured, cut and wrapped by columns of the screen.
//!
//! All text on the screen passes through it, and has its control characters made visible on the way. That
//! keeps a title from sending escape sequences to the terminal.

use ratatui::style::{Modifier, Style};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::diagnostic::printable;

/// A piece of text is cut to this length, so that a huge title cannot make drawing slow.
const MAX_PIECE_BYTES: usize = 8192;

/// What a reader sees as one character. It may be several `char`s long, and two columns wide.
#[derive(Clone, Copy)]
struct Grapheme<'a> {
    text: &'a str,
    style: Style,
}

impl Grapheme<'_> {
    fn width(self) -> usize {
        self.text.width()
    }

    fn is_space(self) -> bool {
        self.text == " "
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Text {
    pieces: Vec<(String, Style)>,
}

impl Text {
    pub(super) fn new(text: impl AsRef<str>, style: Style) -> Self {
        Self::default().and(text, style)
    }

    pub(super) fn plain(text: impl AsRef<str>) -> Self {
        Self::new(text, Style::new())
    }

    pub(super) fn push(&mut self, text: impl AsRef<str>, style: Style) {
        let text = text.as_ref();
        let kept = &text[..text.floor_char_boundary(MAX_PIECE_BYTES)];
        self.pieces.push((printable(kept).into_owned(), style));
    }

    /// The chainable form of [`Self::push`].
    pub(super) fn and(mut self, text: impl AsRef<str>, style: Style) -> Self {
        self.push(text, style);
        self
    }

    pub(super) fn and_plain(self, text: impl AsRef<str>) -> Self {
        self.and(text, Style::new())
    }

    pub(super) fn followed_by(mut self, other: Self) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = (&str, Style)> {
        self.pieces.iter().map(|(text, style)| (text.as_str(), *style))
    }

    /// The number of columns that it takes on the screen.
    pub(super) fn width(&self) -> usize {
        self.graphemes().map(Grapheme::width).sum()
    }

    /// Gives all pieces one style, except that what is struck through stays so.
    pub(super) fn restyled(mut self, new_style: Style) -> Self {
        for (_, style) in &mut self.pieces {
            *style = new_style.add_modifier(style.add_modifier & Modifier::CROSSED_OUT);
        }
        self
    }

    /// Cuts the text to the width. If anything is lost, it ends in an ellipsis, unless that would be all.
    pub(super) fn truncated(&self, width: usize) -> Self {
        let mut kept: Vec<Grapheme<'_>> = Vec::new();
        let mut free_columns = width;
        let mut is_cut = false;
        for grapheme in self.graphemes() {
            let Some(remaining) = free_columns.checked_sub(grapheme.width()) else {
                is_cut = true;
                break;
            };
            free_columns = remaining;
            kept.push(grapheme);
        }
        if is_cut && width > 1 {
            while free_columns == 0
                && let Some(dropped) = kept.pop()
            {
                free_columns += dropped.width();
            }
            let style = kept.last().map_or(Style::new(), |last| last.style);
            kept.push(Grapheme { text: "…", style });
        }
        Self::from_graphemes(kept)
    }

    /// Drops the first columns. A wide character that straddles the cut is dropped whole.
    pub(super) fn without_first_columns(&self, columns: usize) -> Self {
        let mut graphemes = self.graphemes();
        let mut dropped_columns = 0;
        while dropped_columns < columns
            && let Some(grapheme) = graphemes.next()
        {
            dropped_columns += grapheme.width();
        }
        Self::from_graphemes(graphemes)
    }

    /// Breaks the text into lines of that width: at a space where there is one, and otherwise within a word.
    pub(super) fn wrapped(&self, width: usize) -> Vec<Self> {
        let mut lines = Vec::new();
        let mut line: Vec<Grapheme<'_>> = Vec::new();
        let mut line_width = 0;
        for grapheme in self.graphemes() {
            if line_width + grapheme.width() > width && !line.is_empty() {
                // The word that overflows moves to the next line, unless it is the only one on this line.
                let break_at = match line.iter().rposition(|earlier| earlier.is_space()) {
                    Some(space) if space > 0 && !grapheme.is_space() => space + 1,
                    _ => line.len(),
                };
                lines.push(Self::from_graphemes(line.drain(..break_at)));
                line_width = line.iter().map(|moved| moved.width()).sum();
                if grapheme.is_space() {
                    continue;
                }
            }
            line_width += grapheme.width();
            line.push(grapheme);
        }
        lines.push(Self::from_graphemes(line));
        lines
    }

    fn graphemes(&self) -> impl Iterator<Item = Grapheme<'_>> {
        self.pieces()
            .flat_map(|(piece, style)| piece.graphemes(true).map(move |text| Grapheme { text, style }))
    }

    fn from_graphemes<'a>(graphemes: impl IntoIterator<Item = Grapheme<'a>>) -> Self {
        let mut pieces: Vec<(String, Style)> = Vec::new();
        for grapheme in graphemes {
            match pieces.last_mut() {
                Some((piece, style)) if *style == grapheme.style => piece.push_str(grapheme.text),
                _ => pieces.push((grapheme.text.to_owned(), grapheme.style)),
            }
        }
        Self { pieces }
    }
}

/// Wraps each of the lines to the width, or to one column if the width is less.
pub(super) fn wrap_lines(lines: &[Text], width: usize) -> Vec<Text> {
    lines.iter().flat_map(|line| line.wrapped(width.max(1))).collect()
}

/// Puts a blank line between each paragraph and the next.
pub(super) fn join_paragraphs(paragraphs: &[Vec<Text>]) -> Vec<Text> {
    paragraphs.join(&Text::default())
}
