//! Sync while the views or `notify` run. Enter at [`BackgroundSync::start`].
//!
//! Each connected calendar has a `worker` thread, which runs when its `schedule` says so and sends
//! [`SyncEvent`]s. The front feeds them to a [`SyncStanding`], which holds the [`SyncItem`]s that are open.
//! A feed has a `feed_worker`, which sends the same events.
//! The end of the program need not wait for a worker, because a sync may be killed at any point.

mod feed_worker;
mod item;
mod schedule;
mod standing;
mod worker;

use std::collections::BTreeMap;
use std::io;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use feed_worker::FeedWorker;
pub(crate) use item::{Answer, Decision, SyncItem};
pub(crate) use standing::SyncStanding;
use worker::Worker;

use super::{Settings, SyncedCalendar, Workspace};
use crate::calendar::Calendar;
use crate::store::StoreError;
use crate::sync::{SyncError, SyncProgress, SyncReport};

#[derive(Clone, Debug)]
pub(crate) enum SyncRequest {
    /// A run follows soon, unless the change was sync's own.
    FilesChanged,
    Now,
    Decide(Box<Decision>),
}

pub(crate) enum SyncEvent {
    Started,
    /// Only a long run sends these.
    Progress(SyncProgress),
    Finished(Box<FinishedSync>),
}

pub(crate) struct FinishedSync {
    pub(crate) report: SyncReport,
    pub(crate) carried_out: Vec<Decision>,
    /// The files as the run last saw them.
    pub(crate) files: Calendar,
    /// How long the server wants to be left alone.
    pub(crate) retry_after: Option<Duration>,
}

/// Whether the run has given way to another process, which is syncing or writing the calendar.
fn is_locked_out(report: &SyncReport) -> bool {
    let Some(SyncError::Local(cause)) = &report.error else { return false };
    matches!(cause.downcast_ref(), Some(StoreError::Busy { .. }))
}

pub(crate) struct BackgroundSync {
    /// By the index of the calendar in the workspace.
    workers: BTreeMap<usize, Sender<SyncRequest>>,
}

impl BackgroundSync {
    /// Syncs each connected calendar and feed at once. `on_event` is called on other threads, with the calendar's index.
    pub(crate) fn start(
        workspace: &Workspace,
        settings: &Settings,
        on_event: impl Fn(usize, SyncEvent) + Clone + Send + 'static,
    ) -> io::Result<Self> {
        let mut workers = BTreeMap::new();
        for (index, member) in workspace.members.iter().enumerate() {
            let on_event = on_event.clone();
            let on_event = Box::new(move |event| on_event(index, event));
            let (sender, requests) = channel();
            if let Some(config) = &member.sync {
                let calendar = SyncedCalendar::new(member.store.clone(), config.clone(), settings);
                let worker = Worker::new(calendar, config.interval, settings.clone(), on_event);
                std::thread::Builder::new().spawn(move || worker.serve(&requests))?;
            } else if let Some(feed) = member.feed.clone() {
                let worker =
                    FeedWorker { feed, store: member.store.clone(), clock: settings.clock, on_event };
                std::thread::Builder::new().spawn(move || worker.serve(&requests))?;
            } else {
                continue;
            }
            workers.insert(index, sender);
        }
        Ok(Self { workers })
    }

    /// Does nothing for a calendar that is not connected.
    pub(crate) fn request(&self, member: usize, request: SyncRequest) {
        if let Some(worker) = self.workers.get(&member) {
            // A worker runs until its sender is dropped.
            let _ = worker.send(request);
        }
    }
}
