//! Diagnostics for mistakes between tokens: characters that only look like spaces, and faulty comments.
//!
//! In each function, `start` is the offset of the mistake in the source.

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::starts_declaration;

pub(super) fn lookalike_spaces(spaces: &str, start: usize) -> Diagnostic {
    let first = spaces.chars().next().unwrap_or(' ');
    let (name, replacement) = match first {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", " "),
        '\u{feff}' => ("a byte order mark", ""),
        '\u{200b}'..='\u{200d}' | '\u{2060}' => ("an invisible character", ""),
        _ => ("a typographic space", " "),
    };
    let message = format!("{name} (U+{:04X}) is not whitespace", u32::from(first));
    let help = if replacement.is_empty() { "remove it" } else { "replace it with an ordinary space" };
    Diagnostic::error(DiagnosticKind::InvalidCharacter, Span::new(start, start + spaces.len()), message)
        .help(help)
        .replace_with(replacement)
}

/// Reports a comment that starts with `#` or `//`. After other text, `#work` and `#ff0000` are not comments but
/// a tag and a colour, which are reported elsewhere.
pub(super) fn wrong_comment_marker(source: &str, start: usize) -> Option<Diagnostic> {
    let (before, rest) = source.split_at_checked(start)?;
    let marker = ["//", "#"].into_iter().find(|marker| rest.starts_with(marker))?;
    let is_line_start =
        before.trim_end_matches([' ', '\t', '\u{feff}']).chars().next_back().is_none_or(|c| c == '\n');
    if marker == "#" && !is_line_start && rest[1..].starts_with(char::is_alphanumeric) {
        return None;
    }
    let comment = rest[marker.len()..].lines().next().unwrap_or_default();
    let problem = Diagnostic::error(
        DiagnosticKind::InvalidCharacter,
        Span::new(start, start + marker.len()),
        format!("a comment starts with `;`, not `{marker}`"),
    );
    Some(problem.suggest(format!(";{comment}")).replace_with(";"))
}

/// Reports a comment that runs over declarations because the file's lines end in a carriage return alone.
/// Without this, the rest of such a file would be ignored silently.
pub(super) fn declarations_hidden_in_comment(comment: &str, start: usize) -> Option<Diagnostic> {
    if !comment.split('\r').skip(1).any(|line| starts_declaration(line.trim_start())) {
        return None;
    }
    let span = Span::new(start, start + comment.len());
    let message = "this comment hides declarations: a lone carriage return (CR) ends no line";
    let problem = Diagnostic::error(DiagnosticKind::InvalidCharacter, span, message)
        .help("save the file with LF or CRLF line endings")
        .replace_with(&comment.trim_end_matches('\r').replace('\r', "\n"));
    Some(problem)
}
