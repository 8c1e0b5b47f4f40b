//! The details of entries as an import writes them, as rows of text.

use proptest::prelude::*;

use super::{Details, Disclosure, Line, LongLinks, Reader, Row, Tone, Wrapping};
use crate::calendar::MailAddress;
use crate::schedule::Occurrence;
use crate::testing::{calendar_of, day, seeded, zurich};
use crate::time::HourCycle;

const MEETING: &str = r#"event 2026-03-12 11:00 1h "Plan" { tz: America/New_York, location: "Room 5", origin: "u1",
  sequence: 2, transp: transparent, x-acme-id: 7, budget: 300, x-google-conference: "https://meet.google.com/abc",
  organizer: { name: "Ana", email: "ana@example.org" },
  attendees: [
    { name: "Ana", email: "ana@example.org", partstat: accepted, role: chair },
    { email: "me@example.org", role: opt-participant },
    { name: "Bo", email: "bo@example.org", partstat: declined },
    { name: "Cy", email: "cy@example.org", partstat: accepted },
    { name: "Aula", email: "aula@example.org", cutype: room, partstat: accepted },
  ],
  attach: { value: "AAAA", encoding: base64, x-filename: "plan.pdf" },
  description: "<ul><li>One</li></ul>" }"#;

fn text_of(rows: &[Row]) -> String {
    let line = |row: &Row| row.pieces.iter().map(|(text, _)| text.as_str()).collect::<String>();
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn details(entry: &str, disclosure: Disclosure) -> String {
    let mut calendar = calendar_of(&[("a.cal", entry)]);
    calendar.set_own_addresses(MailAddress::parse("me@example.org").into_iter().collect());
    let occurrence = Occurrence::new(calendar.entries().next().unwrap(), None, zurich());
    let reader = Reader { today: day("2026-03-11"), zone: zurich(), hours: HourCycle::default() };
    let wrapping = Wrapping { width: 60, long_links: LongLinks::Shorten };
    text_of(&Details::of(&occurrence, reader).rows(disclosure, wrapping))
}

fn wrapped(text: &str, width: usize, long_links: LongLinks) -> Vec<Row> {
    Wrapping { width, long_links }.paragraph([&Line::new(text, Tone::Plain)])
}

#[test]
fn a_meeting_reads_from_its_link_to_its_notes() {
    let expected = "\
Join https://meet.google.com/abc
Thu 12 Mar 16:00–17:00
11:00–12:00 in America/New_York

place     Room 5
my answer none yet
organiser Ana <ana@example.org>
room      Aula (booked)
guests    2 yes, 1 no, 1 waiting
budget    300
attached  plan.pdf (stored in the entry)

• One";
    assert_eq!(details(MEETING, Disclosure::default()), expected);
}

#[test]
fn guests_and_bookkeeping_come_on_request() {
    let all = details(MEETING, Disclosure { guests: true, bookkeeping: true });
    let guests = "
  yes     Ana <ana@example.org> (chair)
          Cy <cy@example.org>
  no      Bo <bo@example.org>
  waiting me@example.org (you, optional)
";
    assert!(all.contains(guests), "{all}");
    assert!(["origin", "sequence", "transp", "x-acme-id"].iter().all(|key| all.contains(key)), "{all}");
}

#[test]
fn the_bookkeeping_has_the_notes_as_they_are_stored_and_a_copy_that_is_not_used() {
    let bookkeeping = Disclosure { guests: false, bookkeeping: true };
    assert!(details(MEETING, bookkeeping).contains(" <ul><li>One</li></ul>\n"));
    assert!(!details(r#"todo "A" { description: "Plain" }"#, bookkeeping).contains("description"));
    let cleared = r#"todo "A" { x-alt-desc: "<p>Old</p>" }"#;
    let usual = details(cleared, Disclosure::default());
    assert!(usual.contains("notes in HTML") && !usual.contains("Old"), "{usual}");
    assert!(details(cleared, bookkeeping).contains("x-alt-desc Old"));
}

#[test]
fn utc_is_named_only_where_it_is_meant() {
    let is_named = |when: &str, fields: &str| {
        details(&format!("event {when} 11:00 1h \"A\" {{ tz: UTC, {fields} }}"), Disclosure::default())
            .contains("in UTC")
    };
    assert!(!is_named("2026-03-12", "origin: \"u\""));
    assert!(is_named("2026-03-12", "") && is_named("every day", "origin: \"u\", recurs.from: 2026-03-12"));
}

#[test]
fn what_was_written_by_hand_stays_in_sight() {
    let entry =
        r#"todo "A" { status: blocked, x-client.name: "Acme", attendees: [Maya, "Ravi <r@example.org>"] }"#;
    assert_eq!(
        details(entry, Disclosure::default()),
        "no date\n\nguests   Maya, Ravi\nstatus   blocked\nx-client Acme"
    );
}

#[test]
fn a_long_link_is_shortened_broken_or_left_whole() {
    let text = "• Read the plan <https://example.org/a/very/long/path/to/it>. Then rest";
    let [short, broken, whole] = [LongLinks::Shorten, LongLinks::Break, LongLinks::Overflow]
        .map(|long_links| text_of(&wrapped(text, 30, long_links)));
    assert_eq!(short, "• Read the plan\n  <example.org/a/very/long/…>.\n  Then rest");
    assert_eq!(broken, "• Read the plan\n  <https://example.org/a/very/\n  long/path/to/it>. Then rest");
    assert_eq!(whole, "• Read the plan\n  <https://example.org/a/very/long/path/to/it>.\n  Then rest");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn wrapping_loses_no_text_and_keeps_to_the_width(
        text in "( |- |会議|word|<|https://example[.]org/x|e\u{301}){0,40}",
        width in 4_usize..50,
    ) {
        let without_spaces = |text: &str| text.split_whitespace().collect::<String>();
        for long_links in [LongLinks::Break, LongLinks::Overflow] {
            prop_assert_eq!(without_spaces(&text_of(&wrapped(&text, width, long_links))), without_spaces(&text));
        }
        for long_links in [LongLinks::Break, LongLinks::Shorten] {
            prop_assert!(wrapped(&text, width, long_links).iter().all(|row| row.width <= width));
        }
    }
}
