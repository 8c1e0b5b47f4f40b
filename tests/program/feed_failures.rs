//! Feeds that fail, and mistakes with their addresses. `configured` asserts that no output shows the address.

use crate::dav_mock::{Login, Response, SECRET, Server};
use crate::feeds::{TITLES, address, answer, publish, publishing, rota};
use crate::sandbox::{Sandbox, ics, items};

/// Each with words of its message.
fn bad_answers() -> Vec<(Response, &'static str)> {
    let whole = rota(&["Other", "More"]);
    let echo = format!("nothing at /{SECRET}/basic.ics");
    vec![
        (Response::new(404, echo.clone()), "404 Not Found"),
        (Response::new(500, whole.clone()), "500 Internal Server Error"),
        (Response::new(503, echo.clone()), "busy or down"),
        (Response::new(401, echo.clone()), "wants a login"),
        (Response::new(200, format!("<html>Sign in to see {echo}</html>")), "a web page"),
        (Response::new(200, echo), "not an iCalendar file"),
        (Response::new(200, ""), "it is empty"),
        (Response::new(304, ""), "304 Not Modified"),
        (Response::new(200, whole.replace("END:VCALENDAR", "")), "ends before END:VCALENDAR"),
        (Response::new(200, whole.clone() + &whole[..80]), "ends before END:VCALENDAR"),
        (
            Response::new(200, whole.replace("DTSTART:2026", "DTSTART:x")),
            "nothing in it can be read (2 items",
        ),
        (Response::new(200, whole).cut_halfway(), "was cut"),
        (Response::redirect(302, &format!("/{SECRET}")), "redirects"),
        (Response::stall(), "did not answer in time"),
    ]
}

#[test]
fn the_last_good_copy_outlives_every_bad_answer() {
    let server = publishing(&["Early"]);
    let sandbox = Sandbox::new().subscribed_to(&server, "timeout = '2s'");
    sandbox.syncs(0, &[]);
    for (response, words) in bad_answers() {
        answer(&server, response);
        sandbox.syncs(1, &[words, "the copy of 2026-03-11 10:00 is still shown"]);
        assert_eq!(sandbox.configured(&TITLES).expect(0, &[]).out, "Early\n");
    }
    answer(&server, Response::new(410, ""));
    sandbox.syncs(1, &[]);
    let refused =
        sandbox.configured(&TITLES).expect(0, &["is stale", "410 Gone", "in place of the old `url`"]);
    assert!(!refused.err.contains("sync"), "{refused:?}");
    answer(&server, Response::new(500, ""));
    sandbox.syncs(1, &[]);
    assert_eq!(sandbox.configured(&TITLES).err, "");
    sandbox.at("2026-03-12T11:00", &TITLES).expect(0, &["is stale", "500", "tries again"]);
    answer(&server, Response::new(200, rota(&[]) + "<!-- from a cache -->"));
    sandbox.syncs(0, &["1 deleted"]);
    assert_eq!(sandbox.configured(&TITLES).err, "");
}

#[test]
fn subscribe_refuses_what_is_no_calendar_and_leaves_nothing() {
    let (server, sandbox) = (Server::start(Login::None), Sandbox::bare());
    for (response, words) in bad_answers().into_iter().filter(|(_, words)| !words.contains("in time")) {
        answer(&server, response);
        sandbox.configured(&["subscribe", &address(&server)]).expect(1, &["nothing is changed", words]);
        assert!(!sandbox.path("config.toml").exists());
    }
    #[cfg(target_os = "linux")]
    assert!(sandbox.files(".local/state/sundial-tui/feeds").is_empty());
}

#[test]
fn a_feed_without_a_copy_stops_no_other_calendar_but_an_export_of_it() {
    let server = Server::start(Login::None);
    answer(&server, Response::new(404, ""));
    let sandbox = items("event 2026-03-11 15:00 1h \"Mine\"").subscribed_to(&server, "");
    assert_eq!(sandbox.configured(&TITLES).expect(1, &["is not shown", "404"]).out, "Mine\n");
    assert_eq!(sandbox.configured(&["export", "-c", &address(&server)]).expect(1, &["404"]).out, "");
    publish(&server, &["Early"]);
    sandbox.syncs(0, &[]);
    assert_eq!(sandbox.configured(&TITLES).expect(0, &[]).out, "Mine\nEarly\n");
}

#[test]
fn a_server_that_stalls_holds_up_only_one_listing() {
    let server = Server::start(Login::None);
    answer(&server, Response::stall());
    let sandbox = Sandbox::new().subscribed_to(&server, "timeout = '3s'");
    sandbox.configured(&TITLES).expect(1, &["did not answer in time"]);
    publish(&server, &["Early"]);
    sandbox.at("2026-03-11T10:02", &TITLES).expect(1, &["until `sundial-tui sync` gets it"]);
    assert_eq!(server.connections(), 1);
    sandbox.at("2026-03-11T10:10", &TITLES).prints("Early");
}

#[test]
fn a_listing_gives_up_on_a_server_that_is_never_silent() {
    let server = Server::start(Login::None);
    answer(
        &server,
        Response::new(200, "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nX-WR-CALNAME:Slow\r\nEND:VCALENDAR\r\n")
            .trickling(),
    );
    let sandbox = Sandbox::new().subscribed_to(&server, "timeout = '1s'");
    sandbox.configured(&TITLES).expect(1, &["did not answer in time"]);
}

