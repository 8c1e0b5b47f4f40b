//! The history's bounds, and what is left of it when it cannot be saved.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use super::step_file::{LONGEST_AGE, MOST_BYTES, MOST_STEPS};
use super::*;
use crate::edit::{Intent, NewEntry};
use crate::store::Store;
use crate::testing::directory_of;

fn record(history: &mut History, label: &str) -> Recorded {
    let (directory, mut step) = (directory_of(&[]), NewStep::default());
    let add = Intent::Add(NewEntry::Typed("todo \"A\"".to_owned()));
    Store::open(directory.path()).unwrap().commit_step(&mut step, |calendar| add.plan(calendar)).unwrap();
    history.record(step, label.to_owned(), StepKind::Edit, UnixTime::from_unix(0)).unwrap()
}

fn labels(history: &History) -> Vec<String> {
    history.steps(Stack::Undo).map(|step| step.label).collect()
}

/// With the steps `old` and `new`. The file of the first is open for writing.
fn history_of_two() -> (tempfile::TempDir, History, File) {
    let state = tempfile::tempdir().unwrap();
    let mut history = History::new(Some(state.path()));
    record(&mut history, "old");
    record(&mut history, "new");
    let oldest = File::options().write(true).open(state.path().join("undo/1.undo")).unwrap();
    (state, history, oldest)
}

#[test]
fn old_steps_expire() {
    let (state, mut history, oldest) = history_of_two();
    oldest.set_modified(SystemTime::now() - LONGEST_AGE - Duration::from_secs(60)).unwrap();
    assert_eq!(labels(&history), ["new"]);
    record(&mut history, "newest");
    assert!(!state.path().join("undo/1.undo").exists());
}

#[test]
fn the_oldest_steps_make_room() {
    let (state, mut history, oldest) = history_of_two();
    oldest.set_len(MOST_BYTES).unwrap();
    record(&mut history, "newest");
    assert_eq!(labels(&history), ["newest", "new"]);

    let file = |number: usize| state.path().join(format!("undo/{number}.undo"));
    for number in 4..=MOST_STEPS + 1 {
        fs::copy(file(3), file(number)).unwrap();
    }
    record(&mut history, "last");
    assert_eq!((labels(&history).len(), file(2).exists()), (MOST_STEPS, false));
}

#[test]
fn a_step_that_cannot_be_saved_stays_in_memory() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut history = History::new(Some(file.path()));
    assert!(record(&mut history, "old").save_error.is_some());
    record(&mut history, "new");
    let newest = history.steps(Stack::Undo).next().unwrap();
    assert_eq!(history.body(&newest).unwrap().reversals.len(), 1);
    history.remove(&newest).unwrap();
    assert_eq!(labels(&history), ["old"]);
}
