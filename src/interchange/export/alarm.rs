//! VALARM, with the UID of RFC 9074.

use uuid::Uuid;

use super::unknown::write_custom;
use crate::calendar::rule::Stamp;
use crate::calendar::{AlarmKind, Entry, Kind, Trigger};
use crate::interchange::ical::{Writer, uri};
use crate::time::Zone;

pub(super) fn write_all(
    out: &mut Writer,
    entry: &Entry,
    parent: Uuid,
    default_address: Option<&str>,
    viewer: Zone,
) {
    let related: &[_] = if entry.kind == Kind::Todo { &[("RELATED", "END")] } else { &[] };
    // An undated todo has nothing to count from.
    for alarm in entry
        .details()
        .alarms
        .iter()
        .filter(|alarm| entry.timing.date.is_some() || matches!(alarm.trigger, Trigger::At(_)))
    {
        out.plain("BEGIN", "VALARM");
        out.plain("UID", alarm.uid(parent));
        match alarm.trigger {
            Trigger::Before(lead) => out.property("TRIGGER", related, format_args!("-{}", lead.iso())),
            Trigger::After(lag) => out.property("TRIGGER", related, lag.iso()),
            Trigger::At(at) => {
                let instant = entry.timing.zone.unwrap_or(viewer).instant(at);
                out.property("TRIGGER", &[("VALUE", "DATE-TIME")], Stamp::Utc(instant.utc()));
            }
        }
        let message = if entry.title.is_empty() { "Reminder" } else { &entry.title };
        match (alarm.kind, alarm.to.as_deref().or(default_address)) {
            (AlarmKind::Audio, _) => out.plain("ACTION", "AUDIO"),
            (AlarmKind::Email, Some(address)) => {
                out.plain("ACTION", "EMAIL");
                out.text("SUMMARY", message);
                out.text("DESCRIPTION", message);
                out.plain("ATTENDEE", format_args!("mailto:{}", uri(address.trim_start_matches("mailto:"))));
            }
            _ => {
                out.plain("ACTION", "DISPLAY");
                out.text("DESCRIPTION", message);
            }
        }
        write_custom(out, &alarm.unknown);
        out.plain("END", "VALARM");
    }
}
