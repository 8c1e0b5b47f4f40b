//! A question on the normal screen, before the views open. The entry point is [`confirm`].

use std::io::{self, Write, stdout};
use std::sync::mpsc::channel;

use crossterm::event::{Event, KeyCode, KeyEventKind};
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use super::event_sources::{InputThread, LoopEvent};
use crate::diagnostic::printable;

/// Enter and `y` mean yes, and any other key means no.
pub(crate) fn confirm(question: &str) -> io::Result<bool> {
    enable_raw_mode()?;
    let answer = ask_in_raw_mode(question);
    disable_raw_mode()?;
    writeln!(stdout(), "{}", if matches!(answer, Ok(true)) { "yes" } else { "no" })?;
    answer
}

fn ask_in_raw_mode(question: &str) -> io::Result<bool> {
    write!(stdout(), "{} [Y/n] ", printable(question))?;
    stdout().flush()?;
    let (sender, events) = channel();
    let input_thread = InputThread::spawn(sender)?;
    while let Ok(LoopEvent::Input(event)) = events.recv() {
        if let Event::Key(key) = event
            && key.kind != KeyEventKind::Release
        {
            return Ok(matches!(key.code, KeyCode::Enter | KeyCode::Char('y' | 'Y')));
        }
        input_thread.resume();
    }
    Ok(false)
}
