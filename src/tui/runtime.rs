//! The event loop, which connects [`App`] to a real terminal. The entry point is [`run`].
//!
//! Each turn draws a frame if one is needed, sleeps until a [`LoopEvent`] or a timer wakes it, passes that to
//! the app, and then performs the [`Effect`]s that the app has asked for.

use std::fmt::Display;
use std::io::{self, Stdout, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::Event;
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::actions::DeferredWork;
use super::app::{App, Effect, StatusMessage};
use super::command::Command;
use super::draw::draw;
use super::event_sources::{InputThread, LoopEvent, forward_signals};
use super::keymap::Keymap;
use super::mailer::{MailJob, Mailer};
use super::publisher::Publisher;
use super::screen_writer::ScreenWriter;
use super::theme::Theme;
use super::{editor, terminal};
use crate::notes::Link;
use crate::store::Watcher;
use crate::workspace::{Alert, BackgroundSync, Notifier, Opener, Settings, SyncRequest, Workspace};

/// The form's preview is computed only after this long without input, and so not between two quick keys.
const TYPING_PAUSE: Duration = Duration::from_millis(15);
const LAST_SYNC_LIMIT: Duration = Duration::from_secs(2);
const TERMINAL_BELL: &[u8] = b"\x07";

struct Runtime {
    app: App,
    screen: Terminal<CrosstermBackend<ScreenWriter<Stdout>>>,
    events: Receiver<LoopEvent>,
    sender: Sender<LoopEvent>,
    input_thread: InputThread,
    watcher: Watcher,
    notifier: Notifier,
    publisher: Publisher,
    mailer: Mailer,
    sync: BackgroundSync,
    /// When to read the files again. It is a little after they change, so that an editor can finish saving.
    reload_at: Option<Instant>,
    needs_redraw: bool,
    /// Once this is set, the loop ends at the start of its next turn.
    exit_reason: Option<ExitReason>,
}

#[derive(Clone, Copy)]
enum ExitReason {
    Quit,
    Signal(i32),
}

/// Shows the interface until the user quits or a signal ends the program.
/// `remark` prints a line once the terminal is restored.
pub(crate) fn run(
    workspace: Workspace,
    settings: Settings,
    keymap: Keymap,
    is_coloured: bool,
    remark: fn(&str),
) -> io::Result<()> {
    let (sender, events) = channel();
    forward_signals(sender.clone())?;
    let terminal_guard = terminal::TerminalGuard::new()?;
    // The theme decides about colour, so crossterm must not apply `NO_COLOR` on its own.
    crossterm::style::force_color_output(true);
    let now = settings.clock.now();
    let app = App::new(workspace, settings, keymap, Theme::new(is_coloured), now);
    let mut runtime = Runtime::new(app, &sender, events)?;
    let mut exit_reason = runtime.run_until_exit();
    // The terminal is restored first, because dropping the runtime waits for publishing to finish.
    drop(terminal_guard);
    runtime.finish_mailing(remark);
    if matches!(exit_reason, Ok(ExitReason::Quit)) {
        exit_reason = runtime.sync_once_more();
    }
    for note in runtime.app.unseen_sync_notes() {
        remark(&format!("note: {}", note.item));
    }
    if let Some(text) = runtime.app.unsent_remark() {
        remark(text);
    }
    drop(runtime);
    match exit_reason? {
        ExitReason::Quit => Ok(()),
        // Dying of the signal tells the parent process why the program ended.
        ExitReason::Signal(signal) => signal_hook::low_level::emulate_default_handler(signal),
    }
}

impl Runtime {
    fn new(app: App, sender: &Sender<LoopEvent>, events: Receiver<LoopEvent>) -> io::Result<Self> {
        let (from_watcher, from_messenger, from_publisher) = (sender.clone(), sender.clone(), sender.clone());
        let from_sync = sender.clone();
        let mut runtime = Self {
            screen: Terminal::new(CrosstermBackend::new(ScreenWriter::new(io::stdout())))?,
            watcher: Watcher::new(move || _ = from_watcher.send(LoopEvent::FilesChanged)),
            notifier: Notifier::new(&app.settings.config, move |error| {
                let _ = from_messenger.send(LoopEvent::BackgroundError(error.to_string()));
            }),
            publisher: Publisher::new(app.settings.viewer, move |message| {
                let _ = from_publisher.send(LoopEvent::BackgroundError(message));
            })?,
            sync: BackgroundSync::start(&app.workspace, &app.settings, move |member, event| {
                let _ = from_sync.send(LoopEvent::Sync(member, event));
            })?,
            input_thread: InputThread::spawn(sender.clone())?,
            mailer: Mailer::default(),
            sender: sender.clone(),
            reload_at: None,
            needs_redraw: true,
            exit_reason: None,
            app,
            events,
        };
        // A file may have changed after it was loaded and before it is watched.
        runtime.schedule_reload(Watcher::DEBOUNCE);
        runtime.watcher.watch(runtime.app.workspace.stores());
        Ok(runtime)
    }

    fn run_until_exit(&mut self) -> io::Result<ExitReason> {
        loop {
            if let Some(reason) = self.exit_reason {
                return Ok(reason);
            }
            if self.needs_redraw {
                self.needs_redraw = false;
                self.draw()?;
            }
            if self.reload_at.is_some_and(|at| at <= Instant::now()) {
                self.reload();
                self.perform_effects()?;
            }
            let timeout = self.plan_sleep();
            let event = self.events.recv_timeout(timeout);
            self.needs_redraw |= self.app.tick(self.app.settings.clock.now());
            match event {
                Ok(event) => self.handle(event)?,
                Err(_timed_out) => self.needs_redraw |= self.app.run_deferred_work(),
            }
            self.perform_effects()?;
        }
    }

    /// Waits for answers that are still being mailed, and says how that has gone.
    fn finish_mailing(&mut self, remark: fn(&str)) {
        self.mailer.finish();
        for event in self.events.try_iter() {
            match event {
                LoopEvent::Mailed(StatusMessage::Info(text) | StatusMessage::Error(text)) => {
                    self.app.reload();
                    remark(&text);
                }
                LoopEvent::Sync(member, event) => self.app.handle_sync_event(member, event),
                _ => {}
            }
        }
    }

    fn mail(&mut self, job: MailJob) -> io::Result<()> {
        let sender = self.sender.clone();
        self.mailer.start(job, move |message| _ = sender.send(LoopEvent::Mailed(message)))
    }

    /// Sends what was edited just before quitting. A signal cuts the wait short.
    fn sync_once_more(&mut self) -> io::Result<ExitReason> {
        let deadline = Instant::now() + LAST_SYNC_LIMIT;
        // An open sync dialog would count new notes as seen.
        self.app.dialogs.clear();
        for member in self.app.members_worth_a_last_sync() {
            self.sync.request(member, SyncRequest::Now);
        }
        while !self.app.members_worth_a_last_sync().is_empty()
            && let Some(time_left) = deadline.checked_duration_since(Instant::now())
        {
            match self.events.recv_timeout(time_left) {
                Ok(LoopEvent::Sync(member, event)) => {
                    self.app.handle_sync_event(member, event);
                    self.app.reload();
                    self.perform_effects()?;
                }
                Ok(LoopEvent::Signal(signal)) => return Ok(ExitReason::Signal(signal)),
                Ok(_) => {}
                Err(_timed_out) => break,
            }
        }
        Ok(ExitReason::Quit)
    }

    fn draw(&mut self) -> io::Result<()> {
        self.screen.draw(|frame| draw(&mut self.app, frame))?;
        Ok(())
    }

    /// Returns how long the loop may wait for an event. If some files cannot be watched, it schedules the
    /// next poll of them first.
    fn plan_sleep(&mut self) -> Duration {
        if self.needs_redraw {
            return Duration::ZERO;
        }
        if self.app.deferred_work() == Some(DeferredWork::FormPreview) {
            return TYPING_PAUSE;
        }
        if !self.watcher.is_complete() {
            self.schedule_reload(self.watcher.poll_interval());
        }
        let until_tick = self.app.settings.clock.next_sleep(Some(self.app.next_tick()));
        match self.reload_at {
            Some(at) => until_tick.min(at.saturating_duration_since(Instant::now())),
            None => until_tick,
        }
    }

    /// A reload that is already scheduled keeps its time, so a stream of changes cannot postpone it for ever.
    fn schedule_reload(&mut self, delay: Duration) {
        if self.reload_at.is_none() {
            self.reload_at = Some(Instant::now() + delay);
        }
    }

    fn reload(&mut self) {
        self.reload_at = None;
        self.needs_redraw |= self.app.reload();
        self.watcher.watch(self.app.workspace.stores());
    }

    fn handle(&mut self, event: LoopEvent) -> io::Result<()> {
        match event {
            LoopEvent::Input(input) => self.handle_input(&input)?,
            LoopEvent::InputEnded => self.exit_reason = Some(ExitReason::Quit),
            LoopEvent::FilesChanged => self.schedule_reload(Watcher::DEBOUNCE),
            LoopEvent::Sync(member, event) => {
                self.app.handle_sync_event(member, event);
                self.needs_redraw = true;
            }
            LoopEvent::Mailed(message) => {
                self.reload();
                self.app.status = Some(message);
                self.needs_redraw = true;
            }
            LoopEvent::BackgroundError(message) => {
                self.app.show_error(message);
                self.needs_redraw = true;
            }
            LoopEvent::Signal(signal) => self.exit_reason = Some(ExitReason::Signal(signal)),
        }
        Ok(())
    }

    fn handle_input(&mut self, input: &Event) -> io::Result<()> {
        self.app.handle(input);
        self.needs_redraw = true;
        if self.app.deferred_work() == Some(DeferredWork::ImportOrExport) {
            // This frame says "working…" for as long as the import or export takes.
            self.draw()?;
            self.app.run_deferred_work();
        }
        // An effect may run an editor, which must have exited before the terminal is read again.
        self.perform_effects()?;
        if self.exit_reason.is_none() {
            self.input_thread.resume();
        }
        Ok(())
    }

    fn perform_effects(&mut self) -> io::Result<()> {
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Quit => self.exit_reason = Some(ExitReason::Quit),
                Effect::Redraw => self.clear_screen()?,
                Effect::Suspend => self.with_normal_terminal(terminal::suspend)?,
                Effect::OpenEditor { path, line } => {
                    self.with_normal_terminal(|| editor::open(&path, line))?
                }
                Effect::OpenLink(link) => self.open_link(link)?,
                Effect::CopyLink(link) => self.copy_link(&link),
                Effect::Announce(alerts) => self.announce(&alerts)?,
                Effect::Sync(member, request) => self.sync.request(member, request),
                Effect::Mail(job) => self.mail(*job)?,
                Effect::Publish(index) => self.publisher.publish(index, &self.app.workspace.members[index]),
            }
        }
        Ok(())
    }

    fn open_link(&mut self, link: Link) -> io::Result<()> {
        let opener = Opener::new(&self.app.settings.config);
        if opener.needs_terminal() {
            return self.with_normal_terminal(|| opener.open(&link));
        }
        let (sender, copy_key) = (self.sender.clone(), self.app.keymap.key(Command::CopyLink));
        let advice =
            if copy_key.is_empty() { String::new() } else { format!(" ({copy_key} copies the link)") };
        let started = std::thread::Builder::new().spawn(move || {
            if let Err(error) = opener.open(&link) {
                let _ = sender.send(LoopEvent::BackgroundError(format!("{error}{advice}")));
            }
        });
        if let Err(cause) = started {
            self.app.show_error(format!("cannot open the link: {cause}"));
        }
        Ok(())
    }

    /// It uses the escape sequence OSC 52, which also works over ssh.
    fn copy_link(&mut self, link: &Link) {
        if let Err(cause) =
            crossterm::execute!(io::stdout(), CopyToClipboard::to_clipboard_from(link.as_str()))
        {
            self.app.show_error(format!("cannot copy the link: {cause}"));
        }
    }

    /// Rings the terminal's bell. Except in the demo, the alarms are also announced outside the terminal.
    fn announce(&self, alerts: &[Alert]) -> io::Result<()> {
        io::stdout().write_all(TERMINAL_BELL)?;
        io::stdout().flush()?;
        if !self.app.workspace.is_demo() {
            self.notifier.announce(alerts);
        }
        Ok(())
    }

    /// Leaves the full screen while `task` runs, and afterwards reads the files, which it may have changed.
    /// If the task fails, the status line says why.
    fn with_normal_terminal<E: Display>(&mut self, task: impl FnOnce() -> Result<(), E>) -> io::Result<()> {
        terminal::restore();
        let result = task();
        terminal::enter_full_screen()?;
        self.reload();
        if let Err(error) = result {
            self.app.show_error(error);
        }
        self.clear_screen()
    }

    /// Makes the next frame repaint every cell. It resizes to the same size, because `Terminal::clear` asks
    /// the terminal where its cursor is, and not every terminal answers.
    fn clear_screen(&mut self) -> io::Result<()> {
        self.needs_redraw = true;
        let size = self.screen.size()?;
        self.screen.resize(size.into())
    }
}
