use std::process::Stdio;

use serde_json::json;

use crate::sandbox::{Output, Sandbox, items, uid_of};

fn week() -> Sandbox {
    items(
        r#"event @standup every Monday 09:00 1h "Standup" { tag: work, location: "Room 3", x-client.name: "Acme Ltd", recurs.from: 2026-03-16 }
override @standup 2026-03-23 { date: 2026-03-12, title: "Café crème" }
event 2026-03-12 23:00-05:00 "Night shift" { tags: [work, hard] }
event 2026-03-12 2d "会議"
event 2026-03-13 08:00 15m "Dropped" { cancelled: true }
todo 2026-03-13 "Invoice" { priority: high }
todo 2026-03-13 "Sweep" { priority: low }
todo 2026-03-02 "Overdue"
todo 2026-03-12 "Finished" { done: true }
todo "Someday""#,
    )
}

fn titles(sandbox: &Sandbox, words: &[&str]) -> String {
    sandbox.ok(&[words, &["--format", "${title}"]].concat()).lines().collect::<Vec<_>>().join(", ")
}

#[test]
fn plain_output_is_aligned_grouped_by_day_and_names_each_entry() {
    insta::assert_snapshot!(
        [week().ok(&["agenda"]), week().ok(&["todos"]), week().ok(&["search", "s"])].join("\n---\n")
    );
}

#[test]
fn json_has_the_documented_shape() {
    let expected = json!({
        "calendar": "test", "kind": "event", "uid": uid_of("standup"), "name": "standup", "title": "Standup",
        "start": "2026-03-16T08:00:00+00:00", "end": "2026-03-16T09:00:00+00:00", "all_day": false, "instance": "2026-03-16",
        "location": "Room 3", "tags": ["work"], "cancelled": false, "done": false, "file": "items.cal", "line": 1,
        "link": null, "answer": null, "conflict": null,
        "fields": {
            "name": "@standup", "title": "Standup", "date": "2026-03-16", "start": "09:00", "duration": "1h", "tz": "Europe/Zurich",
            "recurs": { "freq": "weekly", "day": "Monday", "from": "2026-03-16" }, "location": "Room 3", "tag": "work", "x-client": { "name": "Acme Ltd" },
        },
    });
    assert_eq!(week().seen_from("UTC").rows("monday", "monday"), [expected]);
    let todos = week().json(&["todos", "--json"]);
    assert_eq!(
        [&todos[0]["start"], &todos[0]["end"], &todos[3]["start"]],
        [&json!("2026-03-02"), &json!(null), &json!(null)]
    );
    assert_eq!(Sandbox::new().ok(&["agenda", "--json"]), "[]\n");
}

#[test]
fn the_agenda_lists_what_overlaps_its_days() {
    let sandbox = items(
        "event 2026-02-27 3d \"Reaches in\"\nevent 2026-02-28 23:00-00:00 \"Until midnight\"\nevent 2026-03-17 \"Day 7\"\nevent 2026-03-18 \"Day 8\"",
    );
    assert_eq!(sandbox.agenda("2026-03-01", "2026-03-01"), ["02-27 up to 03-02 Reaches in"]);
    assert_eq!(titles(&sandbox, &["agenda"]), "Day 7");
    assert_eq!(
        titles(&sandbox, &["agenda", "--from", "-2w", "--to", "next wednesday"]),
        "Reaches in, Until midnight, Day 7, Day 8"
    );
    sandbox.run(&["agenda", "--from", "soon"]).expect(1, &["<--from>:1:1", "`soon`"]);
    sandbox.run(&["agenda", "--to", "yesterday"]).expect(1, &["before the first"]);
}

#[test]
fn all_adds_what_is_cancelled_or_done() {
    assert_eq!(titles(&week(), &["todos"]), "Overdue, Invoice, Sweep, Someday");
    assert_eq!(titles(&week(), &["todos", "--all"]), "Overdue, Finished, Invoice, Sweep, Someday");
    assert_eq!(titles(&week(), &["agenda", "--all", "--where", "cancelled || done"]), "Finished, Dropped");
}

#[test]
fn filters_compare_any_field() {
    let cases = [
        ("tag == work && duration >= 1h && !(x-client.name ~ \"acme\")", "Night shift"),
        ("tags != work && kind == event", "会議"),
        ("location", "Café crème, Standup"),
        ("priority > low", "Invoice"),
        ("start >= 22:00 || title ~ CAFE", "Café crème, Night shift"),
        ("date == 2026-03-16 && name == @standup && recurs.day == monday && start.hour == 9", "Standup"),
        ("duration == 360m", "Night shift"),
    ];
    cases.into_iter().for_each(|(filter, expected)| {
        assert_eq!(titles(&week(), &["agenda", "--where", filter]), expected, "{filter}")
    });
}

