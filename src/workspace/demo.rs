//! The sample calendars, moved by whole weeks so that they lie around today.

use std::collections::BTreeMap;
use std::path::PathBuf;

use chrono::{NaiveDate, Weekday};
use tempfile::TempDir;

use crate::diagnostic::FileName;
use crate::edit::{Draft, NewEntry};
use crate::store::{Store, StoreError, create};
use crate::syntax::starts_declaration;
use crate::time::{DateExt, Zone};

const SAMPLES: [(&str, &str); 2] = [
    ("personal", include_str!("../../assets/demo/personal.cal")),
    ("work", include_str!("../../assets/demo/work.cal")),
];
/// The Monday of the week that the samples are written around.
const WRITTEN_FOR: NaiveDate = NaiveDate::from_ymd_opt(2026, 3, 9).unwrap();

pub(super) fn unpack(today: NaiveDate, zone: Zone) -> Result<(TempDir, Vec<PathBuf>), StoreError> {
    let failed = |cause| StoreError::Io { verb: "create a folder in", path: std::env::temp_dir(), cause };
    let scratch = tempfile::Builder::new().prefix("sundial-demo-").tempdir().map_err(failed)?;
    let days = today.first_of_week(Weekday::Mon).days_since(WRITTEN_FOR);
    let mut paths = Vec::new();
    for (name, sample) in SAMPLES {
        let path = scratch.path().join(name);
        create(&path, None, zone)?;
        Store::open(&path)?.commit(|calendar| {
            let mut files: BTreeMap<FileName, Vec<String>> = BTreeMap::new();
            for line in sample.lines().filter(|line| starts_declaration(line)) {
                let placed = NewEntry::Typed(shifted(line, days)).place(calendar)?;
                files.entry(placed.file).or_default().push(placed.text);
            }
            let mut draft = Draft::new(calendar);
            files.iter().for_each(|(file, lines)| draft.append(file, &lines.join("\n")));
            draft.finish()
        })?;
        paths.push(path);
    }
    Ok((scratch, paths))
}

/// The line with each of its dates so many days later.
fn shifted(line: &str, days: i64) -> String {
    let mut text = line.to_owned();
    for (at, _) in line.match_indices("202") {
        if let Some(date) = line.get(at..at + 10).and_then(|date| date.parse::<NaiveDate>().ok()) {
            text.replace_range(at..at + 10, &date.plus_days(days).to_string());
        }
    }
    text
}
