use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Alert;
use crate::diagnostic::printable;
use crate::workspace::expand_home;

/// Announces alerts outside the terminal, in the background: on the desktop, or to the configured command.
#[derive(Clone)]
pub(crate) struct Messenger {
    complain: Arc<dyn Fn(String) + Send + Sync>,
    has_complained: Arc<AtomicBool>,
}

impl Messenger {
    /// `complain` hears of the first failure only. Later alerts are still tried: a desktop may have started.
    pub(crate) fn new(complain: impl Fn(String) + Send + Sync + 'static) -> Self {
        Self { complain: Arc::new(complain), has_complained: Arc::default() }
    }

    pub(crate) fn announce(&self, alerts: &[Alert]) -> Option<std::thread::JoinHandle<()>> {
        /// More at once would only bury the desktop.
        const MOST: usize = 50;
        let alerts: Vec<Alert> =
            alerts.iter().filter(|alert| !alert.is_announced).take(MOST).cloned().collect();
        let messenger = Some(self.clone()).filter(|_| !alerts.is_empty())?;
        let work = move || {
            let started: Vec<_> = alerts.iter().map(start).collect();
            for failure in started.into_iter().filter_map(|started| started.and_then(finish).err()) {
                if !messenger.has_complained.swap(true, Ordering::Relaxed) {
                    (messenger.complain)(failure);
                }
            }
        };
        std::thread::Builder::new().spawn(work).ok()
    }
}

type Running = Option<(String, std::process::Child)>;

/// A command may show a dialog and wait, so all are started before any is waited for.
fn start(alert: &Alert) -> Result<Running, String> {
    let Some((program, arguments)) = alert.command.split_first() else {
        return show_on_desktop(alert).map(|()| None);
    };
    let child = Command::new(expand_home(program.as_ref()))
        .args(arguments)
        .envs(alert.environment.iter().map(|(name, value)| (name, value.replace('\0', ""))))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn();
    child
        .map(|child| Some((program.clone(), child)))
        .map_err(|cause| format!("cannot run the notify_command `{program}`: {cause}"))
}

fn finish(running: Running) -> Result<(), String> {
    match running.map(|(program, mut child)| (program, child.wait())) {
        Some((program, Ok(status))) if !status.success() => {
            Err(format!("the notify_command `{program}` failed ({status})"))
        }
        _ => Ok(()),
    }
}

fn show_on_desktop(alert: &Alert) -> Result<(), String> {
    let mut body = printable(&alert.body).into_owned();
    if cfg!(all(unix, not(target_os = "macos"))) {
        // There the body is markup.
        body = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    }
    let shown = notify_rust::Notification::new()
        .appname("sundial")
        .summary(&printable(&alert.title))
        .body(&body)
        .show();
    shown.map(drop).map_err(|_| "no desktop shows notifications here, so alarms ring in the terminal only; `notify_command` can send them elsewhere".to_owned())
}
