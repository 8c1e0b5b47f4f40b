//! What the fuzz targets in tests/fuzz run: each parser, through to expansion, editing and export.
//! They exist only in a build for the fuzzer, and in tests, which keep them compiling.

use std::path::Path;
use std::sync::Arc;

use chrono::NaiveDate;

use crate::calendar::{Calendar, EntryKind};
use crate::diagnostic::Source;
use crate::edit::{Action, Intent, NewEntry, Scope, Target, fix};
use crate::interchange::{Batch, Document, Export, Ledger, Origins, Policy};
use crate::phrase::{Context, Phrase, parse_day};
use crate::schedule::{Filter, FloodPolicy, Occurrence, Query, Template, rings_between, search, todos};
use crate::syntax::{Pretty, decode, parse_record};
use crate::time::{CalendarDuration, DateExt, DateRange, UnixTime, Zone};

const HEADER: &str = "calendar \"fuzz\" { id: 0b0e3c52-6f0c-4a55-9d0e-5f4c1a2b7e10, tz: Europe/Zurich }\n";
const TODAY: NaiveDate = NaiveDate::from_ymd_opt(2026, 3, 28).unwrap();
const PATCHES: [&str; 6] = [
    "{ start: 10:00 }",
    "{ date: 2026-04-02, title: \"x\" }",
    "{ start: undefined, tags: [a], x.y: 1 }",
    "{ recurs.day: Friday }",
    "{ name: @renamed, end: 23:00, alarms: undefined }",
    "{ recurs: undefined, done: true }",
];

fn calendar_with(items: &[u8]) -> Calendar {
    let sources = [Source::new("calendar.cal", HEADER), decode("2026-03.cal".into(), items.to_vec())];
    Calendar::compile(Path::new(""), sources.into_iter().map(Arc::new).collect())
}

fn occurrences(calendar: &Calendar) -> Vec<Occurrence<'_>> {
    let query =
        Query { days: DateRange::starting(TODAY, 4), viewer: Zone::UTC, flood_policy: FloodPolicy::Thin };
    query.run([calendar]).map(|listing| listing.occurrences).unwrap_or_default()
}

fn use_in_every_way(calendar: &Calendar) {
    let stamps = |_: &Source| UnixTime::from_unix(0);
    let export =
        Export { calendars: &[calendar], stamps: &stamps, viewer: Zone::UTC, origins: &Origins::default() };
    calendar.problems().iter().take(20).for_each(|problem| drop(problem.render()));
    for occurrence in occurrences(calendar).iter().chain(&todos([calendar], TODAY, Zone::UTC)).take(20) {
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
        assert!(line.len() <= 75 && !line.contains(['\r', '\n']), "{line:?}");
    }
}

/// A change must undo to the very bytes that were there.
fn try_change(calendar: &Calendar, intent: &Intent) -> Option<Calendar> {
    let outcome = intent.plan(calendar).ok()?;
    let texts = |calendar: &Calendar| {
        calendar.sources().map(|source| (source.name.clone(), source.text().to_owned())).collect::<Vec<_>>()
    };
    if let Ok(undone) = outcome.change.inverse().replay(&outcome.calendar) {
        assert_eq!(texts(&undone.calendar), texts(calendar));
    }
    Some(outcome.calendar)
}

/// The text of a `.cal` file.
pub fn sundial(bytes: &[u8]) {
    let calendar = calendar_with(bytes);
    use_in_every_way(&calendar);
    drop(fix(&calendar));
    let patch = parse_record(PATCHES[bytes.len() % PATCHES.len()]).unwrap_or_default();
    for item in calendar.entries().take(1) {
        let second = item.series.as_ref().and_then(|series| series.instances(DateRange::ALL).nth(1));
        for scope in second
            .into_iter()
            .flat_map(|at| [Scope::One(at), Scope::Following(at), Scope::AllLike(at)])
            .chain([Scope::Whole])
        {
            for action in [Action::Change(patch.clone()), Action::Remove] {
                try_change(&calendar, &Intent::Edit(Target { identity: item.identity(), scope }, action));
            }
        }
    }
}

/// An iCalendar file. Whatever is in it, the import is never refused as a whole.
pub fn icalendar(bytes: &[u8]) {
    let (mut calendar, mut ledger) = (calendar_with(b""), Ledger::default());
    let home = calendar.header.defaults.zone;
    let read = || {
        let mut batch = Batch::new(home);
        batch.read(&Document::new("fuzz.ics", bytes), &mut || {}).ok().map(|()| batch)
    };
    let Some(batch) = read() else { return };
    batch.into_view(Path::new("fuzz.ics"), None);
    let policy = Policy { viewer: Zone::UTC, is_forced: false };
    for batch in [read(), read()].into_iter().flatten() {
        let merged = batch.import(&calendar, policy, &mut ledger, &mut |_, _| {});
        assert!(merged.is_ok(), "{:?}", merged.err().map(|refusal| refusal.to_string()));
        calendar = merged.map_or(calendar, |(outcome, _)| outcome.calendar);
    }
    use_in_every_way(&calendar);
}

/// A quick-add phrase.
pub fn phrase(text: &str) {
    let (calendar, context) = (calendar_with(b""), Context::new(TODAY.midnight(), Zone::UTC, None));
    drop((Phrase::parse_when(text, &context), parse_day(text, &context, TODAY)));
    match NewEntry::parse(text, &context, &calendar, CalendarDuration::of_seconds(3600), EntryKind::Event) {
        Ok((entry, _)) => try_change(&calendar, &Intent::Add(entry)).iter().for_each(use_in_every_way),
        Err(problem) => drop(problem.in_typed("text", text).render()),
    }
}

/// A filter, and the same text as a template.
pub fn filter(text: &str) {
    let items = "event @a every day 09:00 1h \"A\" !5m { tags: [x, y], x-c: { n: 1, on: 2026-01-02T03:04 } }\ntodo 2026-03-29 \"B\" { priority: high }";
    let calendar = calendar_with(items.as_bytes());
    match (Filter::parse(text), Template::parse(text)) {
        (Ok(filter), _) => {
            occurrences(&calendar).retain(|occurrence| filter.accepts(occurrence));
        }
        (Err(problem), Ok(template)) => drop((
            problem.in_typed("filter", text).render(),
            occurrences(&calendar).iter().map(|own| template.fill(own)).max(),
        )),
        (_, Err(problem)) => drop(problem.in_typed("template", text).render()),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    type Target<'a> = &'a dyn Fn(&[u8]);

    /// The seeds include every input on which the fuzzer has found a fault.
    #[test]
    fn every_seed_passes_its_target() {
        let as_text = |run: fn(&str)| move |bytes: &[u8]| run(&String::from_utf8_lossy(bytes));
        let targets: [(&str, Target<'_>); 4] = [
            ("sundial", &super::sundial),
            ("icalendar", &super::icalendar),
            ("phrase", &as_text(super::phrase)),
            ("filter", &as_text(super::filter)),
        ];
        for (name, run) in targets {
            let seeds =
                std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz/seeds").join(name))
                    .unwrap();
            assert!(
                seeds.map(|seed| run(&std::fs::read(seed.unwrap().path()).unwrap())).count() > 0,
                "{name} has no seeds"
            );
        }
    }
}
