//! Answering invitations by mail, and recording the answers of guests.

use mail_parser::{MessageParser, MimeHeaders};

use crate::sandbox::{Output, Sandbox, ics, items};

pub(crate) const PEOPLE: &str = "ORGANIZER;CN=Host:mailto:host@example.org|ATTENDEE;CN=Me;RSVP=TRUE:mailto:Me@example.org|ATTENDEE;PARTSTAT=ACCEPTED:mailto:ana@example.org";
const ONE_OFF: &str = "DTSTART;TZID=Europe/Zurich:20260310T090000|DURATION:PT1H";
const WEEKLY: &str = "DTSTART;TZID=America/New_York:20260302T200000|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=4";

fn request(sequence: u32, times: &str) -> String {
    ics(&format!(
        "METHOD:REQUEST|<|UID:review@host|SEQUENCE:{sequence}|DTSTAMP:20260201T000000Z|SUMMARY:Review|{times}|{PEOPLE}|>"
    ))
}

/// A calendar whose mail program is this shell script.
fn mailing_by(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("sendmail", format!("{script}\n"));
    sandbox.put(
        "config.toml",
        "addresses = ['me@example.org']\nsendmail_command = 'sh ./sendmail'\n[[calendars]]\npath = 'cal'\n",
    );
    sandbox
}

fn invited(times: &str) -> Sandbox {
    let sandbox = mailing_by("cat > mail");
    sandbox.put("in.ics", request(2, times));
    sandbox
}

impl Sandbox {
    /// The answer of the guest with this address, for each occurrence in March.
    pub(crate) fn answers_of(&self, address: &str) -> Vec<String> {
        let answer = |row: &serde_json::Value| {
            let guests = row["fields"]["attendees"].as_array().unwrap();
            let guest =
                guests.iter().find(|guest| guest.to_string().to_lowercase().contains(address)).unwrap();
            guest["partstat"].as_str().unwrap_or("none").to_owned()
        };
        self.rows("2026-03-01", "2026-03-31").iter().map(answer).collect()
    }

    /// The unfolded lines of the iCalendar in the last mail.
    fn mailed_lines(&self) -> Vec<String> {
        let bytes = std::fs::read(self.path("mail")).unwrap();
        let mail = MessageParser::default().parse(&bytes).unwrap();
        let part = mail.parts.iter().find(|part| part.is_content_type("text", "calendar")).unwrap();
        assert_eq!(part.content_type().unwrap().attribute("method"), Some("REPLY"));
        part.text_contents().unwrap().replace("\r\n ", "").lines().map(str::to_owned).collect()
    }

    #[track_caller]
    fn has_mailed(&self, wanted: &[&str]) {
        let lines = self.mailed_lines();
        assert!(wanted.iter().all(|line| lines.iter().any(|own| own == line)), "{lines:#?}");
    }

    #[track_caller]
    fn does_not_answer(&self, words: &[&str], reason: &str) {
        let before = self.files("cal");
        self.configured(words).expect(1, &["not answered", reason]);
        assert_eq!((self.files("cal"), self.path("mail").exists()), (before, false));
    }
}

#[test]
fn a_file_is_imported_answered_and_mailed_to_its_organiser() {
    let sandbox = invited(ONE_OFF);
    sandbox
        .configured(&["reply", "in.ics", "yes"])
        .prints("yes to \"Review\", Tue 10 Mar 09:00–10:00; mailed to host@example.org");
    assert_eq!(sandbox.answers_of("me@"), ["accepted"]);
    sandbox.has_mailed(&[
        "METHOD:REPLY",
        "UID:review@host",
        "SEQUENCE:2",
        "ORGANIZER;CN=Host:mailto:host@example.org",
    ]);
    let mut lines = sandbox.mailed_lines();
    lines.retain(|line| line.starts_with("ATTENDEE") || line.starts_with("RECURRENCE-ID"));
    assert_eq!(lines, ["ATTENDEE;CN=Me;PARTSTAT=ACCEPTED:mailto:Me@example.org"]);
}

