//! Undoing an edit after the files have been changed by hand, by git or by a download.

use proptest::prelude::*;

use super::{Action, FieldUndo, Intent, NewEntry, Refusal, Reversal, Scope, Target};
use crate::calendar::Calendar;
use crate::syntax::parse_record;
use crate::testing::{calendar_of, seeded, texts_of, wall};

const MARCH: &str = "2026-03.cal";
const APRIL: &str = "2026-04.cal";
const TEA: &str = "event 2026-03-11 15:00 1h \"Tea\"\n";
const RUN: &str = "event 2026-03-10 07:00 1h \"Run\"\n";
const SWIM: &str = "event 2026-03-12 18:00 45m \"Swim\"\n";
const GYM: &str = "event @gym every Monday 07:00 \"Gym\" { recurs.from: 2026-03-02 }\n";

/// An edit that has been made, and its reversal as it is read back from the history.
struct Edited {
    calendar: Calendar,
    reversal: Reversal,
}

impl Edited {
    fn by(before: &Calendar, intent: &Intent) -> Self {
        let outcome = intent.plan(before).unwrap();
        let by_field = FieldUndo::of(intent, before, &outcome);
        let reversal = Reversal::of(&outcome.change, before, &outcome.calendar, by_field).unwrap();
        let reversal = serde_json::from_str(&serde_json::to_string(&reversal).unwrap()).unwrap();
        Self { calendar: outcome.calendar, reversal }
    }

    /// Edits the last entry with this title.
    fn new(files: &[(&str, &str)], title: &str, scope: Scope, action: Action) -> Self {
        let before = calendar_of(files);
        let identity = before.entries().filter(|entry| entry.title == title).last().unwrap().identity();
        Self::by(&before, &Intent::Edit(Target { identity, scope }, action))
    }

    fn without_tea(text: &str) -> Self {
        Self::new(&[(MARCH, text)], "Tea", Scope::Whole, Action::Remove)
    }

    fn tea_with(text: &str, patch: &str) -> Self {
        Self::new(&[(MARCH, text)], "Tea", Scope::Whole, Action::Change(parse_record(patch).unwrap()))
    }

    fn adding_tea(text: &str) -> Self {
        Self::by(&calendar_of(&[(MARCH, text)]), &Intent::Add(NewEntry::Typed(TEA.trim().to_owned())))
    }

    /// All texts after an undo that has found these files.
    fn undone_in(&self, files: &[(&str, &str)]) -> Result<String, Refusal> {
        let mut texts = texts_of(&self.reversal.plan(&calendar_of(files))?.calendar);
        texts.remove("calendar.cal");
        Ok(texts.into_values().collect())
    }

    #[track_caller]
    fn undone(&self, text: &str) -> String {
        self.undone_in(&[(MARCH, text)]).unwrap()
    }

    #[track_caller]
    fn is_undone_already_in(&self, text: &str) {
        let outcome = self.reversal.plan(&calendar_of(&[(MARCH, text)])).unwrap();
        assert!(outcome.change.is_empty(), "{:?}", texts_of(&outcome.calendar));
    }
}

#[test]
fn what_git_has_brought_back_is_not_undone_again() {
    let text = [RUN, TEA, SWIM].concat();
    let cancelled = format!("{GYM}override @gym 2026-03-09 {{ cancelled: true }}\n");
    let restore = Action::Change(parse_record("{ cancelled: undefined }").unwrap());
    let cases = [
        (Edited::without_tea(&text), text.as_str()),
        (Edited::tea_with(&text, "{ start: 16:00 }"), &text),
        (Edited::tea_with(&text, "{ date: 2026-04-01 }"), &text),
        (Edited::adding_tea(RUN), RUN),
        (
            Edited::new(&[(MARCH, &cancelled)], "Gym", Scope::One(wall("2026-03-09T07:00")), restore),
            &cancelled,
        ),
    ];
    for (edited, original) in cases {
        edited.is_undone_already_in(original);
        edited.is_undone_already_in(&format!("; a new comment\n{original}"));
        edited.is_undone_already_in(&original.replace('\n', "\r\n"));
    }
    Edited::adding_tea(&[RUN, SWIM].concat())
        .is_undone_already_in(&[RUN, &SWIM.replace("45m", "1h")].concat());
    Edited::tea_with(TEA, "{ start: 16:00 }").is_undone_already_in(&TEA.replace("\"\n", "\" { tag: x }\n"));
}

#[test]
fn what_git_has_left_of_a_step_is_undone() {
    let moved = Edited::tea_with(TEA, "{ date: 2026-04-01 }");
    assert_eq!(moved.undone_in(&[(MARCH, TEA), (APRIL, &TEA.replace("03-11", "04-01"))]).unwrap(), TEA);

    let later = TEA.replace("15:00", "16:00");
    assert_eq!(Edited::tea_with(TEA, "{ start: 16:00 }").undone(&[TEA, &later].concat()), TEA);

    let exception = "override @gym 2026-04-06 { cancelled: true }\n";
    let deleted = Edited::new(&[(MARCH, GYM), (APRIL, exception)], "Gym", Scope::Whole, Action::Remove);
    assert_eq!(deleted.undone_in(&[(MARCH, GYM), (APRIL, "")]).unwrap(), [GYM, exception].concat());
}

