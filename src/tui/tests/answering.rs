//! Answering an invitation, and inviting people in the form.

use super::Driver;
use crate::tui::app::Effect;

const REVIEW: &str = r#"event @review every Wednesday 11:00 1h "Review" {
  recurs.from: 2026-03-11, origin: "r", organizer: "host@example.org", attendees: ["me@example.org"]
}
"#;
const OWN: &str = r#"event @plan 2026-03-11 11:00 1h "Plan" {
  organizer: "me@example.org"
  attendees: ["me@example.org", { email: "ana@example.org", partstat: accepted }, "bo@example.org", Kim]
}
"#;
const TO_GUESTS: &str = "<BackTab>";

fn opened(text: &str, sendmail: &str) -> Driver {
    Driver::with(&[&[("2026-03.cal", text)]], &format!("addresses = ['me@example.org']\n{sendmail}"))
}

impl Driver {
    /// Does what the event loop would with the answers that wait to be mailed.
    fn mail(&mut self) -> &mut Self {
        for effect in std::mem::take(&mut self.app.effects) {
            if let Effect::Mail(job) = effect {
                self.app.status = Some(job.run());
            }
        }
        self.app.reload();
        self
    }
}

#[test]
fn a_series_is_answered_first_and_then_one_occurrence_with_a_comment() {
    let sink = tempfile::NamedTempFile::new().unwrap();
    let mut driver = opened(REVIEW, &format!("sendmail_command = ['tee', '{}']", sink.path().display()));
    driver.shows("R answer").keys("R").shows("The whole series").shows("mailed to host@example.org");
    driver.keys("y").mail().shows("Answered yes to Review, the whole series").lacks("R answer");
    driver.keys("R").shows("Only this one").shows("so far is yes").keys("cmy knee<Enter>n").mail();
    let mail = std::fs::read_to_string(sink.path()).unwrap();
    assert!(mail.contains("COMMENT:my knee") && mail.contains("RECURRENCE-ID"), "{mail}");
    assert!(driver.text(0).contains("override @review 2026-03-11") && driver.text(0).contains("declined"));
}

#[test]
fn an_answer_that_cannot_be_sent_is_not_recorded() {
    opened(REVIEW, "").keys("R").shows("sendmail_command");
    let mut driver = opened(REVIEW, "sendmail_command = 'false'");
    driver.keys("Ry").mail().shows("Not answered");
    assert_eq!(driver.text(0), REVIEW);
}

#[test]
fn a_meeting_that_moves_under_the_dialog_is_not_answered() {
    let mut driver = opened(REVIEW, "sendmail_command = 'true'");
    driver
        .keys("R")
        .save("2026-03.cal", &REVIEW.replace("11:00", "16:00"))
        .keys("y")
        .mail()
        .shows("has just been changed");
    assert!(!driver.text(0).contains("accepted"));
}

#[test]
fn guests_make_the_user_the_organiser_of_a_named_entry() {
    let mut driver = opened("", "");
    driver.keys("AKick-off<Tab>3pm<BackTab><BackTab>ana").shows("`ana` is no mail address");
    driver.keys("@example.org \"Li, Bo\" <bo@example.org>").shows("no mail address");
    driver
        .keys("<Ctrl-u>ana@example.org; \"Li, Bo\" <bo@example.org>")
        .shows("nobody is told")
        .keys("<Enter>");
    let text = driver.text(0);
    for wanted in
        ["@kick-off", "organizer: \"me@example.org\"", "name: \"Li, Bo\"", "email: \"ana@example.org\""]
    {
        assert!(text.contains(wanted), "{text}");
    }
}

#[test]
fn guests_who_stay_keep_their_answers() {
    let mut driver = opened(OWN, "");
    driver.keys(&format!("e{TO_GUESTS}")).shows("ana@example.org, bo@example.org");
    driver.keys("<Ctrl-u>cy@example.org Ana@example.org<Enter>");
    let text = driver.text(0);
    assert!(
        text.contains("\"me@example.org\",\n    { email: \"ana@example.org\", partstat: accepted }"),
        "{text}"
    );
    assert!(text.contains("Kim") && text.contains("cy@example.org") && !text.contains("bo@"), "{text}");
}

#[test]
fn only_an_organiser_with_an_address_changes_guests() {
    opened(REVIEW, "")
        .keys(&format!("e{TO_GUESTS}, x@example.org"))
        .shows("only the organiser, host@example.org");
    Driver::new("").keys(&format!("ALunch{TO_GUESTS}x@example.org")).shows("inviting needs your own address");
}

const SERIES: &str = r#"event @plan every Wednesday 11:00 1h "Plan" {
  recurs.from: 2026-03-11, organizer: "me@example.org"
  attendees: [{ email: "ana@example.org", partstat: accepted }, "bo@example.org"]
}
override @plan 2026-03-11 { attendees: [{ email: "ana@example.org", partstat: declined }, "bo@example.org"] }
override @plan 2026-03-25 { attendees: [{ email: "ana@example.org", partstat: tentative }, "bo@example.org"] }
"#;

#[test]
fn a_change_of_guests_reaches_the_occurrences_with_answers_of_their_own() {
    let mut driver = opened(SERIES, "");
    driver.keys(&format!("e{TO_GUESTS}<Ctrl-u>ana@example.org, cy@example.org<Enter>a"));
    let text = driver.text(0);
    let counts = ["cy@", "bo@", "accepted", "declined", "tentative"].map(|word| text.matches(word).count());
    assert_eq!(counts, [3, 0, 1, 1, 1], "{text}");
}

#[test]
fn the_later_part_of_a_series_is_unanswered() {
    let mut driver = opened(SERIES, "");
    driver.keys("ne 2<Enter>f");
    assert_eq!(driver.text(0).matches("accepted").count(), 1, "{}", driver.text(0));
}

#[test]
fn a_private_series_gets_guests_as_a_whole() {
    let mut driver = opened("event @run every Wednesday 11:00 1h \"Run\" { recurs.from: 2026-03-11 }\n", "");
    driver.keys(&format!("e{TO_GUESTS}ana@example.org<Enter>")).shows("Enter all").lacks("this one");
}
