//! After any sequence of edits, syncs, kills, git copies and lost state, all sides come to agree. Nothing is
//! doubled, and each value that is gone was replaced by somebody who saw it, or was shown in a conflict.
//!
//! Each event has a description that never changes, by which it is counted. Each edit writes a new value.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveTime, Timelike};
use proptest::prelude::*;

use super::world::{Machine, Server, options};
use crate::calendar::Calendar;
use crate::edit::{Action, Intent, Scope, Target};
use crate::schedule::{Occurrence, OverflowPolicy, Query};
use crate::sync::{Href, Selection, SyncOptions, SyncReport};
use crate::syntax::{Record, Value, key};
use crate::testing::{day, seeded, zurich};
use crate::time::{DateExt, DateRange, time_of_day};

const MACHINES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Edit {
    Title,
    Location,
    Time,
    /// Only of a one-off.
    Date,
    Remove,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Add {
        machine: usize,
        is_series: bool,
        is_named: bool,
    },
    /// `choice` picks an occurrence.
    Command {
        machine: usize,
        choice: usize,
        edit: Edit,
        is_one_occurrence: bool,
    },
    RetypeTitle {
        machine: usize,
        choice: usize,
    },
    PhoneAdd {
        is_series: bool,
    },
    PhoneEdit {
        choice: usize,
        edit: Edit,
    },
    Sync {
        machine: usize,
        killed_after: Option<usize>,
    },
    GitCopy {
        from: usize,
        to: usize,
    },
    LoseState {
        machine: usize,
    },
}

fn steps() -> impl Strategy<Value = Step> {
    let (machine, choice) = (|| 0..MACHINES, || 0..60_usize);
    let edit = || {
        prop::sample::select(
            &[Edit::Title, Edit::Location, Edit::Location, Edit::Time, Edit::Date, Edit::Remove][..],
        )
    };
    prop_oneof![
        3 => (machine(), any::<bool>(), any::<bool>()).prop_map(|(machine, is_series, is_named)| Step::Add { machine, is_series, is_named }),
        6 => (machine(), choice(), edit(), any::<bool>()).prop_map(|(machine, choice, edit, is_one_occurrence)| Step::Command { machine, choice, edit, is_one_occurrence }),
        2 => (machine(), choice()).prop_map(|(machine, choice)| Step::RetypeTitle { machine, choice }),
        1 => any::<bool>().prop_map(|is_series| Step::PhoneAdd { is_series }),
        4 => (choice(), edit()).prop_map(|(choice, edit)| Step::PhoneEdit { choice, edit }),
        12 => (machine(), prop::option::weighted(0.3, 0..20_usize)).prop_map(|(machine, killed_after)| Step::Sync { machine, killed_after }),
        1 => (machine(), machine()).prop_map(|(from, to)| Step::GitCopy { from, to }),
        1 => machine().prop_map(|machine| Step::LoseState { machine }),
    ]
}

fn occurrences(calendar: &Calendar) -> Vec<Occurrence<'_>> {
    let days = DateRange::new(day("2026-01-01"), day("2026-12-31"));
    Query { days, viewer: zurich(), overflow_policy: OverflowPolicy::Refuse }
        .run([calendar])
        .unwrap()
        .occurrences
}

fn field(occurrence: &Occurrence<'_>, name: &str) -> String {
    occurrence.fields().get(name).map(Value::display_text).unwrap_or_default()
}

/// What a user sees, in one line for each occurrence.
fn agenda(calendar: &Calendar) -> Vec<String> {
    let describe = |own: &Occurrence<'_>| {
        [key::DESCRIPTION, key::DATE, key::START, key::TITLE, key::LOCATION]
            .map(|name| field(own, name))
            .join(" ")
    };
    let mut lines: Vec<String> =
        occurrences(calendar).iter().filter(|own| !own.entry.is_cancelled).map(describe).collect();
    lines.sort();
    lines
}