#[test]
fn a_twin_is_not_taken_for_the_line_itself() {
    assert_eq!(Edited::without_tea(&TEA.repeat(2)).undone(&[TEA, RUN].concat()), [TEA, TEA, RUN].concat());
    Edited::adding_tea(TEA).is_undone_already_in(&[RUN, TEA].concat());
}

#[test]
fn an_entry_that_has_moved_on_does_not_come_back_beside_itself() {
    let may = TEA.replace("03-11", "05-01");
    let files = [(MARCH, ""), (APRIL, ""), ("2026-05.cal", &may)];
    assert!(matches!(
        Edited::tea_with(TEA, "{ date: 2026-04-01 }").undone_in(&files),
        Err(Refusal::EditedSince(_))
    ));
}

#[test]
fn a_line_returns_to_its_place_between_changed_neighbours() {
    let (run, swim) = (RUN.replace("07:00", "06:30"), SWIM.replace("Swim", "Long swim"));
    let (first, last, new) = ("todo \"First\"\n", "todo \"Last\"\n", "; something new\n");
    let block = "todo \"Block\" {\n  tag: a\n}\n";
    let opened = "event 2026-03-10 07:00 1h \"Run\" {\n  tag: a\n}\n";
    // The lines above and below it when it was deleted, and then when it is put back.
    let cases: [[&[&str]; 4]; 8] = [
        [&[RUN], &[SWIM], &[&run], &[&swim]],
        [&[first, RUN], &[SWIM, last], &[first, &run], &[&swim, last]],
        [&[first, RUN], &[SWIM, last], &[first], &[last]],
        [&[first, RUN], &[SWIM, last], &[first], &[&swim, last]],
        [&[first, RUN], &[SWIM, last], &[first, new, new, &run], &[&swim, new, last]],
        [&[], &[SWIM, last], &[], &[&swim, last]],
        [&[block, "\n"], &["\n", SWIM, "\n", last], &[block, "\n"], &["\n", &swim, "\n", last]],
        [&[RUN], &[SWIM], &[opened], &[&swim]],
    ];
    for lines in cases {
        let [above, below, new_above, new_below] = lines.map(<[&str]>::concat);
        let undone =
            Edited::without_tea(&format!("{above}{TEA}{below}")).undone(&format!("{new_above}{new_below}"));
        assert_eq!(undone, format!("{new_above}{TEA}{new_below}"));
    }
}

#[test]
fn a_line_that_returns_has_the_endings_of_its_file() {
    let crlf = |text: String| text.replace('\n', "\r\n");
    let undone = Edited::without_tea(&[RUN, TEA, SWIM].concat()).undone(&crlf([RUN, SWIM].concat()));
    assert_eq!(undone, crlf([RUN, TEA, SWIM].concat()));
}

#[test]
fn a_field_is_not_put_back_into_another_entry() {
    let block = |title: &str, place: &str| format!("todo \"{title}\" {{\n  location: \"{place}\"\n}}\n");
    let edited = Edited::tea_with(&block("Tea", "Home"), "{ location: \"Park\" }");
    assert!(edited.undone_in(&[(MARCH, &block("Walk", "Park"))]).is_err());
    let tagged = |text: String| text.replace("\n}", "\n  tag: a\n}");
    assert_eq!(edited.undone(&tagged(block("Tea", "Park"))), tagged(block("Tea", "Home")));
}

#[test]
fn a_series_is_not_taken_from_under_a_later_override() {
    let added = Edited::by(&calendar_of(&[]), &Intent::Add(NewEntry::Typed(GYM.trim().to_owned())));
    let files = [("recurring.cal", GYM), (MARCH, "override @gym 2026-03-09 { start: 08:00 }\n")];
    assert_eq!(texts_of(&added.calendar)["recurring.cal"], GYM);
    assert!(matches!(added.undone_in(&files), Err(Refusal::WouldBreak(_))));
}

fn other_lines() -> impl Strategy<Value = String> {
    let lines = [RUN, SWIM, "\n", "; é\r\n", "todo \"B\" {\n\n  tag: a\n}\n", "todo \"C\" ; é\n"];
    prop::collection::vec(prop::sample::select(lines.to_vec()), 0..9).prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_deleted_line_returns_once_and_disturbs_no_other(
        above in other_lines(), below in other_lines(), now in other_lines(), mark in "\u{feff}?"
    ) {
        let edited = Edited::without_tea(&format!("{mark}{above}{TEA}{below}"));
        let undone = edited.undone(&format!("{mark}{now}")).replace("Tea\"\r\n", "Tea\"\n");
        prop_assert_eq!((undone.matches(TEA).count(), undone.replace(TEA, "")), (1, format!("{mark}{now}")));
    }
}
