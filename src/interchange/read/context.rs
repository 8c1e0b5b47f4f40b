//! What the enclosing VCALENDAR contributes to the meaning of its components.

use std::sync::Arc;

use super::zones::ZoneResolver;
use crate::interchange::object::Envelope;
use crate::time::Zone;

/// The PRODID of Sundial's early exports, which did not yet write `X-SUNDIAL-EVERY-MONTH`.
const LEGACY_PRODID: &str = "-//sundial-tui//EN";

pub(crate) struct CalendarContext {
    pub(super) envelope: Arc<Envelope>,
    pub(super) zones: ZoneResolver,
    /// Whether the file has [`LEGACY_PRODID`], so that its rules mean what they mean in Sundial.
    pub(super) is_legacy_export: bool,
}

impl CalendarContext {
    pub(super) fn new(envelope: &Arc<Envelope>, home_zone: Option<Zone>) -> Self {
        let vcalendar = envelope.lines.parse().unwrap_or_default();
        Self {
            envelope: Arc::clone(envelope),
            zones: ZoneResolver::new(&vcalendar, home_zone),
            is_legacy_export: vcalendar
                .get("PRODID")
                .is_some_and(|prodid| prodid.value.trim() == LEGACY_PRODID),
        }
    }
}
