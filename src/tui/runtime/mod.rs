//! The event loop, which connects [`App`] to a real terminal. The entry point is [`run`].
//!
//! Each turn draws a frame if one is needed, sleeps until a [`LoopEvent`] or a timer wakes it, passes that to
//! the app, and then performs the [`Effect`]s that the app has asked for.

mod effects;

use std::io::{self, Stdout};
use std::mem::ManuallyDrop;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::actions::DeferredWork;
use super::app::{App, Effect, StatusMessage};
use super::draw::draw;
use super::event_sources::{InputThread, LoopEvent, forward_signals, is_hangup};
use super::job_control::JobControl;
use super::keymap::Keymap;
use super::mailer::Mailer;
use super::publisher::Publisher;
use super::screen_writer::ScreenWriter;
use super::theme::Theme;
use super::{terminal, uncertain_width};
use crate::store::Watcher;
use crate::workspace::{BackgroundSync, Notifier, Settings, SyncRequest, Workspace};

/// The form's preview is computed only after this long without input, and so not between two quick keys.
const TYPING_PAUSE: Duration = Duration::from_millis(15);
const LAST_SYNC_LIMIT: Duration = Duration::from_secs(2);

struct Runtime {
    app: App,
    /// Dropping it would show the cursor, which the guard does too, and would panic if the terminal is closed.
    screen: ManuallyDrop<Terminal<CrosstermBackend<ScreenWriter<Stdout>>>>,
    job_control: JobControl,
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

impl ExitReason {
    /// Closing the terminal is a way to quit.
    fn allows_a_last_sync(self) -> bool {
        match self {
            Self::Quit => true,
            Self::Signal(signal) => is_hangup(signal),
        }
    }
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
    let job_control = JobControl::new()?;
    forward_signals(sender.clone(), job_control.clone())?;
    let terminal_guard = terminal::TerminalGuard::new()?;
    // The theme decides about colour, so crossterm must not apply `NO_COLOR` on its own.
    crossterm::style::force_color_output(true);
    let now = settings.clock.now();
    let app = App::new(workspace, settings, keymap, Theme::new(is_coloured), now);
    let mut runtime = Runtime::new(app, job_control, &sender, events)?;
    let mut exit_reason = match runtime.run_until_exit() {
        Err(_) if terminal::is_closed() => Ok(ExitReason::Quit),
        ended => ended,
    };
    // The terminal is restored first, because dropping the runtime waits for publishing to finish.
    drop(terminal_guard);
    runtime.finish_mailing(remark);
    runtime.take_in_last_changes();
    if let Ok(reason) = &mut exit_reason
        && reason.allows_a_last_sync()
        && let Some(signal) = runtime.sync_once_more()
    {
        *reason = ExitReason::Signal(signal);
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

fn start_publisher(settings: &Settings, sender: Sender<LoopEvent>) -> io::Result<Publisher> {
    Publisher::new(settings.viewer, move |message| _ = sender.send(LoopEvent::BackgroundError(message)))
}

impl Runtime {
    fn new(
        app: App,
        job_control: JobControl,
        sender: &Sender<LoopEvent>,
        events: Receiver<LoopEvent>,
    ) -> io::Result<Self> {
        let (from_watcher, from_messenger, from_sync) = (sender.clone(), sender.clone(), sender.clone());
        let mut runtime = Self {
            screen: ManuallyDrop::new(Terminal::new(CrosstermBackend::new(ScreenWriter::new(io::stdout())))?),
            job_control,
            watcher: Watcher::new(move || _ = from_watcher.send(LoopEvent::FilesChanged)),
            notifier: Notifier::new(&app.settings.config, move |error| {
                let _ = from_messenger.send(LoopEvent::BackgroundError(error.to_string()));
            }),
            publisher: start_publisher(&app.settings, sender.clone())?,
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
        runtime.schedule_reload();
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
            if self.next_reload() <= Instant::now() {
                self.follow_system_zone()?;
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

    /// Publishes what an editor has saved at the last moment, as it may have when the terminal was closed.
    fn take_in_last_changes(&mut self) {
        if self.reload_at.is_some() || terminal::is_closed() {
            self.app.reload();
        }
        self.perform_last_effects();
    }

    /// The terminal may be gone, and what needs it no longer matters.
    fn perform_last_effects(&mut self) {
        self.app.effects.retain(|effect| matches!(effect, Effect::Sync(..) | Effect::Publish(_)));
        let _ = self.perform_effects();
    }

    /// Sends what was edited just before quitting. Returns the signal that has cut the wait short, if any.
    fn sync_once_more(&mut self) -> Option<i32> {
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
                    self.perform_last_effects();
                }
                // One closed terminal may cause several hangups.
                Ok(LoopEvent::Signal(signal)) if !is_hangup(signal) => return Some(signal),
                Ok(_) => {}
                Err(_timed_out) => break,
            }
        }
        None
    }

    fn draw(&mut self) -> io::Result<()> {
        self.screen.draw(|frame| {
            draw(&mut self.app, frame);
            uncertain_width::guard(frame.buffer_mut());
        })?;
        Ok(())
    }

    /// Returns how long the loop may wait for an event.
    fn plan_sleep(&self) -> Duration {
        if self.needs_redraw {
            return Duration::ZERO;
        }
        if self.app.deferred_work() == Some(DeferredWork::FormPreview) {
            return TYPING_PAUSE;
        }
        let until_tick = self.app.settings.clock.next_sleep(Some(self.app.next_tick()));
        until_tick.min(self.next_reload().saturating_duration_since(Instant::now()))
    }

    fn next_reload(&self) -> Instant {
        self.reload_at.unwrap_or(self.watcher.next_poll())
    }

    /// A reload that is already scheduled keeps its time, so a stream of changes cannot postpone it for ever.
    fn schedule_reload(&mut self) {
        self.reload_at.get_or_insert_with(|| Instant::now() + Watcher::DEBOUNCE);
    }

    fn follow_system_zone(&mut self) -> io::Result<()> {
        if self.app.follow_system_zone() {
            self.needs_redraw = true;
            // The old one finishes its work when it is dropped.
            self.publisher = start_publisher(&self.app.settings, self.sender.clone())?;
        }
        Ok(())
    }

    fn reload(&mut self) {
        self.reload_at = None;
        self.needs_redraw |= self.app.reload();
        self.watcher.watch(self.app.workspace.stores());
    }

    fn handle(&mut self, event: LoopEvent) -> io::Result<()> {
        match event {
            LoopEvent::Input(input) => self.handle_input(&input)?,
            LoopEvent::TerminalClosed => self.exit_reason = Some(ExitReason::Quit),
            LoopEvent::Suspend => self.suspend()?,
            LoopEvent::FilesChanged => self.schedule_reload(),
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
}
