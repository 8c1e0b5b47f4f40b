//! Which alarms ring, when, and what the user's command receives.

use super::{AlarmScheduler, Notifier, ShownBy};
use crate::calendar::Calendar;
use crate::testing::{calendar_of, settings, wall, zurich};
use crate::time::{Clock, UnixTime, Zone};
use crate::workspace::Settings;

fn at(time: &str) -> UnixTime {
    zurich().instant(wall(&format!("2026-03-{time}")))
}

struct AlarmFixture {
    calendar: Calendar,
    settings: Settings,
    alarm_scheduler: AlarmScheduler,
}

impl AlarmFixture {
    fn new(entries: &str, settings: Settings) -> Self {
        Self {
            calendar: calendar_of(&[("a.cal", entries)]),
            alarm_scheduler: AlarmScheduler::new(&settings),
            settings,
        }
    }

    fn rewrite(&mut self, entries: &str) {
        self.calendar = calendar_of(&[("a.cal", entries)]);
        self.alarm_scheduler.calendars_changed();
    }

    fn titles_at(&mut self, time: &str) -> Vec<String> {
        self.alarm_scheduler
            .due(&[&self.calendar], at(time), &self.settings)
            .into_iter()
            .filter(|alert| alert.shown_by == ShownBy::Nobody)
            .map(|alert| alert.title)
            .collect()
    }

    /// Every ring from the first minute on, looking each minute for so many days.
    fn rings_from(&mut self, first: &str, days: i64) -> Vec<String> {
        let minutes = (0..days * 1440).map(|minute| at(first).plus(minute * 60));
        let ring = |now| {
            self.alarm_scheduler
                .due(&[&self.calendar], now, &self.settings)
                .into_iter()
                .map(move |alert| format!("{} {}", zurich().wall(now).format("%dT%H:%M"), alert.title))
        };
        minutes.flat_map(ring).collect()
    }
}

#[test]
fn each_alarm_rings_once_and_follows_overrides() {
    let entries = r#"event @s every day 09:00 1h "S" !15m { recurs.from: 2026-03-10, recurs.count: 4 }
        override @s 2026-03-11 { start: 14:00, title: "Moved" }
        override @s 2026-03-12 { cancelled: true }
        override @s 2026-03-13 { alarms: [{ after: 5m }] }
        event 2026-03-12 "Fair" !1d !2h
        event 2026-03-11 06:00 1h "Call" !0m { tz: America/New_York }
        todo "Tax" { due: 2026-03-12T17:00, alarms: [{ before: 1h }, { at: 2026-03-10T20:00 }] }
        todo 2026-03-12 "Done" { done: true, alarms: [{ before: 1h }] }"#;
    let expected = [
        "10T08:45 S",
        "10T20:00 Tax",
        "11T00:00 Fair",
        "11T11:00 Call",
        "11T13:45 Moved",
        "11T22:00 Fair",
        "12T16:00 Tax",
        "13T09:05 S",
    ];
    assert_eq!(AlarmFixture::new(entries, settings("")).rings_from("10T00:00", 5), expected);
}

#[test]
fn repeats_ring_even_on_the_days_after_their_occurrence() {
    let entries = r#"event every Monday 23:50 "S" { alarms: [{ before: 5m, repeat: 2, interval: 10m }] }
        todo every Friday "T" { alarms: [{ after: 9h, repeat: 2, interval: 1d }] }
        event 2026-03-30 09:00 "Odd" { alarms: [{ before: 5m, repeat: often, interval: 1m, action: "call" }] }"#;
    let expected =
        ["27T09:00 T", "28T09:00 T", "29T09:00 T", "30T08:55 Odd", "30T23:45 S", "30T23:55 S", "31T00:05 S"];
    assert_eq!(AlarmFixture::new(entries, settings("")).rings_from("27T00:00", 5), expected);
}

#[test]
fn repeats_missed_during_sleep_ring_once() {
    let entries =
        r#"event 2026-03-11 09:00 2h "A" { alarms: [{ before: 5m, repeat: 4000000000, interval: 1s }] }"#;
    let mut fixture = AlarmFixture::new(entries, settings(""));
    assert!(fixture.titles_at("11T08:00").is_empty());
    assert_eq!(fixture.titles_at("11T10:00"), ["A"]);
}

