//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::dav_mock::{Login, Response, SECRET, Server};
use crate::feeds::{answer, publish};
use crate::sandbox::{PROGRAM, Sandbox, ics, items};

/// Only a hang takes this long. No test depends on how quick anything is.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Terminal {
    pub(crate) child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    screen: Arc<Mutex<(vt100::Parser, Vec<u8>)>>,
}

#[track_caller]
pub(crate) fn eventually(what: impl Fn() -> String, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < PATIENCE, "{}", what());
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A command in the sandbox's home, with its environment.
pub(crate) fn command_in(sandbox: &Sandbox, words: &[&str], variables: &[(&str, &str)]) -> CommandBuilder {
    let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
    command.env_clear();
    sandbox.environment().into_iter().for_each(|(name, value)| command.env(name, value));
    [("TERM", "xterm-256color")].iter().chain(variables).for_each(|(name, value)| command.env(name, value));
    command.cwd(sandbox.path(""));
    command
}

impl Terminal {
    pub(crate) fn open(sandbox: &Sandbox, words: &[&str], variables: &[(&str, &str)]) -> Self {
        let now = if words.contains(&"--now") { &[][..] } else { &["--now", "2026-03-11T10:00"] };
        Self::running(command_in(sandbox, &[&[PROGRAM], now, words].concat(), variables))
    }

    pub(crate) fn running(command: CommandBuilder) -> Self {
        let pair =
            native_pty_system().openpty(PtySize { rows: 36, cols: 120, ..PtySize::default() }).unwrap();
        let screen = Arc::new(Mutex::new((vt100::Parser::new(36, 120, 0), Vec::new())));
        let (mut output, shared) = (pair.master.try_clone_reader().unwrap(), Arc::clone(&screen));
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                let (parser, all) = &mut *shared.lock().unwrap();
                parser.process(&bytes[..count]);
                all.extend(&bytes[..count]);
            }
        });
        Self {
            child: pair.slave.spawn_command(command).unwrap(),
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            screen,
        }
    }

    pub(crate) fn text(&self) -> String {
        self.screen.lock().unwrap().0.screen().contents()
    }

    #[track_caller]
    pub(crate) fn shows(&mut self, wanted: &str) -> &mut Self {
        eventually(
            || format!("{wanted:?} never showed on\n{}", self.text()),
            || self.text().contains(wanted),
        );
        self
    }

    pub(crate) fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for the end, and asserts that the terminal is as it was before.
    #[track_caller]
    pub(crate) fn ends(&mut self) -> portable_pty::ExitStatus {
        let status = self.child.wait().unwrap();
        self.is_restored();
        status
    }

    #[track_caller]
    pub(crate) fn is_restored(&mut self) -> &mut Self {
        let is_restored = || {
            let (parser, _) = &*self.screen.lock().unwrap();
            let screen = parser.screen();
            !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        };
        eventually(|| "the screen was not restored".to_owned(), is_restored);
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
fn open_cancel_add_find_export_quit() {
    let series = "event @standup every Monday 09:00 1h \"Standup\" !15m { tag: work }\n";
    let sandbox = Sandbox::new().with("recurring.cal", series);
    let mut terminal = Terminal::open(&sandbox, &["cal"], &[]);
    terminal.shows("Monday 16 March").press("n").shows("▸ 09:00–10:00 ▎Standup");
    terminal
        .press("d")
        .shows("this one, following, or all?")
        .press("\r")
        .shows("Cancelled Standup · 2026-03.cal:1")
        .shows("✗ Standup");
    terminal
        .press("aDentist fri 3pm 45m")
        .shows("Fri 13 Mar 15:00–15:45 · no clashes")
        .shows("2026-03.cal ← event 2026-03-13 15:00 45m \"Dentist\"");
    terminal.press("\r").shows("Added Dentist · 2026-03.cal:1");
    terminal.press("3").shows("[13]").shows("15:00 Dentist");
    terminal.press("x").shows("cal.ics").press("\r").shows("2 items exported");
    assert!(terminal.press("q").ends().success());
    assert_eq!(sandbox.text("recurring.cal"), series);
    assert_eq!(
        sandbox.text("2026-03.cal"),
        "event 2026-03-13 15:00 45m \"Dentist\"\noverride @standup 2026-03-16 { cancelled: true }\n"
    );
    let export = std::fs::read_to_string(sandbox.path("cal.ics")).unwrap();
    assert!(
        export.contains("EXDATE;TZID=Europe/Zurich:20260316T090000\r\n")
            && export.contains("SUMMARY:Dentist\r\n")
    );
}

#[test]
fn a_first_run_with_an_empty_home_ends_with_a_first_event() {
    let sandbox = Sandbox::bare();
    let mut terminal = Terminal::open(&sandbox, &[], &[]);
    terminal
        .shows("Press a to add your first event")
        .press("a\x1b[200~Tea tomorrow\n4pm\n\x1b[201~")
        .shows("Thu 12 Mar 16:00")
        .press("\r")
        .shows("Added Tea");
    assert!(terminal.press("\x03").ends().success());
    assert!(
        crate::sandbox::Output::of(&mut sandbox.bare_command(&["agenda"])).out.contains("16:00–17:00  Tea")
    );
}

#[test]
fn a_missing_directory_gets_an_offer() {
    let sandbox = Sandbox::bare();
    assert_eq!(Terminal::open(&sandbox, &["cal"], &[]).shows("Create one?").press("n").ends().exit_code(), 1);
    assert!(!sandbox.path("cal").exists());
    assert!(
        Terminal::open(&sandbox, &["cal"], &[])
            .shows("Create one?")
            .press("y")
            .shows("is empty")
            .press("q")
            .ends()
            .success()
    );
    sandbox.is_clean();
}

#[test]
fn connect_asks_for_all_that_it_needs_and_takes_no_for_an_answer() {
    let (sandbox, server) = (Sandbox::bare(), Server::start(Login::Basic));
    server.add("Dentist", 2);
    for (answer, is_connected) in [("n\r", false), ("y\r", true)] {
        let mut terminal = Terminal::open(&sandbox, &["connect", &server.url(""), "cal"], &[]);
        terminal.shows("User name").press("me\r").shows("Password");
        let is_unseen =
            || !format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ECHO |");
        eventually(|| "the password would be echoed".to_owned(), is_unseen);
        terminal.press(&format!("{SECRET}\r")).shows("1  Personal").shows("Which one?").press("1\r");
        terminal.shows("Dentist").shows("[y/n]").press(answer);
        assert_eq!(terminal.ends().success(), is_connected);
        assert!(!terminal.text().contains(SECRET));
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count() > 0, is_connected);
    }
    assert_eq!(sandbox.titles(), ["Dentist"]);
}

