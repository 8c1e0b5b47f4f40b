//! The `notify` command, which rings alarms without the TUI.

use std::io::IsTerminal;
use std::sync::mpsc;

use super::failure::Failure;
use super::output::{self, MAX_PROBLEMS};
use super::session::Session;
use crate::diagnostic::printable;
use crate::store::Watcher;
use crate::workspace::{AlarmScheduler, Alert, Notifier};

/// Runs until the process is killed. There is nothing to clean up, so no signal is caught.
pub(super) fn run(session: &mut Session) -> Result<(), Failure> {
    // `sender` must outlive the loop. A watcher that cannot start drops its clone, and a channel without
    // senders would not wait.
    let (sender, file_events) = mpsc::channel();
    let watcher_sender = sender.clone();
    let mut watcher = Watcher::new(move || _ = watcher_sender.send(()));
    let mut alarm_scheduler = AlarmScheduler::new(&session.settings);
    let notifier = Notifier::new(|message| output::warning(&message));
    watcher.watch(session.workspace.stores());
    output::problems(&session.errors(), MAX_PROBLEMS);
    loop {
        let calendars: Vec<_> = session.workspace.calendars().collect();
        let alerts = alarm_scheduler.due(&calendars, session.settings.clock.now(), &session.settings);
        notifier.announce(&alerts);
        for alert in alerts.iter().filter(|alert| !alert.is_announced) {
            print_alert(alert);
        }

        let timeout =
            watcher.poll_interval().min(session.settings.clock.next_sleep(alarm_scheduler.next_time()));
        if file_events.recv_timeout(timeout).is_ok() {
            // One save causes several events, and one reload serves them all.
            std::thread::sleep(Watcher::DEBOUNCE);
            while file_events.try_recv().is_ok() {}
        } else if watcher.is_complete() {
            continue;
        }

        let changed_members = refresh(session);
        watcher.watch(session.workspace.stores());
        for &member in &changed_members {
            session.publish(member);
        }
        if !changed_members.is_empty() {
            alarm_scheduler.calendars_changed();
            output::problems(&session.errors(), MAX_PROBLEMS);
        }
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
