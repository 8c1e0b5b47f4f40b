//! For any sequence of updates and edits, every change by either side is in the result or in a note.
//!
//! One weekly meeting is followed through it all. Each change writes a value that is used only once, so the
//! value can be looked for in the calendar and in what the imports have said.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveTime};
use proptest::prelude::*;

use super::{Batch, ImportPolicy, Ledger};
use crate::calendar::Calendar;
use crate::edit::{Action, Intent, Scope, Target};
use crate::interchange::Document;
use crate::schedule::{Occurrence, OverflowPolicy, Query};
use crate::syntax::{Record, Value, key};
use crate::testing::{calendar_of, day, seeded, texts_of, zurich};
use crate::time::{DateExt, DateRange, time_of_day};

const WEEKS: usize = 8;

fn monday(week: usize) -> NaiveDate {
    day("2026-04-06").plus_days(7 * i64::try_from(week).unwrap())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Title,
    Location,
    Start,
    Cancelled,
}

impl Slot {
    const ALL: [Self; 4] = [Self::Title, Self::Location, Self::Start, Self::Cancelled];

    /// The value of the change with this number.
    fn value(self, number: u32) -> Value {
        match self {
            Self::Title | Self::Location => Value::text(&format!("v{number}x")),
            Self::Start => time_of_day(8 * 3600 + 300 * number).into(),
            Self::Cancelled => true.into(),
        }
    }

