//! Rules and zones that programs write in ways of their own.

use crate::sandbox::{Sandbox, items};

/// The agenda of 2026 after an import that must say each of the words, or nothing if there are none.
#[track_caller]
fn reading(head: &str, lines: &str, words: &[&str]) -> String {
    let sandbox = Sandbox::new();
    let said = sandbox.import(&format!("{head}|<|UID:1|SUMMARY:A|{lines}|>")).expect(0, words).err;
    assert!(!words.is_empty() || said.is_empty(), "{said}");
    sandbox.is_clean().agenda("2026-01-01", "2026-12-31").join(", ").replace(" A", "")
}

/// A VTIMEZONE that changes on the last Sundays of March and October, at these hours.
fn european_zone(id: &str, [winter, summer]: [&str; 2], [spring, autumn]: [&str; 2]) -> String {
    format!(
        "BEGIN:VTIMEZONE|TZID:{id}
        BEGIN:STANDARD|DTSTART:16010101T{autumn}0000|TZOFFSETFROM:{summer}|TZOFFSETTO:{winter}
        RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10|END:STANDARD
        BEGIN:DAYLIGHT|DTSTART:16010101T{spring}0000|TZOFFSETFROM:{winter}|TZOFFSETTO:{summer}
        RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3|END:DAYLIGHT|END:VTIMEZONE"
    )
}

#[test]
fn a_yearly_rule_takes_a_missing_month_from_its_start() {
    let birthday = "DTSTART;VALUE=DATE:20200214|RRULE:FREQ=YEARLY;WKST=MO;INTERVAL=1;BYMONTHDAY=14";
    assert_eq!(reading("", birthday, &["names no month", "February"]), "02-14");
    assert_eq!(reading("", "DTSTART:20200229|RRULE:FREQ=YEARLY;BYMONTHDAY=-1", &["February"]), "02-28");
    let fridays = "DTSTART:20260213|RRULE:FREQ=YEARLY;BYMONTHDAY=13;BYDAY=FR";
    assert_eq!(reading("", fridays, &[]), "02-13, 03-13, 11-13");
}

#[test]
fn our_own_yearly_rule_without_a_month_comes_back_in_every_month() {
    let source = items("event 2026-01-01 \"Payday\" { recurs.rule: \"FREQ=YEARLY;BYMONTHDAY=25\" }");
    let exported = source.ok(&["export"]);
    let through_a_server = exported.replace("sundial-tui", "other");
    let without_the_mark = exported.replace("X-SUNDIAL-EVERY-MONTH:TRUE\r\n", "");
    for text in [through_a_server, without_the_mark] {
        assert_ne!(text, exported);
        let copy = Sandbox::new();
        copy.put("in.ics", text);
        copy.ok(&["import", "in.ics"]);
        assert_eq!(copy.agenda("2026-01-01", "2026-12-31").len(), 12);
        assert!(!copy.ok(&["compile"]).contains("x-sundial"));
    }
}

#[test]
fn a_birthday_needs_no_year() {
    assert_eq!(reading("", "DTSTART;VALUE=DATE:00001111|RRULE:FREQ=YEARLY", &["year 0000"]), "11-11");
    assert_eq!(reading("", "DTSTART:00001231|DTEND:00010101|RRULE:FREQ=YEARLY", &["year 0000"]), "12-31");
    assert_eq!(reading("", "DTSTART;X-APPLE-OMIT-YEAR=1604:16040509|RRULE:FREQ=YEARLY", &[]), "05-09");
    let leap_day = Sandbox::new();
    leap_day.import("<|SUMMARY:A|DTSTART:00000229|DTEND:00000301|RRULE:FREQ=YEARLY|>");
    assert_eq!(leap_day.agenda("2026-01-01", "2028-12-31"), ["2028-02-29 A"]);
}

#[test]
fn a_day_that_the_month_lacks_moves_as_skip_says() {
    let skipping = |start: &str, rule: &str| {
        reading("", &format!("DTSTART;VALUE=DATE:{start}|RRULE:RSCALE=GREGORIAN;{rule}"), &[])
    };
    assert_eq!(skipping("20260131", "FREQ=MONTHLY;SKIP=BACKWARD;COUNT=3"), "01-31, 02-28, 03-31");
    assert_eq!(skipping("20260130", "FREQ=MONTHLY;SKIP=BACKWARD;COUNT=3"), "01-30, 02-28, 03-30");
    assert_eq!(skipping("20260131", "FREQ=MONTHLY;SKIP=FORWARD;COUNT=4"), "01-31, 03-01, 03-31, 05-01");
    assert_eq!(skipping("20260131", "FREQ=MONTHLY;SKIP=OMIT;COUNT=2"), "01-31, 03-31");
    assert_eq!(skipping("20240229", "FREQ=YEARLY;SKIP=BACKWARD"), "02-28");
    assert_eq!(skipping("20240229", "FREQ=YEARLY;SKIP=FORWARD"), "03-01");
}

#[test]
fn a_rule_that_cannot_be_said_is_skipped_with_the_reason() {
    for (rule, reason) in [
        ("RSCALE=HEBREW;FREQ=YEARLY;BYMONTH=5L", "HEBREW calendar"),
        ("RSCALE=GREGORIAN;FREQ=MONTHLY;INTERVAL=5;SKIP=FORWARD", "(SKIP)"),
    ] {
        let sandbox = Sandbox::new();
        let said = sandbox.import(&format!("<|DTSTART:20260331|RRULE:{rule}|>")).err;
        assert!(said.contains(reason), "{said}");
        assert!(sandbox.march().is_empty());
    }
}

