//! The policy as a table, and what counts as one value.

use super::Situation::{self, *};
use super::{Base, ObjectEntry, Snapshot, align, merge};
use crate::calendar::{EntryRef, Segment};
use crate::syntax::{Keyword, compose, key};
use crate::testing::calendar_of;

fn entries(text: &str) -> Vec<ObjectEntry> {
    let calendar = calendar_of(&[("a.cal", text)]);
    assert!(calendar.problems().is_empty(), "{text}: {:?}", calendar.problems());
    let segment = |item: EntryRef<'_>| item.origin().map_or(Segment::MAIN, |origin| origin.part.segment);
    calendar.entries().map(|item| ObjectEntry::of_declared(item, segment(item))).collect()
}

/// Ours with the result in it, as text, and the conflicts. `None` is a base of which nothing is known.
fn merged(base: Option<&str>, ours: &str, theirs: &str) -> (String, Vec<Situation>) {
    let [mut base_entries, mut our_entries, mut their_entries] =
        [base.unwrap_or(""), ours, theirs].map(entries);
    align(&mut base_entries, &mut our_entries, &mut their_entries);
    let (ours, theirs) = (Snapshot::of(&our_entries), Snapshot::of(&their_entries));
    let mut known = Base::new(Snapshot::of(&base_entries));
    known.mark_unknown([&ours, &theirs], |_| base.is_none());
    let merged = merge(&known, &ours, &theirs);
    let mut lines = Vec::new();
    for entry in our_entries.iter().filter(|entry| merged.result.has_segment(entry.segment)) {
        let updated = entry.updated(&ours, &merged.result).unwrap();
        let fields = updated.fields.without(&[key::NAME, key::TZ, key::ORIGIN, key::ORIGIN_PART]);
        lines.push(compose(Keyword::Event, fields));
        let overrides = updated.overrides.iter().filter(|(_, patch)| !patch.is_empty());
        lines.extend(overrides.map(|(selector, patch)| format!("{} {patch}", selector.date())));
    }
    let text = lines.join("\n").replace("2026-", "").replace("event ", "");
    (text, merged.conflicts.iter().map(|conflict| conflict.situation).collect())
}

#[test]
#[rustfmt::skip]
fn each_combination_of_three_values_is_decided_as_the_table_says() {
    // `-` is no value, and `?` a base that is not known.
    let table = [
        // base ours theirs result conflict
        ("a", "a", "a", "a", None),
        ("a", "b", "a", "b", None),
        ("a", "-", "a", "-", None),
        ("-", "b", "-", "b", None),
        ("a", "a", "c", "c", None),
        ("a", "a", "-", "-", None),
        ("-", "-", "c", "c", None),
        ("a", "b", "b", "b", None),
        ("a", "-", "-", "-", None),
        ("-", "b", "b", "b", None),
        ("a", "b", "c", "b", Some(BothSet)),
        ("-", "b", "c", "b", Some(BothSet)),
        ("a", "b", "-", "b", Some(WeSetTheyRemoved)),
        ("a", "-", "c", "-", Some(WeRemovedTheySet)),
        ("?", "b", "b", "b", None),
        ("?", "-", "-", "-", None),
        ("?", "b", "c", "b", Some(UnknownBoth)),
        ("?", "b", "-", "b", Some(UnknownOnlyOurs)),
        ("?", "-", "c", "-", Some(UnknownOnlyTheirs)),
    ];
    let in_entry = |value: &str| match value {
        "-" => "event 2026-03-02 \"A\"".to_owned(),
        _ => format!("event 2026-03-02 \"A\" {{ location: {value} }}"),
    };
    let in_occurrence = |value: &str| match value {
        "-" => "event @a every day \"A\"".to_owned(),
        _ => format!("event @a every day \"A\" override @a 2026-03-02 {{ location: {value} }}"),
    };
    for (base, ours, theirs, result, conflict) in table {
        for text in [&in_entry as &dyn Fn(&str) -> String, &in_occurrence] {
            let base_text = (base != "?").then(|| text(base));
            let found = merged(base_text.as_deref(), &text(ours), &text(theirs));
            let wanted = merged(None, &text(result), &text(result)).0;
            assert_eq!(wanted.contains("location"), result != "-");
            assert_eq!(found, (wanted, Vec::from_iter(conflict)), "{base} {ours} {theirs}");
        }
    }
}