/// The server's objects as a calendar, as a new machine downloads them.
fn calendar_on(server: &mut Server) -> Calendar {
    let mut reader = Machine::with("");
    assert!(reader.sync(server).is_settled());
    reader.calendar
}

fn time_of(number: u32) -> NaiveTime {
    time_of_day(6 * 3600 + 420 * number)
}

struct Simulation {
    server: Server,
    machines: Vec<Machine>,
    /// The titles, locations and times that nobody has knowingly replaced, and no conflict has shown.
    owed: BTreeSet<String>,
    /// The edits that each unnamed entry of a machine has had, by its description.
    unnamed: BTreeMap<String, BTreeSet<Edit>>,
    has_lost_track: bool,
}

impl Simulation {
    /// A value of a series counts even if every occurrence overrides it.
    fn words_in(calendar: &Calendar) -> BTreeSet<String> {
        let mut words: BTreeSet<String> =
            agenda(calendar).iter().flat_map(|line| line.split(' ')).map(str::to_owned).collect();
        for fields in calendar.entries().map(|entry| entry.fields()) {
            words.extend(
                [key::TITLE, key::LOCATION, key::START]
                    .iter()
                    .filter_map(|name| fields.get(name))
                    .map(Value::display_text),
            );
        }
        words
    }

    /// What one party's action adds to its own view is owed from then on, and what it takes away no longer is.
    fn acted(&mut self, before: &Calendar, after: &Calendar, number: u32) {
        let (before, after) = (Self::words_in(before), Self::words_in(after));
        self.owed.retain(|word| !before.contains(word) || after.contains(word));
        let new = [format!("t{number}x"), format!("l{number}x"), Value::from(time_of(number)).display_text()];
        self.owed.extend(new.into_iter().filter(|word| after.contains(word)));
    }

    fn heard(&mut self, report: &SyncReport) {
        for value in report.conflicts.iter().flat_map(|conflict| &conflict.values) {
            self.owed
                .retain(|word| !value.local.iter().chain(&value.server).any(|shown| shown.contains(word)));
        }
    }

    fn edited(&mut self, description: &str, edit: Edit) {
        self.unnamed.entry(description.to_owned()).and_modify(|edits| _ = edits.insert(edit));
    }

    fn perform(&mut self, step: Step, number: u32) {
        match step {
            Step::Sync { machine, killed_after } => {
                let report = self.machines[machine].sync_with(
                    &mut self.server,
                    &options(),
                    killed_after.unwrap_or(usize::MAX),
                );
                assert!(report.failures.is_empty(), "{report:?}");
                self.heard(&report);
            }
            Step::LoseState { machine } => {
                self.machines[machine].lose_state();
                self.has_lost_track = true;
            }
            Step::PhoneAdd { .. } | Step::PhoneEdit { .. } => {
                let before = calendar_on(&mut self.server);
                self.on_phone(step, number);
                let after = calendar_on(&mut self.server);
                self.acted(&before, &after, number);
            }
            Step::Add { machine, .. }
            | Step::Command { machine, .. }
            | Step::RetypeTitle { machine, .. }
            | Step::GitCopy { to: machine, .. } => {
                let before = self.machines[machine].calendar.clone();
                self.on_machine(machine, step, number);
                self.acted(&before, &self.machines[machine].calendar.clone(), number);
            }
        }
    }

