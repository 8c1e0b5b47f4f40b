//! `connect`, as a script uses it. `terminal.rs` has its questions.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::dav_mock::{CALENDAR, HOME, Login, Response, SECRET, Server, USER};
use crate::sandbox::{Output, Sandbox, items};
use crate::sync_faults::LUNCH;

/// Gives the password on standard input.
#[track_caller]
fn connect(sandbox: &Sandbox, url: &str, words: &[&str]) -> Output {
    let start = ["--config", "config.toml", "connect", url, "--user", USER, "--password-stdin"];
    let mut command = sandbox.bare_command(&[&start, words].concat());
    let output = Output::of(command.stdin(File::open(sandbox.path("typed")).unwrap()));
    assert!(!output.out.contains(SECRET) && !output.err.contains(SECRET), "{output:?}");
    output
}

fn typing_the_password(sandbox: Sandbox) -> Sandbox {
    sandbox.put("typed", format!("{SECRET}\n"));
    sandbox
}

fn server_with_an_event() -> Server {
    let server = Server::start(Login::Basic);
    server.add("A", 2);
    server
}

/// Every file and directory below this one.
fn tree(directory: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut found = BTreeMap::new();
    for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(tree(&path));
        }
        found.insert(path.clone(), fs::read(path).ok());
    }
    found
}

#[track_caller]
fn changes_nothing(sandbox: &Sandbox, server: &Server, run: impl FnOnce() -> Output) {
    let both_sides =
        || (tree(&sandbox.path("")), server.with(|account| (account.version(), account.calendars.clone())));
    let before = both_sides();
    let output = run();
    assert_eq!(both_sides(), before, "{output:?}");
}

fn config(sandbox: &Sandbox) -> String {
    fs::read_to_string(sandbox.path("config.toml")).unwrap()
}

fn shown_titles(sandbox: &Sandbox) -> String {
    sandbox
        .configured(&["agenda", "--from", "2026-03-01", "--to", "2026-03-31", "--format", "${title}"])
        .expect(0, &[])
        .out
}

#[test]
fn one_command_leads_from_a_server_to_a_synced_calendar() {
    let (sandbox, server) = (typing_the_password(Sandbox::bare()), server_with_an_event());
    connect(&sandbox, &server.url(""), &["--yes"]).expect(0, &["Personal", "The password is in", "0600"]);
    assert_eq!(shown_titles(&sandbox), "A\n");
    assert!(config(&sandbox).contains(&server.url(CALENDAR)) && !config(&sandbox).contains(SECRET));

    sandbox.configured(&["add", "Lunch 2026-03-04 12:00"]).expect(0, &[]);
    sandbox.syncs(0, &[]);
    assert_eq!(server.titles(), ["A", "Lunch"]);

    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let holds_secret = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).contains(SECRET);
        let files = tree(&sandbox.path("")).into_iter().filter(|(path, _)| !path.ends_with("typed"));
        let holders = files.filter(|(_, bytes)| bytes.as_ref().is_some_and(holds_secret));
        let modes: Vec<_> =
            holders.map(|(path, _)| path.metadata().unwrap().permissions().mode() & 0o777).collect();
        assert_eq!(modes, [0o600]);
    }
}

#[test]
fn a_listed_calendar_is_joined_and_the_configuration_keeps_its_comments() {
    let (sandbox, server) = (items(LUNCH), server_with_an_event());
    let (before, after) = (
        "# Mine.\nhours = 12   # as I like\n\n[[calendars]]\npath = 'cal'\n",
        "\n[keys]\nredo = 'U'\n# The end.\n",
    );
    sandbox.put("config.toml", format!("{before}{after}"));
    sandbox.put("secret", SECRET);
    let url = server.url(CALENDAR);
    sandbox
        .configured(&["connect", &url, "cal", "--user", USER, "--password-file", "secret", "-y"])
        .expect(0, &[]);
    let table = format!("[calendars.sync]\nurl = \"{url}\"\nuser = \"me\"\npassword_file = \"~/secret\"\n");
    assert_eq!(config(&sandbox), format!("{before}{table}{after}"));
    assert_eq!(server.titles(), ["A", "Lunch"]);
    assert_eq!(sandbox.titles(), ["A", "Lunch"]);
}

#[test]
fn the_default_calendar_stays_in_view_and_is_not_uploaded_unasked() {
    let (sandbox, server) = (typing_the_password(Sandbox::bare()), server_with_an_event());
    Output::of(&mut sandbox.bare_command(&["add", "Lunch 2026-03-04 12:00"])).expect(0, &[]);
    connect(&sandbox, &server.url(""), &["--yes"]).expect(0, &["`add` still writes to"]);
    assert_eq!(shown_titles(&sandbox), "A\nLunch\n");
    assert_eq!(server.titles(), ["A"]);
}

#[test]
fn connecting_again_adds_nothing() {
    let (sandbox, server) = (typing_the_password(Sandbox::bare()), server_with_an_event());
    connect(&sandbox, &server.url(""), &["cal", "--yes"]).expect(0, &[]);
    let first = config(&sandbox);
    connect(&sandbox, &server.url(HOME), &["--yes"]).expect(0, &[]);
    assert_eq!((config(&sandbox), shown_titles(&sandbox)), (first, "A\n".to_owned()));
    changes_nothing(&sandbox, &server, || {
        connect(&sandbox, &server.url(""), &["other", "--yes"]).expect(1, &["already"])
    });
}

