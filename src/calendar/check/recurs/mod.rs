//! Checking the `recurs` record, in three steps.
//!
//! `fields` checks each field alone. `pattern` turns the *pattern fields* (`freq`, `interval`, `ord`, `day`
//! and `date`) into a rule of RFC 5545, 3.3.10. `series` adds the start, the end and the single dates.

mod fields;
mod pattern;
mod series;

pub(super) use fields::RecursFields;
pub(crate) use pattern::{DEFAULT_FROM, rule_of_recurs};
pub(super) use series::SeriesContext;
