//! Fixtures that the unit tests share. Files are given as pairs of a name and a text.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime};
use proptest::test_runner::{Config, RngSeed};

use crate::calendar::Calendar;
use crate::diagnostic::Source;
use crate::time::{Clock, Zone};
use crate::workspace::Settings;

pub(crate) const HEADER: &str =
    "calendar \"test\" { id: 0b0e3c52-6f0c-4a55-9d0e-5f4c1a2b7e10, tz: Europe/Zurich }\n";

pub(crate) fn zurich() -> Zone {
    Zone::named("Europe/Zurich").unwrap()
}

/// Parses `2026-03-02`.
pub(crate) fn day(text: &str) -> NaiveDate {
    text.parse().unwrap()
}

/// Parses `2026-03-02T09:00`.
pub(crate) fn wall(text: &str) -> NaiveDateTime {
    NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M").unwrap()
}

/// A calendar in memory, made of these files and a `calendar.cal` that holds [`HEADER`].
pub(crate) fn calendar_of(files: &[(&str, &str)]) -> Calendar {
    let all = [("calendar.cal", HEADER)].into_iter().chain(files.iter().copied());
    Calendar::compile(Path::new(""), all.map(|(name, text)| Arc::new(Source::new(name, text))).collect())
}

/// A temporary directory with the files that [`calendar_of`] would use.
pub(crate) fn directory_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    for (name, text) in [("calendar.cal", HEADER)].iter().chain(files) {
        std::fs::write(directory.path().join(name), text).unwrap();
    }
    directory
}

/// The text of each of the calendar's files, by name.
pub(crate) fn texts_of(calendar: &Calendar) -> BTreeMap<String, String> {
    calendar.sources().map(|source| (source.name.to_string(), source.text().to_owned())).collect()
}

/// The text of each file in the directory, including hidden ones, by name.
pub(crate) fn files_in(directory: &Path) -> BTreeMap<String, String> {
    let read = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap())
    };
    std::fs::read_dir(directory).unwrap().map(Result::unwrap).map(read).collect()
}

/// Settings from this configuration text, with the viewer in Zurich. Nothing is read from the environment.
pub(crate) fn settings(config: &str) -> Settings {
    let config = crate::workspace::Config::parse(Path::new("config.toml"), config.into()).unwrap();
    Settings {
        date_order: config.date_order,
        config,
        viewer: zurich(),
        system_zone: None,
        clock: Clock::System,
        state_directory: None,
    }
}

/// A proptest configuration that generates the same cases on every run. `PROPTEST_CASES` overrides their number.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}
