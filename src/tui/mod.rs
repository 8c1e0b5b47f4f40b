//! The terminal interface.
//!
//! [`app::App`] holds all state and knows no terminal: events go in, frames and a few [`app::Effect`]s
//! come out. [`runtime`] connects it to a real one.

mod actions;
mod app;
mod busy_days;
mod command;
mod cursor;
mod day_cache;
mod dialog;
mod direction;
mod draw;
mod editor;
mod event_sources;
mod key;
mod keymap;
mod line_input;
mod publisher;
mod runtime;
mod screen_writer;
mod terminal;
#[cfg(test)]
mod tests;
mod view_model;

pub(crate) use keymap::Keymap;
pub(crate) use runtime::run;
pub(crate) use terminal::confirm;