    fn key(self) -> &'static str {
        [key::TITLE, key::LOCATION, key::START, key::CANCELLED][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
enum Reach {
    All,
    One(usize),
    Following(usize),
}

impl Reach {
    fn covers(self, week: usize) -> bool {
        match self {
            Self::All => true,
            Self::One(only) => week == only,
            Self::Following(first) => week >= first,
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Edit(Reach, Slot),
    /// `is_alone` sends only the changed occurrence.
    Update {
        reach: Reach,
        slot: Slot,
        is_alone: bool,
    },
    LoseLedger,
}

type Values = BTreeMap<Slot, Value>;

/// The organiser's calendar.
#[derive(Default)]
struct Sender {
    sequence: u32,
    master: Values,
    following: BTreeMap<usize, Values>,
    overrides: BTreeMap<usize, (u32, Values)>,
}

impl Sender {
    fn usual_values(&self, week: usize) -> Values {
        self.following.range(..=week).next_back().map_or(&self.master, |(_, values)| values).clone()
    }

    fn values(&self, week: usize) -> Values {
        let mut values = self.usual_values(week);
        values.extend(self.overrides.get(&week).into_iter().flat_map(|(_, own)| own.clone()));
        values
    }

    fn change(&mut self, reach: Reach, slot: Slot, value: &Value) {
        self.sequence += 1;
        match reach {
            Reach::One(week) if !self.following.contains_key(&week) => {
                let (sequence, values) = self.overrides.entry(week).or_default();
                *sequence = self.sequence;
                // There is no more to say of an occurrence that is cancelled.
                if slot == Slot::Cancelled {
                    values.clear();
                }
                if !values.contains_key(&Slot::Cancelled) {
                    values.insert(slot, value.clone());
                }
                return;
            }
            Reach::One(_) => return,
            Reach::Following(week) if self.overrides.contains_key(&week) => return,
            Reach::Following(week) => drop(self.following.insert(week, self.usual_values(week))),
            Reach::All => drop(self.master.insert(slot, value.clone())),
        }
        for (_, values) in self.following.iter_mut().filter(|(week, _)| reach.covers(**week)) {
            values.insert(slot, value.clone());
        }
    }

    fn component(week: usize, values: &Values, sequence: u32, extra: &str) -> String {
        let dtstamp = |time: &Value| match time {
            Value::Time(time) => monday(week).and_time(*time).format("%Y%m%dT%H%M%S").to_string(),
            _ => unreachable!(),
        };
        format!(
            "BEGIN:VEVENT\nUID:m\nSEQUENCE:{sequence}\nSUMMARY:{}\nLOCATION:{}\nDTSTART;TZID=Europe/Zurich:{}\nDURATION:PT1H\nSTATUS:{}\n{extra}\nEND:VEVENT\n",
            values[&Slot::Title].display_text(),
            values[&Slot::Location].display_text(),
            dtstamp(&values[&Slot::Start]),
            if values.contains_key(&Slot::Cancelled) { "CANCELLED" } else { "CONFIRMED" },
        )
    }

    fn instance(&self, week: usize, sequence: u32, range: &str) -> String {
        let Value::Time(time) = self.master[&Slot::Start] else { unreachable!() };
        let id = monday(week).and_time(time).format("%Y%m%dT%H%M%S");
        Self::component(
            week,
            &self.values(week),
            sequence,
            &format!("RECURRENCE-ID{range};TZID=Europe/Zurich:{id}"),
        )
    }

    fn whole_series(&self) -> String {
        let master =
            Self::component(0, &self.master, self.sequence, &format!("RRULE:FREQ=WEEKLY;COUNT={WEEKS}"));
        let following =
            self.following.keys().map(|&week| self.instance(week, self.sequence, ";RANGE=THISANDFUTURE"));
        let overrides = self.overrides.keys().map(|&week| self.instance(week, self.sequence, ""));
        [master].into_iter().chain(following).chain(overrides).collect()
    }
}

fn occurrences(calendar: &Calendar) -> Vec<Occurrence<'_>> {
    let days = DateRange::new(day("2026-01-01"), day("2026-12-31"));
    Query { days, viewer: zurich(), overflow_policy: OverflowPolicy::Refuse }
        .run([calendar])
        .unwrap()
        .occurrences
}

/// What the user sees in each week. No occurrence is ever lost or doubled.
fn seen(calendar: &Calendar) -> Vec<Values> {
    let all = occurrences(calendar);
    let days: Vec<_> = all.iter().filter_map(|occurrence| occurrence.time.first_day()).collect();
    assert_eq!(days, (0..WEEKS).map(monday).collect::<Vec<_>>(), "{:#?}", texts_of(calendar));
    let values_of = |occurrence: &Occurrence<'_>| {
        let fields = occurrence.fields();
        Slot::ALL.into_iter().filter_map(|slot| Some((slot, fields.get(slot.key())?.clone()))).collect()
    };
    all.iter().map(values_of).collect()
}

/// The calendar after the import, and all that it says.
fn import(calendar: &Calendar, ledger: &mut Ledger, components: &str) -> (Calendar, String) {
    let mut batch = Batch::new(Some(zurich()));
    let text = format!("BEGIN:VCALENDAR\nMETHOD:REQUEST\n{components}END:VCALENDAR\n");
    batch.read(&Document::new("m.ics", text), &mut || {}).unwrap();
    let policy = ImportPolicy { viewer: zurich(), is_forced: false };
    let (outcome, report) = batch.import(calendar, policy, ledger, &mut |_, _| {}).unwrap();
    let mut stored = Vec::new();
    std::mem::take(ledger).write_into(&mut stored).unwrap();
    *ledger = Ledger::parse(&stored).unwrap();
    assert!(outcome.calendar.problems().is_empty(), "{:#?}", texts_of(&outcome.calendar));
    (outcome.calendar, report.into_remarks().iter().map(|remark| remark.message() + "\n").collect())
}

fn steps() -> impl Strategy<Value = Step> {
    let reach = || {
        prop_oneof![Just(Reach::All), (0..WEEKS).prop_map(Reach::One), (1..WEEKS).prop_map(Reach::Following)]
    };
    let slot = || prop::sample::select(&Slot::ALL[..]);
    let change = move || {
        let is_possible =
            |&(reach, slot): &(Reach, Slot)| slot != Slot::Cancelled || matches!(reach, Reach::One(_));
        (reach(), slot()).prop_filter("only single occurrences are cancelled", is_possible)
    };
    prop_oneof![
        4 => change().prop_map(|(reach, slot)| Step::Edit(reach, slot)),
        5 => (change(), any::<bool>()).prop_map(|((reach, slot), is_alone)| Step::Update { reach, slot, is_alone }),
        1 => Just(Step::LoseLedger),
    ]
}

/// How a note would name the value.
fn spelled(slot: Slot, week: usize, value: &Value) -> String {
    if slot == Slot::Cancelled { format!("`cancelled` on {}", monday(week)) } else { value.display_text() }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_change_by_either_side_is_in_the_result_or_in_a_note(script in prop::collection::vec(steps(), 1..14)) {
        let first = [(Slot::Title, Value::text("t0x")), (Slot::Location, Value::text("l0x")), (Slot::Start, NaiveTime::from_hms_opt(7, 0, 0).unwrap().into())];
        let mut sender = Sender { master: first.into(), ..Sender::default() };
        let mut ledger = Ledger::default();
        let (mut calendar, _) = import(&calendar_of(&[]), &mut ledger, &sender.whole_series());
        let mut is_edited = false;
        let mut last_message = sender.whole_series();
        for (number, step) in (1..).zip(script) {
            let before = seen(&calendar);
            match step {
                Step::LoseLedger => {
                    ledger = Ledger::default();
                    let (again, _) = import(&calendar, &mut Ledger::default(), &last_message);
                    prop_assert!(texts_of(&again) == texts_of(&calendar), "an unchanged file reverts an edit: {last_message}\n{:#?}\n{:#?}", texts_of(&calendar), texts_of(&again));
                    is_edited = true;
                }
                Step::Edit(reach, slot) => {
                    let (Reach::One(week) | Reach::Following(week)) = (if matches!(reach, Reach::All) { Reach::One(0) } else { reach }) else { unreachable!() };
                    let chosen = occurrences(&calendar)[week];
                    let instance = chosen.instance.unwrap();
                    let scope = match reach { Reach::All => Scope::Whole, Reach::One(_) => Scope::One(instance), Reach::Following(_) => Scope::Following(instance) };
                    let patch = Record::EMPTY.with(slot.key(), slot.value(number));
                    let intent = Intent::Edit(Target { identity: chosen.entry_ref.identity(), scope }, Action::Change(patch));
                    calendar = intent.plan(&calendar).unwrap().calendar;
                    is_edited = true;
                }
                Step::Update { reach, slot, is_alone } => {
                    let (value, sent_before): (_, Vec<Values>) = (slot.value(number), (0..WEEKS).map(|week| sender.values(week)).collect());
                    sender.change(reach, slot, &value);
                    let message = match reach {
                        Reach::One(week) if is_alone && sender.overrides.contains_key(&week) => sender.instance(week, sender.sequence, ""),
                        _ => sender.whole_series(),
                    };
                    let (updated, said) = import(&calendar, &mut ledger, &message);
                    let (after, text) = (seen(&updated), texts_of(&updated).into_values().collect::<String>());
                    let context = format!("{message}\n{:#?}\n{text}\n{said}", texts_of(&calendar));
                    for week in 0..WEEKS {
                        prop_assert!(is_edited || after[week] == sender.values(week), "week {}: {}", week, context);
                        for (&slot, old) in before[week].iter().filter(|(slot, old)| after[week].get(slot) != Some(old)) {
                            let is_covered = text.contains(&old.display_text()) && sender.values(week).get(&slot) == after[week].get(&slot);
                            prop_assert!(is_covered || said.contains(&spelled(slot, week, old)), "{} is lost in week {}: {}", old, week, context);
                        }
                        let is_news = sender.values(week).get(&slot) == Some(&value) && sent_before[week].get(&slot) != Some(&value);
                        let is_shown = after[week].get(&slot) == Some(&value);
                        // The user's own value for one occurrence goes on covering a new one for the series.
                        let is_beneath_override = !matches!(reach, Reach::One(_)) && text.contains(&value.display_text()) && after[week].get(&slot) == before[week].get(&slot);
                        prop_assert!(!is_news || is_shown || is_beneath_override || said.contains(&spelled(slot, week, &value)), "{} is missing in week {}: {}", value, week, context);
                    }
                    prop_assert_eq!(texts_of(&import(&updated, &mut ledger, &message).0), texts_of(&updated), "the same again changes it: {}", context);
                    calendar = updated;
                    last_message = message;
                }
            }
        }
    }
}
