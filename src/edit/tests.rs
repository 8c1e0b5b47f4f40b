//! Tests of whole edits. The main one makes random edits, compares the occurrences with those of a simple
//! model, and undoes the edits to the original bytes.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use proptest::prelude::*;

use super::{Action, Change, Intent, NewEntry, Refusal, Scope, Target};
use crate::calendar::Calendar;
use crate::diagnostic::DiagnosticKind;
use crate::schedule::{Occurrence, OverflowPolicy, Query};
use crate::syntax::{Record, Value, key, parse_record};
use crate::testing::{calendar_of, day, seeded, texts_of, wall, zurich};
use crate::time::{CalendarDuration, DateExt, DateRange, time_of_day};

const SERIES: &str = "\u{feff}; the series\r
event @class   every Monday  09:00-10:30  \"Class\" { recurs.from: 2026-04-06, recurs.count: 8, recurs.except: [2026-04-20] }\r
override @class 2026-05-18 { location: \"Annex\" }\r
event every 2 weeks Thursday 18:00 1h \"Choir\" !15m { recurs: { from: 2026-04-01, until: 2026-07-01 } }\r
\r
event {\r
  name: @swim, title: \"Swim\"\r
  start: { hour: 7 }, duration: { minutes: 45 }\r
  recurs: { freq: weekly, interval: 2, day: [Tuesday, Sunday], from: 2026-04-07, count: 9, also: [2026-04-16] },\r
  location: \"Pool\",\r
}\r
event @raw 2026-04-08 12:00 30m \"Raw\" { recurs.rule: \"FREQ=DAILY;INTERVAL=5;COUNT=7\" }\r
todo @bins every Friday \"Bins\" { recurs.from: 2026-04-10, recurs.count: 5 }\r
; the end";

const APRIL: &str = "; April
defaults { tz: Europe/Lisbon, date.year: 2026, location: \"Lisbon\", duration: 2h }

event 04-14 10:00 \"Museum\"
event { title: \"Ferry\", start: 2026-04-29T22:00, end: 2026-04-30T06:00 } event @fair 04-24 3d \"Fair\"
override @class 04-13 { start: 11:00 }
override @class 2026-04-27 {
  cancelled: true
}
";

const MAY: &str = "override @swim 2026-05-05 { date: 2026-05-06, title: \"Gala\" }\ntodo 2026-05-11 \"Tax\" { priority: high }";

/// What a user sees of an occurrence, on the entry's expected clock.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Appearance {
    date: NaiveDate,
    time: Option<NaiveTime>,
    seconds: i64,
    zone: Option<&'static str>,
    title: String,
    location: Option<String>,
    is_cancelled: bool,
}

#[derive(Clone, Debug)]
enum UserEdit {
    Retitle,
    /// Sets the location if true, and otherwise removes it.
    Relocate(bool),
    /// In quarters of an hour from midnight.
    Start(u32),
    /// In quarters of an hour.
    Lengthen(i64),
    /// In days.
    Shift(i64),
    Remove,
    Restore,
    /// Copies the occurrence to so many days later.
    Copy(i64),
}

fn occurrences(calendar: &Calendar) -> Vec<Occurrence<'_>> {
    let query = Query {
        days: DateRange::new(day("2025-01-01"), day("2028-01-01")),
        viewer: zurich(),
        overflow_policy: OverflowPolicy::Refuse,
    };
    query.run([calendar]).unwrap().occurrences
}

fn appearance(occurrence: &Occurrence<'_>) -> Appearance {
    let (entry, start) = (occurrence.entry, occurrence.start_in_entry_zone().unwrap());
    Appearance {
        date: start.date(),
        time: entry.timing.time.map(|_| start.time()),
        seconds: entry.timing.length().nominal_seconds(),
        zone: entry.timing.time.and(entry.timing.zone).map(|zone| zone.name()),
        title: entry.title.to_string(),
        location: entry.details().location.as_ref().map(|location| location.to_string()),
        is_cancelled: entry.is_cancelled,
    }
}

fn all_appearances(calendar: &Calendar) -> Vec<Appearance> {
    let mut all: Vec<Appearance> = occurrences(calendar).iter().map(appearance).collect();
    all.sort();
    all
}

/// The one field that the edit sets.
fn field_of(edit: &UserEdit, chosen: &Occurrence<'_>, number: usize) -> Option<(&'static str, Value)> {
    let is_timed_event = chosen.entry_ref.timing.time.is_some() && !chosen.is_todo();
    Some(match *edit {
        UserEdit::Relocate(is_set) => {
            (key::LOCATION, if is_set { Value::text(&format!("Place {number}")) } else { Value::Undefined })
        }
        UserEdit::Start(quarters) if is_timed_event => (key::START, time_of_day(quarters * 900).into()),
        UserEdit::Lengthen(quarters) if is_timed_event => {
            (key::DURATION, CalendarDuration::of_seconds(quarters * 900).into())
        }
        UserEdit::Shift(days) => (key::DATE, chosen.original()?.date().plus_days(days).into()),
        UserEdit::Restore => (key::CANCELLED, Value::Undefined),
        _ => (key::TITLE, Value::text(&format!("Title {number}"))),
    })
}

/// The model: what each occurrence should be afterwards.
fn intended(
    before: &[Occurrence<'_>],
    chosen: &Occurrence<'_>,
    scope: Scope,
    edit: &UserEdit,
    field: &(&str, Value),
) -> Vec<Appearance> {
    let is_in_scope = |instance: Option<NaiveDateTime>| match scope {
        Scope::One(at) => instance == Some(at),
        Scope::Following(at) => instance >= Some(at),
        _ => true,
    };
    let mut after = Vec::new();
    for occurrence in before {
        let mut expected = appearance(occurrence);
        let mut overrides = occurrence.entry_ref.overrides_of(occurrence.original().unwrap());
        let overrides_field =
            !occurrence.is_same(chosen) && overrides.any(|(_, declared)| declared.patch.mentions(field.0));
        match (edit, field) {
            _ if occurrence.entry_ref != chosen.entry_ref || !is_in_scope(occurrence.instance) => {}
            (UserEdit::Remove, _) if matches!(scope, Scope::One(_)) => expected.is_cancelled = true,
            (UserEdit::Remove, _) => continue,
            _ if overrides_field => {}
            (UserEdit::Shift(days), _) => {
                expected.date = occurrence.original().unwrap().date().plus_days(*days)
            }
            (_, (key::TITLE, title)) => expected.title = title.display_text(),
            (_, (key::LOCATION, location)) => expected.location = location.as_str().map(str::to_owned),
            (_, (_, Value::Time(time))) => expected.time = Some(*time),
            (_, (_, Value::Duration(length))) => expected.seconds = length.nominal_seconds(),
            _ => expected.is_cancelled = false,
        }
        after.push(expected);
    }
    after
}

fn user_edits() -> impl Strategy<Value = UserEdit> {
    prop_oneof![
        Just(UserEdit::Retitle),
        any::<bool>().prop_map(UserEdit::Relocate),
        (16..92_u32).prop_map(UserEdit::Start),
        (1..20_i64).prop_map(UserEdit::Lengthen),
        (-40..40_i64).prop_map(UserEdit::Shift),
        (-3..4_i64).prop_map(UserEdit::Shift),
        Just(UserEdit::Remove),
        Just(UserEdit::Restore),
        (1..60_i64).prop_map(UserEdit::Copy),
    ]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn edits_give_the_intended_occurrences_and_undo_to_the_original_bytes(script in prop::collection::vec((any::<prop::sample::Index>(), 0..3, user_edits()), 1..12)) {
        let mut history = vec![calendar_of(&[("recurring.cal", SERIES), ("2026-04.cal", APRIL), ("2026-05.cal", MAY)])];
        let mut changes: Vec<Change> = Vec::new();
        for (number, (which, scope_index, edit)) in script.iter().enumerate() {
            let calendar = history.last().unwrap().clone();
            let before = occurrences(&calendar);
            let Some(chosen) = (!before.is_empty()).then(|| *which.get(&before)) else { break };
            let scope = chosen.instance.map_or(Scope::Whole, [Scope::One, Scope::Following, Scope::AllRelativeTo][*scope_index as usize]);
            let field = field_of(edit, &chosen, number).unwrap();
            let (target, patch) = (Target { identity: chosen.entry_ref.identity(), scope }, Record::EMPTY.with(field.0, field.1.clone()));
            let (intent, mut expected) = match *edit {
                UserEdit::Copy(days) => {
                    let copy = Appearance { date: appearance(&chosen).date.plus_days(days), title: field.1.display_text(), is_cancelled: false, ..appearance(&chosen) };
                    (Intent::Add(NewEntry::copy_of(&chosen, &patch.with(key::DATE, copy.date))), before.iter().map(appearance).chain([copy]).collect())
                }
                UserEdit::Remove => (Intent::Edit(target, Action::Remove), intended(&before, &chosen, scope, edit, &field)),
                _ => (Intent::Edit(target, Action::Change(patch)), intended(&before, &chosen, scope, edit, &field)),
            };
            let outcome = intent.plan(&calendar).unwrap();
            let texts = texts_of(&outcome.calendar);
            expected.sort();
            prop_assert_eq!(all_appearances(&outcome.calendar), expected, "{:?} {:?}\n{:#?}\n{:#?}", edit, scope, texts_of(&calendar), texts);
            prop_assert!(outcome.calendar.problems().iter().all(|problem| problem.diagnostic.kind == DiagnosticKind::DuplicateEntry), "{:#?}", texts);
            let series = &texts["recurring.cal"];
            prop_assert!(series.starts_with("\u{feff}; the series\r\n") && series.contains("; the end") && texts["2026-04.cal"].starts_with("; April\n"), "{:#?}", texts);
            prop_assert_eq!(series.matches('\n').count(), series.matches("\r\n").count());
            let is_gone = matches!(edit, UserEdit::Remove) && !matches!(scope, Scope::One(_));
            prop_assert!(chosen.instance.is_none() || is_gone || outcome.calendar.entries().any(|entry| entry.uid() == chosen.entry_ref.uid()));
            changes.push(outcome.change);
            history.push(outcome.calendar);
        }
        for (change, pair) in changes.iter().zip(history.windows(2)) {
            let undone = change.inverse().replay(&pair[1]).unwrap();
            prop_assert_eq!(texts_of(&undone.calendar), texts_of(&pair[0]));
            prop_assert_eq!(texts_of(&undone.change.inverse().replay(&undone.calendar).unwrap().calendar), texts_of(&pair[1]));
        }
    }
}

/// Undoes an addition or removal in `2026-03.cal` after that file has been edited by hand.
fn undo_after(
    text: &str,
    intent: impl Fn(&Calendar) -> Intent,
    by_hand: impl Fn(&str) -> String,
) -> Result<String, Refusal> {
    let calendar = calendar_of(&[("2026-03.cal", text)]);
    let outcome = intent(&calendar).plan(&calendar).unwrap();
    let edited = calendar_of(&[("2026-03.cal", &by_hand(&texts_of(&outcome.calendar)["2026-03.cal"]))]);
    let undone = outcome.change.inverse().replay(&edited)?;
    Ok(texts_of(&undone.calendar)["2026-03.cal"].clone())
}

#[test]
fn undo_keeps_what_was_edited_by_hand_elsewhere_and_refuses_to_touch_it() {
    let add = |_: &Calendar| Intent::Add(NewEntry::Typed("event 2026-03-03 \"B\"".to_owned()));
    let around = |text: &str| format!("; above\n{text}todo \"C\"\n");
    assert_eq!(undo_after("; note", add, around).unwrap(), "; above\n; note\ntodo \"C\"\n");
    assert!(
        undo_after("", add, |text| text.replace("\"B\"", "\"Better\""))
            .unwrap_err()
            .to_string()
            .contains("has been changed there")
    );
    let remove = |calendar: &Calendar| {
        Intent::Edit(
            Target { identity: calendar.entry_named("b").unwrap().identity(), scope: Scope::Whole },
            Action::Remove,
        )
    };
    let text = "todo \"A\"\ntodo @b \"B\" ; why\ntodo \"Z\"\n";
    assert_eq!(undo_after(text, remove, around).unwrap(), around(text));
    assert!(
        undo_after(text, remove, |text| format!("{text}todo @b \"Other\"\n"))
            .unwrap_err()
            .to_string()
            .contains("already taken")
    );
}

/// Patches the entry `@yoga` in a file with this text, and returns the file's new text.
fn change_yoga(text: &str, scope: Scope, patch: &str) -> Result<String, Refusal> {
    let calendar = calendar_of(&[("recurring.cal", text)]);
    let target = Target { identity: calendar.entry_named("yoga").unwrap().identity(), scope };
    let outcome = Intent::Edit(target, Action::Change(parse_record(patch).unwrap())).plan(&calendar)?;
    Ok(texts_of(&outcome.calendar)["recurring.cal"].clone())
}

/// The examples in a module's header, each as the text of a file.
fn examples_in(source: &str) -> Vec<String> {
    let blocks = source.split("//! ```text\n").skip(1);
    blocks.map(|block| block.split("//! ```").next().unwrap().replace("//! ", "")).collect()
}

#[test]
fn the_examples_in_the_module_headers_are_true() {
    let split = examples_in(include_str!("split.rs"));
    let scope = Scope::Following(wall("2026-03-16T09:00"));
    assert_eq!(change_yoga(&split[0], scope, "{ start: 10:00 }").unwrap(), split[1]);
    let reschedule = examples_in(include_str!("reschedule.rs"));
    let scope = Scope::AllRelativeTo(wall("2026-03-02T00:00"));
    assert_eq!(change_yoga(&reschedule[0], scope, "{ date: 2026-03-03 }").unwrap(), reschedule[1]);
}

#[test]
fn curing_one_error_does_not_excuse_the_same_error_elsewhere() {
    let text = "event @yoga every Monday 09:00 \"Yoga\" { recurs.from: 2026-03-02, recurs.count: 4 }
override @yoga 2026-03-09 { end: 10:00 }
override @yoga 2026-03-23 { start: undefined, end: 10:00 }
";
    let [old_error] = &calendar_of(&[("recurring.cal", text)]).problems()[..] else { panic!() };
    // The shorter series loses the faulty override, and without a start the other override is faulty.
    let refusal = change_yoga(text, Scope::Whole, "{ start: undefined, recurs.count: 2 }").unwrap_err();
    let Refusal::WouldBreak(errors) = refusal else { panic!("{refusal}") };
    assert_eq!((old_error.line(), errors[0].line()), (3, 2));
    assert_eq!(errors[0].diagnostic.message, old_error.diagnostic.message);
}

#[test]
fn an_old_error_may_move_be_rewritten_and_change_its_wording() {
    let text = "event @yoga every Monday 09:00 \"Yoga\" { recurs.from: 2026-03-02 }
override @yoga 2026-03-23 { end: 2026-03-01T10:00 }
event 2026-02-30 \"No such day\"
";
    let scope = Scope::Following(wall("2026-03-16T09:00"));
    let changed = change_yoga(text, scope, "{ start: 11:00 }").unwrap();
    assert!(changed.contains("override @yoga-2 2026-03-23"), "{changed}");
}

#[test]
fn an_addition_after_an_unfinished_last_line_can_be_undone() {
    let add = |_: &Calendar| Intent::Add(NewEntry::Typed("event 2026-03-03 \"B\"".to_owned()));
    assert_eq!(undo_after("event 2026-03-02", add, str::to_owned).unwrap(), "event 2026-03-02");
}
