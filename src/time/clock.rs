use std::time::{Duration, SystemTime};

use super::UnixTime;

/// Where the present comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clock {
    System,
    /// Set by `--now`. It runs on from there, so that alarms ring and midnight comes.
    Set {
        to: UnixTime,
        at: SystemTime,
    },
}

impl Clock {
    pub(crate) fn starting_at(to: UnixTime) -> Self {
        Self::Set { to, at: SystemTime::now() }
    }

    /// How long to sleep towards that instant. Timers stand still while a machine is suspended, so
    /// it is never long: the next look at the clock is what notices waking.
    pub(crate) fn time_until(self, wake: Option<UnixTime>) -> Duration {
        const LONGEST_SECONDS: i64 = 5;
        match wake.map_or(LONGEST_SECONDS, |wake| (wake.since(self.now()) - 1).min(LONGEST_SECONDS)) {
            ..=0 => Duration::from_millis(250),
            seconds => Duration::from_secs(seconds.unsigned_abs()),
        }
    }

    pub(crate) fn now(self) -> UnixTime {
        match self {
            Self::System => SystemTime::now().into(),
            Self::Set { to, at } => {
                to.plus(at.elapsed().map_or(0, |elapsed| i64::try_from(elapsed.as_secs()).unwrap_or(0)))
            }
        }
    }
}
