//! The direction of a movement in time or in a list.

use chrono::NaiveDate;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Back,
    Forward,
}

impl Direction {
    pub(super) fn sign(self) -> i64 {
        match self {
            Self::Back => -1,
            Self::Forward => 1,
        }
    }

    /// Whether going this way from one day reaches the other, which is never so if they are the same.
    pub(super) fn leads(self, from: NaiveDate, to: NaiveDate) -> bool {
        match self {
            Self::Back => to < from,
            Self::Forward => to > from,
        }
    }
}
