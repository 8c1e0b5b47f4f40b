use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Problem, Source, Span, printable};

/// How much of a line is shown on either side of the spot. A whole file may be one line.
const CONTEXT_BYTES: usize = 120;

impl Problem {
    /// The problem's line, the spot within it, and whether the line's start is there.
    pub(crate) fn excerpt(&self) -> (String, Range<usize>, bool) {
        excerpt(&self.source, self.diagnostic.span)
    }

    /// The problem as a compiler would print it, with ANSI styles that the output stream may strip.
    pub(crate) fn render(&self) -> String {
        let diagnostic = &self.diagnostic;
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let title = Group::with_title(level.primary_title(printable(&diagnostic.message)));
        let advice =
            diagnostic.help.iter().map(|help| Level::HELP.message(printable(&help.to_string()).into_owned()));
        let mut groups = vec![place(title, &self.source, diagnostic.span).elements(advice)];
        if let Some(related) = &diagnostic.related {
            let title = Group::with_title(Level::NOTE.secondary_title(related.label));
            groups.push(place(title, related.source.as_ref().unwrap_or(&self.source), related.span));
        }
        Renderer::styled().term_width(4 * CONTEXT_BYTES).render(&groups)
    }
}

fn place<'a>(group: Group<'a>, source: &Source, span: Span) -> Group<'a> {
    let path = printable(&source.path.to_string_lossy()).into_owned();
    let line = source.line(span.start());
    let origin = Origin::path(path.clone()).line(line).char_column(source.column(span.start()));
    if source.text().is_empty() {
        return group.element(origin);
    }
    let (text, spot, is_whole) = excerpt(source, span);
    let snippet: Snippet<'_, Annotation<'_>> =
        Snippet::source(text).line_start(line).annotation(AnnotationKind::Primary.span(spot));
    // The renderer counts columns in the excerpt, which is wrong once its start is cut off.
    if is_whole { group.element(snippet.path(path)) } else { group.element(origin).element(snippet) }
}

/// The harmless text of the span's first line, the span within it, and whether the line's start is there.
fn excerpt(source: &Source, span: Span) -> (String, Range<usize>, bool) {
    let (text, line) = (source.text(), source.line_around(span.start()));
    let boundary = |offset: usize| text.floor_char_boundary(offset.clamp(line.start(), line.end()));
    let start = boundary(span.start());
    let end = boundary(span.end().min(start + CONTEXT_BYTES));
    let (from, to) = (boundary(start.saturating_sub(CONTEXT_BYTES)), boundary(end + CONTEXT_BYTES));
    let piece = |start, end| printable(Span::new(start, end).text(text));
    let is_whole = from == line.start();
    let before = format!("{}{}", if is_whole { "" } else { "…" }, piece(from, start));
    let spot = piece(start, end);
    let after = format!("{}{}", piece(end, to), if to < line.end() { "…" } else { "" });
    (format!("{before}{spot}{after}"), before.len()..before.len() + spot.len(), is_whole)
}
