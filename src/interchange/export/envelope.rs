//! The VCALENDAR around what we export.

use std::sync::{Arc, LazyLock};

use crate::interchange::ical::Writer;
use crate::interchange::object::Envelope;

pub(super) const PRODUCT: &str = "-//sundial-tui//EN";

pub(super) fn begin_calendar(out: &mut Writer) {
    out.plain("BEGIN", "VCALENDAR");
    out.plain("VERSION", "2.0");
    out.plain("PRODID", PRODUCT);
}

/// It defines no zones, because ours all have IANA names.
pub(crate) fn own_envelope() -> Arc<Envelope> {
    static ENVELOPE: LazyLock<Arc<Envelope>> = LazyLock::new(|| {
        let mut out = Writer::default();
        begin_calendar(&mut out);
        out.plain("END", "VCALENDAR");
        Arc::new(Envelope::from_lines(out.take_lines()))
    });
    Arc::clone(&ENVELOPE)
}
