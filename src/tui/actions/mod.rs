//! What keys and clicks do. Each file adds methods to `App`, and the entry point is `App::handle` in
//! [`dispatch`].

mod conflicts;
mod deferred;
mod details;
mod dialog_input;
mod dispatch;
mod editing;
mod feed;
mod following;
mod form;
mod form_submission;
mod guests;
mod import_export;
mod mouse;
mod navigation;
mod preview;
mod prompt;
mod reply;
mod sync;
mod undo;
mod writing;

pub(super) use conflicts::SETTLEMENTS;
pub(super) use deferred::DeferredWork;
pub(super) use following::LostSelection;
