//! Taking over the terminal, and giving it back whatever happens.

use std::io::{self, Write, stdout};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::cursor::Show;
use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
    KeyCode, KeyEventKind,
};
use crossterm::execute;
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};

use crate::diagnostic::printable;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Gives the terminal back when it is dropped, or before a panic's message is printed.
pub(super) struct TerminalGuard;

impl TerminalGuard {
    pub(super) fn new() -> io::Result<Self> {
        let print_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            print_panic(panic);
        }));
        let guard = Self;
        take().map(|()| guard)
    }
}

impl Drop for TerminalGuard {
    fn drop(&mut self) {
        give_back();
    }
}

pub(super) fn take() -> io::Result<()> {
    IS_TAKEN.store(true, Ordering::SeqCst);
    enable_raw_mode()?;
    execute!(stdout(), EnterAlternateScreen, EnableMouseCapture)?;
    // The old Windows console has no bracketed paste, and works without it.
    let _ = execute!(stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each step is tried even if another fails: the terminal may be gone already.
pub(super) fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableBracketedPaste);
        let _ = execute!(stdout(), DisableMouseCapture, LeaveAlternateScreen, Show);
        let _ = disable_raw_mode();
    }
}

#[cfg(unix)]
pub(super) fn is_taken() -> bool {
    IS_TAKEN.load(Ordering::SeqCst)
}

/// Asks a question that one key answers. Enter is yes.
pub(crate) fn confirm(question: &str) -> io::Result<bool> {
    enable_raw_mode()?;
    let ask = || {
        write!(stdout(), "{} [Y/n] ", printable(question)).and_then(|()| stdout().flush())?;
        loop {
            if let Event::Key(key) = event::read()?
                && key.kind != KeyEventKind::Release
            {
                return io::Result::Ok(matches!(key.code, KeyCode::Enter | KeyCode::Char('y' | 'Y')));
            }
        }
    };
    let answer = ask();
    disable_raw_mode()?;
    writeln!(stdout(), "{}", if matches!(answer, Ok(true)) { "yes" } else { "no" })?;
    answer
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
