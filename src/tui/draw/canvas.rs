//! Drawing that clips instead of panicking, whatever the size of the window.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::text::Text;
use super::{ClickTarget, FrameLayout, Theme};
use crate::schedule::Occurrence;
use crate::time::HourCycle;
use crate::tui::app::App;
use crate::tui::view_model::ViewModel;
use crate::workspace::Colour;

/// A rectangle in signed numbers, so that arithmetic on a tiny window cannot overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Area {
    pub(super) x: i32,
    pub(super) y: i32,
    pub(super) width: i32,
    pub(super) height: i32,
}

impl From<Rect> for Area {
    fn from(rect: Rect) -> Self {
        Self { x: rect.x.into(), y: rect.y.into(), width: rect.width.into(), height: rect.height.into() }
    }
}

/// A count of cells as a coordinate.
pub(super) fn to_i32(count: usize) -> i32 {
    i32::try_from(count).unwrap_or(i32::MAX / 4)
}

/// A coordinate as a count. Less than none is none.
pub(super) fn to_usize(cells: i32) -> usize {
    usize::try_from(cells).unwrap_or(0)
}

impl Area {
    pub(super) fn contains(self, x: i32, y: i32) -> bool {
        (self.x..self.x + self.width).contains(&x) && (self.y..self.y + self.height).contains(&y)
    }

    pub(super) fn split_top(self, rows: i32) -> (Self, Self) {
        let rows = rows.min(self.height).max(0);
        (Self { height: rows, ..self }, Self { y: self.y + rows, height: self.height - rows, ..self })
    }

    pub(super) fn split_bottom(self, rows: i32) -> (Self, Self) {
        self.split_top(self.height - rows)
    }

    pub(super) fn split_left(self, columns: i32) -> (Self, Self) {
        let columns = columns.min(self.width).max(0);
        (Self { width: columns, ..self }, Self { x: self.x + columns, width: self.width - columns, ..self })
    }

    pub(super) fn split_right(self, columns: i32) -> (Self, Self) {
        self.split_left(self.width - columns)
    }

    /// Narrower by so much on either side.
    pub(super) fn padded(self, columns: i32) -> Self {
        self.split_left(columns).1.split_right(columns).0
    }

    /// Empty if there is no such row.
    pub(super) fn row(self, index: i32) -> Self {
        Self { y: self.y + index, height: i32::from((0..self.height).contains(&index)), ..self }
    }

    pub(super) fn rows(self) -> impl Iterator<Item = Self> {
        (0..self.height).map(move |index| self.row(index))
    }

    /// One of so many columns that share the width as evenly as they can.
    pub(super) fn column(self, index: i32, of: i32) -> Self {
        let edge = |index: i32| self.width * index / of.max(1);
        Self { x: self.x + edge(index), width: edge(index + 1) - edge(index), ..self }
    }

    pub(super) fn centred(self, width: i32, height: i32) -> Self {
        let (width, height) = (width.min(self.width), height.min(self.height));
        Self { x: self.x + (self.width - width) / 2, y: self.y + (self.height - height) / 3, width, height }
    }
}

pub(super) struct Canvas<'a> {
    pub(super) app: &'a App,
    pub(super) view_model: ViewModel<'a>,
    pub(super) theme: Theme,
    pub(super) hours: HourCycle,
    pub(super) previous: FrameLayout,
    pub(super) layout: FrameLayout,
    buffer: &'a mut Buffer,
    text_cursor: Option<Position>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(app: &'a App, buffer: &'a mut Buffer, previous: FrameLayout) -> Self {
        Self {
            app,
            view_model: app.view_model(),
            theme: app.theme,
            hours: app.settings.config.hours,
            previous,
            layout: FrameLayout::default(),
            buffer,
            text_cursor: None,
        }
    }

    pub(super) fn finish(self) -> (FrameLayout, Option<Position>) {
        (self.layout, self.text_cursor)
    }

    pub(super) fn is_roomy(&self) -> bool {
        self.buffer.area.width >= 50
    }

    fn position(&self, x: i32, y: i32) -> Option<Position> {
        Some(Position::new(x.try_into().ok()?, y.try_into().ok()?))
            .filter(|&position| self.buffer.area.contains(position))
    }

    pub(super) fn place_text_cursor(&mut self, x: i32, y: i32) {
        self.text_cursor = self.position(x, y);
    }

    pub(super) fn on_click(&mut self, area: Area, spot: ClickTarget) {
        self.layout.spots.push((area, spot));
    }

    /// Writes on the area's first row, with an ellipsis if it does not fit. Returns the rest of the row.
    pub(super) fn put(&mut self, area: Area, text: &Text) -> Area {
        let mut rest = area.split_top(1).0;
        for (piece, style) in text.fitted(to_usize(rest.width)).pieces().filter(|_| area.height > 0) {
            if let Some(Position { x, y }) = self.position(rest.x, rest.y) {
                self.buffer.set_stringn(x, y, piece, to_usize(rest.width), style);
            }
            rest = rest.split_left(to_i32(piece.width())).1;
        }
        rest
    }

    /// Writes at the right end. Returns what is left of the row before it.
    pub(super) fn put_right(&mut self, area: Area, text: &Text) -> Area {
        let (rest, right) = area.split_right(to_i32(text.width()));
        self.put(right, text);
        rest
    }

    pub(super) fn put_centred(&mut self, area: Area, text: &Text) {
        self.put(area.split_left((area.width - to_i32(text.width())) / 2).1, text);
    }

    /// Fills the area with one character, and takes away whatever style it had.
    pub(super) fn fill(&mut self, area: Area, symbol: &str, style: Style) {
        for y in area.y..area.y + area.height {
            // Half of a wide character must not reach into the area.
            if let Some(left) = self
                .position(area.x - 1, y)
                .filter(|&left| area.width > 0 && self.buffer[left].symbol().width() > 1)
            {
                self.buffer[left].set_symbol(" ");
            }
            for position in
                (area.x..area.x + area.width).filter_map(|x| self.position(x, y)).collect::<Vec<_>>()
            {
                self.buffer[position].reset();
                self.buffer[position].set_symbol(symbol).set_style(style);
            }
        }
    }

    /// Makes what is there recede behind a box.
    pub(super) fn fade(&mut self, area: Area) {
        for y in area.y..area.y + area.height {
            for position in
                (area.x..area.x + area.width).filter_map(|x| self.position(x, y)).collect::<Vec<_>>()
            {
                self.buffer[position].set_style(Style::reset().patch(self.theme.dim()));
            }
        }
    }

    /// Draws a line down the area's left edge, and returns the rest.
    pub(super) fn divided(&mut self, area: Area) -> Area {
        let (line, rest) = area.split_left(1);
        self.fill(line, "│", self.theme.dim());
        if let Some(above) = self
            .position(line.x, line.y - 1)
            .filter(|&above| line.height > 0 && self.buffer[above].symbol() == "─")
        {
            self.buffer[above].set_symbol("┬");
        }
        rest
    }

    /// The entry's own `color` if the terminal has it, else its calendar's.
    pub(super) fn colour_of(&self, occurrence: &Occurrence<'_>) -> Style {
        let own = occurrence.entry.details().color.as_deref().and_then(Colour::named);
        self.theme.colour(own.unwrap_or(
            self.app.workspace.members[self.app.workspace.index_of(occurrence.item.calendar)].colour,
        ))
    }
}
