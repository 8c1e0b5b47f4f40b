//! A notification on the desktop, with a button that joins the meeting. Enter at [`show`].

use notify_rust::Notification;

use super::alert::Alert;
use crate::diagnostic::printable;

pub(super) struct NoDesktop;

fn notification(alert: &Alert, body: &str) -> Notification {
    Notification::new().appname("sundial").summary(&printable(&alert.title)).body(body).finalize()
}

/// The link is spelled out too, because not every desktop has buttons.
fn body_of(alert: &Alert) -> String {
    let body = printable(&alert.body);
    alert.link.as_ref().map_or_else(|| body.to_string(), |link| format!("{body}\n{link}"))
}

/// `join` runs on a thread of its own if the user presses the button.
#[cfg(all(unix, not(target_os = "macos")))]
pub(super) fn show(alert: &Alert, join: impl FnOnce() + Send + 'static) -> Result<(), NoDesktop> {
    use std::sync::atomic::{AtomicUsize, Ordering};

    const JOIN: &str = "join";
    /// Each button holds a thread and a connection until its notification is closed, which some never are.
    const MAX_BUTTONS: usize = 32;
    static BUTTONS: AtomicUsize = AtomicUsize::new(0);

    // A freedesktop.org notification server reads the body as markup.
    let body = body_of(alert).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let mut notification = notification(alert, &body);
    if alert.link.is_none() || BUTTONS.load(Ordering::Relaxed) >= MAX_BUTTONS {
        return notification.show().map(drop).map_err(|_| NoDesktop);
    }
    let shown = notification.action(JOIN, "Join").show().map_err(|_| NoDesktop)?;
    let _ = std::thread::Builder::new().spawn(move || {
        BUTTONS.fetch_add(1, Ordering::Relaxed);
        let mut is_pressed = false;
        shown.wait_for_action(|action| is_pressed = action == JOIN);
        BUTTONS.fetch_sub(1, Ordering::Relaxed);
        if is_pressed {
            join();
        }
    });
    Ok(())
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
pub(super) fn show(alert: &Alert, _join: impl FnOnce() + Send + 'static) -> Result<(), NoDesktop> {
    notification(alert, &body_of(alert)).show().map(drop).map_err(|_| NoDesktop)
}