    fn on_machine(&mut self, machine: usize, step: Step, number: u32) {
        let calendar = self.machines[machine].calendar.clone();
        let all = occurrences(&calendar);
        let chosen = |choice: usize| all.get(choice % all.len().max(1)).filter(|own| !own.entry.is_cancelled);
        match step {
            Step::Add { is_series, is_named, .. } => {
                let name = if is_named { format!("@n{number} ") } else { String::new() };
                let recurs = if is_series { ", recurs: { freq: daily, count: 3 }" } else { "" };
                let (date, time) =
                    (day("2026-04-06").plus_days((number % 3).into()), Value::from(time_of(number)));
                let line = format!(
                    "event {name}{date} {time} 1h \"t{number}x\" {{ description: \"d{number}x\"{recurs} }}\n"
                );
                self.machines[machine].rewrite(|file, text| {
                    if file == "mine.cal" { format!("{text}{line}") } else { text.to_owned() }
                });
                self.unnamed.extend((!is_named).then(|| (format!("d{number}x"), BTreeSet::new())));
            }
            Step::GitCopy { from, .. } => {
                self.machines[machine].calendar = self.machines[from].calendar.clone();
                self.has_lost_track = true;
            }
            Step::RetypeTitle { choice, .. } if let Some(occurrence) = chosen(choice) => {
                self.machines[machine]
                    .replace(&format!("\"{}\"", field(occurrence, key::TITLE)), &format!("\"t{number}x\""));
                self.edited(&field(occurrence, key::DESCRIPTION), Edit::Title);
            }
            Step::Command { choice, edit, is_one_occurrence, .. }
                if let Some(occurrence) = chosen(choice) =>
            {
                let scope =
                    occurrence.instance.filter(|_| is_one_occurrence).map_or(Scope::Whole, Scope::One);
                let set = |name, value: Value| Action::Change(Record::EMPTY.with(name, value));
                let action = match edit {
                    Edit::Title => set(key::TITLE, Value::text(&format!("t{number}x"))),
                    Edit::Location => set(key::LOCATION, Value::text(&format!("l{number}x"))),
                    Edit::Time => set(key::START, time_of(number).into()),
                    Edit::Date if occurrence.instance.is_some() => return,
                    Edit::Date => set(key::DATE, day("2026-05-01").plus_days(number.into()).into()),
                    Edit::Remove => Action::Remove,
                };
                let intent =
                    Intent::Edit(Target { identity: occurrence.entry_ref.identity(), scope }, action);
                self.machines[machine].calendar = intent.plan(&calendar).unwrap().calendar;
                self.edited(&field(occurrence, key::DESCRIPTION), edit);
            }
            _ => {}
        }
    }

    /// The phone changes the lines of the master, and leaves the time of a series alone.
    fn on_phone(&mut self, step: Step, number: u32) {
        let start = |date: chrono::NaiveDate, time: NaiveTime| {
            format!(
                "DTSTART;TZID=Europe/Zurich:2026{:02}{:02}T{:02}{:02}00\nDURATION:PT1H",
                date.month(),
                date.day(),
                time.hour(),
                time.minute()
            )
        };
        if let Step::PhoneAdd { is_series } = step {
            let rule = if is_series { "RRULE:FREQ=DAILY;COUNT=3\n" } else { "" };
            let start = start(day("2026-04-07"), time_of(number));
            let event = format!(
                "BEGIN:VEVENT\nUID:p{number}\nSUMMARY:t{number}x\nDESCRIPTION:d{number}x\n{start}\n{rule}END:VEVENT"
            );
            self.server.store(
                &Href::new(format!("/c/p{number}.ics")),
                &format!("BEGIN:VCALENDAR\n{event}\nEND:VCALENDAR\n"),
            );
            return;
        }
        let Step::PhoneEdit { choice, edit } = step else { return };
        let count = self.server.resources.len().max(1);
        let Some((href, (_, text))) = self.server.resources.iter().nth(choice % count) else { return };
        let (href, text) = (href.clone(), text.replace("\r\n", "\n"));
        let (head, rest) = text.split_once("BEGIN:VEVENT\n").unwrap();
        let (master, tail) = rest.split_once("END:VEVENT\n").unwrap();
        let value_of = |name: &str| {
            master.lines().find(|line| line.starts_with(name)).unwrap().rsplit(':').next().unwrap()
        };
        let old_start = chrono::NaiveDateTime::parse_from_str(value_of("DTSTART"), "%Y%m%dT%H%M%S").unwrap();
        let (replaced, new): (&[&str], _) = match edit {
            Edit::Remove => {
                self.edited(value_of("DESCRIPTION"), edit);
                return self.server.remove(&href);
            }
            Edit::Title => (&["SUMMARY"], format!("SUMMARY:t{number}x")),
            Edit::Location => (&["LOCATION"], format!("LOCATION:l{number}x")),
            _ if master.contains("RRULE") => return,
            Edit::Time => (&["DTSTART", "DTEND", "DURATION"], start(old_start.date(), time_of(number))),
            Edit::Date => (
                &["DTSTART", "DTEND", "DURATION"],
                start(day("2026-05-01").plus_days(number.into()), old_start.time()),
            ),
        };
        let kept: String = master
            .split_inclusive('\n')
            .filter(|line| !replaced.iter().any(|name| line.starts_with(name)))
            .collect();
        self.server.store(&href, &format!("{head}BEGIN:VEVENT\n{new}\n{kept}END:VEVENT\n{tail}"));
        self.edited(value_of("DESCRIPTION"), edit);
    }

