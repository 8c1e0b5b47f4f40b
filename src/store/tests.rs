//! Commits that are interrupted, that fail, or that race with an editor.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use super::{Store, StoreError};
use crate::calendar::Calendar;
use crate::diagnostic::Digest;
use crate::edit::{Action, Intent, Outcome, Refusal, Scope, Target};
use crate::syntax::parse_record;
use crate::testing::{directory_of, files_in, texts_of, wall};
use crate::time::Zone;

const FILES: [(&str, &str); 4] = [
    ("recurring.cal", "event @a every Monday 09:00 1h \"A\"\n"),
    ("2026-03.cal", "override @a 2026-03-09 { start: 10:00 }\nevent @b 2026-03-04 \"B\" ; why\n"),
    ("2026-04.cal", "override @a 2026-04-06 { cancelled: true }\n"),
    ("other.cal", "todo \"C\"\n"),
];

type ChangePlanner = fn(&Calendar) -> Result<Outcome, Refusal>;

/// Changes that each write several files, and would not load if only some were written.
const CHANGES: [ChangePlanner; 3] = [
    |calendar| change(calendar, "a", Scope::Whole, "{ name: @renamed }"),
    |calendar| change(calendar, "b", Scope::Whole, "{ date: 2026-05-01 }"),
    |calendar| change(calendar, "a", Scope::Following(wall("2026-03-09T09:00")), "{ title: \"Later\" }"),
];

fn change(calendar: &Calendar, name: &str, scope: Scope, patch: &str) -> Result<Outcome, Refusal> {
    let target = Target { identity: calendar.entry_named(name).unwrap().identity(), scope };
    Intent::Edit(target, Action::Change(parse_record(patch).unwrap())).plan(calendar)
}

/// What would be on the disk if the writer were killed at each of its steps, then what is there at the end.
fn states_during(plan: ChangePlanner) -> Vec<BTreeMap<String, String>> {
    let (directory, mut states) = (directory_of(&FILES), Vec::new());
    let mut record_state = || {
        states.push(files_in(directory.path()));
        Ok(())
    };
    Store::open(directory.path()).unwrap().commit_with_checkpoint(plan, &mut record_state).unwrap();
    states.push(files_in(directory.path()));
    states
}

fn restored(state: &BTreeMap<String, String>) -> tempfile::TempDir {
    directory_of(&state.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>())
}

#[test]
fn a_writer_killed_at_any_step_leaves_all_of_the_change_or_none() {
    for states in CHANGES.map(states_during) {
        let (before, after) = (&states[0], &states[states.len() - 1]);
        assert!(states.len() >= 7 && before != after);
        for state in &states {
            let directory = restored(state);
            let store = Store::open(directory.path()).unwrap();
            let found = files_in(directory.path());
            assert!(found == *before || found == *after, "{state:#?} became {found:#?}");
            assert!(store.problems().is_empty() && texts_of(store.calendar()) == found);
        }
    }
}

#[test]
fn a_writer_failing_at_any_step_leaves_the_files_as_they_were() {
    for plan in CHANGES {
        // The last two states are those after every file is in place.
        for failing in 0..states_during(plan).len() - 2 {
            let (directory, mut steps) = (directory_of(&FILES), 0..);
            let (before, mut store) = (files_in(directory.path()), Store::open(directory.path()).unwrap());
            let mut fail = || {
                if steps.next() == Some(failing) { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
            };
            let error = store.commit_with_checkpoint(plan, &mut fail).unwrap_err();
            assert!(error.to_string().ends_with("the disk is full"), "{error}");
            assert_eq!((files_in(directory.path()), texts_of(store.calendar())), (before.clone(), before));
        }
    }
}

#[test]
fn a_file_edited_after_the_interruption_is_not_overwritten() {
    let states = states_during(CHANGES[1]);
    let directory = restored(states.iter().find(|state| state.contains_key(".sundial-journal")).unwrap());
    std::fs::write(directory.path().join("2026-05.cal"), "todo \"Mine\"\n").unwrap();
    let (store, files) = (Store::open(directory.path()).unwrap(), files_in(directory.path()));
    assert_eq!(files["2026-05.cal"], "todo \"Mine\"\n");
    assert_eq!(files["2026-05.cal.recovered"], "event @b 2026-05-01 \"B\" ; why\n");
    assert!(store.problems()[0].diagnostic.message.contains("interrupted"));
}

#[test]
fn a_change_applies_to_the_text_as_it_is_now_and_never_over_a_last_moment_edit() {
    let directory = directory_of(&FILES);
    let (mut store, file) = (Store::open(directory.path()).unwrap(), directory.path().join("recurring.cal"));
    let retitle = |calendar: &Calendar| change(calendar, "a", Scope::Whole, "{ title: \"New\" }");
    std::fs::write(&file, "; mine\nevent @a every Monday 08:00 1h \"A\"\n").unwrap();
    store.commit(retitle).unwrap();
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "; mine\nevent @a every Monday 08:00 1h \"New\"\n");
    let result =
        store.commit_with_checkpoint(CHANGES[0], &mut || std::fs::write(&file, "; saved just now\n"));
    assert!(matches!(result, Err(StoreError::Changed { .. })));
    assert_eq!(
        files_in(directory.path()),
        files_in(directory_of(&[&FILES[..], &[("recurring.cal", "; saved just now\n")]].concat()).path())
    );
}