#[test]
fn acknowledged_times_and_silent_alarms_do_not_ring() {
    let entries = r#"event every day 09:00 "S" {
          alarms: [{ before: 10m, repeat: 1, interval: 5m, acknowledged: "2026-03-11T07:50:00Z" }]
        }
        event 2026-03-11 12:00 "Silent" {
          alarms: [{ action: "PROCEDURE", trigger: "-PT5M" }, { action: "DISPLAY", trigger: "PT0S", proximity: "ARRIVE" }]
        }"#;
    assert_eq!(
        AlarmFixture::new(entries, settings("")).rings_from("10T00:00", 3),
        ["11T08:55 S", "12T08:50 S", "12T08:55 S"]
    );
}

#[test]
fn a_lead_in_days_keeps_the_wall_time_when_the_clocks_change() {
    let mut fixture = AlarmFixture::new(r#"event 2026-03-29 09:00 "A" !1d !24h"#, settings(""));
    assert_eq!(fixture.rings_from("28T00:00", 1), ["28T08:00 A", "28T09:00 A"]);
}

#[test]
fn an_alarm_missed_during_sleep_rings_on_waking_unless_its_event_is_over() {
    let mut fixture = AlarmFixture::new(
        "event 2026-03-11 09:00 30m \"Over\" !5m\nevent 2026-03-11 09:00 2h \"Going on\" !5m",
        settings(""),
    );
    assert!(fixture.titles_at("11T08:00").is_empty());
    assert_eq!(fixture.titles_at("11T10:00"), ["Going on"]);
    assert!(fixture.titles_at("11T08:50").is_empty() && fixture.titles_at("11T08:55").is_empty());
}

#[test]
fn a_changed_file_moves_the_alarm_and_a_snoozed_one_comes_back() {
    let mut fixture = AlarmFixture::new(r#"event @a 2026-03-11 10:00 1h "A" !5m"#, settings(""));
    assert!(fixture.titles_at("11T09:00").is_empty());
    fixture.rewrite(r#"event @a 2026-03-11 09:30 1h "A" !5m"#);
    let alert =
        fixture.alarm_scheduler.due(&[&fixture.calendar], at("11T09:25"), &fixture.settings).remove(0);
    fixture.alarm_scheduler.snooze(&alert, at("11T09:28"));
    assert_eq!(fixture.rings_from("11T09:26", 1), ["11T09:28 A"]);
}

#[test]
fn two_instances_or_a_restart_announce_an_alarm_once() {
    let state = tempfile::tempdir().unwrap();
    let start = || {
        AlarmFixture::new(
            r#"event 2026-03-11 10:00 1h "A" !15m"#,
            Settings { state_directory: Some(state.path().into()), ..settings("") },
        )
    };
    let (mut first, mut second) = (start(), start());
    assert!(first.titles_at("11T09:00").is_empty() && second.titles_at("11T09:00").is_empty());
    assert_eq!(first.titles_at("11T09:45"), ["A"]);
    assert!(second.titles_at("11T09:45").is_empty() && start().titles_at("11T09:50").is_empty());
}

#[cfg(unix)]
#[test]
fn the_command_gets_the_text_as_arguments_and_environment_and_no_shell_reads_it() {
    let folder = tempfile::tempdir().unwrap();
    let record = folder.path().join("record");
    let script = r#"out=$1; shift; printf "%s\n" "$@" "$SUNDIAL_TITLE" "$SUNDIAL_START" > "$out""#;
    let mut fixture = AlarmFixture::new(
        r#"event 2026-03-11 10:00 1h "-x $(exit 1); `y`" !15m { location: "Room 3" }"#,
        settings(&format!("notify_command = ['sh', '-c', '{script}', 'sh', '{}']", record.display())),
    );
    let alerts = fixture.alarm_scheduler.due(&[&fixture.calendar], at("11T09:45"), &fixture.settings);
    Notifier::new(&fixture.settings.config, |failure| panic!("{failure}"))
        .announce(&alerts)
        .unwrap()
        .join()
        .unwrap();
    let expected =
        " -x $(exit 1); `y`\nWed 11 Mar 10:00–11:00 · Room 3\n-x $(exit 1); `y`\n2026-03-11T10:00:00+01:00\n";
    assert_eq!(std::fs::read_to_string(record).unwrap(), expected);
}

#[test]
fn the_command_can_ask_for_the_meetings_link() {
    let mut fixture = AlarmFixture::new(
        r#"event 2026-03-11 10:00 1h "A" !15m { description: "At https://zoom.us/j/1." }"#,
        settings("notify_command = ['join', '${link}']"),
    );
    let alert =
        fixture.alarm_scheduler.due(&[&fixture.calendar], at("11T09:45"), &fixture.settings).remove(0);
    assert_eq!(alert.command, ["join", "https://zoom.us/j/1"]);
    assert!(alert.environment.contains(&("SUNDIAL_LINK", "https://zoom.us/j/1".to_owned())));
}

#[test]
fn a_failure_to_announce_is_reported_once() {
    let mut fixture = AlarmFixture::new(
        r#"event 2026-03-11 10:00 1h "A" !15m !5m"#,
        settings("notify_command = './no-such-program'"),
    );
    let (sender, complaints) = std::sync::mpsc::channel();
    let notifier = Notifier::new(&fixture.settings.config, move |failure| sender.send(failure).unwrap());
    for time in ["11T09:45", "11T09:55"] {
        notifier
            .announce(&fixture.alarm_scheduler.due(&[&fixture.calendar], at(time), &fixture.settings))
            .unwrap()
            .join()
            .unwrap();
    }
    assert_eq!(complaints.try_iter().filter(|complaint| complaint.contains("no-such-program")).count(), 1);
}

/// Instances that share a state folder, and whose command works only while the file `up` exists.
#[cfg(unix)]
struct Machine(tempfile::TempDir);

#[cfg(unix)]
impl Machine {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn start(&self, entries: &str) -> AlarmFixture {
        let script = r#"cd "$0" && test -e up && echo "$1" >> delivered"#;
        let config = format!("notify_command = ['sh', '-c', '{script}', '{}']", self.0.path().display());
        AlarmFixture::new(
            entries,
            Settings { state_directory: Some(self.0.path().join("state")), ..settings(&config) },
        )
    }

    fn bring_up(&self) {
        std::fs::write(self.0.path().join("up"), "").unwrap();
    }

    /// Lets the instance ring at each of the times, and returns all that has been delivered so far.
    fn ring(&self, instance: &mut AlarmFixture, times: &[&str]) -> String {
        for time in times {
            let alerts = instance.alarm_scheduler.due(&[&instance.calendar], at(time), &instance.settings);
            if let Some(thread) = Notifier::new(&instance.settings.config, drop).announce(&alerts) {
                thread.join().unwrap();
            }
        }
        std::fs::read_to_string(self.0.path().join("delivered")).unwrap_or_default()
    }
}

#[cfg(unix)]
const LONG_AND_SHORT: &str =
    "event 2026-03-11 10:00 5m \"Short\" !15m\nevent 2026-03-11 10:00 1h \"Long\" !15m";

#[cfg(unix)]
#[test]
fn an_undelivered_alarm_is_tried_again_until_its_event_is_over() {
    let machine = Machine::new();
    let mut instance = machine.start(LONG_AND_SHORT);
    assert_eq!(machine.ring(&mut instance, &["11T09:45", "11T09:46", "11T10:04"]), "");
    machine.bring_up();
    assert_eq!(machine.ring(&mut instance, &["11T10:10", "11T10:20", "11T10:30"]), "Long\n");
}

#[cfg(unix)]
#[test]
fn a_restart_delivers_what_the_last_run_could_not_and_only_once() {
    let machine = Machine::new();
    let mut first = machine.start(LONG_AND_SHORT);
    assert_eq!(machine.ring(&mut first, &["11T09:45"]), "");
    machine.bring_up();
    assert_eq!(machine.ring(&mut machine.start(LONG_AND_SHORT), &["11T10:10"]), "Long\n");
    assert_eq!(machine.ring(&mut first, &["11T10:11"]), "Long\n");
    let renamed = LONG_AND_SHORT.replace("Long", "Renamed");
    assert_eq!(machine.ring(&mut machine.start(&renamed), &["11T10:12"]), "Long\n");
}

#[cfg(unix)]
#[test]
fn an_instance_takes_over_from_one_that_dies_while_it_delivers() {
    let (machine, entry) = (Machine::new(), r#"event 2026-03-11 10:00 1h "A" !15m"#);
    let (mut first, mut second) = (machine.start(entry), machine.start(entry));
    machine.bring_up();
    let alerts = first.alarm_scheduler.due(&[&first.calendar], at("11T09:45"), &first.settings);
    let claim = alerts[0].delivery.claim();
    assert_eq!(machine.ring(&mut second, &["11T09:45", "11T09:46"]), "");
    drop(claim);
    assert_eq!(machine.ring(&mut second, &["11T09:50", "11T09:55", "11T10:00"]), "A\n");
}

#[cfg(unix)]
#[test]
fn what_an_earlier_release_rang_stays_rung_and_a_set_clock_silences_nothing() {
    let (machine, entry) = (Machine::new(), r#"event 2026-03-11 10:00 1h "A" !15m !5m"#);
    let mut trial = machine.start(entry);
    trial.settings.clock = Clock::starting_at(at("11T09:55"));
    trial.alarm_scheduler = AlarmScheduler::new(&trial.settings);
    let alarms = machine.0.path().join("state/alarms");
    std::fs::create_dir_all(&alarms).unwrap();
    let last_rung = at("11T09:45").unix().to_string();
    std::fs::write(alarms.join(trial.calendar.header.id.to_string()), last_rung).unwrap();
    machine.bring_up();
    assert_eq!(machine.ring(&mut trial, &["11T09:55"]), "A\n");
    assert_eq!(machine.ring(&mut machine.start(entry), &["11T09:55"]), "A\nA\n");
}

/// Events that differ only in their titles.
fn at_ten(titles: &[&str]) -> String {
    titles.iter().map(|title| format!("event 2026-03-11 10:00 1h \"{title}\" !15m\n")).collect()
}

#[cfg(unix)]
#[test]
fn alarms_of_one_second_are_told_apart_after_others_have_come_and_gone() {
    // Of A and B, only A has been delivered.
    let cases: [(&[&str], &str); 5] = [
        (&["B"], "B\n"),
        (&["B", "A"], "B\n"),
        (&["New", "A"], "New\n"),
        (&["B retitled"], "B retitled\n"),
        (&["B", "A retitled"], "B\n"),
    ];
    for (titles, expected) in cases {
        let machine = Machine::new();
        let mut first = machine.start(&at_ten(&["A", "B"]));
        first.alarm_scheduler.due(&[&first.calendar], at("11T09:45"), &first.settings)[0].settle();
        machine.bring_up();
        for time in ["11T09:50", "11T09:51"] {
            assert_eq!(machine.ring(&mut machine.start(&at_ten(titles)), &[time]), expected, "{titles:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_pending_alarm_follows_its_entry_and_ends_with_its_alarm() {
    let (a, b) = (at_ten(&["A"]), at_ten(&["B"]));
    let named = a.replace("event", "event @a");
    // The entries when it falls due, a while later, and when it can be delivered.
    let cases = [
        ([&*a, &b, &b], "B\n"),
        ([&a, "", &a], "A\n"),
        ([&a, "", &b], "B\n"),
        ([&a, &a, &a.replace("15m", "20m")], "A\n"),
        ([&named, &named, &named.replace("10:00", "10:02")], "A\n"),
        ([&a, &a, &a.replace(" !15m", "")], ""),
        ([&a.replace("!15m", "!15m !1h"), &a, &a.replace("15m", "1h")], ""),
        ([&at_ten(&["A", "B"]), &b, &b], "B\n"),
    ];
    for ([first, second, last], expected) in cases {
        let machine = Machine::new();
        let mut instance = machine.start(first);
        machine.ring(&mut instance, &["11T09:45"]);
        instance.rewrite(second);
        machine.ring(&mut instance, &["11T09:46", "11T09:48"]);
        instance.rewrite(last);
        machine.bring_up();
        assert_eq!(machine.ring(&mut instance, &["11T09:51", "11T09:55"]), expected, "{first} to {last}");
    }
}

#[cfg(unix)]
#[test]
fn missed_alarms_of_one_event_ring_as_one() {
    let (machine, entry) = (Machine::new(), r#"event 2026-03-11 10:00 1h "A" !1h !15m !5m"#);
    machine.bring_up();
    for time in ["11T09:58", "11T09:59"] {
        assert_eq!(machine.ring(&mut machine.start(entry), &[time]), "A\n");
    }
}

#[test]
fn a_move_to_the_east_skips_no_floating_alarm_and_repeats_no_other() {
    let entries = r#"event 2026-03-11 09:30 2h "Floating" !0m { tz: undefined }
        event 2026-03-11 08:45 2h "Fixed" !0m"#;
    let mut fixture = AlarmFixture::new(entries, settings(""));
    assert_eq!(fixture.titles_at("11T09:00"), ["Fixed"]);
    fixture.settings.viewer = Zone::named("Europe/Helsinki").unwrap();
    assert_eq!(fixture.titles_at("11T09:01"), ["Floating"]);
}

#[test]
fn the_service_starts_and_stops_with_the_desktop() {
    let unit = include_str!("../../../assets/sundial-notify.service");
    for key in ["After", "PartOf", "WantedBy"] {
        assert!(unit.lines().any(|line| line == format!("{key}=graphical-session.target")), "{key}");
    }
}
