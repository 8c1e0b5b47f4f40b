//! Subscribing to a feed, reading it and refreshing it. Each feed's address has the mock's secret in it.

use std::io::Write;

use flate2::write::GzEncoder;
use serde_json::json;

use crate::dav_mock::{CERTIFICATE, Login, Response, SECRET, Server, USER};
use crate::sandbox::{Output, Sandbox, ics, items};

pub(crate) const TITLES: [&str; 3] = ["agenda", "--format", "${title}"];

pub(crate) fn address(server: &Server) -> String {
    server.url(&format!("/{SECRET}/basic.ics?key={SECRET}"))
}

/// With an event for each title, on the days from 12 March.
pub(crate) fn rota(titles: &[&str]) -> String {
    let event =
        |(day, title)| format!("<|UID:{day}|SUMMARY:{title}|DTSTART:202603{day}T090000Z|DURATION:PT1H|>|");
    ics(&format!("X-WR-CALNAME:Rota|{}", (12..).zip(titles).map(event).collect::<String>()))
}

pub(crate) fn answer(server: &Server, response: Response) {
    server.recover();
    server.always(move |_, _| Some(response.clone()));
}

pub(crate) fn publish(server: &Server, titles: &[&str]) {
    answer(server, Response::new(200, rota(titles)));
}

pub(crate) fn publishing(titles: &[&str]) -> Server {
    let server = Server::start(Login::None);
    publish(&server, titles);
    server
}

impl Sandbox {
    /// Writes `config.toml`, which lists the feed with these further settings, and then `cal`.
    pub(crate) fn subscribed_to(self, server: &Server, settings: &str) -> Self {
        let url = address(server);
        self.put(
            "config.toml",
            format!("[[calendars]]\nurl = '{url}'\n{settings}\n[[calendars]]\npath = 'cal'\n"),
        );
        self
    }

    /// The folder of the only feed that has been fetched.
    pub(crate) fn feed_folder(&self) -> std::path::PathBuf {
        let output = self.configured(&["sync", "--dry-run", "--json"]);
        let reports: serde_json::Value = serde_json::from_str(&output.out).unwrap();
        self.path(reports[0]["path"].as_str().unwrap())
    }

    pub(crate) fn configuration(&self) -> String {
        std::fs::read_to_string(self.path("config.toml")).unwrap()
    }

    pub(crate) fn at(&self, now: &str, words: &[&str]) -> Output {
        let mut command = std::process::Command::new(crate::sandbox::PROGRAM);
        command.env_clear().envs(self.environment()).current_dir(self.path(""));
        Output::of(command.args(["--config", "config.toml", "--now", now]).args(words))
    }
}

#[test]
fn subscribing_keeps_the_comments_and_the_default_calendar_and_twice_is_harmless() {
    let (server, sandbox) = (publishing(&["Early"]), Sandbox::bare());
    let url = address(&server);
    sandbox.put("config.toml", "hours = 24 # mine\n# the end\n");
    sandbox.configured(&["add", "Mine today 15:00"]).expect(0, &[]);
    sandbox.configured(&["subscribe", &url, "--dry-run"]).prints("Rota (dry run): 1 item, from 127.0.0.1:");
    assert_eq!(sandbox.configuration(), "hours = 24 # mine\n# the end\n");

    let subscribed = format!("hours = 24 # mine\n# the end\n\n[[calendars]]\nurl = \"{url}\"\n");
    for remark in ["Subscribed", "subscribed already"] {
        sandbox.configured(&["subscribe", &url]).prints("Rota: 1 item").expect(0, &[remark]);
        assert_eq!(sandbox.configuration(), subscribed);
    }
    sandbox
        .configured(&["subscribe", &url, "--title", "Shifts", "--interval", "2h", "--feed-color", "red"])
        .prints("Shifts:");
    assert_eq!(
        sandbox.configuration(),
        subscribed + "title = \"Shifts\"\ncolor = \"red\"\ninterval = \"2h\"\n"
    );
    sandbox.configured(&["add", "More today 16:00"]).expect(0, &[]);
    assert_eq!(sandbox.configured(&TITLES).out, "Mine\nMore\nEarly\n");
}

