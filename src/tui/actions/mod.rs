//! What keys and clicks do.

mod changing;
mod dispatch;
mod history;
mod mouse;
mod transfer;

pub(super) use changing::{EditKind, EditRequest, SeriesScope};
pub(super) use history::UndoHistory;