#[test]
fn show_says_beside_its_clashes_that_a_feed_is_unfetched_or_stale() {
    let server = publishing(&["Early"]);
    let sandbox = items("event @gym 2026-03-20 15:00 1h \"Gym\"").subscribed_to(&server, "title = 'Rota'");
    let show = |now| sandbox.at(now, &["show", "@gym"]);
    let doubt = "No clashes.\nA clash with the feed Rota may be missing:";
    show("2026-03-11T10:00").prints(&format!("{doubt} it is not fetched yet"));
    sandbox.syncs(0, &[]);
    show("2026-03-11T11:00").prints("No clashes.\n\n");
    show("2026-03-13T10:00").prints(&format!("{doubt} the copy of 2026-03-11 10:00"));
}

#[test]
fn subscribing_to_a_reset_address_says_how_to_drop_the_old_one() {
    let server = publishing(&["Early"]);
    let sandbox = Sandbox::new().subscribed_to(&server, "title = 'Work'");
    sandbox.syncs(0, &[]);
    sandbox
        .configured(&["subscribe", &server.url("/new.ics")])
        .expect(0, &["already follow Work", "table number 1"]);
    answer(&server, Response::new(200, rota(&["Feast"]).replace("Rota", "Holidays")));
    assert!(
        !sandbox.configured(&["subscribe", &server.url("/other.ics")]).expect(0, &[]).err.contains("already")
    );
}

#[cfg(unix)]
#[test]
fn subscribe_says_if_others_can_read_the_address() {
    use std::os::unix::fs::PermissionsExt;
    let (server, sandbox) = (publishing(&[]), Sandbox::bare());
    let subscribe = || sandbox.configured(&["subscribe", &address(&server)]);
    assert!(!subscribe().expect(0, &[]).err.contains("chmod"));
    std::fs::set_permissions(sandbox.path("config.toml"), PermissionsExt::from_mode(0o644)).unwrap();
    subscribe().expect(0, &["other users can read", "chmod 600"]);
}

#[test]
fn connecting_to_a_feed_points_to_subscribe_and_keeps_its_secret() {
    let (server, sandbox) = (Server::start(Login::None), Sandbox::bare());
    for status in [200, 401, 403, 404, 405, 501] {
        answer(&server, Response::new(status, format!("no {SECRET}")));
        sandbox.configured(&["connect", &address(&server), "--yes"]).expect(1, &["sundial-tui subscribe"]);
    }
}

#[test]
fn retry_after_binds_later_runs() {
    let server = Server::start(Login::None);
    answer(&server, Response::new(429, "").header("Retry-After", "1800"));
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    sandbox.syncs(1, &["in 30 minutes"]);
    publish(&server, &["Early"]);
    sandbox.at("2026-03-11T10:15", &["sync"]).expect(1, &["busy"]);
    assert_eq!(server.take_requests().len(), 1);
    sandbox.at("2026-03-11T10:40", &["sync"]).prints("1 added");
    answer(&server, Response::new(429, "").header("Retry-After", "31536000"));
    sandbox.syncs(1, &["in 24 hours"]);
}

#[test]
fn an_unreadable_entry_is_counted_and_fails_nothing() {
    let server = Server::start(Login::None);
    let name = format!("X-WR-CALNAME:{}", address(&server));
    let text =
        ics(&format!("{name}|<|UID:a|SUMMARY:Good|DTSTART:20260312|>|<|UID:b|SUMMARY:Bad|DTSTART:soon|>"));
    answer(&server, Response::new(200, text));
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    sandbox.configured(&["agenda", "--json"]).prints("Good").expect(0, &["1 item left out"]);
    sandbox.configured(&["check"]).expect(0, &["skipped \"Bad\"", "feed.ics:9"]);
}

#[test]
fn no_mistake_shows_the_address() {
    let (server, sandbox) = (publishing(&[]), Sandbox::new());
    let url = address(&server);
    for (table, words) in [
        (format!("url = '{url}"), "config.toml:2"),
        (format!("url = '{url}'\npath = 'cal'"), "either a `path`"),
        (format!("url = '{url}'\npublish = 'out.ics'"), "this is a feed"),
        (format!("url = '{}'", url.replace("http://", "")), "a feed's address"),
        (format!("uri = '{url}'"), "did you mean `url`?"),
        (format!("path = '{url}'"), "write `url`"),
        (format!("path = 'cal'\nhidden = '{url}'"), "expected a boolean"),
        (format!("path = 'cal'\ncolor = '{url}'"), "unknown variant"),
        ("path = 'cal'\ninterval = '1h'".to_owned(), "is for a feed"),
    ] {
        sandbox.put("config.toml", format!("[[calendars]]\n{table}\n"));
        sandbox.configured(&["agenda"]).expect(1, &[words]);
    }
    sandbox.put("config.toml", "");
    sandbox.configured(&["agenda", &url]).expect(2, &["put -c before"]);
    sandbox.configured(&["agenda", "-c", &url.replace("http://", "")]).expect(1, &["put https:// before"]);
    sandbox.configured(&["import", &url]).expect(1, &["not a feed's address"]);
    sandbox.configured(&["init", &url]).expect(1, &["not a feed's address"]);
    sandbox.configured(&["connect", &url.replace("http:", "webcal:")]).expect(1, &["subscribe"]);
    sandbox.configured(&[&url]).expect(1, &["no terminal"]);
    assert_eq!(server.connections(), 0);
}
