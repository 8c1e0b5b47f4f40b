//! Ringing alarms. [`Ringer::due`] returns an [`Alert`] for each alarm that has fallen due, and
//! [`Messenger::announce`] sends those to the desktop or to the user's command.

mod alert;
mod messenger;
mod ringer;
#[cfg(test)]
mod tests;

pub(crate) use alert::Alert;
pub(crate) use messenger::Messenger;
pub(crate) use ringer::Ringer;
