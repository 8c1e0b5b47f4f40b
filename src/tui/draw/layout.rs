//! What one frame leaves for the next, and for the mouse.

use chrono::NaiveDate;

use super::canvas::Area;
use crate::tui::command::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClickTarget {
    Command(Command),
    Calendar(usize),
    Day(NaiveDate),
    /// A day, and a row of its list.
    Entry(NaiveDate, usize),
    /// A row of the open dialog.
    Choice(usize),
}

#[derive(Debug, Default)]
pub(crate) struct FrameLayout {
    /// Later ones lie over earlier ones.
    pub(super) spots: Vec<(Area, ClickTarget)>,
    /// The agenda's rows from top to bottom, so that the next frame can leave them where they are.
    pub(super) agenda_rows: Vec<Option<(NaiveDate, usize)>>,
    /// The first row of the todos.
    pub(super) todos_top: usize,
    /// The minute at the top of the week's grid, and the selection that it was scrolled for.
    pub(super) week_top: Option<(i64, (NaiveDate, usize))>,
    /// How far the open page can scroll.
    pub(crate) max_scroll: usize,
}

impl FrameLayout {
    pub(crate) fn spot_at(&self, column: u16, row: u16) -> Option<ClickTarget> {
        self.spots
            .iter()
            .rev()
            .find(|(area, _)| area.contains(column.into(), row.into()))
            .map(|&(_, spot)| spot)
    }

    /// After a jump, the views place the selection afresh.
    pub(crate) fn forget_scrolling(&mut self) {
        *self = Self::default();
    }

    pub(crate) fn scroll_hours(&mut self, hours: i64) {
        self.week_top.iter_mut().for_each(|(minute, _)| *minute += 60 * hours);
    }
}
