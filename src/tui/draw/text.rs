//! Styled text for one line. Everything on the screen passes through here, and is made harmless on the way.

use ratatui::style::Style;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::diagnostic::printable;

/// No line is wider than this many bytes, however long a title is.
const LONGEST: usize = 8192;

#[derive(Clone, Debug, Default)]
pub(super) struct Text(Vec<(String, Style)>);

impl Text {
    pub(super) fn new(text: impl AsRef<str>, style: Style) -> Self {
        Self::default().and(text, style)
    }

    pub(super) fn plain(text: impl AsRef<str>) -> Self {
        Self::new(text, Style::new())
    }

    pub(super) fn and(mut self, text: impl AsRef<str>, style: Style) -> Self {
        self.push(text, style);
        self
    }

    pub(super) fn push(&mut self, text: impl AsRef<str>, style: Style) {
        let text = text.as_ref();
        self.0.push((printable(&text[..text.floor_char_boundary(LONGEST)]).into_owned(), style));
    }

    pub(super) fn then(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = (&str, Style)> {
        self.0.iter().map(|(text, style)| (text.as_str(), *style))
    }

    pub(super) fn width(&self) -> usize {
        self.graphemes().map(|(grapheme, _)| grapheme.width()).sum()
    }

    /// All in one style, but what is struck through stays so.
    pub(super) fn restyled(mut self, style: Style) -> Self {
        let kept = |own: Style| own.add_modifier & ratatui::style::Modifier::CROSSED_OUT;
        self.0.iter_mut().for_each(|(_, own)| *own = style.add_modifier(kept(*own)));
        self
    }

    fn graphemes(&self) -> impl Iterator<Item = (&str, Style)> {
        self.pieces().flat_map(|(text, style)| text.graphemes(true).map(move |grapheme| (grapheme, style)))
    }

    fn collect<'a>(graphemes: impl IntoIterator<Item = (&'a str, Style)>) -> Self {
        let mut text = Self::default();
        for (grapheme, style) in graphemes {
            match text.0.last_mut() {
                Some((last, own)) if *own == style => last.push_str(grapheme),
                _ => text.0.push((grapheme.to_owned(), style)),
            }
        }
        text
    }

    /// Cut between whole characters, with an ellipsis, if it is wider than that.
    pub(super) fn fitted(&self, width: usize) -> Self {
        let mut used = 0;
        let within = |(grapheme, _): &(&str, Style)| {
            used += grapheme.width();
            used <= width
        };
        let mut kept: Vec<_> = self.graphemes().take_while(within).collect();
        if used > width && width > 1 {
            let mut room = width - kept.iter().map(|(grapheme, _)| grapheme.width()).sum::<usize>();
            while room == 0
                && let Some((grapheme, _)) = kept.pop()
            {
                room += grapheme.width();
            }
            kept.push(("…", kept.last().map_or(Style::new(), |&(_, style)| style)));
        }
        Self::collect(kept)
    }

    /// Without its first columns. A wide character that straddles the cut goes whole.
    pub(super) fn scrolled(&self, columns: usize) -> Self {
        let mut passed = 0;
        Self::collect(self.graphemes().skip_while(|(grapheme, _)| {
            passed += grapheme.width();
            passed - grapheme.width() < columns
        }))
    }

    /// Broken at spaces where it can be, and between characters where it must.
    pub(super) fn wrapped(&self, width: usize) -> Vec<Self> {
        let (mut lines, mut line, mut used) = (Vec::new(), Vec::<(&str, Style)>::new(), 0);
        for (grapheme, style) in self.graphemes() {
            if used + grapheme.width() > width && !line.is_empty() {
                let space =
                    line.iter().rposition(|&(own, _)| own == " ").filter(|&at| at > 0 && grapheme != " ");
                let carried = line.split_off(space.map_or(line.len(), |at| at + 1));
                lines.push(Self::collect(std::mem::replace(&mut line, carried)));
                used = line.iter().map(|(own, _)| own.width()).sum();
                if grapheme == " " {
                    continue;
                }
            }
            used += grapheme.width();
            line.push((grapheme, style));
        }
        lines.push(Self::collect(line));
        lines
    }
}
