//! The bodies of the fuzz targets in `tests/fuzz`: [`sundial`], [`icalendar`], [`phrase`], [`filter`],
//! [`formatter`] and [`merge_driver`].
//!
//! Each parses its input and then uses the result as the program would, panicking if an invariant is broken.
//! The module is compiled only for the fuzzer and for tests, which replay the seeds.

use std::path::Path;
use std::sync::Arc;

use chrono::NaiveDate;

use crate::calendar::{Calendar, EntryKind};
use crate::diagnostic::{FileName, Source};
use crate::edit::{Action, Intent, NewEntry, Scope, Target, fix};
use crate::format::{FormatError, format_file};
use crate::git_merge::{FileContext, Markers, Versions, merge_file};
use crate::interchange::{Batch, Document, Export, ImportPolicy, Ledger, Origins};
use crate::phrase::{Phrase, PhraseContext, parse_day};
use crate::schedule::{Filter, Occurrence, OverflowPolicy, Query, Template, rings_between, search, todos};
use crate::syntax::{Pretty, TokenKind, decode, parse_record, tokens};
use crate::time::{CalendarDuration, DateExt, DateRange, UnixTime, Zone};

const HEADER: &str = "calendar \"fuzz\" { id: 0b0e3c52-6f0c-4a55-9d0e-5f4c1a2b7e10, tz: Europe/Zurich }\n";
const TODAY: NaiveDate = NaiveDate::from_ymd_opt(2026, 3, 28).unwrap();
/// The edits that are tried on a fuzzed calendar. The input's length chooses one.
const PATCHES: [&str; 6] = [
    "{ start: 10:00 }",
    "{ date: 2026-04-02, title: \"x\" }",
    "{ start: undefined, tags: [a], x.y: 1 }",
    "{ recurs.day: Friday }",
    "{ name: @renamed, end: 23:00, alarms: undefined }",
    "{ recurs: undefined, done: true }",
];

/// A calendar with a valid header and one more file.
fn calendar_with(contents: &[u8]) -> Calendar {
    let sources = [Source::new("calendar.cal", HEADER), decode("2026-03.cal".into(), contents.to_vec())];
    Calendar::compile(Path::new(""), sources.into_iter().map(Arc::new).collect())
}

fn occurrences(calendar: &Calendar) -> Vec<Occurrence<'_>> {
    let query = Query {
        days: DateRange::starting(TODAY, 4),
        viewer: Zone::UTC,
        overflow_policy: OverflowPolicy::Thin,
    };
    query.run([calendar]).map(|result| result.occurrences).unwrap_or_default()
}

/// Renders, lists, searches and exports the calendar.
fn exercise_readers(calendar: &Calendar) {
    /// Checking more problems and occurrences would only slow the fuzzer down.
    const SAMPLE_SIZE: usize = 20;
    /// RFC 5545, 3.1.
    const MAX_LINE_BYTES: usize = 75;
    let modification_time = |_: &Source| UnixTime::from_unix(0);
    let export = Export {
        calendars: &[calendar],
        modification_time: &modification_time,
        viewer: Zone::UTC,
        origins: &Origins::default(),
    };
    for problem in calendar.problems().iter().take(SAMPLE_SIZE) {
        problem.render();
    }
    for occurrence in
        occurrences(calendar).iter().chain(&todos([calendar], TODAY, Zone::UTC)).take(SAMPLE_SIZE)
    {
        assert!(serde_json::to_string(&occurrence.row()).is_ok());
        assert!(
            occurrence.key().find([calendar], Zone::UTC).is_some(),
            "{occurrence:?} cannot be found again"
        );
    }
    search([calendar], "a", (TODAY, Zone::UTC), 3);
    let now = UnixTime::from_utc(TODAY.midnight());
    rings_between([calendar], now, now.plus(3600), Zone::UTC);
    assert!(!Pretty(&calendar.desugared()).to_string().is_empty());
    assert!(serde_json::from_str::<serde::de::IgnoredAny>(&export.jscalendar()).is_ok());
    for line in export.icalendar().split_terminator("\r\n") {
        assert!(line.len() <= MAX_LINE_BYTES && !line.contains(['\r', '\n']), "{line:?}");
    }
}

