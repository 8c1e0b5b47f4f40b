//! What drawing a frame leaves behind: what can be clicked where, and how far each view was scrolled.
//!
//! The next frame starts from these scroll positions, so that the screen moves only when the selection needs
//! it.

use chrono::NaiveDate;

use super::area::Area;
use super::command::Command;
use super::cursor::ListPosition;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClickTarget {
    Command(Command),
    /// The name of a member, in the sidebar.
    OpenCalendar(usize),
    Day(NaiveDate),
    Occurrence(ListPosition),
    /// A row of the open dialog.
    DialogRow(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WeekScroll {
    /// The time at the top of the grid, in minutes since midnight.
    pub(super) top_minute: i64,
    /// Where the cursor was. Until it moves, the wheel may scroll the selection out of sight.
    pub(super) cursor: ListPosition,
}

#[derive(Debug, Default)]
pub(super) struct FrameLayout {
    /// In the order of drawing, so later ones cover earlier ones.
    pub(super) click_targets: Vec<(Area, ClickTarget)>,
    /// What each row of the agenda showed, from top to bottom. `None` is a row that cannot be selected.
    pub(super) agenda_rows: Vec<Option<ListPosition>>,
    /// How many rows of the todo view were scrolled out of sight.
    pub(super) todos_scroll: usize,
    pub(super) week_scroll: Option<WeekScroll>,
    /// How far the open page can be scrolled.
    pub(super) max_page_scroll: usize,
    /// How many columns a status message has.
    pub(super) status_width: usize,
}

impl FrameLayout {
    pub(super) fn target_at(&self, column: u16, row: u16) -> Option<ClickTarget> {
        let mut topmost_first = self.click_targets.iter().rev();
        topmost_first.find(|(area, _)| area.contains(column.into(), row.into())).map(|&(_, target)| target)
    }

    /// Makes the next frame place the selection afresh, which suits a jump better than scrolling does.
    pub(super) fn forget_scrolling(&mut self) {
        *self = Self::default();
    }

    pub(super) fn scroll_week_by_hours(&mut self, hours: i64) {
        if let Some(scroll) = &mut self.week_scroll {
            scroll.top_minute += 60 * hours;
        }
    }
}
