//! The threads that wait for terminal input and for signals, and the [`LoopEvent`]s that wake the event loop.
//!
//! Sending an event fails only after the loop has ended, so senders stop or ignore the failure.

use std::io;
use std::sync::mpsc::{Sender, channel};

use crossterm::event::{self, Event, MouseEventKind};

use super::app::StatusMessage;
use crate::workspace::SyncEvent;

pub(super) enum LoopEvent {
    /// A key press, click, paste or resize. The loop must answer it with [`InputThread::resume`].
    Input(Event),
    /// The terminal can no longer be read.
    InputEnded,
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
            let _ = events.send(LoopEvent::InputEnded);
        })?;
        Ok(Self { resume })
    }

    /// Lets the thread read the next event.
    pub(super) fn resume(&self) {
        let _ = self.resume.send(());
    }
}

/// These events do nothing, and each would cost a redraw.
fn is_unused_mouse_event(event: &Event) -> bool {
    let Event::Mouse(mouse) = event else { return false };
    matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_) | MouseEventKind::Up(_))
}

/// Turns the signals that end a program into events, so that the terminal is restored first.
#[cfg(unix)]
pub(super) fn forward_signals(events: Sender<LoopEvent>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT])?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            // While an editor has the terminal, the signals that come from keys are meant for the editor.
            if matches!(signal, SIGINT | SIGQUIT) && !super::terminal::is_full_screen() {
                continue;
            }
            if events.send(LoopEvent::Signal(signal)).is_err() {
                return;
            }
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn forward_signals(_: Sender<LoopEvent>) -> io::Result<()> {
    Ok(())
}
