//! Notes and links, from fields as an import writes them.

use super::{EntryLinks, Link, Notes, meeting_link};
use crate::calendar::Entry;
use crate::testing::calendar_of;

fn entry(fields: &str) -> Entry {
    let calendar = calendar_of(&[("a.cal", &format!("event 2026-03-11 \"A\" {{ {fields} }}"))]);
    calendar.entries().next().unwrap().entry().clone()
}

fn text_of(description: &str) -> String {
    Notes::of_description(description).lines.join("\n")
}

fn joins(fields: &str) -> String {
    meeting_link(&entry(fields)).map(|link| link.to_string()).unwrap_or_default()
}

#[test]
fn html_keeps_its_paragraphs_lists_and_links() {
    let html = "<html><head><title>T</title><style>p { color: red }</style></head><body>
        <p>Hello\n<b>all</b>,&nbsp;R&amp;D<o:p></o:p></p><!-- hidden --><script>if (a<b) c()</script>
        <ol start=3><li><p>One</p><ul><li>Inner<br>more</ul><li>See <a href='https://example.org/a?b=1&amp;c=2'>the plan</a>.</ol>
        <a href='https://example.org/'>https://example.org</a> <a href='javascript:x()'>click</a>
        <table><tr><td>ID</td><td>12</td><tr><td><a href='mailto:a@example.org'>a@example.org</a></table>";
    let expected = "Hello all, R&D\n\n3. One\n  • Inner\n    more\n4. See the plan <https://example.org/a?b=1&c=2>.\n\n\
        https://example.org click\n\nID | 12\na@example.org";
    assert_eq!(text_of(html), expected);
}

#[test]
fn a_link_that_reads_as_another_address_shows_its_own() {
    assert_eq!(
        text_of("<a href=\"https://evil.example/\">https://zoom.us/j/1</a>"),
        "https://zoom.us/j/1 <https://evil.example/>"
    );
}

#[test]
fn plain_text_stays_as_it_is() {
    for text in [
        "if a <b and c> d && e &amp; f",
        "Join <https://example.org/a?b=1&copy=2>\n  indented   text\n----------------------",
        "Ana <ana@example.org>, Vec<u8>, <3, </3 and <TBD>",
        "Fix the <br> bug in List<String>.\n run: deploy <env> --tag <version>\nif a<b then stop. Budget is 5k.",
        "<b> is bold,  and </div> ends a block",
    ] {
        assert_eq!(text_of(text), text);
    }
}

#[test]
fn plain_lines_after_html_keep_their_breaks_and_addresses() {
    let mixed = "<b>Plan</b><br>\nAsk <ana@example.org>\n\n-::~:~::~:~:~:~::-\nJoin: https://example.org/?a=1&region=2\n\
        Or <https://example.org/b>\n\nPlease do not edit this section.\n-::~:~::~:~:~:~::-";
    assert_eq!(
        text_of(mixed),
        "Plan\nAsk <ana@example.org>\n\nJoin: https://example.org/?a=1&region=2\nOr <https://example.org/b>"
    );
    assert_eq!(text_of(&format!("A\n{0}\nTeams\n{0}\n", "_".repeat(80))), "A\n\nTeams");
}

#[test]
fn unknown_and_unclosed_tags_in_html_stay_text() {
    let plain = "deploy <env> <name>x</name>, set the <title>, </i> <!-- if a<b then stop. Budget is 5k.";
    assert_eq!(text_of(&format!("<b>Do</b> {plain}")), format!("Do {plain}"));
    assert_eq!(text_of("One<br>two <ana@example.org>"), "One\ntwo <ana@example.org>");
}

