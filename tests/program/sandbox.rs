//! A calendar in Zurich, seen from there on Wednesday 2026-03-11 at 10:00, in a home of its own.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value as Json;
use uuid::Uuid;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_sundial-tui");
pub(crate) const ROOT: &str = "0b0e3c52-6f0c-4a55-9d0e-5f4c1a2b7e10";

pub(crate) fn uid_of(text: &str) -> String {
    derived(ROOT, text)
}

pub(crate) fn derived(parent: &str, text: &str) -> String {
    Uuid::new_v5(&parent.parse().unwrap(), text.as_bytes()).to_string()
}

pub(crate) struct Sandbox {
    home: tempfile::TempDir,
    zone: &'static str,
}

/// A sandbox whose `items.cal` has this text.
pub(crate) fn items(text: impl AsRef<[u8]>) -> Sandbox {
    Sandbox::new().with("items.cal", text)
}

#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Output {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Asserts the status, and that standard error has each of the words.
    #[track_caller]
    pub(crate) fn expect(self, status: i32, words: &[&str]) -> Self {
        assert!(
            self.status == status && words.iter().all(|word| self.err.contains(word)),
            "wanted {status} and {words:?}, got {}\n{}\n{}",
            self.status,
            self.out,
            self.err
        );
        self
    }

    /// It succeeds, and has the text on standard output.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "wanted {text:?} in {self:?}");
        self.expect(0, &[])
    }
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self::bare().with("calendar.cal", format!("calendar \"test\" {{ id: {ROOT}, tz: Europe/Zurich }}\n"))
    }

    /// With an empty home.
    pub(crate) fn bare() -> Self {
        Self { home: tempfile::tempdir().unwrap(), zone: "Europe/Zurich" }
    }

    pub(crate) fn seen_from(self, zone: &'static str) -> Self {
        Self { zone, ..self }
    }

    /// Writes a file of the calendar.
    pub(crate) fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.put(&format!("cal/{name}"), bytes);
        self
    }

    /// Writes a file anywhere in the home.
    pub(crate) fn put(&self, path: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), bytes).unwrap();
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.home.path().join(path)
    }

    pub(crate) fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path("cal").join(name)).unwrap()
    }

    /// Every file of a folder, hidden ones too.
    pub(crate) fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let read =
            |entry: fs::DirEntry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap());
        fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap).map(read).collect()
    }

    /// All of the environment: none of the machine's settings, zone data or desktop.
    pub(crate) fn environment(&self) -> Vec<(&'static str, OsString)> {
        let no_bus = format!("unix:path={}", self.path("no-bus").display());
        vec![
            ("PATH", std::env::var_os("PATH").unwrap_or_default()),
            ("HOME", self.home.path().into()),
            ("TZ", self.zone.into()),
            ("TZDIR", self.path("no-zones").into()),
            ("DBUS_SESSION_BUS_ADDRESS", no_bus.into()),
        ]
    }

    /// Without a calendar named.
    pub(crate) fn bare_command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.env_clear().envs(self.environment()).current_dir(self.home.path()).stdin(Stdio::null());
        command.args(["--now", "2026-03-11T10:00"]).args(words);
        command
    }

    pub(crate) fn command(&self, words: &[&str]) -> Command {
        self.bare_command(&[&["-c", "cal"], words].concat())
    }

    pub(crate) fn run(&self, words: &[&str]) -> Output {
        Output::of(&mut self.command(words))
    }

    /// What a command prints, which must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, words: &[&str]) -> String {
        self.run(words).expect(0, &[]).out
    }

    #[track_caller]
    pub(crate) fn json(&self, words: &[&str]) -> Json {
        serde_json::from_str(&self.ok(words)).unwrap()
    }

    /// Asserts that the command fails, says this, and changes no file.
    #[track_caller]
    pub(crate) fn refuses(&self, words: &[&str], reason: &str) {
        let before = self.files("cal");
        self.run(words).expect(1, &[reason]);
        assert_eq!(self.files("cal"), before);
    }

    #[track_caller]
    pub(crate) fn is_clean(&self) -> &Self {
        assert_eq!(self.run(&["check"]).expect(0, &[]).err, "");
        self
    }

    #[track_caller]
    pub(crate) fn has_error(&self, words: &[&str]) -> &Self {
        self.run(&["check"]).expect(1, words);
        self
    }

    #[track_caller]
    pub(crate) fn has_warning(&self, words: &[&str]) -> &Self {
        self.run(&["check"]).expect(0, &[&["warning"], words].concat());
        self
    }

    pub(crate) fn rows(&self, from: &str, to: &str) -> Vec<Json> {
        serde_json::from_str(&self.run(&["agenda", "--from", from, "--to", to, "--json"]).out).unwrap()
    }

    /// The first occurrence of March 2026.
    pub(crate) fn first(&self) -> Json {
        self.rows("2026-03-01", "2026-03-31").remove(0)
    }

    /// One line each, such as `03-02 09:00-10:00 A`, without the year if it is 2026.
    pub(crate) fn agenda(&self, from: &str, to: &str) -> Vec<String> {
        self.rows(from, to).iter().map(describe).collect()
    }

    pub(crate) fn march(&self) -> Vec<String> {
        self.agenda("2026-03-01", "2026-03-31")
    }

    /// The first item of `compile --json`.
    pub(crate) fn compiled(&self) -> Json {
        self.json(&["compile", "--json"])["items"][0].clone()
    }

    /// The unfolded lines of the iCalendar export.
    pub(crate) fn exported(&self) -> Vec<String> {
        self.ok(&["export"]).replace("\r\n ", "").lines().map(str::to_owned).collect()
    }

    #[track_caller]
    pub(crate) fn exports(&self, wanted: &[&str]) {
        let lines = self.exported();
        let missing: Vec<_> = wanted.iter().filter(|&line| !lines.iter().any(|own| own == line)).collect();
        assert!(missing.is_empty(), "{missing:#?} not in\n{}", lines.join("\n"));
    }

    /// Imports a calendar of these lines, given with `|` between them.
    pub(crate) fn import(&self, lines: &str) -> Output {
        self.put("in.ics", ics(lines));
        self.run(&["import", "in.ics"])
    }
}

