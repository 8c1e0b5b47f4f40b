//! Ringing alarms without the TUI.

use std::io::IsTerminal;
use std::sync::mpsc;

use super::Failure;
use super::output::{self, MOST_PROBLEMS};
use super::session::Session;
use crate::diagnostic::{Problem, printable};
use crate::store::Watcher;
use crate::workspace::{Messenger, Ringer};

/// Runs until it is killed. It holds nothing that needs putting back.
pub(super) fn run(session: &mut Session) -> Result<(), Failure> {
    let (sender, changes) = mpsc::channel();
    let wake = sender.clone();
    // The receiver lives as long as the process.
    let mut watcher = Watcher::new(move || _ = wake.send(()));
    let (mut ringer, messenger) =
        (Ringer::new(&session.settings), Messenger::new(|reason| output::warning(&reason)));
    watcher.follow(session.workspace.stores());
    report_errors(session);
    loop {
        let (calendars, now) =
            (session.workspace.calendars().collect::<Vec<_>>(), session.settings.clock.now());
        let alerts = ringer.due(&calendars, now, &session.settings);
        messenger.announce(&alerts);
        for alert in alerts.iter().filter(|alert| !alert.is_announced) {
            let bell = if std::io::stdout().is_terminal() { "\x07" } else { "" };
            // Alarms go on ringing even if nobody reads along.
            let _ = output::raw(|out| {
                writeln!(out, "{bell}{} · {}", printable(&alert.title), printable(&alert.body))
            });
        }
        let is_woken = changes
            .recv_timeout(watcher.patience().min(session.settings.clock.time_until(ringer.next_time())))
            .is_ok();
        if is_woken {
            std::thread::sleep(Watcher::SETTLING);
            while changes.try_recv().is_ok() {}
        }
        if (is_woken || !watcher.is_complete()) && refresh(session, &mut watcher) {
            ringer.calendars_changed();
            report_errors(session);
        }
    }
}

/// A calendar that cannot be read just now keeps ringing as it last was.
fn refresh(session: &mut Session, watcher: &mut Watcher) -> bool {
    let changed: Vec<usize> = (0..session.workspace.members.len())
        .filter(|&member| session.workspace.members[member].store.refresh().unwrap_or(false))
        .collect();
    watcher.follow(session.workspace.stores());
    changed.iter().for_each(|&member| session.publish(member));
    !changed.is_empty()
}

fn report_errors(session: &Session) {
    output::problems(
        &session.workspace.problems().into_iter().filter(Problem::is_error).collect::<Vec<_>>(),
        MOST_PROBLEMS,
    );
}
