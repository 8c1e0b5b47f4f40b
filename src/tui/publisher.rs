use std::collections::BTreeMap;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use crate::time::Zone;
use crate::workspace::Member;

/// A calendar's index, and the calendar as it is now.
type Job = (usize, Member);

/// Publishes in the background, so that a large export never holds up a key. Dropping it waits for the last.
pub(super) struct Publisher(Option<(Sender<Job>, JoinHandle<()>)>);

impl Publisher {
    pub(super) fn new(viewer: Zone, complain: impl Fn(String) + Send + 'static) -> std::io::Result<Self> {
        let (sender, receiver) = channel::<Job>();
        let work = move || {
            while let Ok(first) = receiver.recv() {
                // Only the latest state of each calendar is worth writing.
                let latest: BTreeMap<usize, Member> =
                    std::iter::once(first).chain(receiver.try_iter()).collect();
                latest.values().filter_map(|member| member.publish(viewer).err()).for_each(&complain);
            }
        };
        Ok(Self(Some((sender, std::thread::Builder::new().spawn(work)?))))
    }

    pub(super) fn publish(&self, index: usize, member: &Member) {
        if let Some((sender, _)) = self.0.as_ref().filter(|_| member.is_published()) {
            // The worker ends only when the sender is dropped.
            let _ = sender.send((index, member.clone()));
        }
    }
}

impl Drop for Publisher {
    fn drop(&mut self) {
        if let Some((sender, worker)) = self.0.take() {
            drop(sender);
            let _ = worker.join();
        }
    }
}