#[test]
fn one_occurrence_is_answered_in_the_zone_of_its_series_and_keeps_its_answer() {
    let sandbox = invited(WEEKLY);
    sandbox.configured(&["reply", "in.ics", "no", "--on", "2026-03-09"]).expect(0, &[]);
    sandbox.has_mailed(&["RECURRENCE-ID;TZID=America/New_York:20260309T200000", "TZID:America/New_York"]);
    sandbox.configured(&["reply", "@review", "maybe"]).expect(0, &["your answer for 2026-03-09 stays no"]);
    assert_eq!(sandbox.answers_of("me@"), ["tentative", "declined", "tentative", "tentative"]);
    assert!(sandbox.mailed_lines().iter().all(|line| !line.starts_with("RECURRENCE-ID")));
}

#[test]
fn an_occurrence_that_came_alone_is_answered_alone() {
    let sandbox = invited(&format!("RECURRENCE-ID:20260309T080000Z|{ONE_OFF}"));
    sandbox.configured(&["reply", "in.ics", "yes"]).expect(0, &[]);
    sandbox.has_mailed(&["RECURRENCE-ID:20260309T080000Z", "UID:review@host"]);
}

#[test]
fn the_users_own_title_time_and_notes_stay_out_of_the_mail() {
    let sandbox = invited(WEEKLY);
    sandbox.ok(&["import", "in.ics"]);
    sandbox.ok(&["edit", "@review", "{ title: \"Dull\", start: 19:45, description: \"Dull indeed\" }"]);
    sandbox.configured(&["reply", "@review", "no", "--on", "2026-03-16"]).expect(0, &[]);
    sandbox.has_mailed(&["SUMMARY:Review", "RECURRENCE-ID;TZID=America/New_York:20260316T200000"]);
    assert!(!std::fs::read_to_string(sandbox.path("mail")).unwrap().contains("Dull"));
}

#[test]
fn both_halves_of_a_split_series_get_the_answer() {
    let sandbox = invited(WEEKLY);
    sandbox.ok(&["import", "in.ics"]);
    sandbox.ok(&["edit", "@review", "--on", "2026-03-16", "--following", "{ tag: late }"]);
    sandbox.configured(&["reply", "@review-2", "yes"]).expect(0, &[]);
    assert_eq!(sandbox.answers_of("me@"), ["accepted"; 4]);
}

#[test]
fn no_text_adds_a_header_or_a_property() {
    let sandbox = mailing_by("cat > mail");
    let hostile = request(0, ONE_OFF)
        .replace("Review", "Hi\\nBcc: x@example.org")
        .replace("CN=Host", "CN=\"H^nCc: y@example.org\"");
    sandbox.put("in.ics", hostile);
    sandbox
        .configured(&["reply", "in.ics", "no", "--comment", "Sörry\r\nATTENDEE:mailto:z@example.org\n.\n"])
        .expect(0, &[]);
    let bytes = std::fs::read(sandbox.path("mail")).unwrap();
    let mail = MessageParser::default().parse(&bytes).unwrap();
    assert!(mail.bcc().is_none() && mail.cc().is_none());
    assert_eq!(
        mail.to().unwrap().iter().map(|to| to.address().unwrap()).collect::<Vec<_>>(),
        ["host@example.org"]
    );
    assert_eq!(sandbox.mailed_lines().iter().filter(|line| line.starts_with("ATTENDEE")).count(), 1);
    // A dot on a line of its own would end the mail for a sendmail without `-i`.
    assert!(!String::from_utf8_lossy(&bytes).contains("\n.\r\n"));
}

#[test]
fn without_a_route_or_with_a_failing_one_nothing_is_changed() {
    let sandbox = mailing_by("echo 'no such relay' >&2; exit 75");
    sandbox.put("in.ics", request(0, ONE_OFF));
    sandbox.does_not_answer(&["reply", "in.ics", "yes"], "no such relay");
    sandbox.put("config.toml", "addresses = ['me@example.org']\n[[calendars]]\npath = 'cal'\n");
    sandbox.does_not_answer(&["reply", "in.ics", "yes"], "sendmail_command");
    let printed =
        sandbox.configured(&["reply", "in.ics", "yes", "--print"]).expect(0, &["printed, not sent"]);
    assert!(printed.out.starts_with("From: ") && printed.out.contains("text/calendar; method=REPLY"));
    assert_eq!(sandbox.answers_of("me@"), ["accepted"]);
}

