//! [`Area`], a rectangle of the screen that can be divided without any check of the window's size.

use ratatui::layout::Rect;

/// A rectangle of cells. Its numbers are signed, so that subtracting from a tiny window cannot overflow.
///
/// The methods that divide it never reach outside it: a part for which there is no room is empty, and drawing
/// in an empty area does nothing. The `split_` methods return the upper or left part first.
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

/// Converts a count to a coordinate. A huge one saturates, with room left to add to it.
pub(super) fn to_i32(count: usize) -> i32 {
    i32::try_from(count).unwrap_or(i32::MAX / 4)
}

/// Converts a coordinate to a count. A negative one becomes zero.
pub(super) fn to_usize(coordinate: i32) -> usize {
    usize::try_from(coordinate).unwrap_or(0)
}

/// The index of the first row to show, so that a list is scrolled just far enough to show the selected row.
pub(super) fn scroll_to_show(selected: usize, height: i32) -> usize {
    (selected + 1).saturating_sub(to_usize(height))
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

    /// Splits off the first row, but only if the area has at least `min_height` rows.
    pub(super) fn spare_top_row(self, min_height: i32) -> (Self, Self) {
        self.split_top(if self.height >= min_height { 1 } else { 0 })
    }

    /// Splits off the last row, but only if the area has at least `min_height` rows.
    pub(super) fn spare_bottom_row(self, min_height: i32) -> (Self, Self) {
        self.split_bottom(if self.height >= min_height { 1 } else { 0 })
    }

    pub(super) fn top(self, rows: i32) -> Self {
        self.split_top(rows).0
    }

    pub(super) fn left(self, columns: i32) -> Self {
        self.split_left(columns).0
    }

    pub(super) fn right(self, columns: i32) -> Self {
        self.split_right(columns).1
    }

    pub(super) fn without_top(self, rows: i32) -> Self {
        self.split_top(rows).1
    }

    pub(super) fn without_bottom(self, rows: i32) -> Self {
        self.split_bottom(rows).0
    }

    pub(super) fn without_left(self, columns: i32) -> Self {
        self.split_left(columns).1
    }

    pub(super) fn without_right(self, columns: i32) -> Self {
        self.split_right(columns).0
    }

    /// The area without this many columns on each side.
    pub(super) fn padded(self, columns: i32) -> Self {
        self.without_left(columns).without_right(columns)
    }

    /// The row with this index, which is empty if there is no such row.
    pub(super) fn row(self, index: i32) -> Self {
        let height = if (0..self.height).contains(&index) { 1 } else { 0 };
        Self { y: self.y + index, height, ..self }
    }

    pub(super) fn rows(self) -> impl Iterator<Item = Self> {
        (0..self.height).map(move |index| self.row(index))
    }

    /// One of `count` columns that share the width as evenly as they can.
    pub(super) fn column(self, index: usize, count: usize) -> Self {
        let left_edge = |index: usize| self.width * to_i32(index) / to_i32(count).max(1);
        Self { x: self.x + left_edge(index), width: left_edge(index + 1) - left_edge(index), ..self }
    }

    /// An area of at most this size, in the middle of the width and somewhat above the middle of the height.
    pub(super) fn centred(self, width: i32, height: i32) -> Self {
        let (width, height) = (width.min(self.width), height.min(self.height));
        Self { x: self.x + (self.width - width) / 2, y: self.y + (self.height - height) / 3, width, height }
    }
}
