//! Tests that send keys to the real app, on real files, and read the frames that it draws into memory.
//!
//! Each starts with a [`Driver`], which stands in for the event loop.

mod alarms;
mod answering;
mod archive;
mod browsing;
mod changing;
mod conflicts;
mod hard_cases;
mod meetings;
mod reference;
mod ringing;
mod screens;
mod surprises;
mod sync;
mod undo;

use crossterm::event::{Event, KeyEvent};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use unicode_width::UnicodeWidthStr;

use super::Keymap;
use super::app::App;
use super::draw::draw;
use super::key::Key;
use super::theme::Theme;
use crate::testing::{HEADER, directory_of, files_in, settings, wall, zurich};
use crate::workspace::Workspace;

struct Driver {
    app: App,
    size: (u16, u16),
    directories: Vec<tempfile::TempDir>,
}

impl Driver {
    /// Opens one calendar with the text as its `2026-03.cal`, in a 100×30 window, on Wednesday 2026-03-11 at
    /// 10:00.
    fn new(text: &str) -> Self {
        Self::with(&[&[("2026-03.cal", text)]], "")
    }

    /// Each calendar is given as the names and texts of its files.
    fn with(calendars: &[&[(&str, &str)]], config: &str) -> Self {
        let (directories, settings) =
            (calendars.iter().map(|files| directory_of(files)).collect::<Vec<_>>(), settings(config));
        let paths: Vec<_> = directories.iter().map(|directory| directory.path().to_owned()).collect();
        let (workspace, keymap) =
            (Workspace::open(&paths, &settings).unwrap(), Keymap::new(&settings.config).unwrap());
        let app = App::new(
            workspace,
            settings,
            keymap,
            Theme::new(true),
            zurich().instant(wall("2026-03-11T10:00")),
        );
        Self { app, size: (100, 30), directories }
    }

    fn demo() -> Self {
        let header = |title: &str| HEADER.replace("test", title);
        let personal = [
            ("calendar.cal", &*header("personal")),
            ("all.cal", include_str!("../../../assets/demo/personal.cal")),
        ];
        let work =
            [("calendar.cal", &*header("work")), ("all.cal", include_str!("../../../assets/demo/work.cal"))];
        Self::with(&[&personal, &work], "")
    }

    fn send(&mut self, event: &Event) -> &mut Self {
        self.app.handle(event);
        self.app.run_deferred_work();
        self.frame();
        self
    }

    /// Types each character. A name in angle brackets, such as `<Enter>` or `<Ctrl-r>`, presses that key.
    fn keys(&mut self, keys: &str) -> &mut Self {
        let mut rest = keys;
        while let Some(first) = rest.chars().next() {
            let named = rest
                .strip_prefix('<')
                .and_then(|rest| rest.split_once('>'))
                .filter(|(name, _)| Key::parse(name).is_some());
            let (name, after) = named.unwrap_or(rest.split_at(first.len_utf8()));
            let key = Key::parse(name).unwrap();
            self.send(&Event::Key(KeyEvent::new(key.code, key.modifiers)));
            rest = after;
        }
        self
    }

    fn frame(&mut self) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| draw(&mut self.app, frame)).unwrap().buffer.clone()
    }

    fn screen(&mut self) -> String {
        let frame = self.frame();
        let line = |cells: &[ratatui::buffer::Cell]| {
            let mut line = String::new();
            for (column, cell) in cells.iter().enumerate() {
                line.push_str(if line.width() <= column { cell.symbol() } else { "" });
            }
            line.trim_end().to_owned() + "\n"
        };
        frame.content.chunks(self.size.0.into()).map(line).collect()
    }

    #[track_caller]
    fn shows(&mut self, wanted: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(wanted), "{wanted:?} is not on\n{screen}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, unwanted: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(unwanted), "{unwanted:?} is on\n{screen}");
        self
    }

    /// Checks the selected day, given as `MM-DD`, and the selected title, which is empty if there is none.
    #[track_caller]
    fn is_on(&mut self, day: &str, title: &str) -> &mut Self {
        let selected =
            self.app.selected().map(|selected| selected.entry.title.to_string()).unwrap_or_default();
        assert_eq!(
            (self.app.cursor.day.format("%m-%d").to_string(), selected),
            (day.to_owned(), title.to_owned())
        );
        self
    }

    /// The text of all files of the calendar with this index, apart from its header.
    fn text(&self, calendar: usize) -> String {
        files_in(self.directories[calendar].path())
            .into_iter()
            .filter(|(name, _)| name != "calendar.cal")
            .map(|(_, text)| text)
            .collect()
    }

    /// Writes a file of the first calendar as an editor would, and has the app reload.
    fn save(&mut self, name: &str, text: &str) -> &mut Self {
        std::fs::write(self.directories[0].path().join(name), text).unwrap();
        self.app.reload();
        self
    }

    /// Sets the clock.
    fn at(&mut self, time: &str) -> &mut Self {
        self.app.tick(zurich().instant(wall(time)));
        self
    }
}
