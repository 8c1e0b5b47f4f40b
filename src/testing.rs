//! What the unit tests share.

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

pub(crate) fn day(text: &str) -> NaiveDate {
    text.parse().unwrap()
}

pub(crate) fn wall(text: &str) -> NaiveDateTime {
    NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M").unwrap()
}

/// A calendar in Zurich with these further files.
pub(crate) fn calendar_of(files: &[(&str, &str)]) -> Calendar {
    let all = [("calendar.cal", HEADER)].into_iter().chain(files.iter().copied());
    Calendar::compile(Path::new(""), all.map(|(name, text)| Arc::new(Source::new(name, text))).collect())
}

/// The same on disk.
pub(crate) fn directory_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    for (name, text) in [("calendar.cal", HEADER)].iter().chain(files) {
        std::fs::write(directory.path().join(name), text).unwrap();
    }
    directory
}

pub(crate) fn texts_of(calendar: &Calendar) -> BTreeMap<String, String> {
    calendar.sources().map(|source| (source.name.to_string(), source.text().to_owned())).collect()
}

/// Every file in the directory, hidden ones too.
pub(crate) fn files_in(directory: &Path) -> BTreeMap<String, String> {
    let read = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap())
    };
    std::fs::read_dir(directory).unwrap().map(Result::unwrap).map(read).collect()
}

/// Settings that owe nothing to the machine.
pub(crate) fn settings(config: &str) -> Settings {
    let config = crate::workspace::Config::parse(Path::new("config.toml"), config.into()).unwrap();
    Settings {
        date_order: config.date_order,
        config,
        viewer: zurich(),
        clock: Clock::System,
        state_directory: None,
    }
}

/// The same cases on every run. `PROPTEST_CASES` asks for more of them.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}
