//! Ringing alarms. [`AlarmScheduler::due`] returns an [`Alert`] for each alarm that has fallen due, and
//! [`Notifier::announce`] sends those to the desktop or to the user's command. What does not get through falls due
//! again, and `delivery` keeps instances from sending the same alarm.

mod alarm_id;
mod alarm_scheduler;
mod alert;
mod delivery;
#[cfg_attr(not(all(unix, not(target_os = "macos"))), path = "desktop_elsewhere.rs")]
mod desktop;
mod notifier;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use alarm_scheduler::AlarmScheduler;
pub(crate) use alert::{Alert, ShownBy};
pub(crate) use notifier::Notifier;