#[test]
fn sigterm_restores_the_terminal() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, &["--demo"], &[]);
    let process = terminal.shows("Standup").child.process_id().unwrap();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -TERM {process}")])
            .status()
            .unwrap()
            .success()
    );
    assert!(terminal.ends().signal().is_some());
}

#[test]
fn outside_changes_appear_however_they_are_saved() {
    let sandbox = items("event 2026-03-11 12:00 \"First\"");
    sandbox.put("other.ics", crate::sandbox::ics(""));
    let mut terminal = Terminal::open(&sandbox, &["cal", "other.ics"], &[]);
    terminal.shows("First");
    sandbox.put("cal/.items.swap", "event 2026-03-11 12:00 \"Renamed in\"\nevent oops");
    std::fs::rename(sandbox.path("cal/.items.swap"), sandbox.path("cal/items.cal")).unwrap();
    terminal.shows("Renamed in").shows("! 1 problem");
    sandbox.put("cal/new.cal", "event 2026-03-12 \"New file\"");
    terminal.shows("New file");
    sandbox.put("other.ics", crate::sandbox::ics("<|DTSTART:20260313|SUMMARY:Subscribed|>"));
    terminal.shows("Subscribed");
    std::fs::remove_file(sandbox.path("cal/items.cal")).unwrap();
    terminal.shows("nothing planned");
}

