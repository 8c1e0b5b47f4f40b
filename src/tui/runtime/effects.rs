//! Doing what the app has asked for. The entry point is [`Runtime::perform_effects`].

use std::fmt::Display;
use std::io::{self, Write};

use crossterm::clipboard::CopyToClipboard;

use super::{ExitReason, Runtime};
use crate::notes::Link;
use crate::tui::app::Effect;
use crate::tui::command::Command;
use crate::tui::event_sources::LoopEvent;
use crate::tui::mailer::MailJob;
use crate::tui::{editor, terminal};
use crate::workspace::{Alert, Opener};

const TERMINAL_BELL: &[u8] = b"\x07";

impl Runtime {
    /// One that fails does not keep the others from being performed.
    pub(super) fn perform_effects(&mut self) -> io::Result<()> {
        let mut result = Ok(());
        for effect in std::mem::take(&mut self.app.effects) {
            result = result.and(self.perform(effect));
        }
        result
    }

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        match effect {
            Effect::Quit => self.exit_reason = Some(ExitReason::Quit),
            Effect::Redraw => self.clear_screen()?,
            Effect::Suspend => match self.job_control.request_stop() {
                Ok(()) => self.suspend()?,
                Err(error) => self.app.show_error(error),
            },
            Effect::OpenEditor { path, line } => self.with_normal_terminal(|| editor::open(&path, line))?,
            Effect::OpenLink(link) => self.open_link(link)?,
            Effect::CopyLink(link) => self.copy_link(&link),
            Effect::Bell => io::stdout().write_all(TERMINAL_BELL).and_then(|()| io::stdout().flush())?,
            // The demo's alarms stay in the terminal.
            Effect::Announce(alerts) if self.app.workspace.is_demo() => alerts.iter().for_each(Alert::settle),
            Effect::Announce(alerts) => _ = self.notifier.announce(&alerts),
            Effect::Sync(member, request) => self.sync.request(member, request),
            Effect::Mail(job) => self.mail(*job)?,
            Effect::Publish(index) => self.publisher.publish(index, &self.app.workspace.members[index]),
        }
        Ok(())
    }

    pub(super) fn suspend(&mut self) -> io::Result<()> {
        let job_control = self.job_control.clone();
        self.with_normal_terminal(|| job_control.suspend())
    }

    fn mail(&mut self, job: MailJob) -> io::Result<()> {
        let sender = self.sender.clone();
        self.mailer.start(job, move |message| _ = sender.send(LoopEvent::Mailed(message)))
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

    /// Leaves the full screen while `task` runs, and afterwards reads the files, which it may have changed.
    /// If the task fails, the status line says why.
    fn with_normal_terminal<E: Display>(&mut self, task: impl FnOnce() -> Result<(), E>) -> io::Result<()> {
        terminal::restore();
        let result = task();
        if let Some(signal) = self.job_control.wait_for_foreground() {
            self.exit_reason = Some(ExitReason::Signal(signal));
            self.reload();
            return Ok(());
        }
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
