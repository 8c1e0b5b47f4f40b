//! The calendars that are measured. They are streamed to disk, because a child process inherits
//! the peak memory of its parent.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use chrono::{Datelike, Days, NaiveDate};

use crate::Result;

const HEADER: &str = "calendar \"bench\" { id: 0b0e3c52-6f0c-4a55-9d0e-5f4c1a2b7e10, tz: Europe/Zurich }\n";
const WORDS: [&str; 7] = ["Review", "Lunch", "Dentist", "Planning", "Workshop", "Concert", "Café"];
const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(2017, 1, 1).unwrap();

/// A declaration, and the name of its file without the ending.
pub(crate) type Line = (String, String);

pub(crate) fn write(directory: &Path, separator: &str, lines: impl Iterator<Item = Line>) -> Result {
    fs::create_dir(directory)?;
    fs::write(directory.join("calendar.cal"), HEADER)?;
    let mut files = BTreeMap::new();
    for (name, line) in lines {
        let file = match files.entry(directory.join(name).with_extension("cal")) {
            Entry::Occupied(open) => open.into_mut(),
            Entry::Vacant(new) => {
                let file = BufWriter::new(File::create(new.key())?);
                new.insert(file)
            }
        };
        write!(file, "{line}{separator}")?;
    }
    Ok(files.values_mut().try_for_each(Write::flush)?)
}

fn in_month(day: NaiveDate, line: String) -> Line {
    (format!("{}-{:02}", day.year(), day.month()), line)
}

/// A day of the ten years. Stepping by a prime spreads the numbers evenly.
pub(crate) fn day(number: u64) -> NaiveDate {
    FIRST_DAY + Days::new(number * 1237 % 3650)
}

fn time_and_title(number: u64) -> String {
    let word = |step: u64| WORDS[usize::try_from(number / step % 7).unwrap_or_default()];
    let (hour, minute) = (7 + number / 7 % 12, number / 3 % 4 * 15);
    format!("{hour:02}:{minute:02} {}m \"{} with team {} {number}\"", 15 + number % 6 * 15, word(1), word(11))
}

pub(crate) fn weekly(number: u64, weeks: Option<u64>) -> Line {
    let from = day(number);
    let weekday = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
        [from.weekday().num_days_from_monday() as usize];
    let until =
        weeks.map_or_else(String::new, |weeks| format!(", recurs.until: {}", from + Days::new(7 * weeks)));
    let line = format!(
        "event @s{number} every {weekday} {} {{ recurs.from: {from}{until} }}",
        time_and_title(number)
    );
    ("recurring".to_owned(), line)
}

pub(crate) fn moved(series: u64, week: u64) -> Line {
    let instance = day(series) + Days::new(7 * week);
    in_month(instance, format!("override @s{series} {instance} {{ start: 20:00 }}"))
}

/// Ten years in month files. One event in fifty is a weekly series with five overrides,
/// and a quarter of the series never end.
pub(crate) fn ordinary(events: u64) -> impl Iterator<Item = Line> {
    (0..events).flat_map(|number| {
        if number % 50 > 0 {
            return vec![in_month(day(number), format!("event {} {}", day(number), time_and_title(number)))];
        }
        let series = weekly(number, (number % 200 > 0).then_some(10 + number / 50 % 140));
        (1..=5).map(|week| moved(number, 2 * week)).chain([series]).collect()
    })
}

pub(crate) fn in_one_file(lines: impl Iterator<Item = Line>) -> impl Iterator<Item = Line> {
    lines.map(|(_, line)| ("all".to_owned(), line))
}
