//! The selected day and entry, and how they move.

use chrono::NaiveDate;

use super::view_model::{Direction, ViewModel};
use crate::schedule::{Occurrence, OccurrenceKey};
use crate::time::DateExt;
use crate::workspace::View;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cursor {
    pub(super) day: NaiveDate,
    /// A position in the day's list, or in the todos.
    pub(super) row: usize,
    /// What was at that position, to find it again after the files change.
    key: Option<OccurrenceKey>,
}

impl Cursor {
    pub(super) fn on(day: NaiveDate) -> Self {
        Self { day, row: 0, key: None }
    }

    /// On what is going on now or comes next today, and with `may_leave_today` on a later day if need be.
    pub(super) fn at_present(view_model: &ViewModel<'_>, may_leave_today: bool) -> Self {
        let list = view_model.day(view_model.today);
        let is_ahead = |occurrence: &Occurrence<'_>| {
            occurrence.entry.is_open() && !occurrence.is_past(view_model.now, view_model.viewer)
        };
        let timed = list.iter().position(|occurrence| {
            is_ahead(occurrence) && occurrence.when.order_on(view_model.today).is_some()
        });
        let row = timed.or_else(|| list.iter().position(is_ahead));
        let later = row
            .is_none()
            .then(|| view_model.busy_day(view_model.today, Direction::Forward))
            .flatten()
            .filter(|_| may_leave_today);
        later.map_or_else(
            || Self { row: row.unwrap_or(list.len().saturating_sub(1)), ..Self::on(view_model.today) },
            Self::on,
        )
    }

    pub(super) fn list<'a>(&self, view_model: &ViewModel<'a>, view: View) -> Vec<Occurrence<'a>> {
        if view == View::Todos { view_model.todos() } else { view_model.day(self.day) }
    }

    pub(super) fn selected<'a>(&self, view_model: &ViewModel<'a>, view: View) -> Option<Occurrence<'a>> {
        self.list(view_model, view).get(self.row).copied()
    }

    /// Holds the row within its list, and remembers what is there.
    pub(super) fn anchor(&mut self, view_model: &ViewModel<'_>, view: View) {
        let list = self.list(view_model, view);
        self.row = self.row.min(list.len().saturating_sub(1));
        self.key = list.get(self.row).map(Occurrence::key);
    }

    /// Finds the remembered occurrence again, even on another day. If it is gone, the position stays.
    pub(super) fn refind(&mut self, view_model: &ViewModel<'_>, view: View) {
        if let Some(found) = self
            .key
            .as_ref()
            .and_then(|key| key.find(view_model.calendars.iter().copied(), view_model.viewer))
        {
            self.go_to(&found, view_model, view);
        }
        self.anchor(view_model, view);
    }

    /// Returns whether the occurrence is in this view, and not hidden by the filter.
    pub(super) fn go_to(&mut self, wanted: &Occurrence<'_>, view_model: &ViewModel<'_>, view: View) -> bool {
        let own_day = wanted.when.first_day().filter(|_| view != View::Todos);
        for day in std::iter::once(self.day).chain(own_day) {
            let found =
                Self::on(day).list(view_model, view).iter().position(|occurrence| occurrence.is_same(wanted));
            if let Some(row) = found {
                (self.day, self.row) = (day, row);
                return true;
            }
        }
        false
    }

    /// To the next entry that way; with `crosses_days`, on whichever day that is.
    pub(super) fn step(
        &mut self,
        direction: Direction,
        crosses_days: bool,
        view_model: &ViewModel<'_>,
        view: View,
    ) {
        let count = self.list(view_model, view).len();
        match direction {
            Direction::Forward if self.row + 1 < count => self.row += 1,
            Direction::Back if self.row > 0 => self.row -= 1,
            _ if view == View::Todos || !crosses_days => {}
            _ => {
                if let Some(day) = view_model.busy_day(self.day, direction) {
                    *self = Self {
                        row: if direction == Direction::Back { usize::MAX } else { 0 },
                        ..Self::on(day)
                    };
                }
            }
        }
    }

    /// To another day, at the entry that is nearest in time to the selected one.
    pub(super) fn shift(&mut self, days: i64, view_model: &ViewModel<'_>, view: View) {
        let time = self
            .selected(view_model, view)
            .and_then(|selected| selected.when.start_time())
            .filter(|_| view == View::Week);
        *self = Self::on(self.day.plus_days(days));
        if let Some(time) = time {
            let distance = |occurrence: &Occurrence<'_>| {
                occurrence.when.start_time().map_or(i64::MAX, |own| (own - time).num_seconds().abs())
            };
            self.row = view_model
                .day(self.day)
                .iter()
                .enumerate()
                .min_by_key(|(_, occurrence)| distance(occurrence))
                .map_or(0, |(row, _)| row);
        }
    }
}