#[test]
fn what_cannot_be_answered_says_why() {
    let sandbox = invited(ONE_OFF);
    sandbox.ok(&["import", "in.ics"]);
    let current = request(2, ONE_OFF);
    for (text, reason) in [
        (request(1, ONE_OFF), "a newer version"),
        (current.replace("host@example", "stranger@example"), "another organiser"),
        (current.replace("REQUEST", "CANCEL"), "cancellation"),
        (current.replace("REQUEST", "REPLY"), "somebody's answer"),
        (current.replace("review@", "other@").replace("Me@", "list@"), "`addresses`"),
        (current.replace("review@", "other@").replace("host@example", "me@example"), "you are its organiser"),
        (
            current.replace("review@", "other@").replace("mailto:host@example.org", "mailto:-oQ@example.org"),
            "no mail address",
        ),
    ] {
        sandbox.put("in.ics", text);
        sandbox.does_not_answer(&["reply", "in.ics", "yes"], reason);
    }
}

#[test]
fn an_answer_outlasts_an_update_unless_the_meeting_moves() {
    let sandbox = invited(ONE_OFF);
    sandbox.configured(&["reply", "in.ics", "no"]).expect(0, &[]);
    sandbox.put("in.ics", request(3, &format!("{ONE_OFF}|LOCATION:Room 5")));
    sandbox.ok(&["import", "in.ics"]);
    assert_eq!(sandbox.answers_of("me@"), ["declined"]);
    sandbox.put("in.ics", request(4, &ONE_OFF.replace("0310", "0311")));
    sandbox.ok(&["import", "in.ics"]);
    assert_eq!(sandbox.answers_of("me@"), ["none"]);
}

#[test]
fn a_moved_occurrence_is_unanswered_and_its_mail_is_answered_for_the_new_time() {
    let sandbox = invited(WEEKLY);
    sandbox.configured(&["reply", "in.ics", "no"]).expect(0, &[]);
    let moved = "RECURRENCE-ID;TZID=America/New_York:20260309T200000|DTSTART;TZID=America/New_York:20260311T090000|DURATION:PT1H";
    sandbox.put("in.ics", request(3, moved));
    sandbox.run(&["import", "--dry-run", "in.ics"]).expect(0, &["your answer no longer holds"]);
    sandbox.configured(&["reply", "in.ics", "yes"]).prints("Wed 11 Mar 14:00");
    sandbox.has_mailed(&["SEQUENCE:3", "DTSTART;TZID=America/New_York:20260311T090000"]);
    assert_eq!(sandbox.answers_of("me@"), ["declined", "accepted", "declined", "declined"]);
}

#[test]
fn an_invitation_to_a_list_is_answered_under_an_address_of_the_users() {
    let sandbox = mailing_by("cat > mail");
    sandbox.put("in.ics", request(0, ONE_OFF).replace("Me@", "list@").replace("host@", "2_ABC@"));
    sandbox.does_not_answer(&["reply", "in.ics", "yes"], "--as ADDRESS");
    sandbox.does_not_answer(&["reply", "in.ics", "yes", "--as", "ana@example.org"], "not known to be yours");
    sandbox.configured(&["reply", "in.ics", "yes", "--as", "me@example.org"]).expect(0, &[]);
    sandbox.has_mailed(&["ATTENDEE;PARTSTAT=ACCEPTED:mailto:me@example.org"]);
    assert!(std::fs::read_to_string(sandbox.path("mail")).unwrap().contains("<2_ABC@example.org>"));
    assert_eq!(sandbox.answers_of("me@"), ["accepted"]);
}

#[test]
fn a_declined_meeting_does_not_clash() {
    let sandbox = invited(ONE_OFF);
    sandbox.ok(&["import", "in.ics"]);
    let add = ["add", "--dry-run", "Dentist 2026-03-10 09:00 Europe/Zurich"];
    sandbox.configured(&add).prints("clashes with Review");
    sandbox.configured(&["reply", "in.ics", "no"]).expect(0, &[]);
    sandbox.configured(&add).prints("no clashes");
}

