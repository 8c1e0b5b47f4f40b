//! Limits on what one file may contain.
//!
//! The limit on a file's size is not enough: a few megabytes of tiny values or errors would take gigabytes of memory.

/// How deeply values may nest. Braces, brackets and the dots of a path all count.
pub(crate) const NESTING_LIMIT: usize = 64;

pub(super) const MAX_DECLARATIONS: usize = 1_000_000;
pub(super) const MAX_VALUES: usize = 4_000_000;
const MAX_PROBLEMS: usize = 250_000;

/// How much of a file has been parsed.
#[derive(Debug, Default)]
pub(super) struct ParseCounts {
    pub(super) declarations: usize,
    /// The values in records and lists.
    pub(super) values: usize,
}

impl ParseCounts {
    /// The message for the limit that the file has reached, if any.
    pub(super) fn reached_limit(&self, problem_count: usize) -> Option<&'static str> {
        if self.declarations > MAX_DECLARATIONS {
            Some("a file is limited to 1,000,000 declarations, so the rest of this one is not read")
        } else if self.values > MAX_VALUES {
            Some("a file is limited to 4,000,000 values, so the rest of this one is not read")
        } else if problem_count >= MAX_PROBLEMS {
            Some("a file is limited to 250,000 errors, so the rest of this one is not read")
        } else {
            None
        }
    }
}
