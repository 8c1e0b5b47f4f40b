//! Rewrites the published copies of calendars on a thread of its own, so that a large export never delays a
//! key press.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use crate::time::Zone;
use crate::workspace::OpenCalendar;

struct PublishJob {
    /// The calendar's index in the workspace.
    index: usize,
    /// A copy of the calendar as it was when the job was queued.
    member: OpenCalendar,
}

struct PublisherThread {
    jobs: Sender<PublishJob>,
    handle: JoinHandle<()>,
}

/// Dropping it waits until all queued calendars are published.
pub(super) struct Publisher {
    /// `None` only while the publisher is being dropped.
    thread: Option<PublisherThread>,
}

impl Publisher {
    /// `on_error` is called on the publishing thread, with a message for the user.
    pub(super) fn new(viewer: Zone, on_error: impl Fn(String) + Send + 'static) -> std::io::Result<Self> {
        let (jobs, queue) = channel();
        let handle = std::thread::Builder::new().spawn(move || run_jobs(&queue, viewer, on_error))?;
        Ok(Self { thread: Some(PublisherThread { jobs, handle }) })
    }

    /// Queues the calendar, if it is configured to be published.
    pub(super) fn publish(&self, index: usize, member: &OpenCalendar) {
        if let Some(thread) = &self.thread
            && member.is_published()
        {
            // Sending cannot fail, because the thread runs until the sender is dropped.
            let _ = thread.jobs.send(PublishJob { index, member: member.clone() });
        }
    }
}

impl Drop for Publisher {
    fn drop(&mut self) {
        if let Some(PublisherThread { jobs, handle }) = self.thread.take() {
            drop(jobs);
            let _ = handle.join();
        }
    }
}

fn run_jobs(queue: &Receiver<PublishJob>, viewer: Zone, on_error: impl Fn(String)) {
    while let Ok(first) = queue.recv() {
        // Of several waiting jobs for one calendar, only the latest is worth doing.
        let waiting = std::iter::once(first).chain(queue.try_iter());
        let latest: BTreeMap<usize, OpenCalendar> = waiting.map(|job| (job.index, job.member)).collect();
        for member in latest.values() {
            if let Err(error) = member.publish(viewer) {
                on_error(error.to_string());
            }
        }
    }
}
