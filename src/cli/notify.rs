//! The `notify` command, which rings alarms and syncs without the TUI.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::sync::mpsc;
use std::time::Instant;

use super::failure::Failure;
use super::output::{self, MAX_PROBLEMS};
use super::session::Session;
use crate::diagnostic::printable;
use crate::store::Watcher;
use crate::workspace::{
    AlarmScheduler, Alert, BackgroundSync, FinishedSync, Notifier, ShownBy, SyncEvent, SyncItem, SyncRequest,
    SyncStanding,
};

enum Wakeup {
    FilesChanged,
    Synced(usize, Box<FinishedSync>),
}

/// Runs until the process is killed. There is nothing to clean up, so no signal is caught.
pub(super) fn run(session: &mut Session) -> Result<(), Failure> {
    // `sender` must outlive the loop. A watcher that cannot start drops its clone, and a channel without
    // senders would not wait.
    let (sender, wakeups) = mpsc::channel();
    let watcher_sender = sender.clone();
    let mut watcher = Watcher::new(move || _ = watcher_sender.send(Wakeup::FilesChanged));
    let sync_sender = sender.clone();
    let sync = BackgroundSync::start(&session.workspace, &session.settings, move |member, event| {
        if let SyncEvent::Finished(finished) = event {
            let _ = sync_sender.send(Wakeup::Synced(member, finished));
        }
    })
    .map_err(|cause| Failure::Message(format!("cannot start to sync: {cause}")))?;
    let mut standings = BTreeMap::new();
    let mut alarm_scheduler = AlarmScheduler::new(&session.settings);
    let notifier = Notifier::new(&session.settings.config, |message| output::warning(&message));
    watcher.watch(session.workspace.stores());
    output::problems(&session.errors(), MAX_PROBLEMS);
    loop {
        let calendars: Vec<_> = session.workspace.calendars().collect();
        let alerts = alarm_scheduler.due(&calendars, session.settings.clock.now(), &session.settings);
        notifier.announce(&alerts);
        for alert in
            alerts.iter().filter(|alert| !alert.is_retry && alert.shown_by != ShownBy::AnotherInstance)
        {
            print_alert(alert);
        }

        let until_poll = watcher.next_poll().saturating_duration_since(Instant::now());
        let timeout = until_poll.min(session.settings.clock.next_sleep(alarm_scheduler.next_time()));
        if let Ok(first) = wakeups.recv_timeout(timeout) {
            // One save causes several events, and one reload serves them all.
            std::thread::sleep(Watcher::DEBOUNCE);
            for wakeup in std::iter::once(first).chain(wakeups.try_iter()) {
                if let Wakeup::Synced(member, finished) = wakeup {
                    session.workspace.members[member].learn_own_addresses(&session.settings);
                    let standing =
                        standings.entry(member).or_insert_with(|| SyncStanding::new(&finished.files));
                    print_sync_news(&session.workspace.members[member].title(), &standing.absorb(&finished));
                }
            }
        } else if Instant::now() < watcher.next_poll() {
            continue;
        }

        follow_system_zone(session);
        let changed_members = refresh(session);
        watcher.watch(session.workspace.stores());
        for &member in &changed_members {
            session.publish(member);
            sync.request(member, SyncRequest::FilesChanged);
        }
        if !changed_members.is_empty() {
            alarm_scheduler.calendars_changed();
            output::problems(&session.errors(), MAX_PROBLEMS);
        }
    }
}

fn follow_system_zone(session: &mut Session) {
    match session.settings.follow_system_zone() {
        Ok(false) => {}
        Ok(true) => output::remark(&format!("note: the time zone is now {}", session.settings.viewer)),
        Err(error) => output::warning(&format!("{error}; times stay in {}", session.settings.viewer)),
    }
}

fn print_sync_news(title: &str, news: &[SyncItem]) {
    for item in news {
        match item {
            SyncItem::Note(note) => output::remark(&format!("note: {title}: {note}")),
            _ => output::warning(&format!("{title}: {item}")),
        }
    }
    if news.iter().any(|item| !item.answers().is_empty()) {
        output::remark("`sundial-tui sync` shows more, and how to go on");
    }
}

fn print_alert(alert: &Alert) {
    let bell = if std::io::stdout().is_terminal() { "\x07" } else { "" };
    // Alarms keep ringing even if standard output is closed.
    let _ =
        output::raw(|out| writeln!(out, "{bell}{} · {}", printable(&alert.title), printable(&alert.body)));
}

/// Returns the indices of the calendars that changed. One that cannot be read keeps the alarms that it had.
fn refresh(session: &mut Session) -> Vec<usize> {
    let mut changed = Vec::new();
    for (index, member) in session.workspace.members.iter_mut().enumerate() {
        if member.store.refresh().unwrap_or(false) {
            changed.push(index);
        }
    }
    changed
}
