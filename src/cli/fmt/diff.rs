//! Printing a change as a unified diff, which `patch -p0` applies.

use std::io;
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use similar::{Algorithm, TextDiff};

use crate::cli::output;
use crate::diagnostic::printable;

/// After this long the comparison settles for a diff that is right, but not the shortest.
const COMPARISON_TIME: Duration = Duration::from_secs(2);

pub(super) fn print(path: &str, old: &str, new: &str) -> io::Result<()> {
    let comparison =
        TextDiff::configure().algorithm(Algorithm::Patience).timeout(COMPARISON_TIME).diff_lines(old, new);
    let diff = comparison.unified_diff().header(path, path).to_string();
    if !output::stdout_has_colour() {
        return output::document(&diff);
    }
    output::styled(|out| {
        diff.lines().try_for_each(|line| {
            let style = style_of(line);
            writeln!(out, "{style}{}{style:#}", printable(line))
        })
    })
}

fn style_of(line: &str) -> Style {
    match line.as_bytes().first() {
        Some(b'+') => AnsiColor::Green.on_default(),
        Some(b'-') => AnsiColor::Red.on_default(),
        Some(b'@') => AnsiColor::Cyan.on_default(),
        _ => Style::new(),
    }
}
