//! The sample calendars of `--demo`, moved by whole weeks so that they lie around today.
//! Enter at [`create_samples`].

use std::collections::BTreeMap;
use std::path::PathBuf;

use chrono::{NaiveDate, Weekday};
use tempfile::TempDir;

use crate::calendar::Calendar;
use crate::diagnostic::FileName;
use crate::edit::{Draft, NewEntry, Outcome, Refusal};
use crate::format::Formatting;
use crate::store::{Store, StoreError, create};
use crate::syntax::starts_declaration;
use crate::time::{DateExt, Zone};

const SAMPLES: [(&str, &str); 2] = [
    ("personal", include_str!("../../assets/demo/personal.cal")),
    ("work", include_str!("../../assets/demo/work.cal")),
];
/// The Monday of the week that the samples are written around.
const WRITTEN_FOR: NaiveDate = NaiveDate::from_ymd_opt(2026, 3, 9).unwrap();

/// Returns a new temporary directory, and the paths of the calendars in it.
pub(super) fn create_samples(today: NaiveDate, zone: Zone) -> Result<(TempDir, Vec<PathBuf>), StoreError> {
    let failed = |cause| StoreError::Io { verb: "create a folder in", path: std::env::temp_dir(), cause };
    let directory = tempfile::Builder::new().prefix("sundial-demo-").tempdir().map_err(failed)?;
    let days = today.first_of_week(Weekday::Mon).days_since(WRITTEN_FOR);
    let mut paths = Vec::new();
    for (name, sample) in SAMPLES {
        let path = directory.path().join(name);
        create(&path, None, zone)?;
        Store::open(&path)?.commit(|calendar| add_sample(calendar, sample, days))?;
        paths.push(path);
    }
    Ok((directory, paths))
}

/// Adds each declaration of the sample, `days` later, to the file where a new entry would go.
fn add_sample(calendar: &Calendar, sample: &str, days: i64) -> Result<Outcome, Refusal> {
    let mut lines_by_file: BTreeMap<FileName, Vec<String>> = BTreeMap::new();
    for line in sample.lines().filter(|line| starts_declaration(line)) {
        let placed = NewEntry::Typed(shift_dates(line, days)).to_declaration(calendar)?;
        lines_by_file.entry(placed.file).or_default().push(placed.text);
    }
    let mut draft = Draft::new(calendar);
    for (file, lines) in &lines_by_file {
        draft.append(file, &lines.join("\n"));
    }
    let added = draft.finish()?;
    let sorted = Formatting::of(&added.calendar, |_| true).plan()?;
    Ok(added.followed_by(sorted))
}

fn shift_dates(line: &str, days: i64) -> String {
    /// Every date in the samples starts with this.
    const DECADE: &str = "202";
    let mut shifted = line.to_owned();
    for (start, _) in line.match_indices(DECADE) {
        let range = start..start + "YYYY-MM-DD".len();
        if let Some(text) = line.get(range.clone())
            && let Ok(date) = text.parse::<NaiveDate>()
        {
            shifted.replace_range(range, &date.plus_days(days).to_string());
        }
    }
    shifted
}
