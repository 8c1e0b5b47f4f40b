//! The thread that syncs one calendar. Enter at [`Worker::serve`].

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::schedule::{Ending, Schedule};
use super::{Decision, FinishedSync, SyncEvent, SyncItem, SyncRequest, is_locked_out};
use crate::sync::{SyncOptions, SyncReport};
use crate::workspace::synced_calendar::{is_login_failure, joined};
use crate::workspace::{Prompts, Settings, SyncedCalendar};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(300);

pub(super) struct Worker {
    calendar: SyncedCalendar,
    settings: Settings,
    schedule: Schedule,
    decisions: Vec<Decision>,
    on_event: Box<dyn Fn(SyncEvent) + Send>,
}

impl Worker {
    pub(super) fn new(
        calendar: SyncedCalendar,
        interval: Duration,
        settings: Settings,
        on_event: Box<dyn Fn(SyncEvent) + Send>,
    ) -> Self {
        let schedule = Schedule::new(interval, Instant::now());
        Self { calendar, settings, schedule, decisions: Vec::new(), on_event }
    }

    /// Runs until the sender is dropped. All waiting requests are taken before a run, so one run serves them.
    pub(super) fn serve(mut self, requests: &Receiver<SyncRequest>) {
        loop {
            match requests.recv_timeout(self.schedule.next_run().saturating_duration_since(Instant::now())) {
                Ok(SyncRequest::FilesChanged) => self.schedule.files_changed(Instant::now()),
                Ok(SyncRequest::Now) => self.schedule.run_at(Instant::now()),
                Ok(SyncRequest::Decide(decision)) => {
                    self.decisions.push(*decision);
                    self.schedule.run_at(Instant::now());
                }
                Err(RecvTimeoutError::Timeout) => self.sync_if_needed(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn sync_if_needed(&mut self) {
        self.schedule.files_checked();
        // The store has seen sync's own writes, so those are no change to it.
        if !self.schedule.is_due(Instant::now()) && matches!(self.calendar.store.refresh(), Ok(false)) {
            return;
        }
        // The front follows the zone too, and reports what goes wrong with that.
        let _ = self.settings.follow_system_zone();
        (self.on_event)(SyncEvent::Started);
        let report = self.run(&self.settings.sync_options());
        let (report, carried_out) = self.carry_out_decisions(report);
        let ending = if report.is_offline() || is_locked_out(&report) {
            Ending::Offline
        } else if is_login_failure(&report) {
            Ending::LoginFailed
        } else {
            Ending::Other
        };
        let retry_after = self.calendar.retry_after();
        self.schedule.finished(ending, retry_after, Instant::now());
        let files = self.calendar.store.calendar().clone();
        (self.on_event)(SyncEvent::Finished(Box::new(FinishedSync {
            report,
            carried_out,
            files,
            retry_after,
        })));
    }

    /// `fresh` is of a run just now. A decision counts only if that has found exactly what the user was shown.
    fn carry_out_decisions(&mut self, mut fresh: SyncReport) -> (SyncReport, Vec<Decision>) {
        if self.decisions.is_empty() {
            return (fresh, Vec::new());
        }
        let open = SyncItem::open_in(&fresh);
        let mut options = self.settings.sync_options();
        let mut valid = Vec::new();
        for decision in std::mem::take(&mut self.decisions) {
            if fresh.error.is_some() {
                fresh.notes.push(decision.dropped_because("the sync did not get through"));
            } else if open.contains(&decision.item) {
                decision.add_to(&mut options);
                valid.push(decision);
            } else {
                fresh.notes.push(decision.dropped_because("things have changed since it was shown"));
            }
        }
        if valid.is_empty() {
            return (fresh, valid);
        }
        let report = self.run(&options);
        valid.retain(|decision| decision.is_carried_out_by(&report));
        (joined(fresh, report), valid)
    }

    fn run(&mut self, options: &SyncOptions) -> SyncReport {
        let mut last_told = Instant::now();
        self.calendar.run(options, Prompts::Forbidden, &mut |progress| {
            if last_told.elapsed() >= PROGRESS_INTERVAL {
                last_told = Instant::now();
                (self.on_event)(SyncEvent::Progress(progress));
            }
        })
    }
}
