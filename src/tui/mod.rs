//! The terminal interface. The entry point is [`run`].
//!
//! [`app::App`] holds all state and knows no terminal, which lets the tests drive it directly.
//!
//! 1. [`runtime`] reads an event from the terminal and passes it to `App::handle`.
//! 2. [`actions`] looks the key up in the [`keymap`] and runs its [`command`]. That may move the [`cursor`],
//!    open a [`dialog`], write to a calendar, or ask the runtime for an [`app::Effect`].
//! 3. [`draw`] renders the app, with the occurrences that the [`view_model`] supplies.

mod actions;
mod advice;
mod app;
mod area;
mod busy_days;
mod command;
mod confirmation;
mod cursor;
mod day_cache;
mod details_cache;
mod dialog;
mod direction;
mod draw;
mod edit_request;
mod editor;
mod event_sources;
mod frame_layout;
mod job_control;
mod key;
mod keymap;
mod line_input;
mod mailer;
mod path_completion;
mod publisher;
mod runtime;
mod screen_writer;
mod successor;
mod sync_status;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod uncertain_width;
mod undo_history;
mod view_model;

pub(crate) use confirmation::confirm;
pub(crate) use keymap::Keymap;
pub(crate) use runtime::run;
