//! The thread that refreshes one feed. Enter at [`FeedWorker::serve`].

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Instant;

use super::schedule::{Ending, Schedule};
use super::{FinishedSync, SyncEvent, SyncRequest};
use crate::store::Store;
use crate::time::Clock;
use crate::workspace::Feed;

pub(super) struct FeedWorker {
    pub(super) feed: Feed,
    /// Its own, so that it can be replaced while a front uses another.
    pub(super) store: Store,
    pub(super) clock: Clock,
    pub(super) on_event: Box<dyn Fn(SyncEvent) + Send>,
}

impl FeedWorker {
    /// Runs until the sender is dropped.
    pub(super) fn serve(mut self, requests: &Receiver<SyncRequest>) {
        let mut schedule = Schedule::new(self.feed.config.interval, Instant::now());
        loop {
            match requests.recv_timeout(schedule.next_run().saturating_duration_since(Instant::now())) {
                Ok(SyncRequest::Now) => schedule.run_at(Instant::now()),
                // A feed has nothing to upload or to decide.
                Ok(SyncRequest::FilesChanged | SyncRequest::Decide(_)) => {}
                Err(RecvTimeoutError::Timeout) => self.refresh(&mut schedule),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn refresh(&mut self, schedule: &mut Schedule) {
        (self.on_event)(SyncEvent::Started);
        let mut report = self.feed.refresh(&mut self.store, self.clock.now(), false);
        // They would come again with each change, and the feed's problems have them already.
        report.notes.clear();
        let retry_after = self.feed.retry_after(self.clock.now());
        let ending = if report.is_offline() { Ending::Offline } else { Ending::Other };
        schedule.finished(ending, retry_after, Instant::now());
        let files = self.store.calendar().clone();
        let finished = FinishedSync { report, carried_out: Vec::new(), files, retry_after };
        (self.on_event)(SyncEvent::Finished(Box::new(finished)));
    }
}