#[test]
fn fields_list_items_and_occurrences_merge_one_by_one() {
    let series = |head: &str, rest: &str| {
        format!("event @a every Monday {head} {{ recurs.from: 2026-03-02, {rest} }} override @a 2026-03-09 ")
    };
    let base = series(r#"10:00 1h "A" !10m"#, "tag: work") + "{ start: 12:00 }";
    let ours = series(r#"10:00-11:00 "B" !10m !1d"#, "tags: [work, mine], recurs.count: 4")
        + "{ start: 12:00, url: u } override @a 2026-03-16 { url: v }";
    let theirs = series(r#"08:00 90m "A" !5m"#, "tag: team, recurs.except: [2026-03-16, 2026-03-23]")
        + "{ start: 13:00 }";
    let wanted = r#"every Monday 08:00-09:30 "B" !1d !5m { recurs.from: 03-02, recurs.count: 4, recurs.except: [03-23], tags: [mine, team] }
03-09 { url: u, start: 13:00 }
03-16 { url: v, cancelled: true }"#;
    assert_eq!(merged(Some(&base), &ours, &theirs), (wanted.to_owned(), Vec::new()));
}

#[test]
fn another_spelling_is_no_change() {
    let plain = r#"event @a every Monday 10:00 1h30m "A" !1h { recurs.from: 2026-03-02, recurs.count: 3, recurs.except: [2026-03-09], location: "Hall" }"#;
    let other = r#"event @b 2026-03-01 10:00-11:30 "A" { recurs.rule: "FREQ=WEEKLY;BYDAY=MO;COUNT=3", alarms: [{ before: 60m }], location: Hall }
        override @b 2026-03-09T10:00 { cancelled: true }"#;
    assert_eq!(merged(None, plain, other).1, []);
}

#[test]
fn our_day_is_never_combined_with_their_time_nor_our_hours_with_their_whole_day() {
    let base = r#"event 2026-03-02 10:00 1h "A""#;
    let moved = merged(Some(base), r#"event 2026-03-03 10:00 1h "A""#, r#"event 2026-03-02 11:00 1h "A""#);
    assert_eq!(moved, (r#"03-03 10:00 1h "A""#.to_owned(), vec![BothSet]));
    let all_day = merged(Some(base), r#"event 2026-03-02 10:00 2h "A""#, r#"event 2026-03-02 "A""#);
    assert_eq!(all_day, (r#"03-02 10:00 2h "A""#.to_owned(), vec![BothSet, BothSet]));
}

#[test]
fn a_series_that_we_split_takes_their_change_in_both_halves() {
    let whole = |time: &str| {
        format!(r#"event @a every Monday {time} "A" {{ recurs.from: 2026-03-02, recurs.count: 5 }}"#)
    };
    let ours = r#"event @a every Monday 10:00 "A" { recurs.from: 2026-03-02, recurs.count: 2 }
        event @b every Monday 10:00 "B" { recurs.from: 2026-03-16, recurs.count: 3, origin: u, origin-part.from: 2026-03-16 }"#;
    let wanted = r#"every Monday 08:00 "A" { recurs.from: 03-02, recurs.count: 2 }
every Monday 08:00 "B" { recurs.from: 03-16, recurs.count: 3 }"#;
    assert_eq!(merged(Some(&whole("10:00")), ours, &whole("08:00")), (wanted.to_owned(), Vec::new()));
}

#[test]
fn an_entry_is_deleted_only_if_the_other_side_has_left_it_alone() {
    let (plain, edited) = (r#"event 2026-03-02 "A""#, r#"event 2026-03-02 "A" { url: u }"#);
    assert_eq!(merged(Some(plain), plain, ""), (String::new(), vec![]));
    assert_eq!(merged(Some(plain), "", plain), (String::new(), vec![]));
    assert_eq!(
        merged(Some(plain), edited, ""),
        (r#"03-02 "A" { url: u }"#.to_owned(), vec![WeSetTheyRemoved])
    );
    assert_eq!(merged(Some(plain), "", edited), (String::new(), vec![WeRemovedTheySet]));
}