#[test]
fn several_calendars_are_listed_with_the_flag_that_chooses() {
    let (sandbox, server) = (typing_the_password(Sandbox::bare()), server_with_an_event());
    server.with(|account| account.calendars.insert(format!("{HOME}w/"), "Work\u{9b}2J".to_owned()));
    let url = server.url("");
    for words in [&["--yes"][..], &["--name", "Wrok", "--yes"]] {
        changes_nothing(&sandbox, &server, || {
            connect(&sandbox, &url, words).expect(1, &["Personal", "Work�2J", "--name"])
        });
    }
    connect(&sandbox, &url, &["--name", "personal", "--yes"]).expect(0, &[]);
    assert_eq!(shown_titles(&sandbox), "A\n");
}

#[test]
fn a_calendar_is_made_on_the_server() {
    let (sandbox, server) = (typing_the_password(items(LUNCH)), Server::start(Login::digest(100)));
    connect(&sandbox, &server.url(""), &["cal", "--create", "Food & drink", "--yes"]).expect(0, &[]);
    assert!(server.with(|account| account.calendars.values().any(|name| name == "Food & drink")));
    assert_eq!(server.titles(), ["Lunch"]);
}

#[test]
fn google_has_no_mkcalendar() {
    let (sandbox, server) = (typing_the_password(Sandbox::bare()), Server::start(Login::Basic));
    server.once("MKCALENDAR", |_, _| Response::new(405, ""));
    changes_nothing(&sandbox, &server, || {
        connect(&sandbox, &server.url(""), &["deep/cal", "--create", "New", "--yes"]).expect(1, &["web page"])
    });
}

#[test]
fn a_dry_run_a_missing_yes_and_each_failure_change_nothing() {
    let (sandbox, server) = (typing_the_password(items(LUNCH)), server_with_an_event());
    sandbox.put("feed.ics", "BEGIN:VCALENDAR\nEND:VCALENDAR\n");
    for (path, words, status, said) in [
        ("", &["--dry-run"][..], 0, "a new calendar"),
        ("", &["cal", "--dry-run"], 0, "1 item"),
        ("", &["cal", "--create", "New", "--dry-run"], 0, "would upload"),
        ("", &["cal"], 1, "--yes"),
        ("", &["feed.ics", "--yes"], 1, "is iCalendar"),
        ("", &["--create", "Personal", "--yes"], 1, "--name"),
        ("/dav/calendars/me/persnal/", &["--yes"], 1, "no calendar at"),
    ] {
        changes_nothing(&sandbox, &server, || {
            connect(&sandbox, &server.url(path), words).expect(status, &[said])
        });
    }
    let url = server.url("");
    changes_nothing(&sandbox, &server, || {
        sandbox.configured(&["connect", &url]).expect(1, &["--password-stdin"])
    });
    let with_login = url.replace("://", &format!("://me:{SECRET}@"));
    changes_nothing(&sandbox, &server, || {
        sandbox.configured(&["connect", &with_login]).expect(1, &["must not hold"])
    });
    server.always(|request, _| {
        (request.is_listing() && request.path == CALENDAR).then(|| Response::new(500, ""))
    });
    changes_nothing(&sandbox, &server, || connect(&sandbox, &url, &["cal", "--yes"]).expect(1, &["500"]));
    sandbox.put("typed", "wrong");
    changes_nothing(&sandbox, &server, || {
        connect(&sandbox, &url, &["--yes"]).expect(1, &["refused the password"])
    });
}

#[test]
fn a_conflict_in_the_first_sync_does_not_prevent_connecting() {
    let (sandbox, server) = (typing_the_password(items(LUNCH)), Server::start(Login::Basic));
    connect(&sandbox, &server.url(""), &["cal", "--yes"]).expect(0, &[]);
    let other = typing_the_password(items(LUNCH.replace("Here", "There")));
    let output = connect(&other, &server.url(""), &["cal", "--yes"]).expect(1, &["Connected"]);
    assert!((output.out + &output.err).contains("There"));
    assert!(config(&other).contains("[calendars.sync]"));
}

#[test]
fn a_web_server_is_not_caldav() {
    let (sandbox, server) = (typing_the_password(Sandbox::bare()), Server::start(Login::None));
    for (reply, words) in
        [(Response::new(405, ""), "does not speak CalDAV"), (Response::new(200, "<html>"), "web page")]
    {
        server.recover();
        server.always(move |_, _| Some(reply.clone()));
        changes_nothing(&sandbox, &server, || {
            connect(&sandbox, &server.url(""), &["--yes"]).expect(1, &[words])
        });
    }
    assert!(server.take_requests().iter().all(|request| request.header("authorization").is_none()));
}

#[test]
fn discovery_does_not_take_the_login_to_another_provider() {
    let (sandbox, other) = (typing_the_password(Sandbox::bare()), Server::start(Login::Basic));
    let (redirecting, linking) = (Server::start(Login::Basic), Server::start(Login::Basic));
    let (entrance, home) = (other.url("/dav/"), other.url(HOME));
    redirecting.always(move |_, _| Some(Response::redirect(301, &entrance)));
    linking.always(move |request, account| {
        Some(account.answer(request).rewritten(|xml| xml.replace(HOME, &home)))
    });
    for server in [redirecting, linking] {
        changes_nothing(&sandbox, &server, || {
            connect(&sandbox, &server.url(""), &["--yes"]).expect(1, &[&other.url("")])
        });
    }
    assert_eq!(other.connections(), 0);
}