#[test]
fn struck_and_raised_text_and_table_cells_keep_their_meaning() {
    for (html, text) in [
        ("By <s>next <b>Friday</b></s> Monday", "By [struck out: next Friday] Monday"),
        ("<del>a<br>b</del>", "[struck out: a]\n[struck out: b]"),
        ("10<sup>3</sup>, 2<sup>n + 1</sup>, 1<sup>st</sup>, 11<sub>2</sub>", "10^3, 2^(n + 1), 1st, 11_2"),
        (
            "<table><tr><td><td>a<td><td>b<td><tr><td><td><tr><td><p>c</p><td><p>d</p></table>",
            "| a | | b |\n\nc | d",
        ),
    ] {
        assert_eq!(text_of(html), text);
    }
}

#[test]
fn a_link_of_outlooks_is_parted_from_its_words() {
    assert_eq!(text_of("Budget<https://a.example> (<tel:1>)"), "Budget <https://a.example> (<tel:1>)");
}

#[test]
fn the_copy_in_html_gives_way_to_an_edited_description() {
    let html =
        r#"x-alt-desc: "<ul><li>Tea, not cake</li><li><a href='https://zoom.us/j/1'>Join</a></li></ul>""#;
    let fields = |description: &str| format!("description: {description:?}, {html}");
    let lines = |description: &str| Notes::of(&entry(&fields(description))).lines.join("\n");
    let same = "* Tea, not cake\n* Join <https://zoom.us/j/1>";
    assert_eq!(lines(&same.replace(" <", "<")), same.replace('*', "•"));
    for (edited, link) in [
        (same.replace("j/1", "j/2"), "https://zoom.us/j/2"),
        (same.replace("Tea, not cake", "cake, not Tea"), "https://zoom.us/j/1"),
        (same.replace(" not", ""), "https://zoom.us/j/1"),
        (same.replace(" <https://zoom.us/j/1>", ""), ""),
        (String::new(), ""),
    ] {
        assert_eq!((lines(&edited), joins(&fields(&edited))), (edited, link.to_owned()));
    }
}

#[test]
fn numbers_in_notes_and_a_meeting_without_a_scheme_are_links() {
    let entry = entry(
        r#"location: "Room a/b, zoom.us/j/5555; zoom.us.example.org/j/1",
        description: "US<tel:+1555,,12#> or tel:+41-44.\nhotel:5, tel:+41 44 555 01 00""#,
    );
    let all = EntryLinks::of(&entry, &Notes::of(&entry)).all;
    let links: Vec<&str> = all.iter().map(|found| found.link.as_str()).collect();
    assert_eq!(links, ["https://zoom.us/j/5555", "tel:+1555,,12#", "tel:+41-44"]);
}

#[test]
fn hostile_html_gives_bounded_text() {
    for piece in
        ["<div>", "<ul><li>x", "<table><td>", "<a href=https://a.example>x", "<b a=", "&", "<", "a://", "é "]
    {
        let notes = Notes::of_description(&format!("<p>start</p>{}", piece.repeat(300_000 / piece.len())));
        assert_eq!(notes.lines[0], "start");
        assert!(notes.lines.iter().map(String::len).sum::<usize>() <= 100_000, "{piece}");
    }
    assert!(Notes::of_description(&"word ".repeat(30_000)).is_cut);
}

#[test]
fn only_web_mail_and_meeting_schemes_are_links() {
    for text in
        ["https://example.org", "mailto:a@example.org", "zoommtg://zoom.us/join?confno=1", "tel:+1,,2#"]
    {
        assert_eq!(Link::parse(text).unwrap().as_str(), text);
    }
    assert_eq!(Link::parse(" HTTPS://a.example/b c\"").unwrap().as_str(), "https://a.example/b%20c%22");
    for text in [
        "file:///etc/passwd",
        "javascript:alert(1)",
        "smb://host/share",
        "--help",
        "-https://a.example",
        "https:///x",
        "https:-x",
        "https://zoom.us@evil.example/j/1",
        "https://zoom.us:1@evil.example/j/1",
        "https://a.example/\u{1b}[2J",
        "mailto:a@example.org?%41ttach=/etc/passwd",
    ] {
        assert_eq!(Link::parse(text), None, "{text}");
    }
}

