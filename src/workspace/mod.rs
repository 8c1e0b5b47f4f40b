//! What both fronts work on: the user's settings, the open calendars, and their alarms.

mod alarm;
mod config;
mod demo;
mod members;
mod settings;

pub(crate) use alarm::{Alert, Messenger, Ringer};
pub(crate) use config::{Colour, Config, KeyBinding, View};
pub(crate) use members::{Member, Workspace};
pub(crate) use settings::{Settings, expand_home};
