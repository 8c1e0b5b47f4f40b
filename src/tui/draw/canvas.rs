//! [`Canvas`], which holds all that is needed to draw one frame, and its basic drawing operations.
//!
//! They all clip to the window, so no size of window can cause a panic.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::text::Text;
use crate::schedule::Occurrence;
use crate::time::HourCycle;
use crate::tui::app::App;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::frame_layout::{ClickTarget, FrameLayout};
use crate::tui::theme::Theme;
use crate::tui::view_model::ViewModel;

pub(super) struct Canvas<'a> {
    pub(super) app: &'a App,
    pub(super) view_model: ViewModel<'a>,
    pub(super) theme: Theme,
    pub(super) hours: HourCycle,
    pub(super) previous_layout: FrameLayout,
    /// The layout of this frame, which is filled in as it is drawn.
    pub(super) layout: FrameLayout,
    /// Where the terminal shows its cursor, if the user is typing.
    pub(super) text_cursor: Option<Position>,
    buffer: &'a mut Buffer,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(app: &'a App, buffer: &'a mut Buffer, previous_layout: FrameLayout) -> Self {
        Self {
            app,
            view_model: app.view_model(),
            theme: app.theme,
            hours: app.settings.config.hours,
            previous_layout,
            layout: FrameLayout::default(),
            text_cursor: None,
            buffer,
        }
    }

    pub(super) fn selected(&self) -> Option<Occurrence<'a>> {
        self.app.cursor.selected(&self.view_model, self.app.view)
    }

    pub(super) fn screen_width(&self) -> i32 {
        self.buffer.area.width.into()
    }

    /// `None` if it is outside the window.
    fn position(&self, x: i32, y: i32) -> Option<Position> {
        let position = Position::new(x.try_into().ok()?, y.try_into().ok()?);
        self.buffer.area.contains(position).then_some(position)
    }

    fn cell(&mut self, x: i32, y: i32) -> Option<&mut Cell> {
        let position = self.position(x, y)?;
        Some(&mut self.buffer[position])
    }

    pub(super) fn place_text_cursor(&mut self, x: i32, y: i32) {
        self.text_cursor = self.position(x, y);
    }

    /// Records what a click in the area means.
    pub(super) fn on_click(&mut self, area: Area, target: ClickTarget) {
        self.layout.click_targets.push((area, target));
    }

    /// Writes on the area's first row, with an ellipsis if the text does not fit. Returns the rest of the
    /// row.
    pub(super) fn put(&mut self, area: Area, text: &Text) -> Area {
        let mut rest = area.top(1);
        if area.height <= 0 {
            return rest;
        }
        for (piece, style) in text.truncated(to_usize(rest.width)).pieces() {
            if let Some(Position { x, y }) = self.position(rest.x, rest.y) {
                self.buffer.set_stringn(x, y, piece, to_usize(rest.width), style);
            }
            rest = rest.without_left(to_i32(piece.width()));
        }
        rest
    }

    /// Writes at the right end of the area's first row. Returns the area to the left of the text.
    pub(super) fn put_right(&mut self, area: Area, text: &Text) -> Area {
        let (rest, right) = area.split_right(to_i32(text.width()));
        self.put(right, text);
        rest
    }

    pub(super) fn put_centred(&mut self, area: Area, text: &Text) {
        self.put(area.without_left((area.width - to_i32(text.width())) / 2), text);
    }

    /// Writes one line on each row, and leaves out the lines for which there is no row.
    pub(super) fn put_lines(&mut self, area: Area, lines: &[Text]) {
        for (line, row) in lines.iter().zip(area.rows()) {
            self.put(row, line);
        }
    }

    /// Fills the area with one character, replacing whatever text and style it had.
    pub(super) fn fill(&mut self, area: Area, symbol: &str, style: Style) {
        if area.width <= 0 {
            return;
        }
        for y in area.y..area.y + area.height {
            // A double-width character just left of the area would cover the area's first column.
            if let Some(neighbour) = self.cell(area.x - 1, y)
                && neighbour.symbol().width() > 1
            {
                neighbour.set_symbol(" ");
            }
            for x in area.x..area.x + area.width {
                if let Some(cell) = self.cell(x, y) {
                    cell.reset();
                    cell.set_symbol(symbol).set_style(style);
                }
            }
        }
    }

    pub(super) fn clear(&mut self, area: Area) {
        self.fill(area, " ", Theme::PLAIN);
    }

    /// Dims all that has been drawn in the area, so that a popup stands out from it.
    pub(super) fn fade(&mut self, area: Area) {
        let style = Style::reset().patch(self.theme.dim());
        for y in area.y..area.y + area.height {
            for x in area.x..area.x + area.width {
                if let Some(cell) = self.cell(x, y) {
                    cell.set_style(style);
                }
            }
        }
    }

    /// Draws a horizontal line across the row.
    pub(super) fn draw_rule(&mut self, row: Area) {
        self.fill(row, "─", self.theme.dim());
    }

    /// Draws a line down the area's left edge, joined to any rule above it. Returns the rest of the area.
    pub(super) fn draw_left_border(&mut self, area: Area) -> Area {
        let (border, rest) = area.split_left(1);
        self.fill(border, "│", self.theme.dim());
        if border.height > 0
            && let Some(above) = self.cell(border.x, border.y - 1)
            && above.symbol() == "─"
        {
            above.set_symbol("┬");
        }
        rest
    }
}
