//! Announcing alerts outside the terminal. Enter at [`Notifier::announce`].

use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use super::alert::{Alert, ShownBy};
use super::delivery::Claim;
use super::desktop;
use crate::workspace::config::Config;
use crate::workspace::home::expand_home;
use crate::workspace::opener::Opener;

/// More notifications at once would flood the desktop. The others wait for their retry.
const MAX_ALERTS: usize = 50;

#[derive(Debug, thiserror::Error)]
enum NotifyError {
    #[error("cannot run the notify_command `{program}`: {cause}")]
    CannotStart { program: String, cause: io::Error },
    #[error("the notify_command `{program}` failed ({status})")]
    Failed { program: String, status: ExitStatus },
    #[error(
        "no desktop shows notifications here, so alarms ring in the terminal only; `notify_command` can send them elsewhere"
    )]
    NoDesktop,
}

/// Sends alerts to the configured command, or else to the desktop.
#[derive(Clone)]
pub(crate) struct Notifier {
    on_failure: Arc<dyn Fn(String) + Send + Sync>,
    has_failed: Arc<AtomicBool>,
    opener: Opener,
}

impl Notifier {
    /// `on_failure` gets the message of the first failure only. Alerts are still tried, because
    /// a desktop may have started since.
    pub(crate) fn new(config: &Config, on_failure: impl Fn(String) + Send + Sync + 'static) -> Self {
        Self {
            on_failure: Arc::new(on_failure),
            has_failed: Arc::default(),
            opener: Opener::new(config).without_terminal(),
        }
    }

    /// Sends the alerts that no other instance has delivered, and records how that goes. Returns the thread
    /// that does so, if any.
    pub(crate) fn announce(&self, alerts: &[Alert]) -> Option<JoinHandle<()>> {
        if alerts.is_empty() {
            return None;
        }
        let (notifier, to_send) = (self.clone(), alerts.to_vec());
        let started = thread::Builder::new().spawn(move || notifier.send_all(&to_send));
        started.inspect_err(|_| alerts.iter().for_each(|alert| alert.delivery.fail())).ok()
    }

    fn send_all(&self, alerts: &[Alert]) {
        let mut claimed = alerts.iter().filter_map(|alert| Some((alert, alert.delivery.claim()?)));
        thread::scope(|scope| {
            for (alert, claim) in claimed.by_ref().take(MAX_ALERTS) {
                let notification = Notification::start(alert, self);
                // A command may show a dialog and wait for the user, which must not hold up the others.
                let finish = move || self.record(alert, claim, notification.and_then(Notification::wait));
                if thread::Builder::new().spawn_scoped(scope, finish).is_err() {
                    alert.delivery.fail();
                }
            }
            claimed.for_each(|(alert, _)| alert.delivery.fail());
        });
    }

    fn record(&self, alert: &Alert, claim: Claim, outcome: Result<(), NotifyError>) {
        let Err(error) = outcome else { return alert.delivery.settle() };
        drop(claim);
        alert.delivery.fail();
        // Someone who never has a desktop is not told so at every start.
        let is_old_news = matches!(error, NotifyError::NoDesktop) && alert.shown_by == ShownBy::AnEarlierRun;
        if !is_old_news && !self.has_failed.swap(true, Ordering::Relaxed) {
            (self.on_failure)(error.to_string());
        }
    }
}

enum Notification {
    ShownOnDesktop,
    RunningCommand { program: String, child: Child },
}

impl Notification {
    fn start(alert: &Alert, notifier: &Notifier) -> Result<Self, NotifyError> {
        let Some((program, arguments)) = alert.command.split_first() else {
            let (link, notifier) = (alert.link.clone(), notifier.clone());
            let join = move || {
                if let Some(Err(error)) = link.map(|link| notifier.opener.open(&link)) {
                    (notifier.on_failure)(error.to_string());
                }
            };
            desktop::show(alert, join).map_err(|_| NotifyError::NoDesktop)?;
            return Ok(Self::ShownOnDesktop);
        };
        let child = Command::new(expand_home(program.as_ref()))
            .args(arguments)
            .envs(alert.environment.iter().map(|(name, value)| (name, value.replace('\0', ""))))
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|cause| NotifyError::CannotStart { program: program.clone(), cause })?;
        Ok(Self::RunningCommand { program: program.clone(), child })
    }

    fn wait(self) -> Result<(), NotifyError> {
        if let Self::RunningCommand { program, mut child } = self
            && let Ok(status) = child.wait()
            && !status.success()
        {
            return Err(NotifyError::Failed { program, status });
        }
        Ok(())
    }
}
