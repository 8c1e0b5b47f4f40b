//! The state of the dialog in which an invitation is answered. `actions/reply.rs` handles its keys.

use crate::schedule::OccurrenceKey;
use crate::syntax::Record;
use crate::tui::line_input::LineInput;
use crate::workspace::Route;

#[derive(Debug)]
pub(crate) struct ReplyDialog {
    pub(crate) occurrence: OccurrenceKey,
    /// The occurrence's fields as the user has seen them. If they have changed since, nothing is sent.
    pub(crate) seen_fields: Record,
    pub(crate) member: usize,
    pub(crate) route: Route,
    pub(crate) is_for_series: bool,
    /// Whether both the series and the occurrence can be answered.
    pub(crate) has_choice_of_scope: bool,
    pub(in crate::tui) comment: LineInput,
    pub(crate) is_typing_comment: bool,
}

impl ReplyDialog {
    /// Only a mail has room for one.
    pub(crate) fn takes_comment(&self) -> bool {
        matches!(self.route, Route::Mail(_))
    }
}
