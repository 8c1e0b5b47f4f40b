//! Joining a feed's settings, its server and its copy. Enter at [`Feed::refresh`].

use std::time::{Duration, Instant};

use super::feed_changes::changes_between;
use super::{FeedConfig, Settings};
use crate::caldav::{FeedError, Validators, fetch_feed};
use crate::store::{FeedCopy, FeedFailure, Store, StoreError, UnusableFeed};
use crate::sync::{ObjectNote, RemoteError, SyncError, SyncReport};
use crate::time::UnixTime;

/// A failure that took longer than this is not repeated by every listing.
const SLOW_FAILURE: Duration = Duration::from_secs(2);
const PAUSE_AFTER_SLOW_FAILURE: Duration = Duration::from_secs(5 * 60);

#[derive(Clone, Debug)]
pub(crate) struct Feed {
    pub(crate) config: FeedConfig,
    pub(super) copy: FeedCopy,
    /// When a fetch gives up, for someone who is waiting.
    pub(crate) deadline: Option<Instant>,
}

#[derive(Debug, thiserror::Error)]
enum RefreshError {
    #[error(transparent)]
    Server(#[from] FeedError),
    #[error("what {host} sent is not used: {cause}")]
    Unusable { host: String, cause: UnusableFeed },
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl RefreshError {
    fn is_transient(&self) -> bool {
        match self {
            Self::Server(error) => error.is_transient(),
            Self::Unusable { cause, .. } => matches!(cause, UnusableFeed::CutShort),
            Self::Store(_) => false,
        }
    }

    fn retry_after(&self) -> Option<Duration> {
        match self {
            Self::Server(error) => error.retry_after(),
            Self::Unusable { .. } | Self::Store(_) => None,
        }
    }

    fn into_report(self) -> SyncReport {
        SyncReport::failed(match self {
            Self::Store(error) => SyncError::Local(error.into()),
            _ if self.is_transient() => RemoteError::Offline(self.into()).into(),
            _ => RemoteError::Failed(self.into()).into(),
        })
    }
}

/// What is left of a pause that began at the failure. One that began in the future is void.
fn time_left(failure: &FeedFailure, pause: Duration, now: UnixTime) -> Option<Duration> {
    let elapsed = u64::try_from(now.unix().saturating_sub(failure.at)).ok()?;
    pause.checked_sub(Duration::from_secs(elapsed)).filter(|left| !left.is_zero())
}

impl Feed {
    pub(crate) fn new(config: FeedConfig, settings: &Settings) -> Result<Self, StoreError> {
        let state_directory = settings.state_directory.as_ref().ok_or(StoreError::NoPlaceForFeeds)?;
        let copy = FeedCopy::new(&config.url, config.title.clone(), config.has_alarms, state_directory);
        Ok(Self { config, copy, deadline: None })
    }

    /// The copy, or an empty calendar if there is none yet. It makes no request.
    pub(crate) fn open(&self) -> Store {
        Store::open_feed(&self.copy)
    }

    /// When the copy was last known to be current.
    pub(crate) fn fetched_at(&self) -> Option<UnixTime> {
        self.copy.status().fetched_at.map(UnixTime::from_unix)
    }

    /// Why the last fetch failed, in whichever process it ran.
    pub(crate) fn failure(&self) -> Option<FeedFailure> {
        self.copy.status().failure
    }

    /// Leaves nothing behind of a feed that has never been fetched.
    pub(crate) fn forget_failure(&self) {
        self.copy.forget_failure();
    }

    /// How much longer the server wants to be left alone.
    pub(crate) fn retry_after(&self, now: UnixTime) -> Option<Duration> {
        let failure = self.failure()?;
        time_left(&failure, Duration::from_secs(failure.retry_after?), now)
    }

    /// Whether a fetch has only just kept someone waiting in vain.
    pub(crate) fn is_likely_to_stall(&self, now: UnixTime) -> bool {
        self.failure().is_some_and(|failure| {
            failure.was_slow && time_left(&failure, PAUSE_AFTER_SLOW_FAILURE, now).is_some()
        })
    }

    /// Fetches the feed, and leaves its new version in `store`, which is the one that [`Self::open`] gave.
    /// A dry run changes only `store`. After a failure, both it and the copy are as they were.
    pub(crate) fn refresh(&self, store: &mut Store, now: UnixTime, is_dry_run: bool) -> SyncReport {
        if let Some(wait) = self.retry_after(now) {
            let busy = FeedError::Busy { host: self.config.url.host(), wait: Some(wait) };
            return RefreshError::from(busy).into_report();
        }
        let started = Instant::now();
        let error = match self.try_refresh(store, now, is_dry_run) {
            Ok(report) => return report,
            Err(error) => error,
        };
        if !is_dry_run {
            let failure = FeedFailure {
                at: now.unix(),
                message: error.to_string(),
                is_transient: error.is_transient(),
                was_slow: started.elapsed() > SLOW_FAILURE,
                retry_after: error.retry_after().map(|wait| wait.as_secs()),
            };
            // The report has the failure anyway.
            let _ = self.copy.update_status(|status| status.failure = Some(failure));
        }
        error.into_report()
    }

    fn try_refresh(
        &self,
        store: &mut Store,
        now: UnixTime,
        is_dry_run: bool,
    ) -> Result<SyncReport, RefreshError> {
        let FeedConfig { url, ca_file, timeout, .. } = &self.config;
        // Another process may have fetched it meanwhile.
        store.refresh()?;
        let known =
            if store.is_unfetched_feed() { Validators::default() } else { self.copy.status().validators };
        let Some(download) = fetch_feed(url, &known, ca_file.clone(), *timeout, self.deadline)? else {
            if !is_dry_run {
                self.copy
                    .update_status(|status| (status.fetched_at, status.failure) = (Some(now.unix()), None))?;
            }
            return Ok(SyncReport::default());
        };
        let version =
            self.copy.check(download).map_err(|cause| RefreshError::Unusable { host: url.host(), cause })?;
        let before = store.calendar().clone();
        if is_dry_run {
            *store = Store::preview_feed(&self.copy, version);
        } else {
            self.copy.replace(&version, now.unix())?;
            store.refresh()?;
        }
        let transfers = changes_between(&before, store.calendar());
        let omissions = store.omissions().filter(|_| !transfers.is_empty());
        let notes = omissions.map(|omissions| ObjectNote { object: None, text: omissions.to_string() });
        Ok(SyncReport { transfers, notes: notes.into_iter().collect(), ..SyncReport::default() })
    }
}
