//! When an occurrence is, how it repeats, and whether it still stands. Enter at [`lines`].

use super::Reader;
use super::line::{Line, Tone};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::Value;

pub(super) fn lines(occurrence: &Occurrence<'_>, reader: Reader) -> Vec<Line> {
    let entry = occurrence.entry;
    let due = if occurrence.is_todo() && occurrence.time != OccurrenceTime::Undated { "due " } else { "" };
    let mut lines = vec![Line::new(format!("{due}{}", reader.time_in_words(occurrence.time)), Tone::Plain)];
    let remarks = [
        zone_remark(occurrence, reader),
        moved_from(occurrence, reader).map(|original| format!("moved from {original}")),
        occurrence.entry_ref.series.as_ref().map(|series| format!("↻ {}", series.in_words(true))),
    ];
    lines.extend(remarks.into_iter().flatten().map(|remark| Line::new(remark, Tone::Faint)));

    let is_due = occurrence.is_todo() && occurrence.time.first_day().is_some_and(|day| day < reader.today);
    let status = entry.details().unchecked_fields.get("status").and_then(Value::as_str);
    let states = [
        ("cancelled", entry.is_cancelled),
        ("done", entry.is_done),
        ("overdue", entry.is_open() && is_due),
        ("not confirmed", entry.is_open() && status == Some("tentative")),
    ];
    let tone = if entry.is_done { Tone::Faint } else { Tone::Warning };
    lines.extend(states.into_iter().filter(|&(_, holds)| holds).map(|(state, _)| Line::new(state, tone)));
    lines
}

impl Reader {
    pub(crate) fn time_in_words(self, time: OccurrenceTime) -> String {
        time.in_words(self.today, self.hours)
    }
}

/// For an entry in another zone than the reader's, its time there. For a floating time (RFC 5545 §3.3.5), a
/// remark that it has no zone.
fn zone_remark(occurrence: &Occurrence<'_>, reader: Reader) -> Option<String> {
    let timing = &occurrence.entry.timing;
    timing.time?;
    let Some(zone) = timing.zone else { return Some("local time, wherever you are".to_owned()) };
    // Programs send any time in UTC. Only a series behaves differently for it, when the clocks change.
    let is_sent_once = occurrence.entry_ref.origin().is_some() && occurrence.entry_ref.series.is_none();
    if zone == reader.zone || (zone.is_utc() && (is_sent_once || reader.zone.is_utc())) {
        return None;
    }
    let there = OccurrenceTime::of(timing, occurrence.start_in_entry_zone(), zone);
    let words = match there.days() {
        Some(days) if days.count() == 1 && Some(days) == occurrence.time.days() => {
            there.times_on(days.first, reader.hours).trim().to_owned()
        }
        _ => reader.time_in_words(there),
    };
    Some(format!("{words} in {zone}"))
}

/// The original time, if an override has moved the occurrence. It has no date if the day is the same.
fn moved_from(occurrence: &Occurrence<'_>, reader: Reader) -> Option<String> {
    let original = OccurrenceTime::of(&occurrence.entry_ref.timing, occurrence.original(), reader.zone);
    if original.order() == occurrence.time.order() {
        return None;
    }
    match original.start_time() {
        Some(time) if original.first_day() == occurrence.time.first_day() => {
            Some(reader.hours.spell(time).into())
        }
        _ => Some(reader.time_in_words(original)),
    }
}
