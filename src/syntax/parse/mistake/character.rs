//! Characters that look right and are not.

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::starts_declaration;

pub(crate) fn is_false_space(c: char) -> bool {
    matches!(
        c,
        '\u{a0}' | '\u{2000}'..='\u{200d}' | '\u{202f}' | '\u{205f}' | '\u{2060}' | '\u{3000}' | '\u{feff}'
    )
}

pub(crate) fn is_false_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»')
}

pub(crate) fn false_space(spaces: &str, start: usize) -> Diagnostic {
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

/// A `#` or `//` comment. `#work` and `#ff0000` after other text are different mistakes.
pub(crate) fn foreign_comment(source: &str, start: usize) -> Option<Diagnostic> {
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

/// With carriage returns alone for line ends, one comment would silently swallow the rest of the file.
pub(crate) fn lines_lost_in_comment(comment: &str, start: usize) -> Option<Diagnostic> {
    comment.split('\r').skip(1).any(|line| starts_declaration(line.trim_start())).then(|| {
        Diagnostic::error(
            DiagnosticKind::InvalidCharacter,
            Span::new(start, start + comment.len()),
            "this comment hides declarations: a lone carriage return (CR) ends no line",
        )
        .help("save the file with LF or CRLF line endings")
        .replace_with(&comment.trim_end_matches('\r').replace('\r', "\n"))
    })
}
