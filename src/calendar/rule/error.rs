//! Why a text is not a valid RECUR value (RFC 5545, 3.3.10).

use super::Frequency;
use crate::diagnostic::excerpt;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RuleError {
    #[error("`{}` is not `NAME=VALUE`", excerpt(.0))]
    NotAPart(String),
    #[error("`{}` is no part of a rule{}", excerpt(name), did_you_mean(*meant))]
    UnknownPart { name: String, meant: Option<&'static str> },
    #[error("`{0}` is given twice")]
    Repeated(String),
    #[error("a rule takes `COUNT` or `UNTIL`, not both")]
    TwoEnds,
    #[error("it has no `FREQ`")]
    NoFrequency,
    #[error("`FREQ` is one of SECONDLY, MINUTELY, HOURLY, DAILY, WEEKLY, MONTHLY, YEARLY")]
    Frequency,
    #[error("`UNTIL` is written `20260302` or `20260302T090000Z`")]
    Until,
    #[error("`INTERVAL` is too large")]
    IntervalTooLarge,
    #[error("`WKST` is a day such as `MO`")]
    WeekStart,
    #[error("`BYDAY` takes days such as `MO`, `2WE` or `-1FR`")]
    Weekdays,
    #[error("`{0}` takes a number from 1 up")]
    NotPositive(String),
    #[error("`{name}` takes numbers from {low} to {high}{}", if *low < 0 { ", but not 0" } else { "" })]
    OutOfRange { name: String, low: i32, high: i32 },
    /// RFC 7529 adds other calendars (RSCALE), and ways to move a day that a month lacks (SKIP).
    #[error("`{name}={}` is not supported", excerpt(value))]
    Unsupported { name: String, value: String },
    #[error("RFC 5545 does not allow {part} in a {} rule", frequency.as_str())]
    Forbidden { part: &'static str, frequency: Frequency },
}

fn did_you_mean(part: Option<&str>) -> String {
    part.map(|part| format!("; did you mean `{part}`?")).unwrap_or_default()
}
