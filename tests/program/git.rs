//! The merge driver as git calls it, and the fix for one name on two series. `tests/interop/git.py` has real git.

use crate::sandbox::{Output, Sandbox, items};

const STANDUPS: &str = "\
event @standup every Monday 09:00 \"Standup\"
event @standup every Tuesday 10:00 \"Standup\" ; theirs
";

fn with_versions(base: &str, ours: &str, theirs: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in [("base", base), ("cal/ours", ours), ("theirs", theirs)] {
        sandbox.put(name, text);
    }
    sandbox
}

/// Runs a command where there is no git.
fn without_git(sandbox: &Sandbox, words: &[&str]) -> Output {
    Output::of(sandbox.bare_command(words).env("PATH", sandbox.path("no-programs")))
}

#[test]
fn the_driver_replaces_our_file_and_says_by_its_status_how_that_went() {
    let words = ["merge-driver", "--our-label=HEAD", "--their-label=%Y", "base", "cal/ours", "theirs", "8"];
    let clean = with_versions("", "todo \"A\"\n", "todo \"B\"\n");
    without_git(&clean, &words).expect(0, &[]);
    assert_eq!(clean.text("ours"), "todo \"A\"\ntodo \"B\"\n");

    let conflict = with_versions("; a\n", "; b\n", "; c\n");
    without_git(&conflict, &words).expect(1, &["1 conflict"]);
    assert_eq!(
        conflict.text("ours"),
        "<<<<<<<< HEAD\n; b\n|||||||| base\n; a\n========\n; c\n>>>>>>>> theirs\n"
    );

    without_git(&clean, &["merge-driver", "base", "cal/ours", "missing"]).expect(3, &["cannot read missing"]);
    assert_eq!(clean.text("ours"), "todo \"A\"\ntodo \"B\"\n");
}

#[test]
fn init_mentions_the_setup_which_needs_git_and_a_folder() {
    let sandbox = Sandbox::bare();
    without_git(&sandbox, &["init", "my cal"]).prints("sundial-tui setup-git 'my cal'");
    without_git(&sandbox, &["setup-git", "my cal"]).expect(1, &["git is not installed"]);
    without_git(&sandbox, &["setup-git", "other"]).expect(1, &["other is not a folder"]);
    assert!(!sandbox.path("my cal/.gitattributes").exists());
}

#[test]
fn the_later_of_two_series_with_one_name_is_renamed_with_its_overrides() {
    let overrides = "override @standup 2026-03-09 { x: 1 }\r\noverride @standup 2026-03-10 { x: 2 }\r\n";
    let sandbox = items(STANDUPS).with("2026-03.cal", overrides).with("z.cal", "todo @standup-2 \"Taken\"\n");
    sandbox.run(&["check"]).expect(1, &["`@standup-3`, with its override", "--fix` corrects 1"]);
    sandbox.ok(&["check", "--fix", "--strict"]);
    assert_eq!(sandbox.text("items.cal"), STANDUPS.replace("@standup every Tu", "@standup-3 every Tu"));
    assert_eq!(
        sandbox.text("2026-03.cal"),
        overrides.replace("@standup 2026-03-10", "@standup-3 2026-03-10")
    );
    sandbox.ok(&["undo"]);
    assert_eq!([sandbox.text("items.cal"), sandbox.text("2026-03.cal")], [STANDUPS, overrides]);
}

#[test]
fn three_series_get_three_names_wherever_the_name_is_written() {
    let sandbox = items(format!("{STANDUPS}event every Friday \"Not @standup\" {{ name: @standup }}\n"));
    sandbox.ok(&["check", "--fix"]);
    let text = sandbox.text("items.cal");
    assert!(
        text.contains("@standup-2 every Tuesday") && text.contains("@standup\" { name: @standup-3 }"),
        "{text}"
    );
}

#[test]
fn nothing_is_renamed_while_the_owner_of_an_override_is_in_doubt() {
    let daily = STANDUPS.replace("Monday", "day");
    let cases = [
        (
            format!("{daily}override @standup 2026-03-10 {{ x: 1 }}\n"),
            "more than one of them occurs on 2026-03-10",
        ),
        (format!("{STANDUPS}override @standup 2026-03-11 {{ x: 1 }}\n"), "items.cal:3 is: none of them"),
        (format!("{STANDUPS}override @standup 2026-03-10 {{ x: \n"), "text with an error may use the name"),
        (
            format!("{STANDUPS}override @standup 2026-03-10 {{\n  name: @x\n}}\n"),
            "text with an error may use the name",
        ),
    ];
    for (text, reason) in cases {
        let sandbox = items(&text);
        sandbox.run(&["check", "--fix"]).expect(1, &[reason]);
        assert_eq!(sandbox.text("items.cal"), text);
    }
}

#[test]
fn one_series_that_was_added_twice_does_not_become_two() {
    let line = "event @standup every Monday 09:00 \"Standup\"\n";
    let copied = items(line.repeat(2));
    copied.ok(&["check", "--fix"]);
    assert_eq!(copied.text("items.cal"), line);
    let differing = items(format!("{line}{}", line.replace("09:00", "09:00 15m")));
    differing.run(&["check", "--fix"]).expect(1, &["two versions of one series"]);
}

#[test]
fn an_override_of_an_earlier_name_gets_the_present_one() {
    let series = "event @climb every Tuesday 18:00 \"Climb\" { alias: @c }\n";
    let (old, new) =
        ("override @c 2026-03-17 { start: 19:00 }\n", "override @climb 2026-03-17 { start: 19:00 }\n");
    let sandbox = items(series).with("2026-03.cal", old);
    sandbox.ok(&["check", "--fix"]);
    assert_eq!(sandbox.text("2026-03.cal"), new);

    let contested = items(format!("{series}{}", new.replace("19:00", "20:00"))).with("2026-03.cal", old);
    contested.run(&["check", "--fix"]).expect(1, &["the later would win"]);
    assert_eq!(contested.text("2026-03.cal"), old);
}