#[test]
fn a_service_is_known_by_its_real_host_and_its_path() {
    let is_meeting = |text: &str| Link::parse(text).unwrap().is_meeting();
    for text in [
        "https://us02web.Zoom.us:443/j/1?pwd=x",
        "https://meet.google.com/abc-defg-hij",
        "https://acme.webex.com/acme/j.php?MTID=1",
    ] {
        assert!(is_meeting(text), "{text}");
    }
    for text in [
        "https://zoom.us.evil.example/j/1",
        "https://notzoom.us/j/1",
        "https://evil.example/zoom.us/j/1",
        "https://evil.example#@zoom.us/j/1",
        "https://evil.example/url?q=https://zoom.us/j/1",
        "https://zoom.us/download",
        "https://meet.google.com/",
        "https://teams.microsoft.com/meetingOptions/?id=1",
    ] {
        assert!(!is_meeting(text), "{text}");
    }
}

#[test]
fn wrappers_hide_no_meeting_and_let_no_other_scheme_in() {
    let outlook = "https://eur01.safelinks.protection.outlook.com/?url=";
    let parsed = |text: &str| Link::parse(text).unwrap().to_string();
    assert_eq!(
        parsed(&format!("{outlook}https%3A%2F%2Fzoom.us%2Fj%2F1%3Fpwd%3Da&data=2")),
        "https://zoom.us/j/1?pwd=a"
    );
    assert_eq!(
        parsed(&format!(
            "{outlook}https%3A%2F%2Fwww.google.com%2Furl%3Fq%3Dhttps%253A%252F%252Fzoom.us%252Fj%252F1"
        )),
        "https://zoom.us/j/1"
    );
    assert_eq!(parsed("https://www.google.com/url?q=https://example.org/a&sa=D"), "https://example.org/a");
    for kept in
        [&format!("{outlook}https%3A%2F%2Fexample.org"), "https://www.google.com/url?q=file:///etc/passwd"]
    {
        assert_eq!(parsed(kept), kept);
    }
}

#[test]
fn a_declared_link_comes_before_one_in_the_text() {
    let notes = r#"description: "Help: https://example.org\nJoin (https://zoom.us/j/3).""#;
    let phone = r#"{ value: "tel:+1", feature: "PHONE" }"#;
    let video = r#"{ value: "https://v.example/host", feature: "VIDEO,MODERATOR" }, { value: "https://v.example/1", feature: "AUDIO,VIDEO" }"#;
    assert_eq!(joins(&format!("conference: [{phone}, {video}], {notes}")), "https://v.example/1");
    assert_eq!(
        joins(&format!("x-google-conference: \"https://g.example/2\", {notes}")),
        "https://g.example/2"
    );
    assert_eq!(joins(&format!("location: \"Room 1; https://zoom.us/j/2\", {notes}")), "https://zoom.us/j/2");
    assert_eq!(joins(&format!("conference: {phone}, {notes}")), "https://zoom.us/j/3");
    assert_eq!(joins(&format!("conference: {phone}")), "tel:+1");
    assert_eq!(joins(r#"conference: "file:///x", url: "https://example.org""#), "");
}

#[test]
fn every_link_is_listed_once_with_what_it_is() {
    let entry = entry(
        r#"url: "https://example.org/page", ticket: "https://example.org/7",
        attach: [{ value: "https://example.org/f", filename: "Plan.pdf" }, "file:///x"],
        description: "<a href='https://zoom.us/j/1'>Zoom</a> <a href='https://example.org/d'>Doc</a>\nSlides: https://example.org/s""#,
    );
    let labels: Vec<String> =
        EntryLinks::of(&entry, &Notes::of(&entry)).all.into_iter().map(|found| found.label).collect();
    assert_eq!(labels, ["Join the meeting", "Web page", "Plan.pdf", "ticket", "Doc", "Slides"]);
}
