//! Ringing alarms. [`AlarmScheduler::due`] returns an [`Alert`] for each alarm that has fallen due, and
//! [`Notifier::announce`] sends those to the desktop or to the user's command.

mod alarm_scheduler;
mod alert;
mod desktop;
mod notifier;
#[cfg(test)]
mod tests;

pub(crate) use alarm_scheduler::AlarmScheduler;
pub(crate) use alert::Alert;
pub(crate) use notifier::Notifier;
