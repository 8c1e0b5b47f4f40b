//! The VCALENDAR properties that every export starts with (RFC 5545 §3.7).

use std::sync::{Arc, LazyLock};

use crate::interchange::ical::Writer;
use crate::interchange::object::Envelope;

pub(super) const PRODUCT_ID: &str = "-//sundial-tui//EN";

pub(super) fn begin_calendar(out: &mut Writer) {
    out.plain("BEGIN", "VCALENDAR");
    out.plain("VERSION", "2.0");
    out.plain("PRODID", PRODUCT_ID);
}

/// The envelope of the components that we generate. It has no VTIMEZONE, because their TZIDs are IANA names.
pub(crate) fn own_envelope() -> Arc<Envelope> {
    static ENVELOPE: LazyLock<Arc<Envelope>> = LazyLock::new(|| {
        let mut out = Writer::default();
        begin_calendar(&mut out);
        out.plain("END", "VCALENDAR");
        Arc::new(Envelope::from_lines(out.take_lines()))
    });
    Arc::clone(&ENVELOPE)
}
