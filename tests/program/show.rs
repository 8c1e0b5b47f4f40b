//! `show`, and the links and answers in listings.

use std::fs::File;

use crate::sandbox::{Output, Sandbox, ics, items, uid_of};

const TEAMS: &str = include_str!("samples/teams.ics");
const GOOGLE: &str = include_str!("samples/google.ics");
const LUNCH: &str =
    "UID:lunch|SUMMARY:Lunch|ORGANIZER;CN=Ana:mailto:ana@example.org|ATTENDEE:mailto:me@example.org";
const AT_NOON: &str = "DTSTART:20260312T110000Z|DURATION:PT1H";

/// The user is me@example.org, and the samples are in the home.
fn as_guest(entries: &str) -> Sandbox {
    let sandbox = items(entries);
    sandbox.put("config.toml", "addresses = [\"me@example.org\"]");
    sandbox.put("teams.ics", TEAMS);
    sandbox.put("google.ics", GOOGLE);
    sandbox
}

fn run(sandbox: &Sandbox, words: &[&str]) -> String {
    let output = sandbox.run(&[&["--config", "config.toml"], words].concat()).expect(0, &[]);
    assert!(words[0] != "show" || output.err.is_empty(), "{}", output.err);
    output.out
}

fn show(sandbox: &Sandbox, lines: &str) -> String {
    sandbox.put("in.ics", ics(lines));
    run(sandbox, &["show", "in.ics"])
}

#[track_caller]
fn assert_has(text: &str, wanted: &[&str]) {
    assert!(wanted.iter().all(|part| text.contains(part)), "wanted {wanted:?} in\n{text}");
}

#[test]
fn invitations_read_well() {
    let sandbox = as_guest(
        "event 2026-03-12 16:00 1h \"Dentist\"\nevent 2026-04-15 13:30 1h \"Train\"\nevent 2026-09-02 13:00 1h \"Far\"",
    );
    let pages =
        [&["show", "teams.ics", "--guests"][..], &["show", "google.ics"]].map(|words| run(&sandbox, words));
    insta::assert_snapshot!(pages.join("\n\n"));
    assert_has(
        &run(&sandbox, &["show", "teams.ics", "--bookkeeping"]),
        &["x-microsoft-cdo-busystatus", "A1B2C3"],
    );
    assert_has(
        &run(&sandbox, &["show", "google.ics", "--on", "mar 25"]),
        &["Wed 25 Mar 13:00", "No clashes.", "reply google.ics yes --on 'mar 25'"],
    );
    sandbox.refuses(&["show", "google.ics", "--on", "mar 26"], "the next is on 2026-04-01");
}

