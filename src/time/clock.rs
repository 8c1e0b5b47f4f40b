//! The current time, from the system or from `--now`.

use std::time::{Duration, SystemTime};

use super::UnixTime;

/// The source of the current time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clock {
    System,
    /// A clock that was set to `start` when the system's clock showed `set_at`.
    /// It keeps running, so that alarms still ring and the date still changes.
    Set {
        start: UnixTime,
        set_at: SystemTime,
    },
}

impl Clock {
    pub(crate) fn starting_at(start: UnixTime) -> Self {
        Self::Set { start, set_at: SystemTime::now() }
    }

    /// How long to sleep before looking at the clock again, when waiting for `deadline`.
    ///
    /// Timers stop while a machine is suspended, so a long sleep could miss the deadline by hours.
    pub(crate) fn next_sleep(self, deadline: Option<UnixTime>) -> Duration {
        const LONGEST_SLEEP: Duration = Duration::from_secs(5);
        const FINAL_POLL_INTERVAL: Duration = Duration::from_millis(250);
        let Some(deadline) = deadline else { return LONGEST_SLEEP };
        // The clock counts whole seconds, so the last second is polled in order not to overshoot.
        match deadline.since(self.now()) - 1 {
            ..=0 => FINAL_POLL_INTERVAL,
            seconds => Duration::from_secs(seconds.unsigned_abs()).min(LONGEST_SLEEP),
        }
    }

    pub(crate) fn now(self) -> UnixTime {
        match self {
            Self::System => SystemTime::now().into(),
            Self::Set { start, set_at } => {
                let elapsed = set_at.elapsed().unwrap_or_default();
                start.plus(i64::try_from(elapsed.as_secs()).unwrap_or(0))
            }
        }
    }
}
