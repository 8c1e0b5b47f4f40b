//! A meeting's details, its links, and the marks of the user's answers.

use super::Driver;
use crate::caldav::FeedUrl;
use crate::tui::app::Effect;
use crate::workspace::{Feed, FeedConfig};

const ME: &str = "addresses = [\"me@example.org\"]\n";
const CALLS: &str = r#"event 2026-03-11 10:30 1h "Review" { x-google-conference: "https://meet.google.com/abc",
  organizer: "ana@example.org", attendees: [{ name: "Bo", email: "bo@example.org", partstat: accepted }],
  description: "<p>See <a href='https://example.org/plan'>the plan</a> or <a href='file:///x'>this</a></p>" }
event 2026-03-11 12:00 1h "Call" !10m { location: "https://zoom.us/j/1" }
event 2026-03-11 14:00 1h "Read" { description: "https://example.org/paper" }
event 2026-03-11 15:00 1h "Talk" { url: "https://example.org/talk" }
event 2026-03-11 16:00 1h "Tea" { url: "file:///etc/passwd" }
"#;

/// What has been opened or copied since the last call.
fn used_links(driver: &mut Driver) -> Vec<String> {
    let describe = |effect| match effect {
        Effect::OpenLink(link) => Some(format!("open {link}")),
        Effect::CopyLink(link) => Some(format!("copy {link}")),
        _ => None,
    };
    driver.app.effects.drain(..).filter_map(describe).collect()
}

#[test]
fn the_page_discloses_guests_and_bookkeeping_and_follows_the_file() {
    let mut driver = Driver::new(CALLS);
    driver.keys("<Enter>").shows("Join https://meet.google.com/abc").shows("1 yes").shows("See the plan <");
    driver.lacks("bo@").lacks("x-google").keys("w").shows("Bo <bo@").keys("b").shows("x-google-conference");
    driver
        .lacks("bo@")
        .keys("ww")
        .lacks("bo@")
        .keys("<Esc><Enter>")
        .lacks("x-google")
        .keys("<Esc>w")
        .shows("Bo <bo@");
    driver.save("2026-03.cal", &CALLS.replace("accepted", "declined")).shows("1 no");
    driver.keys("<Esc>jw").shows("no guests");
}

#[test]
fn one_key_joins_another_copies_and_other_links_are_chosen() {
    let mut driver = Driver::new(CALLS);
    driver.shows("o join").keys("o").shows("Opening meet.google.com").keys("<Enter>Y");
    assert_eq!(
        used_links(&mut driver),
        ["open https://meet.google.com/abc", "copy https://meet.google.com/abc"]
    );
    driver.keys("O").shows("2 the plan").lacks("3 this").keys("92OjY").shows("Details").keys("<Esc>");
    assert_eq!(used_links(&mut driver), ["open https://example.org/plan", "copy https://example.org/plan"]);
    driver.keys("jjY").shows("Copy which link?").keys("<Enter>jojo").shows("no web, mail or meeting link");
    assert_eq!(used_links(&mut driver), ["copy https://example.org/paper", "open https://example.org/talk"]);
}

#[test]
fn a_ringing_alarm_has_the_key_until_its_meeting_is_over() {
    let mut driver = Driver::new(CALLS);
    driver.at("2026-03-11T11:50").shows("o join · s snooze").keys("o").lacks("Alarm:");
    assert_eq!(used_links(&mut driver), ["open https://zoom.us/j/1"]);
    let mut driver = Driver::new(CALLS);
    driver.at("2026-03-11T11:50").at("2026-03-11T13:30").lacks("o join ·").keys("o").shows("Alarm:");
    assert_eq!(used_links(&mut driver), ["open https://meet.google.com/abc"]);
}

#[test]
fn of_several_meeting_links_the_user_chooses_even_while_the_alarm_rings() {
    let notes = r"Agenda: https://example.org\nOld: https://zoom.us/j/1\nNew: https://zoom.us/j/2";
    let text = format!("event 2026-03-11 12:00 1h \"Call\" !10m {{ description: \"{notes}\" }}");
    let mut driver = Driver::new(&text);
    driver.keys("<Enter>").shows("several meeting links").keys("<Esc>o").shows("2 New").keys("2");
    driver.at("2026-03-11T11:50").shows("Alarm:").keys("o").shows("Open which link?").keys("2");
    assert_eq!(used_links(&mut driver), ["open https://zoom.us/j/2"; 2]);
    driver.save("2026-03.cal", &text.replace("j/2", "j/1")).keys("o");
    assert_eq!(used_links(&mut driver), ["open https://zoom.us/j/1"]);
}

