//! iCalendar in and out, JSCalendar out.

mod export;
mod ical;
mod import;

pub(crate) use export::{Export, Stamps};
pub(crate) use import::{Batch, Ledger, Policy, Remark, Report, Verdict};