#[test]
fn a_bad_filter_or_template_points_at_the_spot() {
    let cases = [
        ("tag = work", ":1:5", "`==`"),
        ("(tag == a", ":1:1", "not closed"),
        ("tag ==", ":1:7", "a value"),
        ("start > 9:00", ":1:9", "09:00"),
        ("duration > 5", ":1:12", "`1h`"),
    ];
    cases.into_iter().for_each(|(filter, spot, cure)| {
        drop(week().run(&["agenda", "--where", filter]).expect(1, &[&format!("<--where>{spot}"), cure]))
    });
    week().run(&["todos", "--format", "a ${title"]).expect(1, &["<--format>:1:3", "not closed"]);
}

#[test]
fn templates_fill_fields_and_leave_missing_ones_empty() {
    let line = week().ok(&[
        "agenda",
        "--from",
        "monday",
        "--to",
        "monday",
        "--format",
        "${start} ${time}\\t${name} ${x-client.name}|${x-none}|$5",
    ]);
    assert_eq!(line, "2026-03-16T09:00:00+01:00 09:00\tstandup Acme Ltd||$5\n");
}

#[test]
fn search_finds_entries_and_changed_occurrences() {
    assert_eq!(titles(&week(), &["search", "ACME"]), "Standup");
    assert_eq!(titles(&week(), &["search", "cafe", "cre\u{300}me"]), "Café crème");
}

#[test]
fn no_command_passes_an_escape_sequence_on() {
    let sandbox = items(
        "event @a 2026-03-11 \"a\u{1b}[2J\u{9b}\\nb\" { location: \"\u{7}\", titel: \"\u{1b}\" }\ntodo \"\u{1b}]0;x\"",
    );
    let commands: [&[&str]; 8] = [
        &["agenda"],
        &["agenda", "--json"],
        &["agenda", "--format", "${title}"],
        &["todos"],
        &["search", "a"],
        &["check"],
        &["export"],
        &["edit", "@a", "{ x: 1 }"],
    ];
    for output in commands.map(|words| sandbox.run(words).expect(0, &[])) {
        assert!(!(output.out + &output.err).contains(['\u{1b}', '\u{9b}', '\u{7}']));
    }
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let is_coloured = |words: &[&str]| week().ok(words).contains('\u{1b}');
    assert_eq!(
        [
            &["agenda"][..],
            &["--color", "agenda"],
            &["agenda", "--color", "always"],
            &["agenda", "--color=never"]
        ]
        .map(is_coloured),
        [false, true, true, false]
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = items("event every day \"A\"");
    let mut child = sandbox
        .command(&["agenda", "--to", "+20y"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn wrong_usage_has_its_own_status_and_no_terminal_points_to_agenda() {
    let wrong: [&[&str]; 4] = [
        &["agenda", "--json", "--format", "x"],
        &["remove", "@a", "--following"],
        &["export", "--format", "vdir"],
        &["--tz", "Mars", "agenda"],
    ];
    wrong.into_iter().for_each(|words| drop(Sandbox::new().run(words).expect(2, &[])));
    Sandbox::new().run(&[]).expect(1, &["no terminal", "sundial-tui agenda"]);
    Sandbox::bare().run(&["agenda"]).expect(1, &["sundial-tui init cal"]);
}

#[test]
fn the_manual_and_completions_know_every_command() {
    let sandbox = Sandbox::bare();
    let help = sandbox.ok(&["--help"]);
    let commands: Vec<&str> = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert_eq!(commands.len(), 26);
    for name in commands {
        assert!(
            sandbox.ok(&["man"]).contains(&format!(".SS {name}\n"))
                && sandbox.ok(&["completions", "bash"]).contains(name)
        );
        assert!(sandbox.ok(&[name, "--help"]).contains("Example"));
    }
}

#[test]
fn the_demo_is_a_sound_and_busy_calendar_on_any_day() {
    let sandbox = Sandbox::bare();
    for (now, zone) in [
        ("2026-03-15", "Europe/Zurich"),
        ("2028-02-29", "Pacific/Auckland"),
        ("2031-12-31", "America/Los_Angeles"),
    ] {
        let run = |words: &[&str]| {
            Output::of(
                std::process::Command::new(crate::sandbox::PROGRAM)
                    .env_clear()
                    .envs(sandbox.environment())
                    .args(["--demo", "--now", now, "--tz", zone])
                    .args(words),
            )
        };
        assert_eq!(run(&["check", "--strict"]).expect(0, &[]).err, "");
        assert!(
            run(&["agenda", "--format", "${title}"]).out.lines().count() > 15
                && !run(&["agenda", "--to", "today"]).out.is_empty()
        );
    }
}
