//! A notification on a freedesktop.org desktop, with a button that joins the meeting. Enter at [`show`].
//!
//! It speaks D-Bus itself, because notify-rust panics if the bus fails while it waits for the button.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use futures_lite::StreamExt;
use zbus::{Connection, MatchRule, MessageStream, Variant};

use super::alert::Alert;
use crate::diagnostic::printable;

/// The name of both the server and its interface.
const NOTIFICATIONS: &str = "org.freedesktop.Notifications";
const OBJECT_PATH: &str = "/org/freedesktop/Notifications";
const JOIN: &str = "join";
const REPLY_TIMEOUT: Duration = Duration::from_secs(30);
/// Each button holds a thread and a connection until its notification is closed, which some never are.
const MAX_BUTTONS: usize = 32;
static BUTTONS: AtomicUsize = AtomicUsize::new(0);

/// `join` runs on a thread of its own if the user presses the button.
pub(super) fn show(alert: &Alert, join: impl FnOnce() + Send + 'static) -> zbus::Result<()> {
    let bus = zbus::block_on(zbus::connection::Builder::session().method_timeout(REPLY_TIMEOUT).build())?;
    let wants_button = alert.link.is_some() && BUTTONS.load(Ordering::Relaxed) < MAX_BUTTONS;
    // Listening starts first, so that no press is missed. If it fails, the alarm does without the button.
    let signals = if wants_button { zbus::block_on(listen(&bus)).ok() } else { None };
    let id = zbus::block_on(notify(&bus, alert, signals.is_some()))?;
    if let Some(signals) = signals {
        let _ = std::thread::Builder::new().spawn(move || {
            BUTTONS.fetch_add(1, Ordering::Relaxed);
            let is_pressed = zbus::block_on(is_button_pressed(signals, id));
            BUTTONS.fetch_sub(1, Ordering::Relaxed);
            drop(bus);
            if is_pressed {
                join();
            }
        });
    }
    Ok(())
}

async fn listen(bus: &Connection) -> zbus::Result<MessageStream> {
    let rule = MatchRule::builder().msg_type(zbus::message::Type::Signal).interface(NOTIFICATIONS).build()?;
    MessageStream::for_match_rule(rule, bus, None).await
}

/// Returns the notification's id.
async fn notify(bus: &Connection, alert: &Alert, has_button: bool) -> zbus::Result<u32> {
    const REPLACES_NONE: u32 = 0;
    const NO_ICON: &str = "";
    const USUAL_EXPIRY: i32 = -1;
    let title = printable(&alert.title);
    // The server reads the body as markup.
    let body = alert.body_with_link().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let actions = if has_button { vec![JOIN, "Join"] } else { Vec::new() };
    let hints: HashMap<&str, Variant<'_>> = HashMap::new();
    let arguments = ("sundial", REPLACES_NONE, NO_ICON, &*title, body, actions, hints, USUAL_EXPIRY);
    let reply =
        bus.call_method(Some(NOTIFICATIONS), OBJECT_PATH, Some(NOTIFICATIONS), "Notify", &arguments).await?;
    reply.body().deserialize()
}

/// Waits for the button, for the notification to close, or for the bus to fail.
async fn is_button_pressed(mut signals: MessageStream, id: u32) -> bool {
    while let Some(Ok(signal)) = signals.next().await {
        let body = signal.body();
        match signal.header().member().map(|member| member.as_str()) {
            Some("ActionInvoked") if body.deserialize().ok() == Some((id, JOIN)) => return true,
            Some("NotificationClosed")
                if body.deserialize().is_ok_and(|(closed, _): (u32, u32)| closed == id) =>
            {
                return false;
            }
            _ => {}
        }
    }
    false
}
