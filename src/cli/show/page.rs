//! The text that `show` prints, paragraph by paragraph. Enter at [`Page::new`].

use std::io;

use anstyle::{AnsiColor, Style};

use crate::cli::output;
use crate::details::{Details, Disclosure, Line, LongLinks, Reader, Row, Tone, Wrapping};
use crate::schedule::Occurrence;
use crate::workspace::Settings;

const DEFAULT_WIDTH: usize = 80;
const MIN_WIDTH: usize = 20;
/// Longer lines are hard to read.
const MAX_WIDTH: usize = 100;

pub(super) struct Page {
    pub(super) reader: Reader,
    disclosure: Disclosure,
    wrapping: Wrapping,
    rows: Vec<Row>,
}

/// The terminal's width. A mail program reads from a pipe, and may give its own in `COLUMNS`.
fn output_width() -> usize {
    let of_terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    let width = of_terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok());
    width.unwrap_or(DEFAULT_WIDTH).clamp(MIN_WIDTH, MAX_WIDTH)
}

impl Page {
    pub(super) fn new(settings: &Settings, disclosure: Disclosure) -> Self {
        Self {
            reader: Reader {
                today: settings.now().date(),
                zone: settings.viewer,
                hours: settings.config.hours,
            },
            disclosure,
            wrapping: Wrapping { width: output_width(), long_links: LongLinks::Overflow },
            rows: Vec::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn paragraph(&mut self, lines: &[Line]) {
        if !lines.is_empty() && !self.rows.is_empty() {
            self.rows.push(Row::default());
        }
        self.rows.extend(self.wrapping.paragraph(lines));
    }

    /// Parts one entry from the one before.
    pub(super) fn rule(&mut self) {
        if !self.is_empty() {
            self.paragraph(&[Line::new("─".repeat(self.wrapping.width), Tone::Faint)]);
        }
    }

    pub(super) fn title(&mut self, title: &str) {
        self.paragraph(&[Line::new(if title.is_empty() { "(no title)" } else { title }, Tone::Strong)]);
    }

    pub(super) fn details(&mut self, occurrence: &Occurrence<'_>, details: &Details) {
        self.title(&occurrence.entry.title);
        self.rows.extend(details.rows(self.disclosure, self.wrapping));
    }

    /// A command to copy, which therefore stays on one line.
    pub(super) fn command(&mut self, purpose: &str, arguments: &[&str]) {
        self.paragraph(&[Line::new(purpose, Tone::Plain)]);
        let command = Line::new(format!("  sundial-tui {}", shell_words::join(arguments)), Tone::Strong);
        self.rows.extend(Wrapping { width: usize::MAX, ..self.wrapping }.paragraph([&command]));
    }

    pub(super) fn print(&self) -> io::Result<()> {
        let is_coloured = output::stdout_has_colour();
        output::styled(|out| {
            for row in &self.rows {
                for (text, tone) in &row.pieces {
                    let style = if is_coloured { style_of(*tone) } else { Style::new() };
                    write!(out, "{style}{text}{style:#}")?;
                }
                writeln!(out)?;
            }
            Ok(())
        })
    }
}

fn style_of(tone: Tone) -> Style {
    match tone {
        Tone::Plain => Style::new(),
        Tone::Strong => Style::new().bold(),
        Tone::Faint => Style::new().dimmed(),
        Tone::Warning => AnsiColor::Red.on_default(),
        Tone::Link => AnsiColor::Cyan.on_default(),
    }
}
