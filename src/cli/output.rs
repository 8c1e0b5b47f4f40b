//! Results to standard output, and everything else to standard error.

use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};

use crate::diagnostic::{Problem, printable};

/// Commands other than `check` show only so many.
pub(super) const MOST_PROBLEMS: usize = 20;

/// Runs `write` with buffered standard output, as it is: for data that must not be touched.
pub(super) fn raw(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out).and_then(|()| out.flush())
}

/// The same for text with styles, which `write` should use only if told to.
pub(super) fn styled(write: impl FnOnce(&mut dyn Write, bool) -> io::Result<()>) -> io::Result<()> {
    if anstream::AutoStream::choice(&io::stdout()) == anstream::ColorChoice::Never {
        return raw(|out| write(out, false));
    }
    let mut out = BufWriter::new(anstream::stdout().lock());
    write(&mut out, true).and_then(|()| out.flush())
}

/// If standard error is closed, there is nobody left to tell.
fn to_standard_error(text: std::fmt::Arguments<'_>) {
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

pub(super) fn remark(text: &str) {
    to_standard_error(format_args!("{}", printable(text)));
}

fn labelled(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().fg_color(Some(colour.into())).bold();
    to_standard_error(format_args!("{style}{label}{style:#}: {}", printable(message)));
}

pub(super) fn error(message: &str) {
    labelled("error", AnsiColor::BrightRed, message);
}

pub(super) fn warning(message: &str) {
    labelled("warning", AnsiColor::Yellow, message);
}

pub(super) fn problems(problems: &[Problem], most: usize) {
    for some in problems[..problems.len().min(most)].chunks(256) {
        to_standard_error(format_args!(
            "{}\n",
            some.iter().map(Problem::render).collect::<Vec<_>>().join("\n\n")
        ));
    }
    if problems.len() > most {
        remark(&format!("… and {} more; `sundial-tui check` shows them all", problems.len() - most));
    }
}

/// Exact bytes for a file or a pipe. On a terminal, nothing in it is obeyed.
pub(super) fn document(text: &str) -> io::Result<()> {
    if io::IsTerminal::is_terminal(&io::stdout()) {
        return raw(|out| text.lines().try_for_each(|line| writeln!(out, "{}", printable(line))));
    }
    raw(|out| out.write_all(text.as_bytes()))
}

/// JSON lets DEL and the C1 controls stand unescaped, and a terminal would obey them.
pub(super) fn harmless_json(json: String) -> String {
    let is_control = |c: char| matches!(c, '\u{7f}'..='\u{9f}');
    if !json.contains(is_control) {
        return json;
    }
    json.chars()
        .map(|c| if is_control(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() })
        .collect()
}
