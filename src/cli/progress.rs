//! Showing on standard error how far a long command has come.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// One line that is overwritten on a terminal, or else a new line every few seconds. Dropping it clears the line.
pub(super) struct ProgressLine {
    is_terminal: bool,
    last_update: Instant,
    needs_clearing: bool,
}

impl ProgressLine {
    const TERMINAL_INTERVAL: Duration = Duration::from_millis(100);
    const LOG_INTERVAL: Duration = Duration::from_secs(2);
    /// The text is padded to this width, so that it covers the text before it.
    const WIDTH: usize = 40;

    pub(super) fn new() -> Self {
        Self { is_terminal: io::stderr().is_terminal(), last_update: Instant::now(), needs_clearing: false }
    }

    pub(super) fn show(&mut self, text: impl FnOnce() -> String) {
        let interval = if self.is_terminal { Self::TERMINAL_INTERVAL } else { Self::LOG_INTERVAL };
        if self.last_update.elapsed() < interval {
            return;
        }
        self.last_update = Instant::now();
        if self.is_terminal {
            self.needs_clearing = true;
            let _ = write!(io::stderr(), "\r{:width$}", text(), width = Self::WIDTH);
        } else {
            super::output::remark(&text());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.needs_clearing {
            let _ = write!(io::stderr(), "\r{:width$}\r", "", width = Self::WIDTH);
        }
    }
}
