//! Switches the terminal to the full screen, and restores it however the program ends.
//!
//! "Full screen" means raw mode, the alternate screen, mouse reports and bracketed paste. The entry point is
//! [`TerminalGuard::new`].

use std::io::{self, IsTerminal, stdout};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::cursor::Show;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::execute;
use crossterm::terminal::{
    DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode,
    enable_raw_mode,
};

static IS_FULL_SCREEN: AtomicBool = AtomicBool::new(false);

/// Restores the terminal when it is dropped, and before the message of a panic is printed.
pub(super) struct TerminalGuard;

impl TerminalGuard {
    pub(super) fn new() -> io::Result<Self> {
        let print_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            print_panic(panic);
        }));
        // The guard is made first, so that it also undoes a switch that fails halfway.
        let guard = Self;
        enter_full_screen()?;
        Ok(guard)
    }
}

impl Drop for TerminalGuard {
    fn drop(&mut self) {
        restore();
    }
}

pub(super) fn enter_full_screen() -> io::Result<()> {
    IS_FULL_SCREEN.store(true, Ordering::SeqCst);
    enable_raw_mode()?;
    // An emoji that the terminal draws wider than expected must not spill into the next row.
    execute!(stdout(), EnterAlternateScreen, DisableLineWrap, EnableMouseCapture)?;
    // The old Windows console has no bracketed paste, and works without it.
    let _ = execute!(stdout(), EnableBracketedPaste);
    Ok(())
}

/// Leaves the full screen. Failures are ignored, because the terminal may already be closed.
pub(super) fn restore() {
    if IS_FULL_SCREEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableBracketedPaste);
        let _ = execute!(stdout(), DisableMouseCapture, EnableLineWrap, LeaveAlternateScreen, Show);
        let _ = disable_raw_mode();
    }
}

#[cfg(unix)]
pub(super) fn is_full_screen() -> bool {
    IS_FULL_SCREEN.load(Ordering::SeqCst)
}

/// Whether its window or connection has gone.
pub(super) fn is_closed() -> bool {
    !io::stdin().is_terminal() || !stdout().is_terminal()
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// Runs itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_gives_the_terminal_back_before_its_message() {
        if std::env::var_os("SUNDIAL_TEST_PANIC").is_some() {
            // A release build aborts, and so drops nothing.
            std::mem::forget(super::TerminalGuard::new().unwrap());
            panic!("on purpose");
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "a_panic_gives_the_terminal_back"]);
        command.env("SUNDIAL_TEST_PANIC", "1");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut output = Vec::new();
        let _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut output);
        let output = String::from_utf8_lossy(&output);
        assert!(!child.wait().unwrap().success());
        let order = ["\x1b[?1049h", "\x1b[?1049l", "on purpose\r\n"].map(|mark| output.find(mark));
        assert!(order[0].is_some() && order.is_sorted(), "{output:?}");
    }
}
