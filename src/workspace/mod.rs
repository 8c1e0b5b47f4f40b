//! What the command line and the TUI both work on: the user's settings, the open calendars, and their alarms.
//!
//! [`Config::parse`] reads the configuration, [`Settings::new`] adds what the system says, and
//! [`Workspace::open`] opens the calendars.

mod alarm;
mod answering;
mod background_sync;
mod calendar_config;
mod config;
mod config_values;
mod demo;
mod external_command;
mod feed;
mod feed_changes;
mod feed_config;
mod git;
mod home;
mod login;
mod masking;
mod members;
mod opener;
mod sendmail;
mod settings;
mod step_words;
mod sync_config;
mod synced_calendar;
mod undo;

pub(crate) use alarm::{AlarmScheduler, Alert, Notifier, ShownBy};
pub(crate) use answering::{AnswerError, Route};
pub(crate) use background_sync::{
    Answer, BackgroundSync, Decision, FinishedSync, SyncEvent, SyncItem, SyncRequest, SyncStanding,
};
pub(crate) use calendar_config::{CalendarConfig, Location, is_same_file};
pub(crate) use config::{Colour, Config, KeyBinding, View};
pub(crate) use external_command::{ExternalCommand, NoProgram, Prompts};
pub(crate) use feed::Feed;
pub(crate) use feed_config::FeedConfig;
pub(crate) use git::{GitError, MergeJob, Setup, set_up as set_up_git};
pub(crate) use home::expand_home;
pub(crate) use login::LoginError;
pub(crate) use masking::mask_addresses;
pub(crate) use members::{OpenCalendar, Workspace};
pub(crate) use opener::Opener;
pub(crate) use settings::Settings;
pub(crate) use step_words::{consequence_on_server, when_done};
pub(crate) use sync_config::{Credentials, SyncConfig};
pub(crate) use synced_calendar::SyncedCalendar;
pub(crate) use undo::{UndoError, UndoPlan};