#[test]
fn a_mail_on_standard_input_is_wrapped_with_whole_links_and_nothing_is_written() {
    let sandbox = Sandbox::bare();
    sandbox.put(
        "mail/in.eml",
        format!("From: ana@example.org\nContent-Type: text/calendar; method=REQUEST\n\n{TEAMS}"),
    );
    let mut command = sandbox.bare_command(&["show", "-"]);
    command.env("COLUMNS", "40").stdin(File::open(sandbox.path("mail/in.eml")).unwrap());
    let page = Output::of(&mut command).prints("Invitation from Ana Silva").prints("say who you are").out;
    assert!(
        page.lines().all(|line| line.chars().count() <= 40 || line.contains("://") || line.contains("tel:")),
        "{page}"
    );
    assert!(
        page.lines().any(|line| line.starts_with("Join https://") && line.ends_with("555%22%7d")),
        "{page}"
    );
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn a_message_is_compared_with_its_stored_copy_and_never_clashes_with_it() {
    let sandbox = as_guest("");
    let accepted = LUNCH.replace("ATTENDEE", "ATTENDEE;PARTSTAT=ACCEPTED");
    sandbox.import(&format!("<|{accepted}|{AT_NOON}|SEQUENCE:1|>")).expect(0, &[]);
    let before = sandbox.files("cal");
    let request = |rest: &str| show(&sandbox, &format!("METHOD:REQUEST|<|{LUNCH}|{rest}|>"));
    assert_has(
        &request(&format!("{AT_NOON}|SEQUENCE:1")),
        &["Invitation from Ana\nIt is in “test”.", "my answer yes", "No clashes."],
    );
    assert_has(
        &request("DTSTART:20260312T113000Z|DURATION:PT1H|SEQUENCE:2"),
        &["Updated invitation", "has it on Thu 12 Mar 12:00–13:00", "12:30–13:30", "none yet", "No clashes."],
    );
    assert_has(&request(AT_NOON), &["Out of date"]);
    let forged = format!("METHOD:CANCEL|<|{}|SEQUENCE:2|>", LUNCH.replace("ana@", "eve@"));
    assert_has(&show(&sandbox, &forged), &["names Ana <eve@example.org> as organiser"]);
    assert_eq!(sandbox.files("cal"), before);
}

#[test]
fn an_update_names_what_the_stored_copy_has_instead() {
    let sandbox = as_guest("");
    let event = |rest: &str| format!("METHOD:REQUEST|<|{LUNCH}|{AT_NOON}|{rest}|>");
    let old = "RRULE:FREQ=WEEKLY;COUNT=9|LOCATION:Room 5|CONFERENCE:https://zoom.us/j/1";
    sandbox.import(&event(old)).expect(0, &[]);
    assert_has(&show(&sandbox, &event(old)), &["It is in “test”."]);
    let new = old.replace("=9", "=3").replace('5', "9").replace("j/1", "j/2") + "|DESCRIPTION:New|SEQUENCE:1";
    let expected = "Unlike this, the copy in “test” has:\n• the recurrence every Thursday from 12 Mar 2026, 9 times\n\
        • the place “Room 5”\n• the meeting link https://zoom.us/j/1\n• no notes\n\n";
    assert_has(&show(&sandbox, &event(&new)), &[expected]);
    let one = show(&sandbox, &event("RECURRENCE-ID:20260312T110000Z|SEQUENCE:1"));
    assert!(one.contains("Room 5") && !one.contains("the recurrence"), "{one}");
}

#[test]
fn a_declined_event_lists_no_clashes_until_it_is_updated() {
    let sandbox = as_guest("event 2026-03-12 12:00 1h \"Gym\"");
    let declined = LUNCH.replace("ATTENDEE", "ATTENDEE;PARTSTAT=DECLINED");
    sandbox.import(&format!("<|{declined}|{AT_NOON}|>")).expect(0, &[]);
    let request =
        |sequence| show(&sandbox, &format!("METHOD:REQUEST|<|{LUNCH}|{AT_NOON}|SEQUENCE:{sequence}|>"));
    let agenda = |filter| run(&sandbox, &["agenda", "--where", filter, "--format", "${uid}"]);
    for page in [request(0), run(&sandbox, &["show", agenda("answer == declined").trim()])] {
        assert!(page.contains("my answer no") && !page.contains("lashes"), "{page}");
    }
    assert_has(&request(1), &["Clashes:", "Gym"]);
}

#[test]
fn cancellations_and_answers_say_what_they_are() {
    let sandbox = as_guest("event @talk 2026-03-13 10:00 1h \"Talk\"\nevent 2026-03-13 14:00 1h \"Gym\"");
    run(&sandbox, &["import", "google.ics"]);
    let one = "UID:5k2j8d0example@google.com|RECURRENCE-ID:20260325T120000Z|SEQUENCE:1";
    assert_has(
        &show(&sandbox, &format!("METHOD:CANCEL|<|{one}|STATUS:CANCELLED|>")),
        &[
            "Cancellation\nFor the occurrence of Wed 25 Mar 2026 only.",
            "Design sync\nWed 25 Mar 13:00–13:45",
            "import in.ics",
        ],
    );
    assert_has(&show(&sandbox, &format!("METHOD:CANCEL|<|{LUNCH}|>")), &["Lunch", "does not say when it is"]);

    let from_bo = format!("UID:{}|ATTENDEE;CN=Bo;PARTSTAT=DECLINED:mailto:bo@example.org", uid_of("talk"));
    let reply = show(&sandbox, &format!("METHOD:REPLY|<|{from_bo}|COMMENT:Away|>"));
    assert_has(&reply, &["Answer from Bo <bo@example.org>: no", "“Away”", "Talk\nFri 13 Mar 10:00–11:00"]);
    assert!(!reply.contains("To answer"), "{reply}");
    assert_has(
        &show(
            &sandbox,
            &format!("METHOD:COUNTER|<|{from_bo}|SUMMARY:Talk|DTSTART:20260313T130000Z|DURATION:PT1H|>"),
        ),
        &["Counter-proposal from Bo", "has it on Fri 13 Mar 10:00", "• Fri 13 Mar 14:00–15:00 Gym"],
    );
}

#[test]
fn an_entry_is_shown_at_its_next_occurrence() {
    let sandbox = as_guest(
        "event @gym every day 09:00 30m \"Gym\" { recurs.from: 2026-03-01, recurs.until: 2026-03-20 }
        override @gym 2026-03-12 { cancelled: true }
        event @old every day 07:00 \"Old\" { recurs.from: 2026-01-01, recurs.count: 3 }
        event 2026-03-16 09:15 1h \"Bus\" event 2026-03-12 09:00 1h \"Free\"",
    );
    let page = run(&sandbox, &["show", "@gym"]);
    assert_has(
        &page,
        &["Gym\nFri 13 Mar 09:00", "Clashes up to 20 Mar 2026:\n• Mon 16 Mar 09:15–10:15 Bus\n\n"],
    );
    assert!(!page.contains("To answer"), "{page}");
    assert_has(&run(&sandbox, &["show", "gym", "--on", "tomorrow"]), &["Thu 12 Mar", "cancelled"]);
    assert_has(&run(&sandbox, &["show", "@old"]), &["Sat 3 Jan"]);
    run(&sandbox, &["import", "google.ics"]);
    assert!(run(&sandbox, &["show", "@design-sync"]).ends_with("  sundial-tui reply @design-sync yes\n"));
}

#[test]
fn bad_input_is_refused_and_control_characters_are_not_passed_on() {
    let sandbox = as_guest("");
    sandbox.put("note.txt", "hello");
    sandbox.put("empty.ics", ics(""));
    sandbox.refuses(&["show", "note.txt"], "not an iCalendar file");
    sandbox.refuses(&["show", "empty.ics"], "has no event or todo");
    sandbox.refuses(&["show", "absent.ics"], "absent.ics");
    sandbox.refuses(&["show", "https://example.org/secret.ics"], "not an address");
    sandbox.refuses(&["show", "@absent"], "no entry is named");
    let page = show(&sandbox, &format!("<|SUMMARY:A\u{1b}[2J|DESCRIPTION:<b>&#27;]52;c</b>|{AT_NOON}|>"));
    assert!(page.contains("␛]52") && !page.contains('\u{1b}'), "{page}");
    Output::of(&mut sandbox.bare_command(&["-c", "absent", "show", "teams.ics"]))
        .prints("Planning")
        .expect(0, &["no clashes are looked for"]);
}

#[test]
fn listings_give_the_link_and_the_answer() {
    let sandbox = as_guest(
        r#"event 2026-03-12 08:00 "Own" { link: "wiki/7", answer: 42, location: "https://zoom.us/j/1" }
        event 2026-03-12 09:00 "Plain""#,
    );
    run(&sandbox, &["import", "google.ics", "teams.ics"]);
    let agenda = |words: &[&str]| run(&sandbox, &[&["agenda", "--to", "tomorrow"], words].concat());
    assert_has(&agenda(&[]), &["Design sync (tentative)", "second quarter (unanswered)"]);
    let lines = agenda(&["--format", "${answer} ${link}"]);
    assert!(
        lines.starts_with("maybe https://meet.google.com/abc-defg-hij\n42 wiki/7\n \nwaiting https://teams."),
        "{lines}"
    );
    assert_eq!(agenda(&["--where", "link", "--format", "${title}"]), "Own\n");
    for filter in ["answer == maybe", "answer == tentative", "answer && answer != unanswered && !link"] {
        assert_eq!(agenda(&["--where", filter, "--format", "${title}"]), "Design sync\n");
    }
    let rows: serde_json::Value = serde_json::from_str(&agenda(&["--json"])).unwrap();
    assert_eq!(
        [&rows[0]["answer"], &rows[1]["link"], &rows[1]["fields"]["link"]],
        ["maybe", "https://zoom.us/j/1", "wiki/7"]
    );
    assert!(rows[2].get("link").unwrap().is_null() && rows[2].get("answer").unwrap().is_null());
}
