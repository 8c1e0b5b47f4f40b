//! A CalDAV server in memory, on a free port of 127.0.0.1. Enter at [`Server::start`].
//!
//! It behaves well until a test scripts a fault with [`Server::once`] or [`Server::always`].

mod account;
mod http;
mod login;
mod tls;

use std::io::{self, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

pub(crate) use account::{Account, CALENDAR, HOME, multistatus, status_row};
pub(crate) use http::{Request, Response};
pub(crate) use login::{Login, SECRET, USER};
pub(crate) use tls::CERTIFICATE;

use crate::sandbox::{Output, Sandbox, ics};

/// `None` leaves the request to the next script, and in the end to the account.
type Script = Box<dyn FnMut(&Request, &mut Account) -> Option<Response> + Send>;

struct State {
    login: Login,
    account: Account,
    scripts: Vec<Script>,
    requests: Vec<Request>,
    connections: usize,
}

pub(crate) struct Server {
    site: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    pub(crate) fn start(login: Login) -> Self {
        Self::listen(login, false)
    }

    /// With [`CERTIFICATE`].
    pub(crate) fn start_with_tls(login: Login) -> Self {
        Self::listen(login, true)
    }

    fn listen(login: Login, has_tls: bool) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let site = format!("{}://{}", if has_tls { "https" } else { "http" }, listener.local_addr().unwrap());
        let state = State {
            login,
            account: Account::new(),
            scripts: Vec::new(),
            requests: Vec::new(),
            connections: 0,
        };
        let state = Arc::new(Mutex::new(state));
        let shared = Arc::clone(&state);
        thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let state = Arc::clone(&shared);
                state.lock().unwrap().connections += 1;
                thread::spawn(move || {
                    if has_tls { serve(tls::accept(socket), &state) } else { serve(socket, &state) }
                });
            }
        });
        Self { site, state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub(crate) fn url(&self, path: &str) -> String {
        format!("{}{path}", self.site)
    }

    /// Reads or changes the account, as another client might.
    pub(crate) fn with<T>(&self, action: impl FnOnce(&mut Account) -> T) -> T {
        action(&mut self.state().account)
    }

    /// Stores an event of one hour at 09:00 UTC on this day of March 2026, as `<title>.ics`.
    pub(crate) fn add(&self, title: &str, day: u32) {
        let times = format!("DTSTART:202603{day:02}T090000Z|DTEND:202603{day:02}T100000Z");
        let text =
            ics(&format!("PRODID:phone|<|UID:{title}|DTSTAMP:20260101T000000Z|SUMMARY:{title}|{times}|>"));
        self.with(|account| account.store(&format!("{CALENDAR}{title}.ics"), &text));
    }

    pub(crate) fn titles(&self) -> Vec<String> {
        self.with(|account| account.titles())
    }

    /// The script sees every request that has logged in.
    pub(crate) fn always(
        &self,
        script: impl FnMut(&Request, &mut Account) -> Option<Response> + Send + 'static,
    ) {
        self.state().scripts.push(Box::new(script));
    }

    /// The script answers the next request with this method.
    pub(crate) fn once(
        &self,
        method: &'static str,
        script: impl FnOnce(&Request, &mut Account) -> Response + Send + 'static,
    ) {
        let mut script = Some(script);
        self.always(move |request, account| {
            Some(script.take_if(|_| request.method == method)?(request, account))
        });
    }

    /// Forgets the scripts.
    pub(crate) fn recover(&self) {
        self.state().scripts.clear();
    }

    /// Those since the last call.
    pub(crate) fn take_requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.state().requests)
    }

    pub(crate) fn connections(&self) -> usize {
        self.state().connections
    }
}

fn serve(stream: impl Read + Write, state: &Mutex<State>) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    while let Some(request) = Request::read(&mut stream)? {
        let response = state.lock().unwrap().answer(&request);
        if !response.send(stream.get_mut())? {
            break;
        }
    }
    Ok(())
}

impl State {
    fn answer(&mut self, request: &Request) -> Response {
        self.requests.push(request.clone());
        if let Some(challenge) = self.login.challenge(request) {
            return challenge;
        }
        let scripted = self.scripts.iter_mut().find_map(|script| script(request, &mut self.account));
        scripted.unwrap_or_else(|| self.account.answer(request))
    }
}

impl Sandbox {
    /// Writes `config.toml`, in which `cal` syncs with the URL by these further settings.
    pub(crate) fn syncing_by(self, url: &str, settings: &str) -> Self {
        self.put("password", SECRET);
        self.put(
            "config.toml",
            format!("[[calendars]]\npath = 'cal'\n[calendars.sync]\nurl = '{url}'\n{settings}\n"),
        );
        self
    }

    pub(crate) fn syncing_with(self, server: &Server) -> Self {
        self.syncing_by(&server.url(CALENDAR), PASSWORD_LOGIN)
    }

    /// Runs a command with `config.toml`, and asserts that it does not show the secret.
    #[track_caller]
    pub(crate) fn configured(&self, words: &[&str]) -> Output {
        let output = Output::of(&mut self.bare_command(&[&["--config", "config.toml"], words].concat()));
        assert!(!output.out.contains(SECRET) && !output.err.contains(SECRET), "{output:?}");
        output
    }

    /// Asserts the status of a sync, and that it says each of the words on either stream.
    #[track_caller]
    pub(crate) fn syncs(&self, status: i32, words: &[&str]) {
        let Output { status: actual, out, err } = self.configured(&["sync"]);
        Output { status: actual, out: String::new(), err: out + &err }.expect(status, words);
    }

    /// Asserts that a sync fails with these words, and changes neither side.
    #[track_caller]
    pub(crate) fn fails_to_sync(&self, server: &Server, words: &[&str]) {
        let both_sides = || (self.files("cal"), server.with(|account| account.version()));
        let before = both_sides();
        self.syncs(1, words);
        assert_eq!(both_sides(), before);
    }

    /// Those of March 2026, sorted.
    pub(crate) fn titles(&self) -> Vec<String> {
        let rows = self.rows("2026-03-01", "2026-03-31");
        let mut titles: Vec<_> = rows.iter().map(|row| row["title"].as_str().unwrap().to_owned()).collect();
        titles.sort();
        titles
    }

    /// Asserts that a sync succeeds, and leaves just these titles on both sides.
    #[track_caller]
    pub(crate) fn agrees_with(&self, server: &Server, titles: &[&str]) {
        self.syncs(0, &[]);
        assert_eq!(self.titles(), titles, "here");
        assert_eq!(server.titles(), titles, "on the server");
    }
}

pub(crate) const PASSWORD_LOGIN: &str = "user = 'me'\npassword_file = 'password'";
