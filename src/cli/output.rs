//! Printing. Results go to standard output, and errors, warnings and remarks to standard error.
//!
//! A calendar's text may come from a stranger. Everything here but [`raw`] and [`styled`] therefore keeps
//! its control characters from reaching a terminal.

use std::io::{self, BufWriter, IsTerminal, Write};

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};

use crate::diagnostic::{Problem, printable};
use crate::edit::Outcome;
use crate::phrase::Guess;

/// How many problems a command other than `check` shows.
pub(super) const MAX_PROBLEMS: usize = 20;
const BUFFER_BYTES: usize = 64 * 1024;
/// Standard error has no buffer, so problems are written in batches.
const PROBLEMS_PER_WRITE: usize = 256;

pub(super) fn set_colour_choice(choice: clap::ColorChoice) {
    let choice = match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    };
    choice.write_global();
}

pub(super) fn stdout_has_colour() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Runs `write` on buffered standard output, and passes its bytes on unchanged.
pub(super) fn raw(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    write(&mut out)?;
    out.flush()
}

/// Like [`raw`], but adapts styles to the console. `write` must use them only if [`stdout_has_colour`].
pub(super) fn styled(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if !stdout_has_colour() {
        return raw(write);
    }
    let mut out = BufWriter::new(anstream::stdout().lock());
    write(&mut out)?;
    out.flush()
}

/// Prints one line of a command's result.
pub(super) fn line(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", printable(text))
}

/// Prints the exact text to a file or a pipe, and a printable form of it to a terminal.
pub(super) fn document(text: &str) -> io::Result<()> {
    if io::stdout().is_terminal() {
        return raw(|out| text.lines().try_for_each(|line| writeln!(out, "{}", printable(line))));
    }
    raw(|out| out.write_all(text.as_bytes()))
}

/// Prints each declaration that a change wrote or removed, with its file and line.
pub(super) fn touched_declarations(outcome: &Outcome) -> io::Result<()> {
    raw(|out| {
        for touched in &outcome.touched {
            let path = outcome.calendar.directory().join(touched.file.as_str());
            let label = if touched.is_removal { "removed " } else { "" };
            write!(out, "{}:{}: {label}", printable(&path.to_string_lossy()), touched.line)?;
            for line in touched.text.lines() {
                writeln!(out, "{}", printable(line))?;
            }
        }
        Ok(())
    })
}

/// JSON allows DEL and the C1 controls unescaped, but a terminal would obey them.
pub(super) fn escape_json_controls(json: String) -> String {
    let is_control = |c: char| matches!(c, '\u{7f}'..='\u{9f}');
    if !json.contains(is_control) {
        return json;
    }
    json.chars()
        .map(|c| if is_control(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() })
        .collect()
}

/// A failure is ignored, because there is nowhere left to report it.
fn to_standard_error(text: &str) {
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints a line without a label to standard error.
pub(super) fn remark(text: &str) {
    to_standard_error(&printable(text));
}

/// Says how the doubtful parts of a phrase were read.
pub(super) fn guesses(guesses: &[Guess]) {
    for guess in guesses {
        remark(&format!("note: {guess}"));
    }
}

fn labelled(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().fg_color(Some(colour.into())).bold();
    to_standard_error(&format!("{style}{label}{style:#}: {}", printable(message)));
}

pub(super) fn error(message: &str) {
    labelled("error", AnsiColor::BrightRed, message);
}

pub(super) fn warning(message: &str) {
    labelled("warning", AnsiColor::Yellow, message);
}

/// Prints up to `limit` problems with their excerpts, and counts the rest.
pub(super) fn problems(problems: &[Problem], limit: usize) {
    let (shown, hidden) = problems.split_at(problems.len().min(limit));
    for batch in shown.chunks(PROBLEMS_PER_WRITE) {
        let rendered: Vec<_> = batch.iter().map(Problem::render).collect();
        to_standard_error(&(rendered.join("\n\n") + "\n"));
    }
    if !hidden.is_empty() {
        remark(&format!("… and {} more; `sundial-tui check` shows them all", hidden.len()));
    }
}
