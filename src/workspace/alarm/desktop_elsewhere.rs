//! Stands in for `desktop` on macOS and Windows, where a notification has no button. Enter at [`show`].

use notify_rust::Notification;

use super::alert::Alert;
use crate::diagnostic::printable;

pub(super) fn show(alert: &Alert, _join: impl FnOnce() + Send + 'static) -> notify_rust::error::Result<()> {
    let (title, body) = (printable(&alert.title), alert.body_with_link());
    Notification::new().appname("sundial").summary(&title).body(&body).show().map(drop)
}
