//! The event loop. It sleeps until a key, a changed file, a signal or the clock gives it something to do.

use std::io::{self, Stdout, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use crossterm::event::{self, Event, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::app::{App, Effect};
use super::draw::{Theme, draw};
use super::publisher::Publisher;
use super::screen_writer::ScreenWriter;
use super::{Keymap, editor, terminal};
use crate::store::Watcher;
use crate::workspace::{Messenger, Settings, Workspace};

enum Message {
    /// The reader waits for word before it reads on, so that it never takes keys that are meant for an editor.
    Input(Event),
    InputEnded,
    FilesChanged,
    Complaint(String),
    #[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
    Signal(i32),
}

struct Runtime {
    app: App,
    screen: Terminal<CrosstermBackend<ScreenWriter<Stdout>>>,
    messages: Receiver<Message>,
    read_on: Sender<()>,
    watcher: Watcher,
    messenger: Messenger,
    publisher: Publisher,
    /// When to read the files again, once their editor has finished saving.
    reload_at: Option<std::time::Instant>,
    is_stale: bool,
    ending: Option<ExitReason>,
}

#[derive(Clone, Copy)]
enum ExitReason {
    Quit,
    Signal(i32),
}

pub(crate) fn run(
    workspace: Workspace,
    settings: Settings,
    keymap: Keymap,
    is_coloured: bool,
) -> io::Result<()> {
    let (sender, messages) = channel();
    // Sending fails only once the loop has ended, and then nobody needs to know.
    let tell = |wrap: fn(String) -> Message| {
        let sender = sender.clone();
        move |text| _ = sender.send(wrap(text))
    };
    listen_for_signals(sender.clone())?;
    let guard = terminal::TerminalGuard::new()?;
    crossterm::style::force_color_output(true);
    let (now, changes) = (settings.clock.now(), sender.clone());
    let mut runtime = Runtime {
        screen: Terminal::new(CrosstermBackend::new(ScreenWriter::new(io::stdout())))?,
        watcher: Watcher::new(move || _ = changes.send(Message::FilesChanged)),
        messenger: Messenger::new(tell(Message::Complaint)),
        publisher: Publisher::new(settings.viewer, tell(Message::Complaint))?,
        read_on: read_input(sender.clone())?,
        app: App::new(workspace, settings, keymap, Theme::new(is_coloured), now),
        // Whatever changed between loading and watching is caught by this first look.
        reload_at: Some(std::time::Instant::now() + Watcher::SETTLING),
        is_stale: true,
        ending: None,
        messages,
    };
    runtime.watcher.follow(runtime.app.workspace.stores());
    let ending = runtime.run();
    drop(guard);
    drop(runtime);
    if let Ok(ExitReason::Signal(signal)) = ending {
        signal_hook::low_level::emulate_default_handler(signal)?;
    }
    ending.map(drop)
}

fn read_input(sender: Sender<Message>) -> io::Result<Sender<()>> {
    let (read_on, permission) = channel();
    let is_noise = |event: &Event| matches!(event, Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_) | MouseEventKind::Up(_)));
    std::thread::Builder::new().spawn(move || {
        while let Ok(event) = event::read() {
            if !is_noise(&event)
                && (sender.send(Message::Input(event)).is_err() || permission.recv().is_err())
            {
                return;
            }
        }
        let _ = sender.send(Message::InputEnded);
    })?;
    Ok(read_on)
}

#[cfg(unix)]
fn listen_for_signals(sender: Sender<Message>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT])?;
    // While an editor has the terminal, Ctrl-c is meant for the editor.
    let is_ours = |&signal: &i32| terminal::is_taken() || matches!(signal, SIGTERM | SIGHUP);
    std::thread::Builder::new()
        .spawn(move || {
            signals.forever().filter(is_ours).try_for_each(|signal| sender.send(Message::Signal(signal)).ok())
        })
        .map(drop)
}

#[cfg(not(unix))]
fn listen_for_signals(_: Sender<Message>) -> io::Result<()> {
    Ok(())
}

