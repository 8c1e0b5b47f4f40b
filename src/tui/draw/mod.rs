//! The app as a frame.

mod agenda;
mod canvas;
mod details;
mod entry_line;
mod footer;
mod form;
mod header;
mod layout;
mod month;
mod pages;
mod popup;
mod search;
mod sidebar;
mod text;
mod theme;
mod todos;
mod week;

pub(super) use layout::{ClickTarget, FrameLayout};
use ratatui::Frame;
pub(super) use theme::Theme;

use self::canvas::{Area, Canvas};
use super::app::App;
use super::dialog::{Dialog, Prompt, PromptKind};
use crate::schedule::Occurrence;
use crate::workspace::View;

/// The least width of a list that has a pane beside it.
const LIST_WIDTH: i32 = 52;
const DETAILS_WIDTH: i32 = 34;
const ROOMY_HEIGHT: i32 = 28;

pub(super) fn draw(app: &mut App, frame: &mut Frame<'_>) {
    let (whole, previous) = (Area::from(frame.area()), std::mem::take(&mut app.layout));
    let mut canvas = Canvas::new(app, frame.buffer_mut(), previous);
    let (header, rest) = whole.split_top(i32::from(whole.height > 3));
    let rest = canvas.banner(rest);
    let mut body = canvas.footer(rest);
    if whole.height >= ROOMY_HEIGHT {
        let (rule, below) = body.split_top(1);
        canvas.fill(rule, "─", canvas.theme.dim());
        body = below;
    }
    canvas.body(body);
    canvas.header(header);
    for dialog in &canvas.app.dialogs {
        canvas.popup_of(dialog, body);
    }
    let (layout, text_cursor) = canvas.finish();
    text_cursor.into_iter().for_each(|position| frame.set_cursor_position(position));
    app.layout = layout;
}

impl Canvas<'_> {
    fn body(&mut self, area: Area) {
        if let Some(Dialog::Prompt(Prompt {
            kind: PromptKind::Search { selected: choice },
            preview,
            input,
            ..
        })) = self.app.dialogs.last()
            && !input.text().trim().is_empty()
        {
            return self.search_results(area, &preview.search_results, *choice);
        }
        match self.app.view {
            View::Week => self.week(area),
            View::Month => self.month(area),
            view => {
                let list = self.with_sidebar(area);
                let list = self.with_details(list, self.app.cursor.selected(&self.view_model, view));
                if view == View::Agenda { self.agenda(list) } else { self.todos(list) }
            }
        }
    }

    /// Draws the sidebar if there is room, and returns what is left.
    fn with_sidebar(&mut self, area: Area) -> Area {
        let width = self.sidebar_width();
        if area.width < width + 1 + LIST_WIDTH || area.height < 9 {
            return area;
        }
        let (sidebar, rest) = area.split_left(width);
        self.sidebar(sidebar);
        self.divided(rest)
    }

    fn with_details(&mut self, area: Area, selected: Option<Occurrence<'_>>) -> Area {
        if area.width < LIST_WIDTH + DETAILS_WIDTH {
            return area;
        }
        let (list, pane) = area.split_right((area.width / 3).clamp(DETAILS_WIDTH, 56));
        let pane = self.divided(pane);
        self.details_pane(pane.padded(1), selected);
        list
    }
}