fn organizing() -> Sandbox {
    items(
        "event @plan every Monday 09:00 1h \"Plan\" {\n  recurs.from: 2026-03-02, recurs.count: 2, tz: UTC, sequence: 1, origin: \"plan\"\n  \
         organizer: \"me@example.org\"\n  attendees: [\n    \"Ana <ana@example.org>\", -- from sales\n    \"bo@example.org\",\n  ]\n}\n",
    )
}

fn import_reply(sandbox: &Sandbox, lines: &str) -> Output {
    sandbox.import(&format!("METHOD:REPLY|<|UID:plan|ORGANIZER:mailto:me@example.org|{lines}|>"))
}

#[test]
fn an_imported_reply_changes_only_that_guests_answer() {
    let sandbox = organizing();
    let answer = "SEQUENCE:1|DTSTAMP:20260202T000000Z|SUMMARY:Accepted: Plan|COMMENT:Gladly|ATTENDEE;PARTSTAT=ACCEPTED:mailto:ANA@example.org";
    import_reply(&sandbox, answer).expect(0, &["answers yes: \"Gladly\""]).prints("1 updated");
    import_reply(&sandbox, answer).prints("1 unchanged");
    let for_one = "SEQUENCE:1|RECURRENCE-ID;TZID=Europe/Zurich:20260309T100000|ATTENDEE;PARTSTAT=DECLINED:mailto:bo@example.org";
    import_reply(&sandbox, for_one).expect(0, &["answers no for 2026-03-09"]);
    assert_eq!(
        (sandbox.answers_of("ana@"), sandbox.answers_of("bo@")),
        (vec!["accepted".to_owned(); 2], vec!["none".to_owned(), "declined".to_owned()])
    );
    assert_eq!(sandbox.first()["title"], "Plan");
    assert!(
        sandbox.files("cal").values().any(|bytes| String::from_utf8_lossy(bytes).contains("-- from sales"))
    );
}

#[test]
fn a_late_outdated_or_uninvited_reply_changes_nothing() {
    let sandbox = organizing();
    import_reply(
        &sandbox,
        "SEQUENCE:1|DTSTAMP:20260202T000000Z|ATTENDEE;PARTSTAT=ACCEPTED:mailto:ana@example.org",
    )
    .prints("1 updated");
    let before = sandbox.files("cal");
    for (lines, reason) in [
        (
            "SEQUENCE:1|DTSTAMP:20260201T000000Z|ATTENDEE;PARTSTAT=DECLINED:mailto:ana@example.org",
            "a later answer",
        ),
        (
            "SEQUENCE:1|DTSTART:20260302T070000Z|ATTENDEE;PARTSTAT=ACCEPTED:mailto:bo@example.org",
            "an earlier version",
        ),
        ("SEQUENCE:0|ATTENDEE;PARTSTAT=DECLINED:mailto:bo@example.org", "an earlier version"),
        (
            "SEQUENCE:1|RECURRENCE-ID:20260309T090000Z|DTSTART:20260309T070000Z|ATTENDEE;PARTSTAT=ACCEPTED:mailto:bo@example.org",
            "an earlier version",
        ),
        ("SEQUENCE:1|ATTENDEE;PARTSTAT=ACCEPTED:mailto:eve@example.org", "not among the guests"),
    ] {
        import_reply(&sandbox, lines).expect(0, &[reason]).prints("1 skipped");
    }
    assert_eq!(sandbox.files("cal"), before);
    sandbox.ok(&["import", "--force", "in.ics"]);
    assert_eq!(sandbox.answers_of("eve@"), ["accepted"; 2]);
}

#[test]
fn an_answer_is_no_step_and_undo_does_not_take_it_away() {
    let sandbox = invited(ONE_OFF);
    sandbox.ok(&["import", "in.ics"]);
    sandbox.configured(&["reply", "in.ics", "yes"]).expect(0, &[]);
    assert_eq!(sandbox.ok(&["undo", "--list"]).lines().count(), 1);
    sandbox.refuses(&["undo"], "cannot undo Imported in.ics");
}