#[test]
fn only_files_that_changed_are_parsed_again() {
    let directory = directory_of(&FILES);
    let mut store = Store::open(directory.path()).unwrap();
    let before = store.calendar().clone();
    assert!(!store.refresh().unwrap());
    std::fs::write(directory.path().join("other.cal"), "todo \"D\"\n").unwrap();
    assert!(store.refresh().unwrap());
    store.commit(|calendar| change(calendar, "b", Scope::Whole, "{ tag: x }")).unwrap();
    let is_kept = |title: &str| {
        let [old, new] = [&before, store.calendar()].map(|calendar| {
            calendar
                .entries()
                .find(|entry| entry.title == title)
                .map(|entry| std::ptr::from_ref(entry.entry()))
        });
        old == new
    };
    assert_eq!(["A", "B", "C"].map(is_kept), [true, false, false]);
}

#[test]
fn a_journal_cannot_write_outside_the_calendar() {
    let outer = tempfile::tempdir().unwrap();
    let inner = outer.path().join("calendar");
    super::create(&inner, None, Zone::UTC).unwrap();
    std::fs::write(
        inner.join(".sundial-journal"),
        r#"[{"file":"../x.cal","before":null,"after":"x"},{"file":"x.sh","before":null,"after":"x"}]"#,
    )
    .unwrap();
    Store::open(&inner).unwrap();
    assert!(!Path::new(&outer.path().join("x.cal")).exists());
    assert_eq!(files_in(&inner).into_keys().collect::<Vec<_>>(), ["calendar.cal"]);
}

#[test]
fn a_journal_of_an_earlier_release_is_completed() {
    let journal = r#"[{"file":"new.cal","before":null,"after":"todo \"B\"\n"},
        {"file":"a.cal","before":"045e05a3-86ab-5021-a808-f8c8e6e7e25f","after":"todo \"A\"\n"},
        {"file":"c.cal","before":"1889a335-fec3-5d73-86fe-af2ecf3722de","after":null}]"#;
    let directory = directory_of(&[
        ("a.cal", "todo \"A\"\ntodo \"B\"\n"),
        ("c.cal", "todo \"C\"\n"),
        (".sundial-journal", journal),
    ]);
    Store::open(directory.path()).unwrap();
    let expected = directory_of(&[("a.cal", "todo \"A\"\n"), ("new.cal", "todo \"B\"\n")]);
    assert_eq!(files_in(directory.path()), files_in(expected.path()));
}

/// An earlier release would delete a journal that it could not parse, and with it the new texts.
#[test]
fn an_earlier_release_can_parse_a_new_journal() {
    #[derive(serde::Deserialize)]
    struct ReleasedRecord {
        file: String,
        before: Option<String>,
        after: Option<String>,
    }
    let states = states_during(CHANGES[0]);
    let journal = states.iter().find_map(|state| state.get(".sundial-journal")).unwrap();
    let records: Vec<ReleasedRecord> = serde_json::from_str(journal).unwrap();
    assert_eq!(records.len(), 3);
    for record in records {
        let digest = Digest::of(&states[0][&record.file]);
        assert_eq!(record.before, Some(format!("{:016x}", digest.0)));
        assert_eq!(record.after.as_ref(), states[states.len() - 1].get(&record.file));
    }
}
