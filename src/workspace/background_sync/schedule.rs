//! When a calendar is synced next. It reads no clock. Enter at [`Schedule::next_run`].

use std::time::{Duration, Instant};

/// Edits within this time of the first go up together.
const DELAY_AFTER_CHANGE: Duration = Duration::from_secs(2);
const SHORTEST_INTERVAL: Duration = Duration::from_secs(1);
const FIRST_OFFLINE_DELAY: Duration = Duration::from_secs(10);
/// The delay while offline doubles up to this, or up to the interval if that is longer.
const LONG_OFFLINE_DELAY: Duration = Duration::from_secs(60);
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(24 * 3600);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// Also when another process holds the lock.
    Offline,
    /// Trying often could lock the account, or keep a password manager asking.
    LoginFailed,
    Other,
}

pub(super) struct Schedule {
    interval: Duration,
    /// When to run, whether or not the files have changed.
    due: Instant,
    /// When to look whether the files have changed.
    check_files: Option<Instant>,
    /// What the server has asked for with `Retry-After` (RFC 9110, 10.2.3). It binds the user's key too.
    not_before: Instant,
    offline_delay: Option<Duration>,
    has_login_failed: bool,
}

impl Schedule {
    pub(super) fn new(interval: Duration, now: Instant) -> Self {
        Self {
            interval: interval.max(SHORTEST_INTERVAL),
            due: now,
            check_files: None,
            not_before: now,
            offline_delay: None,
            has_login_failed: false,
        }
    }

    pub(super) fn next_run(&self) -> Instant {
        self.check_files.map_or(self.due, |check| check.min(self.due)).max(self.not_before)
    }

    pub(super) fn is_due(&self, now: Instant) -> bool {
        self.due <= now
    }

    pub(super) fn run_at(&mut self, now: Instant) {
        self.due = now;
    }

    pub(super) fn files_changed(&mut self, now: Instant) {
        if !self.has_login_failed {
            self.check_files.get_or_insert(now + DELAY_AFTER_CHANGE);
        }
    }

    pub(super) fn files_checked(&mut self) {
        self.check_files = None;
    }

    pub(super) fn finished(&mut self, ending: Ending, retry_after: Option<Duration>, now: Instant) {
        self.has_login_failed = ending == Ending::LoginFailed;
        self.offline_delay = (ending == Ending::Offline).then(|| match self.offline_delay {
            Some(delay) => (delay * 2).min(self.interval.max(LONG_OFFLINE_DELAY)),
            None => FIRST_OFFLINE_DELAY.min(self.interval),
        });
        self.due = now + self.offline_delay.unwrap_or(self.interval);
        self.not_before = now + retry_after.unwrap_or_default().min(LONGEST_RETRY_AFTER);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(ending: Ending, retry_after: Option<Duration>) -> (Schedule, Instant) {
        let now = Instant::now();
        let mut schedule = Schedule::new(Duration::from_secs(300), now);
        schedule.finished(ending, retry_after, now);
        (schedule, now)
    }

    #[test]
    fn later_changes_do_not_put_off_the_first() {
        let (mut schedule, now) = after(Ending::Other, None);
        schedule.files_changed(now);
        schedule.files_changed(now + Duration::from_secs(1));
        assert_eq!(schedule.next_run(), now + DELAY_AFTER_CHANGE);
    }

    #[test]
    fn the_delay_while_offline_doubles_up_to_the_interval() {
        let (mut schedule, now) = after(Ending::Other, None);
        let delays = [(); 7].map(|()| {
            schedule.finished(Ending::Offline, None, now);
            (schedule.next_run() - now).as_secs()
        });
        assert_eq!(delays, [10, 20, 40, 80, 160, 300, 300]);
    }

    #[test]
    fn a_failed_login_waits_for_the_key_or_the_interval() {
        let (mut schedule, now) = after(Ending::LoginFailed, None);
        schedule.files_changed(now);
        assert_eq!((schedule.next_run() - now).as_secs(), 300);
        schedule.run_at(now);
        assert_eq!(schedule.next_run(), now);
    }

    #[test]
    fn nothing_comes_before_the_time_that_the_server_names() {
        let (mut schedule, now) = after(Ending::Offline, Some(Duration::from_secs(900)));
        schedule.files_changed(now);
        schedule.run_at(now);
        assert_eq!((schedule.next_run() - now).as_secs(), 900);
    }
}
