//! What to do about an error, in the terms of this front. The errors themselves name no key or command.

use crate::edit::Refusal;
use crate::store::StoreError;

/// The error, followed by advice if there is any.
pub(super) fn with_advice(error: &StoreError) -> String {
    match error {
        StoreError::Missing { path } | StoreError::Refused(Refusal::NoCalendar { directory: path }) => {
            format!("{error}; `sundial-tui init {}` makes one", path.display())
        }
        StoreError::Refused(Refusal::WouldNotLoad(_)) => format!("{error}; `sundial-tui check` shows it"),
        StoreError::ReadOnly { .. } => {
            format!("{error}, which `sundial-tui import` can copy into a calendar")
        }
        _ => error.to_string(),
    }
}
