//! Ringing alarms: the [`Ringer`] knows when, the [`Messenger`] how.

mod messenger;
mod ringer;
#[cfg(test)]
mod tests;

pub(crate) use messenger::Messenger;
pub(crate) use ringer::{Alert, Ringer};