#[test]
fn the_end_of_a_long_host_stays_in_sight() {
    let link = format!("https://teams.microsoft.com.{}other.example/x", "meetup-join.".repeat(12));
    let mut driver = Driver::new(&format!("event 2026-03-11 12:00 1h \"Call\" {{ conference: \"{link}\" }}"));
    for width in [40, 80] {
        driver.size = (width, 24);
        driver.keys("<Enter>").shows("other.example/…").keys("<Esc>O").shows("other.example/…");
        driver.keys("<Enter>").shows("other.example.").keys("Y").shows("other.example link");
    }
}

#[test]
fn a_declined_meeting_is_not_next_and_the_page_offers_to_answer() {
    let text = r#"event 2026-03-11 10:30 1h "No" { organizer: "ana@example.org",
          attendees: [{ email: "me@example.org", partstat: declined }] }
        event 2026-03-11 12:00 1h "Lunch""#;
    let mut driver = Driver::with(&[&[("a.cal", text)]], ME);
    driver.shows("next in 2h").is_on("03-11", "No").keys("<Enter>").shows("R answer").shows("e edit");
    driver.keys("<Esc>j<Enter>").lacks("R answer");
}

#[test]
fn a_feed_offers_no_editing() {
    let mut driver = Driver::new("");
    let state = tempfile::tempdir().unwrap();
    driver.app.settings.state_directory = Some(state.path().to_owned());
    let config = FeedConfig::new(FeedUrl::parse("http://127.0.0.1/a.ics").unwrap());
    let feed = Feed::new(config, &driver.app.settings).unwrap();
    let member = &mut driver.app.workspace.members[0];
    (member.store, member.feed) = (feed.open(), Some(feed));
    let folder = member.store.path().to_owned();
    driver.shows("This feed is not fetched yet.").lacks("first event").lacks("kept as");

    std::fs::create_dir_all(&folder).unwrap();
    let mut publish = |events: &str| {
        std::fs::write(folder.join("feed.ics"), format!("BEGIN:VCALENDAR\n{events}END:VCALENDAR\n")).unwrap();
        driver.app.reload();
        driver.screen()
    };
    assert!(publish("").contains("This feed is empty."));
    publish("BEGIN:VEVENT\nUID:a\nSUMMARY:Shift\nDTSTART:20260311T120000Z\nEND:VEVENT\n");
    driver.keys("<Enter>").shows("Details").shows("Esc close").lacks("e edit").lacks("d delete");
}

#[test]
fn a_default_key_never_displaces_the_users_own() {
    let config = "[keys]\nadd = [\"a\", \"o\"]\ncopy = \"Y\"\ndown = \"w\"\nup = \"b\"\nnew = \"O\"";
    let mut driver = Driver::with(&[&[("a.cal", CALLS)]], config);
    driver.lacks("o join").keys("o").shows("add ›").keys("<Esc>Y").shows("copy").keys("<Esc>");
    driver.keys("w").is_on("03-11", "Call").keys("b").is_on("03-11", "Review");
    driver.keys("<Enter>wb").lacks("bo@").lacks("x-google").keys("O").lacks("which link");
    assert!(used_links(&mut driver).is_empty());
}

#[test]
fn every_view_marks_what_is_not_accepted() {
    let invitation = |head: &str, partstat: &str| {
        let guest = format!("{{ email: \"me@example.org\", partstat: {partstat} }}");
        format!("{head} {{ organizer: \"ana@example.org\", attendees: [{guest}] }}\n")
    };
    let text = [
        invitation("event 2026-03-11 11:00 1h \"Xa\"", "needs-action"),
        invitation("event 2026-03-12 11:00 1h \"Xb\"", "tentative"),
        invitation("event 2026-03-13 2d \"Xc\"", "declined"),
        invitation("event 2026-03-13 11:00 1h \"Xd\"", "accepted"),
        invitation("todo 2026-03-15 \"Xe\"", "needs-action"),
    ]
    .concat();
    for keys in ["1", "2", "3", "/x"] {
        let mut driver = Driver::with(&[&[("a.cal", &text)]], ME);
        driver.keys(keys).shows("? Xa").shows("~ Xb").shows("⊘ Xc").shows("Xd").lacks("? Xd");
    }
    let mut driver = Driver::with(&[&[("a.cal", &text)]], ME);
    driver.keys("4").shows("☐ ? Xe");
    driver.size = (40, 12);
    driver.keys("3tl").shows("11?");
}

#[test]
fn a_meeting_draws_at_every_size() {
    for keys in ["", "<Enter>wb", "O"] {
        let mut driver = Driver::new(CALLS);
        driver.at("2026-03-11T11:50").keys(keys);
        for size in (1..=12)
            .chain([40, 61, 120, 250])
            .flat_map(|width| [1, 2, 3, 5, 30].map(|height| (width, height)))
        {
            driver.size = size;
            assert_eq!(driver.frame().content.len(), usize::from(size.0) * usize::from(size.1));
        }
    }
}
