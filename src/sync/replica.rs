//! What sync needs of this machine: the calendar's files, and a place for its state. Enter at [`Replica`].

use super::record::{Records, Summary};
use super::remote::Cause;
use super::report::{ObjectLabel, Side};
use crate::calendar::Calendar;
use crate::edit::Outcome;

/// What one side had of an object before sync deleted or overwrote it.
#[derive(Clone, Debug)]
pub(crate) struct KeptCopy {
    pub(crate) object: ObjectLabel,
    pub(crate) side: Side,
    /// Sundial for the local side, and iCalendar for the server's.
    pub(crate) text: String,
}

pub(crate) trait Replica {
    /// The calendar as its files are now.
    fn calendar(&mut self) -> Result<Calendar, Cause>;

    /// Writes the outcome, and returns true. If the files have changed since `planned_on`, it only returns false.
    fn write(&mut self, planned_on: &Calendar, outcome: &Outcome) -> Result<bool, Cause>;

    fn keep(&mut self, copy: &KeptCopy) -> Result<(), Cause>;

    /// What is lost or damaged reads as empty.
    fn summary(&mut self) -> Summary;

    fn records(&mut self) -> Records;

    fn save_summary(&mut self, summary: &Summary) -> Result<(), Cause>;

    /// Saves those that have changed.
    fn save_records(&mut self, records: &mut Records) -> Result<(), Cause>;
}
