//! Stopping, so that the shell gets the terminal until `fg`. The entry point is [`JobControl::suspend`].
//!
//! SIGTSTP is caught, because the terminal must be restored first. So it is SIGSTOP that stops the process.

use std::io;
#[cfg(unix)]
use std::sync::Arc;
#[cfg(unix)]
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
#[cfg(unix)]
use std::time::Duration;

#[cfg(unix)]
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
#[cfg(unix)]
use signal_hook::consts::{SIGCONT, SIGHUP, SIGSTOP, SIGTERM};

/// Time for another thread to take a signal that has been sent.
#[cfg(unix)]
const SIGNAL_DELAY: Duration = Duration::from_millis(100);

#[derive(Debug, thiserror::Error)]
pub(super) enum SuspendError {
    #[error("cannot suspend: {0}")]
    Signal(#[from] io::Error),
    #[error("cannot suspend: there is no shell to return to")]
    NoShell,
}

/// Its clones share their state, for the event loop and the thread that receives signals.
#[derive(Clone, Default)]
pub(super) struct JobControl {
    /// Whether SIGCONT has come since the last request to stop.
    #[cfg(unix)]
    is_continued: Arc<AtomicBool>,
    /// Whether the next SIGTSTP is the one that this process has sent to its group.
    #[cfg(unix)]
    expects_own_signal: Arc<AtomicBool>,
    /// The signal that has come to end the program, or 0.
    #[cfg(unix)]
    ending_signal: Arc<AtomicUsize>,
}

#[cfg(unix)]
impl JobControl {
    pub(super) fn new() -> io::Result<Self> {
        let job_control = Self::default();
        signal_hook::flag::register(SIGCONT, Arc::clone(&job_control.is_continued))?;
        for signal in [SIGTERM, SIGHUP] {
            signal_hook::flag::register_usize(
                signal,
                Arc::clone(&job_control.ending_signal),
                signal as usize,
            )?;
        }
        Ok(job_control)
    }

    /// Says whether a SIGTSTP that has just come is a request to stop.
    pub(super) fn accepts_signal(&self) -> bool {
        !self.expects_own_signal.swap(false, Ordering::SeqCst) && self.request_stop().is_ok()
    }

    /// Comes before the terminal is restored. A shell with job control gives each job a process group of its
    /// own, and without one nothing would ever continue the program.
    pub(super) fn request_stop(&self) -> Result<(), SuspendError> {
        self.is_continued.store(false, Ordering::SeqCst);
        if getsid(None) == Ok(getpgrp()) { Err(SuspendError::NoShell) } else { Ok(()) }
    }

    /// Stops the whole job, as Ctrl-z does outside raw mode, because the shell may be waiting for a script that
    /// has started this program. Returns when the shell continues it.
    pub(super) fn suspend(&self) -> Result<(), SuspendError> {
        // If the shell has taken the terminal already, restoring it has stopped the process until `fg`.
        if self.is_continued.load(Ordering::SeqCst) {
            return Ok(());
        }
        self.expects_own_signal.store(true, Ordering::SeqCst);
        kill_current_process_group(Signal::TSTP).map_err(io::Error::from)?;
        Ok(self.stop_process()?)
    }

    /// Waits until the job is in the foreground, or returns the signal that ends it first. `kill` and `bg` continue
    /// a job in the background, where taking the terminal would stop it again before it could act on a signal.
    pub(super) fn wait_for_foreground(&self) -> Option<i32> {
        let ending_signal =
            || i32::try_from(self.ending_signal.load(Ordering::SeqCst)).ok().filter(|&signal| signal != 0);
        let must_wait = || {
            ending_signal().is_none()
                && rustix::termios::tcgetpgrp(io::stdin()).is_ok_and(|group| group != getpgrp())
        };
        while must_wait() {
            std::thread::sleep(SIGNAL_DELAY);
            if !must_wait() {
                break;
            }
            self.is_continued.store(false, Ordering::SeqCst);
            let _ = kill_current_process_group(Signal::TTOU);
            std::thread::sleep(SIGNAL_DELAY);
            // That signal does not stop a job whose shell has gone.
            if !self.is_continued.load(Ordering::SeqCst) {
                break;
            }
        }
        ending_signal()
    }

    pub(super) fn stop_process(&self) -> io::Result<()> {
        if self.is_continued.load(Ordering::SeqCst) { Ok(()) } else { signal_hook::low_level::raise(SIGSTOP) }
    }
}

#[cfg(not(unix))]
impl JobControl {
    pub(super) fn new() -> io::Result<Self> {
        Ok(Self::default())
    }

    pub(super) fn request_stop(&self) -> Result<(), SuspendError> {
        Err(SuspendError::NoShell)
    }

    pub(super) fn suspend(&self) -> Result<(), SuspendError> {
        Err(SuspendError::NoShell)
    }

    pub(super) fn wait_for_foreground(&self) -> Option<i32> {
        None
    }
}