/// A VCALENDAR around lines that are separated by `|` or line ends. `<` and `>` begin and end a VEVENT.
pub(crate) fn ics(lines: &str) -> String {
    let spell = |line| match line {
        "<" => "BEGIN:VEVENT",
        ">" => "END:VEVENT",
        other => other,
    };
    let lines: Vec<&str> =
        lines.split(['|', '\n']).map(str::trim).filter(|line| !line.is_empty()).map(spell).collect();
    format!("BEGIN:VCALENDAR\r\nVERSION:2.0\r\n{}\r\nEND:VCALENDAR\r\n", lines.join("\r\n"))
}

pub(crate) fn describe(row: &Json) -> String {
    let short = |name: &str| {
        row[name]
            .as_str()
            .map(|text| text[..text.len().min(16)].replace("2026-", "").replace('T', " "))
            .unwrap_or_default()
    };
    let (start, end, title) = (short("start"), short("end"), row["title"].as_str().unwrap());
    let is_one_day = || {
        row["start"].as_str().unwrap().parse::<chrono::NaiveDate>().unwrap().succ_opt().unwrap().to_string()
            == row["end"]
    };
    match start.split_once(' ') {
        _ if row["kind"] == "todo" => format!("due {start} {title}"),
        None if is_one_day() => format!("{start} {title}"),
        None => format!("{start} up to {end} {title}"),
        Some((day, _)) => format!("{start}-{} {title}", end.strip_prefix(&format!("{day} ")).unwrap_or(&end)),
    }
}
