//! Renders the app as a frame. The entry point is [`draw`].
//!
//! From top to bottom, a frame has the header, the banner of a ringing alarm, the view, and the footer.
//! Popups lie over the view. Each file adds the methods for one part to [`Canvas`]. A method that takes space
//! from an area returns what is left of it. Every part drops its less important details as its area shrinks.

mod agenda;
mod bars;
mod canvas;
mod days;
mod details;
mod entry_line;
mod footer;
mod form;
mod header;
mod hints;
mod links;
mod month;
mod month_cells;
mod pages;
mod popup;
mod problems;
mod prompt;
mod reply;
mod search;
mod sidebar;
mod sync;
mod sync_mark;
mod text;
mod todos;
mod week;

use ratatui::Frame;

use self::canvas::Canvas;
use super::app::App;
use super::area::Area;
use super::dialog::{Dialog, Prompt, PromptKind};
use crate::schedule::Occurrence;
use crate::workspace::View;

const MIN_HEIGHT_FOR_HEADER: i32 = 4;
const MIN_HEIGHT_FOR_HEADER_RULE: i32 = 28;
const MIN_HEIGHT_FOR_SIDEBAR: i32 = 9;
/// The sidebar and the details pane appear only if they leave the list at least this wide.
const MIN_LIST_WIDTH: i32 = 52;
const MIN_DETAILS_WIDTH: i32 = 34;
const MAX_DETAILS_WIDTH: i32 = 90;
/// Columns beyond these are of more use to the details than to the list.
const AMPLE_LIST_WIDTH: i32 = 76;

/// Draws the frame, and changes nothing of the app but its `layout`.
pub(super) fn draw(app: &mut App, frame: &mut Frame<'_>) {
    let screen = Area::from(frame.area());
    let previous_layout = std::mem::take(&mut app.layout);
    let mut canvas = Canvas::new(app, frame.buffer_mut(), previous_layout);
    canvas.draw_screen(screen);
    let Canvas { layout, text_cursor, .. } = canvas;
    if let Some(position) = text_cursor {
        frame.set_cursor_position(position);
    }
    app.layout = layout;
}

impl Canvas<'_> {
    fn draw_screen(&mut self, screen: Area) {
        let (header, rest) = screen.spare_top_row(MIN_HEIGHT_FOR_HEADER);
        let rest = self.draw_alarm_banner(rest);
        let mut body = self.draw_footer(rest);
        if screen.height >= MIN_HEIGHT_FOR_HEADER_RULE {
            self.draw_rule(body.top(1));
            body = body.without_top(1);
        }
        self.draw_view(body);
        // The header comes after the view, because it says whether the view had to leave occurrences out.
        self.draw_header(header);
        for dialog in &self.app.dialogs {
            self.draw_popup(body, dialog);
        }
    }

    fn draw_view(&mut self, area: Area) {
        if let Some(Dialog::Prompt(Prompt { kind: PromptKind::Search { selected }, preview, input, .. })) =
            self.app.dialogs.last()
            && !input.text().trim().is_empty()
        {
            return self.draw_search_results(area, &preview.search_results, *selected);
        }
        match self.app.view {
            View::Week => self.draw_week(area),
            View::Month => self.draw_month(area),
            View::Agenda => {
                let list = self.draw_side_panes(area);
                self.draw_agenda(list);
            }
            View::Todos => {
                let list = self.draw_side_panes(area);
                self.draw_todos(list);
            }
        }
    }

    fn draw_side_panes(&mut self, area: Area) -> Area {
        let rest = self.draw_sidebar_if_room(area);
        self.draw_details_if_room(rest, self.selected())
    }

    fn draw_sidebar_if_room(&mut self, area: Area) -> Area {
        let width = self.sidebar_width();
        if area.width < width + 1 + MIN_LIST_WIDTH || area.height < MIN_HEIGHT_FOR_SIDEBAR {
            return area;
        }
        let (sidebar, rest) = area.split_left(width);
        self.draw_sidebar(sidebar);
        self.draw_left_border(rest)
    }

    fn draw_details_if_room(&mut self, area: Area, selected: Option<Occurrence<'_>>) -> Area {
        if area.width < MIN_LIST_WIDTH + MIN_DETAILS_WIDTH {
            return area;
        }
        let share = (area.width / 3).max(area.width - AMPLE_LIST_WIDTH);
        let (list, pane) = area.split_right(share.clamp(MIN_DETAILS_WIDTH, MAX_DETAILS_WIDTH));
        let pane = self.draw_left_border(pane);
        self.draw_details_pane(pane.padded(1), selected);
        list
    }
}
