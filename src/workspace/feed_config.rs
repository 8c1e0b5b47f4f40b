//! The settings of one feed, from a `[[calendars]]` table with a `url`. Enter at [`FeedConfig`].

use std::path::PathBuf;
use std::time::Duration;

use crate::caldav::{FeedUrl, Options};
use crate::time::{SECONDS_PER_DAY, UnixTime};

const USUAL_INTERVAL: Duration = Duration::from_secs(3600);

#[derive(Clone, Debug)]
pub(crate) struct FeedConfig {
    pub(crate) url: FeedUrl,
    /// In place of the feed's own.
    pub(crate) title: Option<String>,
    /// Whether the feed's alarms are kept, and so ring.
    pub(crate) has_alarms: bool,
    /// Between fetches in the background.
    pub(crate) interval: Duration,
    pub(crate) timeout: Duration,
    pub(crate) ca_file: Option<PathBuf>,
}

impl FeedConfig {
    /// With the usual settings.
    pub(crate) fn new(url: FeedUrl) -> Self {
        let (interval, timeout) = (USUAL_INTERVAL, Options::USUAL_TIMEOUT);
        Self { url, title: None, has_alarms: false, interval, timeout, ca_file: None }
    }

    /// A copy is stale after a day, or after two intervals if that is longer.
    /// One from the future is stale too, because a wrong clock has dated it.
    pub(crate) fn is_stale(&self, fetched_at: Option<UnixTime>, now: UnixTime) -> bool {
        let limit = (2 * self.interval.as_secs()).max(SECONDS_PER_DAY.unsigned_abs());
        fetched_at.is_none_or(|fetched_at| now.since(fetched_at).unsigned_abs() > limit)
    }
}
