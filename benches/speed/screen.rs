//! The TUI in a pseudo-terminal: from a key to the last byte of its frame.

use std::fs::{self, OpenOptions};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::calendars::{ordinary, write};
use crate::figures::{median, megabytes, milliseconds};
use crate::{COMMON_OPTIONS, HOMES, PROGRAM, Result};

/// A frame is over when nothing more has come for this long.
const SILENCE: Duration = Duration::from_millis(120);
const PATIENCE: Duration = Duration::from_secs(20);

struct Screen {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    arrivals: Receiver<Instant>,
    _terminal: Box<dyn MasterPty + Send>,
}

impl Screen {
    /// With the time to its first frame.
    fn open(scratch: &Path) -> Result<(Self, Duration)> {
        let pair = native_pty_system().openpty(PtySize { rows: 36, cols: 120, ..PtySize::default() })?;
        let mut command = CommandBuilder::new(PROGRAM);
        HOMES.into_iter().for_each(|name| command.env(name, scratch));
        command.args(COMMON_OPTIONS);
        command.arg(scratch.join("cal"));
        let (mut output, (sender, arrivals)) = (pair.master.try_clone_reader()?, channel());
        std::thread::spawn(move || {
            let mut bytes = vec![0; 1 << 16];
            while matches!(output.read(&mut bytes), Ok(1..)) && sender.send(Instant::now()).is_ok() {}
        });
        let began = Instant::now();
        let child = pair.slave.spawn_command(command)?;
        let screen = Self { child, keyboard: pair.master.take_writer()?, arrivals, _terminal: pair.master };
        let time = screen.frame_after(began)?;
        Ok((screen, time))
    }

    fn frame_after(&self, began: Instant) -> Result<Duration> {
        let first = self.arrivals.recv_timeout(PATIENCE)?;
        Ok(std::iter::from_fn(|| self.arrivals.recv_timeout(SILENCE).ok()).last().unwrap_or(first) - began)
    }

    fn press(&mut self, keys: &str) -> Result<Duration> {
        self.arrivals.try_iter().for_each(drop);
        let began = Instant::now();
        self.keyboard.write_all(keys.as_bytes())?;
        self.frame_after(began)
    }

    /// A number from the process's status page, which only Linux has.
    fn status(&self, name: &str) -> Option<u64> {
        let page = fs::read_to_string(format!("/proc/{}/status", self.child.process_id()?)).ok()?;
        page.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

fn row(label: &str, times: Vec<Duration>) {
    let worst = times.iter().max().copied().unwrap_or_default();
    println!("| {label} | {} | {} |", milliseconds(median(times)), milliseconds(worst));
}

pub(crate) fn keys(scratch: &Path) -> Result {
    write(&scratch.join("cal"), "\n", ordinary(50_000))?;
    println!("| Action | Median | Worst |\n|---|--:|--:|");
    row("first frame", (0..9).map(|_| Ok(Screen::open(scratch)?.1)).collect::<Result<_>>()?);
    let (mut screen, _) = Screen::open(scratch)?;
    // The label, the keys that prepare, and the keys that are timed.
    let actions = [
        ("moving in the agenda", "1", "jjjkll]]][["),
        ("moving in the week", "2", "jjjkll]]][["),
        ("moving in the month", "3", "jjjkll]]][["),
        ("changing the view", "t", "123412341"),
        ("a key of a search", "/", "cafe with team lunch"),
        ("a key of a quick-add", "\x1b|a", "Tea fri 3pm 45m"),
        ("moving in 2200", "\x1b|3g2200-01-01\r", "jjjkll]]][["),
        ("an edit or undo, written and synced", "1g2026-03-12\r|aTea 3pm\r", "JJKKuuuu"),
    ];
    for (label, before, timed) in actions {
        before.split('|').try_for_each(|keys| screen.press(keys).map(drop))?;
        row(label, timed.split_inclusive(|_| true).map(|key| screen.press(key)).collect::<Result<_>>()?);
    }
    let outside_edit = |number| {
        let began = Instant::now();
        let mut file = OpenOptions::new().append(true).open(scratch.join("cal/2026-03.cal"))?;
        writeln!(file, "event 2026-03-12 15:00 \"Outside {number}\"")?;
        screen.frame_after(began)
    };
    row("an outside edit", (0..9).map(outside_edit).collect::<Result<_>>()?);
    if let Some(kibibytes) = screen.status("VmHWM:") {
        println!("\nPeak memory after all of that: {}", megabytes(kibibytes * 1024));
    }
    Ok(())
}
