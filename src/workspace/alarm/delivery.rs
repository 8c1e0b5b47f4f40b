//! Whether an alarm has reached the user, which all instances of the program and later runs can tell.
//! Enter at [`DeliveryLog::enter`], then [`Delivery::claim`].
//!
//! Each alarm that has fallen due has a file in `alarms` in the state directory. The file is locked while an
//! instance tries to deliver the alarm, and is empty until one has succeeded. If the files cannot be used,
//! the alarm counts as new, because ringing twice is better than not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::alarm_id::{AlarmId, match_with_logged};
use crate::store::create_private_directory;
use crate::time::{Clock, UnixTime};
use crate::workspace::settings::Settings;

/// Longer than any run looks back when it starts.
const KEPT_FOR: Duration = Duration::from_secs(3 * 24 * 3600);

/// What the log knew of an alarm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Logged {
    Nothing,
    Undelivered,
    Delivered,
}

#[derive(Debug)]
pub(super) struct DeliveryLog {
    state_directory: Option<PathBuf>,
    /// Trying out another time must not silence the alarms when that time comes.
    is_clock_set: bool,
}

impl DeliveryLog {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            state_directory: settings.state_directory.clone(),
            is_clock_set: !matches!(settings.clock, Clock::System),
        }
    }

    fn directory(&self) -> Option<PathBuf> {
        let state_directory = self.state_directory.as_ref()?;
        let directory = state_directory.join("alarms");
        create_private_directory(state_directory, &directory).ok()?;
        Some(directory)
    }

    fn suffix(&self) -> &'static str {
        if self.is_clock_set { ".trial" } else { "" }
    }

    fn path(&self, directory: &Path, alarm: AlarmId) -> PathBuf {
        directory.join(format!("{alarm}{}", self.suffix()))
    }

    /// The ids to enter these alarms under, which must be all those of their seconds.
    pub(super) fn recognize(&self, alarms: Vec<AlarmId>) -> Vec<AlarmId> {
        let Some(directory) = self.directory() else { return alarms };
        let files = fs::read_dir(&directory).into_iter().flatten().flatten();
        let logged: Vec<_> = files
            .filter_map(|file| AlarmId::parse(file.file_name().to_str()?.strip_suffix(self.suffix())?))
            .collect();
        match_with_logged(&alarms, &logged, |alarm| is_marked(&self.path(&directory, alarm)))
    }

    /// Notes that the alarm has fallen due.
    pub(super) fn enter(&self, alarm: AlarmId, now: UnixTime) -> (Delivery, Logged) {
        let Some(directory) = self.directory() else { return (Delivery::default(), Logged::Nothing) };
        let path = self.path(&directory, alarm);
        let logged = match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                if is_marked(&path) {
                    Logged::Delivered
                } else {
                    Logged::Undelivered
                }
            }
            _ => Logged::Nothing,
        };
        let delivery = Delivery { path: Some(path), ..Delivery::default() };
        if rang_in_earlier_release(&directory, alarm, now) {
            delivery.settle();
            return (delivery, Logged::Delivered);
        }
        (delivery, logged)
    }

    /// A file that cannot be removed does no harm.
    pub(super) fn remove_expired(&self) {
        let entries = self.directory().and_then(|directory| fs::read_dir(directory).ok());
        for entry in entries.into_iter().flatten().flatten() {
            let age = entry.metadata().ok().and_then(|metadata| metadata.modified().ok()?.elapsed().ok());
            if age.is_some_and(|age| age > KEPT_FOR) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

fn is_marked(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| metadata.len() > 0)
}

/// Those kept one file for each calendar, with the time of its last alarm. A wrong clock may have written it.
fn rang_in_earlier_release(directory: &Path, alarm: AlarmId, now: UnixTime) -> bool {
    let text = fs::read_to_string(directory.join(alarm.calendar.to_string())).unwrap_or_default();
    text.parse().is_ok_and(|last| (alarm.at.unix()..=now.unix()).contains(&last))
}

/// One alarm's way to the user. Its clones share their state, so another thread can report back.
#[derive(Clone, Debug, Default)]
pub(super) struct Delivery {
    /// `None` if only this instance knows of the alarm, as it does of a snoozed one.
    path: Option<PathBuf>,
    is_settled: Arc<AtomicBool>,
    has_failed: Arc<AtomicBool>,
}

/// The sole right to deliver an alarm. It ends when this is dropped, or when the process dies.
pub(super) struct Claim {
    _locked: Option<File>,
}

impl Delivery {
    /// `None` if the alarm is delivered, or if another instance is trying. That one may fail, so the alarm then
    /// comes up again.
    pub(super) fn claim(&self) -> Option<Claim> {
        let file = self.path.as_ref().and_then(|path| File::options().write(true).open(path).ok());
        if file.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock))) {
            self.fail();
            return None;
        }
        (!self.is_settled()).then_some(Claim { _locked: file })
    }

    /// Records that the alarm has reached the user.
    pub(super) fn settle(&self) {
        self.is_settled.store(true, Ordering::SeqCst);
        if let Some(path) = &self.path {
            let _ =
                File::options().write(true).open(path).and_then(|mut file| file.write_all(b"delivered\n"));
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.is_settled.load(Ordering::SeqCst) || self.path.as_deref().is_some_and(is_marked)
    }

    /// Asks for another attempt.
    pub(super) fn fail(&self) {
        self.has_failed.store(true, Ordering::SeqCst);
    }

    /// Whether an attempt has failed since this was last asked.
    pub(super) fn take_failure(&self) -> bool {
        self.has_failed.swap(false, Ordering::SeqCst)
    }
}
