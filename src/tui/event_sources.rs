//! The threads that wait for terminal input and for signals, and the [`LoopEvent`]s that wake the event loop.
//!
//! Sending an event fails only after the loop has ended, so senders stop or ignore the failure.

use std::io;
use std::sync::mpsc::{Sender, channel};

use crossterm::event::{self, Event, MouseEventKind};

use super::app::StatusMessage;
use super::job_control::JobControl;
use crate::workspace::SyncEvent;

pub(super) enum LoopEvent {
    /// A key press, click, paste or resize. The loop must answer it with [`InputThread::resume`].
    Input(Event),
    /// The terminal can no longer be read.
    TerminalClosed,
    /// Another process has sent SIGTSTP.
    #[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
    Suspend,
    FilesChanged,
    /// The mail program has ended.
    Mailed(StatusMessage),
    /// From the sync worker of the member with this index.
    Sync(usize, SyncEvent),
    /// Publishing or announcing an alarm failed on another thread, with this message for the user.
    BackgroundError(String),
    #[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
    Signal(i32),
}

/// A handle to the thread that reads the terminal.
///
/// The thread pauses after each event that it sends. The event may start a text editor, and a thread that
/// carried on would take the keys that are meant for the editor.
pub(super) struct InputThread {
    resume: Sender<()>,
}

impl InputThread {
    pub(super) fn spawn(events: Sender<LoopEvent>) -> io::Result<Self> {
        #[cfg(unix)]
        watch_for_hangup(events.clone())?;
        let (resume, resumed) = channel();
        std::thread::Builder::new().spawn(move || {
            while let Ok(event) = event::read() {
                if is_unused_mouse_event(&event) {
                    continue;
                }
                if events.send(LoopEvent::Input(event)).is_err() || resumed.recv().is_err() {
                    return;
                }
            }
            let _ = events.send(LoopEvent::TerminalClosed);
        })?;
        Ok(Self { resume })
    }

    /// Lets the thread read the next event.
    pub(super) fn resume(&self) {
        let _ = self.resume.send(());
    }
}

/// crossterm never returns from reading a closed terminal, and SIGHUP goes only to the session's leader, which
/// need not pass it on.
#[cfg(unix)]
fn watch_for_hangup(events: Sender<LoopEvent>) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    std::thread::Builder::new().spawn(move || {
        let stdin = io::stdin();
        // A hangup is reported without being asked for, and keys are not.
        let mut terminal = [PollFd::new(&stdin, PollFlags::empty())];
        while poll(&mut terminal, None) == Err(rustix::io::Errno::INTR) {}
        if terminal[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            let _ = events.send(LoopEvent::TerminalClosed);
        }
    })?;
    Ok(())
}

/// These events do nothing, and each would cost a redraw.
fn is_unused_mouse_event(event: &Event) -> bool {
    let Event::Mouse(mouse) = event else { return false };
    matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_) | MouseEventKind::Up(_))
}

/// Turns the signals that end or stop a program into events, so that the terminal is restored first.
#[cfg(unix)]
pub(super) fn forward_signals(events: Sender<LoopEvent>, job_control: JobControl) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP])?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let is_full_screen = super::terminal::is_full_screen();
            let event = match signal {
                // While an editor has the terminal, the signals that come from keys are meant for the editor.
                SIGINT | SIGQUIT if !is_full_screen => continue,
                SIGTSTP if !job_control.accepts_signal() => continue,
                SIGTSTP if is_full_screen => LoopEvent::Suspend,
                // The shell gets the terminal back from an editor only if this process stops too.
                SIGTSTP => {
                    let _ = job_control.stop_process();
                    continue;
                }
                _ => LoopEvent::Signal(signal),
            };
            if events.send(event).is_err() {
                return;
            }
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn forward_signals(_: Sender<LoopEvent>, _: JobControl) -> io::Result<()> {
    Ok(())
}

/// Whether the signal says that the terminal has been closed.
pub(super) fn is_hangup(signal: i32) -> bool {
    const SIGHUP: i32 = 1;
    signal == SIGHUP
}