impl Runtime {
    fn run(&mut self) -> io::Result<ExitReason> {
        loop {
            if let Some(ending) = self.ending {
                return Ok(ending);
            }
            if std::mem::take(&mut self.is_stale) {
                self.draw()?;
            }
            let is_due = self.reload_at.is_some_and(|at| at <= std::time::Instant::now());
            if is_due {
                self.reload();
            }
            // A short pause first, so that a preview is not worked out between two quick keys.
            let wait = if self.is_stale {
                Duration::ZERO
            } else if self.app.has_work() {
                Duration::from_millis(15)
            } else {
                self.nap()
            };
            let message = self.messages.recv_timeout(wait).ok();
            self.is_stale |= self.app.tick(self.app.settings.clock.now());
            match message {
                Some(message) => self.receive(message)?,
                None => self.is_stale |= self.app.finish_work(),
            }
            self.carry_out_effects()?;
        }
    }

    fn draw(&mut self) -> io::Result<()> {
        self.screen.draw(|frame| draw(&mut self.app, frame)).map(drop)
    }

    fn nap(&mut self) -> Duration {
        let now = std::time::Instant::now();
        if !self.watcher.is_complete() {
            self.reload_at.get_or_insert(now + self.watcher.patience());
        }
        let until_reload = self.reload_at.map_or(Duration::MAX, |at| at.saturating_duration_since(now));
        self.app.settings.clock.time_until(Some(self.app.next_tick())).min(until_reload)
    }

    fn reload(&mut self) {
        self.reload_at = None;
        self.is_stale |= self.app.reload();
        self.watcher.follow(self.app.workspace.stores());
    }

    fn receive(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Input(event) => {
                self.app.handle(&event);
                self.is_stale = true;
                if self.app.is_working() {
                    self.draw()?;
                    self.app.finish_work();
                }
                self.carry_out_effects()?;
                if self.ending.is_none() {
                    let _ = self.read_on.send(());
                }
            }
            Message::InputEnded => self.ending = Some(ExitReason::Quit),
            Message::FilesChanged => {
                self.reload_at =
                    self.reload_at.or_else(|| Some(std::time::Instant::now() + Watcher::SETTLING))
            }
            Message::Complaint(text) => {
                self.app.show_error(text);
                self.is_stale = true;
            }
            Message::Signal(signal) => self.ending = Some(ExitReason::Signal(signal)),
        }
        Ok(())
    }

    fn carry_out_effects(&mut self) -> io::Result<()> {
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Quit => self.ending = Some(ExitReason::Quit),
                Effect::Redraw => self.repaint()?,
                Effect::Suspend => self.lend_terminal(suspend)?,
                Effect::OpenEditor(path, line) => self.lend_terminal(|| {
                    let mut editor = editor::command(&path, line)?;
                    let status = editor.status().map_err(|cause| {
                        format!("cannot start `{}`: {cause}; set $EDITOR", editor.get_program().display())
                    })?;
                    if status.success() { Ok(()) } else { Err(format!("the editor failed ({status})")) }
                })?,
                Effect::Announce(alerts) => {
                    io::stdout().write_all(b"\x07").and_then(|()| io::stdout().flush())?;
                    self.messenger.announce(if self.app.workspace.is_demo() { &[] } else { &alerts });
                }
                Effect::Publish(index) => self.publisher.publish(index, &self.app.workspace.members[index]),
            }
        }
        Ok(())
    }

    fn lend_terminal(&mut self, borrower: impl FnOnce() -> Result<(), String>) -> io::Result<()> {
        terminal::give_back();
        let result = borrower();
        terminal::take()?;
        self.reload();
        result.unwrap_or_else(|reason| self.app.show_error(reason));
        self.repaint()
    }

    /// `Terminal::clear` would ask where the cursor is, and not every terminal answers.
    fn repaint(&mut self) -> io::Result<()> {
        self.is_stale = true;
        let size = self.screen.size()?;
        self.screen.resize(size.into())
    }
}

#[cfg(unix)]
fn suspend() -> Result<(), String> {
    signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)
        .map_err(|cause| format!("cannot suspend: {cause}"))
}

#[cfg(not(unix))]
fn suspend() -> Result<(), String> {
    Err("this system cannot suspend a program".to_owned())
}