/// Returns the changed calendar, or `None` if the edit is refused. An edit may be refused, but its undo may not,
/// and the undo must restore every byte.
fn apply_and_check_undo(calendar: &Calendar, intent: &Intent) -> Option<Calendar> {
    let outcome = intent.plan(calendar).ok()?;
    let texts = |calendar: &Calendar| {
        calendar.sources().map(|source| (source.name.clone(), source.text().to_owned())).collect::<Vec<_>>()
    };
    let texts_after_undo = match outcome.change.inverse().replay(&outcome.calendar) {
        Ok(undone) => Ok(texts(&undone.calendar)),
        Err(refusal) => Err(format!("the undo was refused: {refusal}")),
    };
    assert_eq!(texts_after_undo, Ok(texts(calendar)));
    Some(outcome.calendar)
}

/// Fuzzes the contents of a `.cal` file, and edits of its first entry in every scope.
pub fn sundial(bytes: &[u8]) {
    let calendar = calendar_with(bytes);
    exercise_readers(&calendar);
    drop(fix(&calendar));

    let Some(entry_ref) = calendar.entries().next() else { return };
    let mut scopes = vec![Scope::Whole];
    if let Some(series) = &entry_ref.series
        && let Some(second) = series.instances(DateRange::ALL).nth(1)
    {
        scopes.extend([Scope::One(second), Scope::Following(second), Scope::AllRelativeTo(second)]);
    }
    let patch = parse_record(PATCHES[bytes.len() % PATCHES.len()]).unwrap_or_default();
    for scope in scopes {
        for action in [Action::Change(patch.clone()), Action::Remove] {
            let target = Target { identity: entry_ref.identity(), scope };
            apply_and_check_undo(&calendar, &Intent::Edit(target, action));
        }
    }
}

/// Fuzzes an iCalendar file, which is viewed and then imported twice. If it can be read at all, the import must
/// not be refused.
pub fn icalendar(bytes: &[u8]) {
    let (mut calendar, mut ledger) = (calendar_with(b""), Ledger::default());
    let calendar_zone = calendar.header.defaults.zone;
    let read = || {
        let mut batch = Batch::new(calendar_zone);
        batch.read(&Document::new("fuzz.ics", bytes), &mut || {}).ok().map(|()| batch)
    };
    let Some(batch) = read() else { return };
    batch.into_view(Path::new("fuzz.ics"), None);
    let policy = ImportPolicy { viewer: Zone::UTC, is_forced: false };
    for batch in [read(), read()].into_iter().flatten() {
        let merged = batch.import(&calendar, policy, &mut ledger, &mut |_, _| {});
        assert!(merged.is_ok(), "{:?}", merged.err().map(|refusal| refusal.to_string()));
        if let Ok((outcome, _)) = merged {
            calendar = outcome.calendar;
        }
    }
    exercise_readers(&calendar);
}

/// Fuzzes a quick-add phrase, and adds the entry that it describes.
pub fn phrase(text: &str) {
    let (calendar, context) = (calendar_with(b""), PhraseContext::new(TODAY.midnight(), Zone::UTC, None));
    drop((Phrase::parse_when(text, &context), parse_day(text, &context, TODAY)));
    match NewEntry::parse(text, &context, &calendar, CalendarDuration::of_seconds(3600), EntryKind::Event) {
        Ok((entry, _)) => {
            if let Some(changed) = apply_and_check_undo(&calendar, &Intent::Add(entry)) {
                exercise_readers(&changed);
            }
        }
        Err(problem) => drop(problem.in_typed_text("text", text).render()),
    }
}