    /// Each machine syncs, and after seeing its conflicts takes the server's side of them.
    fn converge(&mut self) {
        let decided =
            SyncOptions { prefer_server: Selection::All, allow_deletions: Selection::All, ..options() };
        for machine in (0..MACHINES).cycle().take(3 * MACHINES) {
            let report = self.machines[machine].sync(&mut self.server);
            self.heard(&report);
            if !report.is_settled() {
                let report = self.machines[machine].sync_with(&mut self.server, &decided, usize::MAX);
                assert!(report.is_settled(), "{report:?}");
            }
        }
    }

    /// Nothing in an unnamed line ties it to its object. Where no state does either, an entry that has kept too
    /// little of its date, time and title, or was edited while its object was deleted, is a new one for all that anybody can tell.
    fn is_unrecognizable(&self, description: &str) -> bool {
        let has_changed_much = |edits: &BTreeSet<Edit>| {
            edits.contains(&Edit::Date) || edits.iter().filter(|&&edit| edit != Edit::Location).count() > 1
        };
        self.has_lost_track && self.unnamed.get(description).is_some_and(has_changed_much)
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn all_sides_converge_with_nothing_doubled_or_lost(script in prop::collection::vec(steps(), 1..40), respells: bool) {
        let mut simulation = Simulation {
            server: Server::default(),
            machines: (0..MACHINES).map(|_| Machine::with("")).collect(),
            owed: BTreeSet::new(),
            unnamed: BTreeMap::new(),
            has_lost_track: false,
        };
        simulation.server.respells = respells;
        for (number, step) in (1..).zip(script) {
            simulation.perform(step, number);
        }
        simulation.converge();

        let on_server = calendar_on(&mut simulation.server);
        let context = format!("{:#?}\n{}", simulation.machines.iter().map(Machine::text).collect::<Vec<_>>(), simulation.server.text());
        for machine in &mut simulation.machines {
            prop_assert_eq!(agenda(&machine.calendar), agenda(&on_server), "{}", context);
            prop_assert!(machine.sync(&mut simulation.server).transfers.is_empty(), "{}", context);
        }
        let mut seen = BTreeSet::new();
        for entry in on_server.entries() {
            let description = entry.details().description.as_deref().unwrap_or_default().to_owned();
            prop_assert!(simulation.is_unrecognizable(&description) || seen.insert(description), "doubled: {}", context);
        }
        // The values of an occurrence that was cancelled on the other side stay in its override.
        let (shown, files) = (Simulation::words_in(&on_server), simulation.machines.iter().map(Machine::text).collect::<String>());
        let is_set_aside = |word: &str| files.lines().any(|line| line.contains(word) && line.contains("cancelled: true"));
        let lost: Vec<_> = simulation.owed.difference(&shown).filter(|word| !is_set_aside(word)).collect();
        prop_assert!(lost.is_empty(), "lost {:?}: {}", lost, context);
    }
}
