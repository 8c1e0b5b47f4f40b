//! Logins, TLS, and what sync says when it cannot go on.

use std::net::TcpListener;

use crate::dav_mock::{CALENDAR, CERTIFICATE, HOME, Login, PASSWORD_LOGIN, Response, SECRET, Server};
use crate::sandbox::{Output, items};
use crate::sync_faults::{LUNCH, retype, synced, unsynced};

const PORTAL: &str = "<!DOCTYPE html><html><body>Welcome to the hotel</body></html>";

fn logins() -> [(Login, &'static str); 3] {
    [
        (Login::Basic, PASSWORD_LOGIN),
        (Login::digest(100), PASSWORD_LOGIN),
        (Login::Bearer, "token_command = 'cat password'"),
    ]
}

#[cfg(unix)]
#[test]
fn each_login_syncs_over_one_connection_and_idles_in_two_requests_at_most() {
    for ((login, settings), expected) in logins().into_iter().zip([[1, 1], [1, 2], [0, 1]]) {
        let server = Server::start(login);
        let sandbox = items(LUNCH).syncing_by(&server.url(CALENDAR), settings);
        server.add("A", 2);
        sandbox.agrees_with(&server, &["A", "Lunch"]);
        assert_eq!(server.connections(), 1);
        let challenged =
            server.take_requests().iter().filter(|request| request.header("authorization").is_none()).count();
        sandbox.syncs(0, &[]);
        assert_eq!([challenged, server.take_requests().len()], expected, "{settings}");
    }
}

#[test]
fn a_stale_nonce_is_renewed() {
    let server = Server::start(Login::digest(1));
    items(LUNCH).syncing_with(&server).agrees_with(&server, &["Lunch"]);
}

#[cfg(unix)]
#[test]
fn a_wrong_secret_is_tried_once_and_named_but_not_shown() {
    for ((login, settings), word) in logins().into_iter().zip(["password", "password", "token"]) {
        let server = Server::start(login);
        let sandbox = items(LUNCH).syncing_by(&server.url(CALENDAR), settings);
        sandbox.put("password", format!("not-{SECRET}"));
        sandbox.fails_to_sync(&server, &[&format!("refused the {word}")]);
        let requests = server.take_requests();
        assert_eq!(requests.iter().filter(|request| request.header("authorization").is_some()).count(), 1);
    }
}

#[test]
fn a_secret_that_the_server_quotes_is_not_shown() {
    let (sandbox, server) = unsynced();
    server.once("PROPFIND", |_, _| Response::new(500, format!("cannot bind with {SECRET}\u{1b}[2J")));
    sandbox.fails_to_sync(&server, &["cannot bind with ***␛[2J"]);
}

#[test]
fn a_login_that_cannot_be_had_says_where_it_was_sought() {
    let server = Server::start(Login::Basic);
    for (settings, words) in [
        ("", "wants a login"),
        ("user = 'me'\npassword_file = 'missing'", "cannot read the password from"),
        ("user = 'me'\npassword_command = ['./missing', 's3cret-word']", "cannot run"),
    ] {
        items(LUNCH).syncing_by(&server.url(CALENDAR), settings).fails_to_sync(&server, &[words]);
    }
}

#[test]
fn a_mistaken_sync_table_is_explained_without_its_secrets() {
    for (url, settings, words) in [
        ("https://me:s3cret-word@127.0.0.1/", "", "must not hold a user name or password"),
        ("https://me:a/s3cret-word@127.0.0.1/", "", "expected an address"),
        ("me:s3cret-word@127.0.0.1", "", "expected an address"),
        ("https://127.0.0.1/", "password = 's3cret-word'", "password_command"),
        ("https://127.0.0.1/", "user = 'me'", "needs a `password_command`"),
        ("https://127.0.0.1/", "password_file = 'p'", "needs a `user`"),
        ("https://127.0.0.1/", "password_file = 'p'\ntoken_command = 't'", "only one of"),
        ("https://127.0.0.1/", "interval = 'often'", "expected a duration"),
    ] {
        items("").syncing_by(url, settings).configured(&["check"]).expect(1, &[words, "config.toml:"]);
    }
}

#[test]
fn a_certificate_is_trusted_only_by_ca_file_or_the_systems_roots() {
    let server = Server::start_with_tls(Login::Basic);
    let sandbox = items(LUNCH).syncing_with(&server);
    sandbox.fails_to_sync(&server, &["certificate", "ca_file"]);

    let settings = format!("{PASSWORD_LOGIN}\nca_file = 'mock.pem'");
    let sandbox = sandbox.syncing_by(&server.url(CALENDAR).replace("127.0.0.1", "localhost"), &settings);
    sandbox.fails_to_sync(&server, &["cannot read a certificate", "mock.pem"]);
    sandbox.put("mock.pem", CERTIFICATE);
    sandbox.fails_to_sync(&server, &["certificate", "not valid for name"]);
    assert!(server.take_requests().is_empty());

    sandbox.syncing_by(&server.url(CALENDAR), &settings).agrees_with(&server, &["Lunch"]);
}

#[cfg(target_os = "linux")]
#[test]
fn ssl_cert_file_names_the_systems_roots() {
    let server = Server::start_with_tls(Login::Basic);
    let sandbox = items(LUNCH).syncing_with(&server);
    sandbox.put("mock.pem", CERTIFICATE);
    Output::of(sandbox.bare_command(&["--config", "config.toml", "sync"]).env("SSL_CERT_FILE", "mock.pem"))
        .expect(0, &[]);
    assert_eq!(server.titles(), ["Lunch"]);
}

#[test]
fn loopback_is_not_sent_through_a_proxy() {
    let ((sandbox, server), proxy) = (unsynced(), Server::start(Login::None));
    Output::of(sandbox.bare_command(&["--config", "config.toml", "sync"]).env("ALL_PROXY", proxy.url("")))
        .expect(0, &[]);
    assert_eq!((server.titles().len(), proxy.connections()), (1, 0));
}

#[test]
fn a_server_that_is_not_running_is_named() {
    // The port stays ours, as one end of a connection, but nothing listens on it.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let held = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let address = held.local_addr().unwrap();
    let sandbox = items(LUNCH).syncing_by(&format!("http://{address}/"), PASSWORD_LOGIN);
    sandbox.syncs(1, &[&format!("cannot connect to {address}"), "running"]);
}

#[test]
fn an_address_that_is_no_calendar_says_what_it_is() {
    let server = Server::start(Login::Basic);
    server.always(|request, _| (request.path == "/blog/").then(|| Response::new(405, "")));
    for (path, words) in
        [("/blog/", "does not speak CalDAV"), (HOME, "is not a calendar"), ("/gone/", "no calendar at")]
    {
        items(LUNCH).syncing_by(&server.url(path), PASSWORD_LOGIN).fails_to_sync(&server, &[words]);
    }
}

#[test]
fn a_calendar_that_is_deleted_on_the_server_is_kept_here() {
    let (sandbox, server) = synced();
    server.with(|account| account.calendars.clear());
    sandbox.fails_to_sync(&server, &["no calendar at"]);
}

#[test]
fn a_captive_portal_is_recognised_at_any_step() {
    for (method, status) in [("PROPFIND", 200), ("PROPFIND", 511), ("PUT", 200), ("DELETE", 200)] {
        let (sandbox, server) = synced();
        let (replacement, titles) = match method {
            "DELETE" => (String::new(), &["A", "B"][..]),
            _ => (LUNCH.replace("Lunch", "Brunch"), &["A", "B", "Brunch"][..]),
        };
        retype(&sandbox, LUNCH, &replacement);
        server.once(method, move |_, _| Response::new(status, PORTAL));
        sandbox.fails_to_sync(&server, &["web page", "sign in"]);
        sandbox.agrees_with(&server, titles);
    }
}

#[test]
fn a_read_only_calendar_still_comes_down() {
    let (sandbox, server) = unsynced();
    server.add("A", 2);
    server.with(|account| account.is_writable = false);
    sandbox.syncs(1, &["read-only"]);
    assert_eq!(sandbox.titles(), ["A", "Lunch"]);
    assert_eq!(server.titles(), ["A"]);
}

#[test]
fn no_right_and_no_room_stop_the_uploads_at_the_first() {
    for (refusal, words) in [
        (Response::error(403, "<d:need-privileges/>"), "read-only"),
        (Response::error(403, "<d:quota-not-exceeded/>"), "quota"),
        (Response::new(507, ""), "quota"),
    ] {
        let (sandbox, server) = unsynced();
        sandbox.put("cal/more.cal", "event 2026-03-01 \"Early\"\n");
        server.always(move |request, _| (request.method == "PUT").then(|| refusal.clone()));
        sandbox.fails_to_sync(&server, &[words]);
        assert_eq!(server.take_requests().iter().filter(|request| request.method == "PUT").count(), 1);
        server.recover();
        sandbox.agrees_with(&server, &["Early", "Lunch"]);
    }
}

#[test]
fn a_server_that_shows_guests_the_calendar_is_given_the_login() {
    let server = Server::start(Login::None);
    server.always(|request, account| {
        account.is_writable = request.header("authorization").is_some();
        None
    });
    items(LUNCH).syncing_with(&server).agrees_with(&server, &["Lunch"]);
}