/// Fuzzes a filter, and the same text as a template.
pub fn filter(text: &str) {
    const ENTRIES: &str = "event @a every day 09:00 1h \"A\" !5m { tags: [x, y], x-c: { n: 1, on: 2026-01-02T03:04 } }\ntodo 2026-03-29 \"B\" { priority: high }";
    let calendar = calendar_with(ENTRIES.as_bytes());
    match Filter::parse(text) {
        Ok(filter) => occurrences(&calendar).retain(|occurrence| filter.accepts(occurrence)),
        Err(problem) => drop(problem.in_typed_text("filter", text).render()),
    }
    match Template::parse(text) {
        Ok(template) => {
            for occurrence in occurrences(&calendar) {
                template.fill(&occurrence);
            }
        }
        Err(problem) => drop(problem.in_typed_text("template", text).render()),
    }
}

/// Fuzzes the tokens and the formatting of a month file. Only a file with errors may be refused, and a second
/// formatting must change nothing.
pub fn formatter(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    assert_eq!(tokens(&text).map(|token| token.span.text(&text)).collect::<String>(), text);

    let (calendar, file) = (calendar_with(bytes), FileName::new("2026-03.cal"));
    match format_file(&calendar, &file) {
        Ok(once) => assert_eq!(format_file(&calendar_with(once.as_bytes()), &file).ok(), Some(once)),
        Err(reason) => {
            assert!(!matches!(reason, FormatError::WouldChangeMeaning));
            assert!(calendar.problems().iter().any(|problem| problem.is_error()), "{reason}");
        }
    }
}

/// Fuzzes the merge of a `.cal` file. Form feeds separate the base, ours and theirs.
pub fn merge_driver(bytes: &[u8]) {
    let mut files = bytes.splitn(3, |&byte| byte == b'\x0c');
    let [base, ours, theirs] = std::array::from_fn(|_| files.next().unwrap_or_default());
    let header_file = Some(Arc::new(Source::new("calendar.cal", HEADER)));
    let context = FileContext { name: FileName::new("2026-03.cal"), header_file };
    let labels = Versions { base: "base", ours: "ours", theirs: "theirs" };
    let markers = Markers { size: 7, labels };
    let merge = |ours, theirs| merge_file(Versions { base, ours, theirs }, &context, &markers);
    assert_eq!(merge(base, theirs).bytes, theirs);

    let merged = merge(ours, theirs);
    let [Ok(base), Ok(ours), Ok(theirs)] = [base, ours, theirs].map(str::from_utf8) else { return };
    if [base, ours, theirs].iter().any(|text| text.contains('\0')) {
        return;
    }
    let text = String::from_utf8_lossy(&merged.bytes);
    assert!(text.as_bytes() == merged.bytes, "the result is not UTF-8");
    assert!(text.matches("<<<<<<< ours").count() >= merged.conflicts);
    for side in [ours, theirs] {
        for token in tokens(side).filter(|token| token.kind == TokenKind::Comment) {
            let comment = token.span.text(side).trim_end();
            assert!(base.contains(comment) || text.contains(comment), "{comment:?} is lost");
        }
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    type FuzzBody<'a> = &'a dyn Fn(&[u8]);

    /// The seeds include every input on which the fuzzer has found a fault.
    #[test]
    fn every_seed_passes_its_target() {
        let as_text = |run: fn(&str)| move |bytes: &[u8]| run(&String::from_utf8_lossy(bytes));
        let targets: [(&str, FuzzBody<'_>); 6] = [
            ("sundial", &super::sundial),
            ("icalendar", &super::icalendar),
            ("merge_driver", &super::merge_driver),
            ("phrase", &as_text(super::phrase)),
            ("filter", &as_text(super::filter)),
            ("formatter", &super::formatter),
        ];
        for (name, run) in targets {
            let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz/seeds").join(name);
            let seeds: Vec<_> = std::fs::read_dir(directory).unwrap().collect();
            assert!(!seeds.is_empty(), "{name} has no seeds");
            for seed in seeds {
                run(&std::fs::read(seed.unwrap().path()).unwrap());
            }
        }
    }
}
