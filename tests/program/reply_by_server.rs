//! Answering invitations that a scheduling server holds.

use crate::dav_mock::{CALENDAR, Login, Response, Server};
use crate::reply::PEOPLE;
use crate::sandbox::{Sandbox, ics};

const TIMES: &str = "DTSTART:20260302T090000Z|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=2";

fn review(more: &str) -> String {
    ics(&format!(
        "PRODID:host|<|UID:review|DTSTAMP:20260201T000000Z|SUMMARY:Review|X-KEPT;A=b:c|{TIMES}|{PEOPLE}|{more}|>"
    ))
}

fn schedule(server: &Server) {
    server.always(|request, _| {
        (request.method == "OPTIONS")
            .then(|| Response::new(200, "").header("DAV", "calendar-access, calendar-auto-schedule"))
    });
}

/// The server has the invitation, and any mail would go to the file `mail`.
fn invited() -> (Sandbox, Server) {
    let server = Server::start(Login::Basic);
    schedule(&server);
    server.with(|account| account.store(&format!("{CALENDAR}review.ics"), &review("")));
    let sandbox = Sandbox::new().syncing_with(&server);
    let calendars = std::fs::read_to_string(sandbox.path("config.toml")).unwrap();
    sandbox.put(
        "config.toml",
        format!("addresses = ['me@example.org']\nsendmail_command = ['tee', 'mail']\n{calendars}"),
    );
    (sandbox, server)
}

fn stored(server: &Server) -> String {
    server.with(|account| account.text(&format!("{CALENDAR}review.ics")).unwrap().replace("\r\n ", ""))
}

#[test]
fn only_the_users_partstat_changes_and_other_edits_stay_held() {
    let (sandbox, server) = invited();
    sandbox.syncs(0, &[]);
    sandbox.ok(&["edit", "@review", "{ title: \"Dull\" }"]);
    sandbox.configured(&["reply", "@review", "yes"]).prints("the server tells host@example.org");
    let lines = |text: &str| {
        text.lines().filter(|line| !line.starts_with("DTSTAMP")).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(
        lines(&stored(&server)),
        lines(&review("").replace("RSVP=TRUE", "RSVP=TRUE;PARTSTAT=ACCEPTED"))
    );
    assert!(!sandbox.path("mail").exists());
    sandbox.syncs(1, &["host@example.org", "--send"]);
}

#[test]
fn a_mail_about_what_the_server_has_is_answered_there() {
    let (sandbox, server) = invited();
    sandbox.put("in.ics", review("").replace("PRODID", "METHOD:REQUEST\r\nPRODID"));
    sandbox.configured(&["reply", "in.ics", "no", "--on", "2026-03-09"]).prints("the server tells");
    assert!(stored(&server).contains("RECURRENCE-ID:20260309T090000Z") && !sandbox.path("mail").exists());
    sandbox.syncs(0, &[]);
    assert_eq!(sandbox.answers_of("me@"), ["none", "declined"]);
}

#[test]
fn what_the_server_lacks_or_has_only_in_an_older_version_is_answered_by_mail() {
    for newer in
        [review("SEQUENCE:1"), review("").replace("UID:review", "UID:other").replace("Review", "Other")]
    {
        let (sandbox, server) = invited();
        sandbox.put("in.ics", newer);
        sandbox.configured(&["reply", "in.ics", "yes"]).prints("mailed to");
        sandbox.syncs(1, &["--send"]);
        assert!(sandbox.path("mail").exists() && !stored(&server).contains("RSVP=TRUE;PARTSTAT"));
    }
}

#[test]
fn a_meeting_that_has_moved_unseen_is_not_answered() {
    let (sandbox, server) = invited();
    sandbox.syncs(0, &[]);
    server.with(|account| account.replace(&format!("{CALENDAR}review.ics"), "T090000Z", "T150000Z"));
    sandbox.configured(&["reply", "@review", "yes"]).expect(1, &["has just been moved"]);
    assert_eq!(sandbox.answers_of("me@"), ["none", "none"]);
}

#[test]
fn an_answer_that_does_not_get_through_goes_with_the_next_sync_and_only_that_one() {
    let (sandbox, server) = invited();
    sandbox.syncs(0, &[]);
    server.always(|request, _| (request.method == "PUT").then(|| Response::new(503, "")));
    sandbox
        .configured(&["reply", "@review", "maybe"])
        .expect(1, &["recorded, but the server does not have it yet"]);
    server.recover();
    schedule(&server);
    sandbox.syncs(0, &["1 changed on the server"]);
    assert!(stored(&server).contains("PARTSTAT=TENTATIVE"));

    sandbox.put("cal/recurring.cal", sandbox.text("recurring.cal").replace("tentative", "declined"));
    sandbox.syncs(1, &["--send"]);
}

#[test]
fn moving_a_meeting_asks_its_guests_anew() {
    let (sandbox, server) = invited();
    server.with(|account| account.replace(&format!("{CALENDAR}review.ics"), "host@", "me@"));
    sandbox.syncs(0, &[]);
    let edit = |words: &[&str]| {
        sandbox.ok(&[&["edit", "@review"], words].concat());
        sandbox.configured(&["sync", "--send"]).expect(0, &[]);
        sandbox.syncs(0, &["up to date"]);
        sandbox.answers_of("ana@")
    };
    assert_eq!(edit(&["{ location: \"Hall\" }"]), ["accepted", "accepted"]);
    assert_eq!(edit(&["--on", "2026-03-09", "{ start: 11:00 }"]), ["accepted", "none"]);
    assert_eq!(edit(&["{ start: 14:00 }"]), ["none", "none"]);
    assert!(!stored(&server).contains("ACCEPTED"));
}

#[test]
fn an_answer_that_the_server_refuses_is_taken_back() {
    let (sandbox, server) = invited();
    sandbox.syncs(0, &[]);
    let before = sandbox.files("cal");
    server.always(|request, _| (request.method == "PUT").then(|| Response::new(400, "")));
    sandbox.configured(&["reply", "@review", "no", "--on", "2026-03-09"]).expect(1, &["not answered", "400"]);
    assert_eq!(sandbox.files("cal"), before);
    sandbox.syncs(0, &[]);
}

#[test]
fn an_unsent_answer_is_dropped_when_the_meeting_moves() {
    let (sandbox, server) = invited();
    sandbox.syncs(0, &[]);
    server.always(|request, _| (request.method == "PUT").then(|| Response::new(503, "")));
    sandbox.configured(&["reply", "@review", "yes"]).expect(1, &["the next sync sends it"]);
    server.recover();
    schedule(&server);
    server.with(|account| account.replace(&format!("{CALENDAR}review.ics"), "T090000Z", "T150000Z"));
    sandbox.syncs(0, &["your answer no longer holds"]);
    assert_eq!(sandbox.answers_of("me@"), ["none", "none"]);
    assert!(!stored(&server).contains("RSVP=TRUE;PARTSTAT"));
}