#[test]
fn the_zone_of_the_file_moves_no_utc_series_to_another_day() {
    let late = |lines: &str, words: &[&str]| reading("X-WR-TIMEZONE:Europe/Zurich", lines, words);
    assert_eq!(
        late("DTSTART:20260302T233000Z|DURATION:PT15M|RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=2", &["in UTC"]),
        "03-03 00:30-00:45, 03-10 00:30-00:45"
    );
    assert_eq!(
        late("DTSTART:20260131T233000Z|RRULE:FREQ=MONTHLY;COUNT=2", &["in UTC"]),
        "02-01 00:30-00:30, 04-01 01:30-01:30"
    );
    let with_exceptions = "DTSTART:20260302T233000Z|RRULE:FREQ=WEEKLY;BYDAY=MO;UNTIL=20260323T233000Z
        EXDATE:20260309T233000Z|>|<|UID:1|SUMMARY:A|RECURRENCE-ID:20260316T233000Z|DTSTART:20260317T100000Z";
    assert_eq!(late(with_exceptions, &["in UTC"]), "03-03 00:30-00:30, 03-17 11:00-11:00, 03-24 00:30-00:30");
    assert_eq!(
        late("DTSTART:20260302T233000Z|RRULE:FREQ=WEEKLY;BYDAY=TU;COUNT=2", &["only in Europe/Zurich"]),
        "03-03 00:30-00:30, 03-10 00:30-00:30"
    );
    assert_eq!(
        late("DTSTART:20260323T120000Z|RRULE:FREQ=WEEKLY;COUNT=3|EXDATE:20260330T120000Z", &["in UTC"]),
        "03-23 13:00-13:00, 04-06 14:00-14:00"
    );
}

#[test]
fn a_custom_zone_may_change_an_hour_from_a_real_one() {
    let zone = european_zone("GMT/+01.00", ["-0000", "+0100"], ["02", "01"]);
    let call = "DTSTART;TZID=\"GMT/+01.00\":20260327T140000|DURATION:PT30M|RRULE:FREQ=WEEKLY;COUNT=2";
    assert_eq!(reading(&zone, call, &["Europe/London"]), "03-27 15:00-15:30, 04-03 15:00-15:30");
}

#[test]
fn a_series_at_a_fixed_offset_keeps_its_weekday() {
    let early = "DTSTART;TZID=\"UTC+05:30\":20260302T050000|RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=2";
    assert_eq!(reading("", early, &[]), "03-02 00:30-00:30, 03-09 00:30-00:30");
}

#[test]
fn a_definition_that_contradicts_its_name_is_noted_where_it_matters() {
    let central = |id| european_zone(id, ["+0100", "+0200"], ["02", "03"]);
    let lisbon = "DTSTART;TZID=Europe/lisbon:20260305T140000";
    assert_eq!(reading(&central("Europe/lisbon"), lisbon, &["`Europe/lisbon`"]), "03-05 15:00-15:00");
    let lagos = |count| format!("DTSTART;TZID=Africa/Lagos:20260323T140000|RRULE:FREQ=WEEKLY;COUNT={count}");
    reading(&central("Africa/Lagos"), &lagos(1), &[]);
    reading(&central("Africa/Lagos"), &lagos(2), &["another offset"]);
    let cut_off = "BEGIN:VTIMEZONE|TZID:Europe/Zurich
        BEGIN:DAYLIGHT|DTSTART:20240331T020000|TZOFFSETFROM:+0100|TZOFFSETTO:+0200|END:DAYLIGHT
        BEGIN:STANDARD|DTSTART:20241027T030000|TZOFFSETFROM:+0200|TZOFFSETTO:+0100|END:STANDARD|END:VTIMEZONE";
    assert_eq!(reading(cut_off, "DTSTART;TZID=Europe/Zurich:20260701T090000", &[]), "07-01 09:00-09:00");
}

#[test]
fn what_is_dropped_or_guessed_about_times_is_said() {
    let many_rules: String = (1..=17).map(|day| format!("|RRULE:FREQ=MONTHLY;BYMONTHDAY={day}")).collect();
    for (lines, words) in [
        (format!("DTSTART:20260301{many_rules}").as_str(), "after the first 16"),
        ("DTSTART:20260302|RRULE:FREQ=HOURLY;COUNT=2", "counts in days"),
        ("DTSTART:20260302|RDATE:20260304T090000", "times of its RDATEs"),
        ("DTSTART:20260302|DTEND:20260302T120000", "starts at midnight"),
        ("DTSTART:20260302|DURATION:PT2H", "starts at midnight"),
        ("DTSTART:20260302T090000|DTEND:20260302", "ends as 2026-03-03 begins"),
        ("DTSTART:20260302T090000|DTEND:20260302T100000Z", "start has no zone"),
        ("DTSTART:20260302T090000|DTEND:20260302T100000|DURATION:PT2H", "DURATION disagrees"),
        ("DTSTART:20260302|DTSTART:20260303", "more than one DTSTART"),
    ] {
        reading("", lines, &[words]);
    }
    reading("X-WR-TIMEZONE:Nowhere", "DTSTART:20260302T090000", &["`Nowhere` is unknown"]);
}