#[test]
fn the_editor_gets_the_line_and_the_keyboard() {
    let sandbox = items("\n\nevent 2026-03-11 12:00 \"Old\"\n");
    sandbox.put(
        "my tools/vi",
        "#!/bin/sh\necho \"editing $1\"; read title; echo \"event 2026-03-11 12:00 \\\"$title\\\"\" > \"$2\"",
    );
    let executable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
    std::fs::set_permissions(sandbox.path("my tools/vi"), executable).unwrap();
    let mut terminal = Terminal::open(&sandbox, &["cal"], &[("VISUAL", "~/my tools/vi")]);
    terminal.shows("Old").press("E").shows("editing +3").press("Typed there\n").shows("▎Typed there");
    assert!(terminal.press("q").ends().success());
}

#[test]
fn the_editor_command_is_expanded_and_the_files_name_is_not() {
    let sandbox = Sandbox::new().with("$HOME `x`.cal", "event 2026-03-11 12:00 \"Old\"");
    sandbox.put("editor", "echo \"$#: $1: ${2##*/}\"; read line");
    Terminal::open(&sandbox, &["cal"], &[("EDITOR", "sh \"$HOME/editor\" '~'")])
        .shows("Old")
        .press("E")
        .shows("2: ~: $HOME `x`.cal");
    Terminal::open(&sandbox, &["cal"], &[("EDITOR", "$HOME/absent")])
        .shows("Old")
        .press("E")
        .shows("cannot start `$HOME/absent`");
}

/// Like tmux, this emulator keeps a flag as two letters in two cells.
#[test]
fn a_flag_leaves_nothing_behind() {
    let sandbox = items("event 2026-03-11 12:00 \"To 🇨🇭 🇯🇵\"");
    let mut terminal = Terminal::open(&sandbox, &["cal"], &[]);
    terminal.shows("To 🇨🇭 🇯🇵").press("4").shows("No todos").press("aafter").shows("after");
    assert!(!terminal.text().contains(['🇨', '🇭', '🇯', '🇵']), "{}", terminal.text());
}

#[test]
fn no_color_means_no_colour() {
    let sandbox = Sandbox::new();
    let is_coloured = |variables| {
        let mut terminal = Terminal::open(&sandbox, &["--demo"], variables);
        terminal.shows("? help");
        let (parser, _) = &*terminal.screen.lock().unwrap();
        (0..36).any(|row| {
            (0..120)
                .any(|column| parser.screen().cell(row, column).unwrap().fgcolor() != vt100::Color::Default)
        })
    };
    assert_eq!([is_coloured(&[]), is_coloured(&[("NO_COLOR", "1")])], [true, false]);
}

/// Writes each title that it is given to `rung`.
fn with_recording_command(text: &str) -> Sandbox {
    let sandbox = items(text);
    sandbox.put("config.toml", "notify_command = ['sh', '-c', 'echo \"$SUNDIAL_TITLE\" >> rung']");
    sandbox
}

fn has_rung(sandbox: &Sandbox, titles: &str) {
    let rung = || std::fs::read_to_string(sandbox.path("rung")).unwrap_or_default();
    eventually(rung, || rung() == titles);
}

#[test]
fn an_alarm_rings_in_the_tui_with_banner_bell_and_command() {
    let sandbox = with_recording_command("event 2026-03-11 10:15 1h \"Review\" !15m");
    let mut terminal =
        Terminal::open(&sandbox, &["cal", "--config", "config.toml", "--now", "2026-03-11T09:59:59"], &[]);
    terminal.shows("Alarm: Review · Wed 11 Mar 10:15").press("s").shows("again in 5m");
    assert!(terminal.screen.lock().unwrap().1.contains(&7));
    has_rung(&sandbox, "Review\n");
}