#[test]
fn connecting_after_subscribing_keeps_the_default_calendar() {
    let (feed, server, sandbox) = (publishing(&["Early"]), Server::start(Login::None), Sandbox::bare());
    sandbox.configured(&["subscribe", &address(&feed)]).expect(0, &[]);
    sandbox.configured(&["add", "Mine today 15:00"]).expect(0, &[]);
    server.add("Synced", 13);
    sandbox.configured(&["connect", &server.url(crate::dav_mock::CALENDAR), "--yes"]).expect(0, &[]);
    assert_eq!(sandbox.configured(&TITLES).out, "Mine\nEarly\nSynced\n");
}

#[test]
fn only_the_first_listing_makes_a_request_and_an_old_copy_is_called_stale() {
    let server = publishing(&["Early"]);
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    for _ in 0..2 {
        assert_eq!(sandbox.configured(&TITLES).prints("Early").err, "");
    }
    let warning = "Rota: the copy of 2026-03-11 10:00 is stale; `sundial-tui sync` refreshes it";
    sandbox.at("2026-03-12T10:05", &TITLES).prints("Early").expect(0, &[warning]);
    assert_eq!(server.take_requests().len(), 1);
    sandbox.at("2026-03-12T10:05", &["sync"]).prints("Rota: up to date");
    assert_eq!(sandbox.at("2026-03-12T10:05", &TITLES).err, "");
}

#[test]
fn a_url_works_wherever_a_path_does_and_gives_the_same_uids() {
    let server = publishing(&["Early"]);
    let (url, words) = (address(&server), ["agenda", "--format", "${calendar} ${uid}"]);
    let run = |before: &[&str]| Output::of(&mut Sandbox::bare().bare_command(&[before, &words].concat())).out;
    let listed = run(&["-c", &url]);
    assert!(listed.starts_with("Rota "), "{listed}");
    assert_eq!(run(&[&url.replace("http:", "webcal:"), "-c", &url]), listed);
    let sandbox = Sandbox::bare();
    assert_eq!(Output::of(sandbox.bare_command(&words).env("SUNDIAL_CALENDAR", &url)).out, listed);
}

#[test]
fn sync_replaces_the_feed_whole_and_a_dry_run_does_not() {
    let server = publishing(&["Early", "Late", "Night"]);
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    sandbox.syncs(0, &["Rota: 3 added here"]);
    answer(
        &server,
        Response::new(200, rota(&["Early", "Later"]).replace("UID", "DTSTAMP:20260311T090000Z\r\nUID")),
    );
    sandbox.configured(&["sync", "--dry-run"]).prints("Rota (dry run): 1 changed, 1 deleted here");
    assert_eq!(sandbox.configured(&TITLES).out, "Early\nLate\nNight\n");
    let report: serde_json::Value =
        serde_json::from_str(&sandbox.configured(&["sync", "--json"]).out).unwrap();
    assert_eq!(report[0]["local"], json!({ "added": 0, "changed": 1, "deleted": 1 }));
    assert!(report[0]["feed"]["fetched"].as_str().unwrap().starts_with("2026-03-11T09:0"));
    assert_eq!(sandbox.configured(&TITLES).out, "Early\nLater\n");
}

#[test]
fn a_fetch_is_conditional_unless_the_copy_has_been_touched() {
    const DATE: &str = "Tue, 10 Mar 2026 08:00:00 GMT";
    let server = Server::start(Login::None);
    server.always(|request, _| {
        Some(match (request.header("if-none-match"), request.header("if-modified-since")) {
            (Some("\"1\""), Some(DATE)) => Response::new(304, ""),
            _ => Response::new(200, rota(&["Early"])).header("ETag", "\"1\"").header("Last-Modified", DATE),
        })
    });
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    sandbox.syncs(0, &["1 added"]);
    sandbox.syncs(0, &["up to date"]);
    assert_eq!(server.take_requests()[1].header("if-none-match"), Some("\"1\""));

    let folder = sandbox.feed_folder();
    std::fs::write(folder.join("feed.ics"), rota(&["Edited"])).unwrap();
    sandbox.syncs(0, &["1 changed"]);
    for (file, requests) in [("translation", 0), ("feed.ics", 1)] {
        server.take_requests();
        std::fs::write(folder.join(file), "damaged").unwrap();
        assert_eq!(sandbox.configured(&TITLES).out, "Early\n");
        assert_eq!(server.take_requests().len(), requests);
    }
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::PermissionsExt::mode(&folder.metadata().unwrap().permissions()) & 0o777,
        0o700
    );
}

