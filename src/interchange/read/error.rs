//! The reasons why a component cannot be imported.

use crate::calendar::rule::RuleError;
use crate::time::YEAR_LIMIT;

/// The import report prints each message after the component's title, which is what "it" refers to.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("it has no DTSTART")]
    MissingStart,
    #[error("it adds an occurrence (METHOD:ADD), but has no DTSTART")]
    AdditionWithoutStart,
    #[error("its {property} `{excerpt}` is not a date")]
    InvalidDate { property: String, excerpt: String },
    #[error("its {property} `{excerpt}` is not a date: {YEAR_LIMIT}")]
    YearOutOfRange { property: String, excerpt: String },
    #[error("its RRULE is not valid: {0}")]
    InvalidRrule(RuleError),
    #[error("it has an EXRULE, which RFC 5545 has withdrawn and Sundial cannot say")]
    UnsupportedExrule,
    #[error("it repeats by the {0} calendar (RSCALE), and Sundial has only the Gregorian")]
    UnsupportedRscale(String),
    #[error("its RRULE moves the days that a month lacks (SKIP) in a way that Sundial cannot say")]
    UnsupportedSkip,
}