#[test]
fn notify_rings_and_follows_the_files() {
    let sandbox = with_recording_command("event 2026-03-11 10:15 1h \"First\" !15m");
    let mut terminal = Terminal::open(&sandbox, &["notify", "-c", "cal", "--config", "config.toml"], &[]);
    terminal.shows("First · Wed 11 Mar 10:15");
    has_rung(&sandbox, "First\n");
    // One alarm every second, so that some alarm is still ahead however late the file is read.
    sandbox.put("cal/more.cal", "event 2026-03-11 10:00 \"Second\" !0s { recurs.rule: \"FREQ=MINUTELY;BYSECOND=2,4,6,8,10,20,30,40,50\" }");
    terminal.shows("Second");
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_desktop_notify_says_so_once_and_goes_on() {
    let sandbox = items("event 2026-03-11 10:15 \"First\" !15m\nevent 2026-03-11 10:15:02 \"Second\" !15m");
    let mut terminal = Terminal::open(&sandbox, &["notify", "-c", "cal"], &[]);
    assert_eq!(terminal.shows("no desktop").shows("Second").text().matches("no desktop").count(), 1);
}

#[test]
fn the_views_open_before_a_feed_comes_and_then_follow_it() {
    let server = Server::start(Login::None);
    server.always(|_, _| Some(Response::stall()));
    let sandbox = items("event 2026-03-11 15:00 1h \"Mine\"").subscribed_to(&server, "");
    let words = ["--config", "config.toml"];
    let mut terminal = Terminal::open(&sandbox, &words, &[]);
    assert!(terminal.shows("Mine").shows("syncing").press("q").ends().success());

    publish(&server, &["Early"]);
    let mut terminal = Terminal::open(&sandbox, &words, &[]);
    terminal.shows("Early").shows("synced");
    publish(&server, &["Late"]);
    terminal
        .press("r")
        .shows("Late")
        .press("/Late\r")
        .shows("▸ 10:00")
        .press("d")
        .shows("Rota is a read-only feed");
    answer(&server, Response::new(404, ""));
    terminal
        .press("r")
        .shows("sync failed")
        .press("S")
        .shows("404 Not Found")
        .shows("as it was on 2026-03-11");
    assert!(!terminal.text().contains(SECRET));

    answer(&server, Response::cut());
    Terminal::open(&sandbox, &["--config", "config.toml", "--now", "2026-03-14T10:00"], &[])
        .shows("1 stale feed");
}

#[test]
fn notify_fetches_a_feed_and_rings_its_alarms_when_asked() {
    let server = Server::start(Login::None);
    let event = "<|UID:a|SUMMARY:Shift|DTSTART:20260311T091500Z|BEGIN:VALARM|ACTION:DISPLAY|TRIGGER:-PT1H|END:VALARM|>";
    answer(&server, Response::new(200, ics(event)));
    let sandbox = Sandbox::new().subscribed_to(&server, "alarms = true");
    sandbox.configured(&["sync"]).expect(0, &[]);
    let mut terminal = Terminal::open(&sandbox, &["notify", "--config", "config.toml"], &[]);
    terminal.shows("Shift · Wed 11 Mar 10:15");
    eventually(|| "notify made no request".to_owned(), || server.connections() > 1);
}

#[test]
fn a_link_goes_to_the_browser_as_one_argument_and_to_the_clipboard() {
    let sandbox = items("event 2026-03-11 11:00 1h \"Call\" { conference: \"https://a.example/$(x);y\" }");
    sandbox.put("browser", "printf '%s|' \"$@\" > opened");
    let mut terminal = Terminal::open(&sandbox, &["cal"], &[("BROWSER", "sh browser --tab")]);
    terminal.shows("o join").press("o").shows("Opening a.example");
    let opened = || std::fs::read_to_string(sandbox.path("opened")).unwrap_or_default();
    eventually(opened, || opened() == "--tab|https://a.example/$(x);y|");
    terminal.press("Y").shows("clipboard");
    let written = String::from_utf8_lossy(&terminal.screen.lock().unwrap().1).into_owned();
    assert!(written.contains("\x1b]52;c;aHR0cHM6Ly9hLmV4YW1wbGUvJCh4KTt5"), "{written:?}");

    sandbox.put("config.toml", "open_command = \"no-such-browser\"");
    Terminal::open(&sandbox, &["--config", "config.toml", "cal"], &[("BROWSER", "sh browser")])
        .shows("o join")
        .press("o")
        .shows("cannot start `no-such-browser`");
}