#[test]
fn gzip_and_the_declared_charset_are_decoded() {
    let server = Server::start(Login::None);
    let text = rota(&["Ťuk"]);
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&encoding_rs::ISO_8859_2.encode(&text).0).unwrap();
    let response = Response::new(200, packed.finish().unwrap()).header("Content-Encoding", "gzip");
    answer(&server, response.header("Content-Type", "text/calendar; Charset=\"iso-8859-2\""));
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    assert_eq!(sandbox.configured(&TITLES).out, "Ťuk\n");
    std::fs::remove_file(sandbox.feed_folder().join("translation")).unwrap();
    assert_eq!(sandbox.configured(&TITLES).out, "Ťuk\n");
}

#[test]
fn a_redirect_to_another_site_is_followed_without_the_login() {
    let (server, mirror) = (Server::start(Login::Basic), publishing(&["Early"]));
    answer(&server, Response::redirect(302, &mirror.url("/moved").replace("http:", "webcal:")));
    let url = server.url("/rota.ics").replace("://", &format!("://{USER}:{SECRET}@"));
    Sandbox::bare().configured(&["subscribe", &url]).prints("Rota: 1 item");
    assert_eq!(mirror.take_requests()[0].header("authorization"), None);
    Sandbox::bare().configured(&["subscribe", &url.replace('@', "x@")]).expect(1, &["refused the login"]);
}

#[test]
fn tls_is_verified_and_never_dropped() {
    let (server, sandbox) = (Server::start_with_tls(Login::None), Sandbox::bare());
    publish(&server, &["Early"]);
    let url = address(&server).replace("https:", "webcals:");
    sandbox.configured(&["subscribe", &url]).expect(1, &["nothing is changed"]);
    sandbox.put("ca.pem", CERTIFICATE);
    sandbox.configured(&["subscribe", &url, "--ca-file", "ca.pem"]).prints("Rota: 1 item");
    std::fs::remove_dir_all(sandbox.feed_folder()).unwrap();
    sandbox.configured(&TITLES).prints("Early");
    let plain = publishing(&["Other"]);
    answer(&server, Response::redirect(301, &address(&plain)));
    sandbox.syncs(1, &["less secure"]);
    assert_eq!(plain.connections(), 0);
}

#[test]
fn a_feed_is_never_written_to_and_is_exported_only_when_named() {
    let server = publishing(&["Early"]);
    let (sandbox, url) = (items("").subscribed_to(&server, ""), address(&server));
    sandbox.configured(&["add", "Mine today 15:00"]).prints("2026-03.cal");
    sandbox.put("in.ics", rota(&["Imported"]));
    sandbox.configured(&["-c", &url, "-c", "cal", "import", "in.ics"]).prints("1 added");
    assert_eq!(server.connections(), 0);

    let uid = sandbox.configured(&["search", "Early", "--format", "${uid}"]).out;
    for words in
        [&["remove", uid.trim()][..], &["edit", uid.trim(), "{ title: x }"], &["-c", &url, "add", "x"]]
    {
        sandbox.configured(words).expect(1, &["Rota is a feed"]);
    }
    assert!(!sandbox.configured(&["export"]).prints("Mine").out.contains("Early"));
    sandbox.configured(&["export", "-c", &url]).prints("SUMMARY:Early");
}

#[test]
fn alarms_are_left_out_unless_they_are_asked_for() {
    let server = Server::start(Login::None);
    let alarm = "BEGIN:VALARM|ACTION:DISPLAY|TRIGGER:-PT15M|END:VALARM";
    answer(
        &server,
        Response::new(200, ics(&format!("<|UID:a|DTSTART:20260312|DESCRIPTION:d|{alarm}|SUMMARY:A|>"))),
    );
    let words = ["agenda", "--where", "alarm || alarms", "--format", "${title}"];
    let sandbox = Sandbox::new().subscribed_to(&server, "");
    assert_eq!(sandbox.configured(&words).expect(0, &[]).out, "");
    assert_eq!(sandbox.configured(&["agenda", "--format", "${title} ${description}."]).out, "A d.\n");
    assert_eq!(sandbox.configured(&["check"]).err, "");
    assert_eq!(sandbox.subscribed_to(&server, "alarms = true").configured(&words).out, "A\n");
}
