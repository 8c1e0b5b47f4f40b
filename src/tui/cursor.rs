//! The selection, and the ways in which it moves.
//!
//! A [`Cursor`] is a day and a row in a list. The list is that day's occurrences, except in the todo view,
//! where it is all todos. Move it through `App::move_cursor`, which calls [`Cursor::clamp_and_remember`].

use chrono::NaiveDate;

use super::direction::Direction;
use super::view_model::ViewModel;
use crate::schedule::{Occurrence, OccurrenceKey};
use crate::time::DateExt;
use crate::workspace::View;

/// A row of a day's list. Positions are ordered as the agenda lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ListPosition {
    pub(super) day: NaiveDate,
    pub(super) row: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cursor {
    pub(super) day: NaiveDate,
    pub(super) row: usize,
    /// The occurrence that was in that row, so that the cursor can follow it when the files change.
    pub(super) remembered: Option<OccurrenceKey>,
}

impl Cursor {
    /// A cursor on the first row of the day.
    pub(super) fn on(day: NaiveDate) -> Self {
        Self { day, row: 0, remembered: None }
    }

    /// A cursor on today's current or next occurrence, or on its last if all are over.
    pub(super) fn on_today(view_model: &ViewModel<'_>) -> Self {
        let list = view_model.day_list(view_model.today);
        let row = upcoming_row(&list, view_model).unwrap_or(last_row(&list));
        Self { row, ..Self::on(view_model.today) }
    }

    pub(super) fn position(&self) -> ListPosition {
        ListPosition { day: self.day, row: self.row }
    }

    pub(super) fn selected<'a>(&self, view_model: &ViewModel<'a>, view: View) -> Option<Occurrence<'a>> {
        list_for(self.day, view_model, view).get(self.row).copied()
    }

    /// Brings the row within its list, and remembers the occurrence that is there.
    pub(super) fn clamp_and_remember(&mut self, view_model: &ViewModel<'_>, view: View) {
        let list = list_for(self.day, view_model, view);
        self.row = self.row.min(last_row(&list));
        self.remembered = list.get(self.row).map(Occurrence::key);
    }

    /// Moves to the remembered occurrence, even if it is now on another day. If it is gone, the cursor stays.
    pub(super) fn follow_remembered(&mut self, view_model: &ViewModel<'_>, view: View) {
        if let Some(key) = &self.remembered
            && let Some(occurrence) = view_model.find(key)
        {
            self.go_to(&occurrence, view_model, view);
        }
    }

    /// Selects the occurrence: on the cursor's day if it is listed there, and otherwise on its first day.
    /// Returns false, without moving, if this view does not list it or the filter hides it.
    pub(super) fn go_to(&mut self, wanted: &Occurrence<'_>, view_model: &ViewModel<'_>, view: View) -> bool {
        let first_day = if view == View::Todos { None } else { wanted.time.first_day() };
        for day in std::iter::once(self.day).chain(first_day) {
            let list = list_for(day, view_model, view);
            if let Some(row) = list.iter().position(|occurrence| occurrence.is_same(wanted)) {
                self.day = day;
                self.row = row;
                return true;
            }
        }
        false
    }

    /// Moves by one row. Returns false, without moving, at the end of the list.
    pub(super) fn step_in_list(
        &mut self,
        direction: Direction,
        view_model: &ViewModel<'_>,
        view: View,
    ) -> bool {
        let length = list_for(self.day, view_model, view).len();
        match direction {
            Direction::Forward if self.row + 1 < length => self.row += 1,
            Direction::Back if self.row > 0 => self.row -= 1,
            _ => return false,
        }
        true
    }

    /// Moves by one row, and from the end of a day's list to the nearest day that the agenda lists.
    pub(super) fn step_across_days(&mut self, direction: Direction, view_model: &ViewModel<'_>, view: View) {
        if self.step_in_list(direction, view_model, view) || view == View::Todos {
            return;
        }
        if let Some(day) = view_model.next_listed_day(self.day, direction) {
            *self = Self::on(day);
            if direction == Direction::Back {
                self.row = last_row(&view_model.day_list(day));
            }
        }
    }

    /// Moves to the first row of another day. In the week's grid it stays at about the same height instead,
    /// by selecting the occurrence whose start is nearest in time of day.
    pub(super) fn move_by_days(&mut self, days: i64, view_model: &ViewModel<'_>, view: View) {
        let start_time = self.selected(view_model, view).and_then(|selected| selected.time.start_time());
        *self = Self::on(self.day.plus_days(days));
        if view == View::Week
            && let Some(start_time) = start_time
        {
            let list = view_model.day_list(self.day);
            let seconds_apart = |&row: &usize| match list[row].time.start_time() {
                Some(time) => (time - start_time).num_seconds().abs(),
                // An all-day occurrence is chosen only if there is no timed one.
                None => i64::MAX,
            };
            self.row = (0..list.len()).min_by_key(seconds_apart).unwrap_or(0);
        }
    }
}

fn list_for<'a>(day: NaiveDate, view_model: &ViewModel<'a>, view: View) -> Vec<Occurrence<'a>> {
    if view == View::Todos { view_model.todos() } else { view_model.day_list(day) }
}

fn last_row(list: &[Occurrence<'_>]) -> usize {
    list.len().saturating_sub(1)
}

/// The first row of today's list that is open and not yet over. Timed occurrences are preferred.
fn upcoming_row(list: &[Occurrence<'_>], view_model: &ViewModel<'_>) -> Option<usize> {
    let is_upcoming = |occurrence: &Occurrence<'_>| {
        occurrence.entry.is_open() && !occurrence.is_past(view_model.now, view_model.viewer)
    };
    let is_timed = |occurrence: &Occurrence<'_>| occurrence.time.order_on(view_model.today).is_some();
    let timed_row = list.iter().position(|occurrence| is_upcoming(occurrence) && is_timed(occurrence));
    timed_row.or_else(|| list.iter().position(is_upcoming))
}
