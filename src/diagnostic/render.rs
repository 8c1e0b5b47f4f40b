//! Printing a problem as a compiler does, with its line and a marker under the span. Enter at [`Problem::render`].

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Problem, Source, Span, printable};

/// How much of a line is shown on either side of the span. There is a limit because a whole file may be one line.
const CONTEXT_BYTES: usize = 120;

impl Problem {
    /// The printable text of the problem's line, the span's range in it, and whether it includes the line's start.
    pub(crate) fn excerpt(&self) -> (String, Range<usize>, bool) {
        let excerpt = LineExcerpt::new(&self.source, self.diagnostic.span);
        (excerpt.text, excerpt.marked, excerpt.includes_line_start)
    }

    /// The problem as a compiler would print it, with ANSI styles that the output stream may strip.
    pub(crate) fn render(&self) -> String {
        let diagnostic = &self.diagnostic;
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let title = Group::with_title(level.primary_title(printable(&diagnostic.message)));
        let advice =
            diagnostic.help.iter().map(|help| Level::HELP.message(printable(&help.to_string()).into_owned()));
        let mut groups = vec![with_location(title, &self.source, diagnostic.span).elements(advice)];
        if let Some(related) = &diagnostic.related {
            let title = Group::with_title(Level::NOTE.secondary_title(related.label));
            groups.push(with_location(title, related.source.as_ref().unwrap_or(&self.source), related.span));
        }
        Renderer::styled().term_width(4 * CONTEXT_BYTES).render(&groups)
    }
}

/// Adds the file name, line number and marked line of the span to a message.
fn with_location<'a>(group: Group<'a>, source: &Source, span: Span) -> Group<'a> {
    let path = printable(&source.path.to_string_lossy()).into_owned();
    let line = source.line(span.start());
    let origin = Origin::path(path.clone()).line(line).char_column(source.column(span.start()));
    if source.text().is_empty() {
        return group.element(origin);
    }
    let LineExcerpt { text, marked, includes_line_start } = LineExcerpt::new(source, span);
    let snippet: Snippet<'_, Annotation<'_>> =
        Snippet::source(text).line_start(line).annotation(AnnotationKind::Primary.span(marked));
    // The renderer counts columns in the excerpt, which is wrong once its start is cut off.
    if includes_line_start {
        group.element(snippet.path(path))
    } else {
        group.element(origin).element(snippet)
    }
}

/// The part of a span's first line that is shown, made safe for a terminal.
struct LineExcerpt {
    text: String,
    /// Where the span is in `text`.
    marked: Range<usize>,
    includes_line_start: bool,
}

impl LineExcerpt {
    fn new(source: &Source, span: Span) -> Self {
        let line = source.line_around(span.start());
        let within_line =
            |offset: usize| source.text().floor_char_boundary(offset.clamp(line.start(), line.end()));
        let marked_start = within_line(span.start());
        let marked_end = within_line(span.end().min(marked_start + CONTEXT_BYTES));
        let shown_start = within_line(marked_start.saturating_sub(CONTEXT_BYTES));
        let shown_end = within_line(marked_end + CONTEXT_BYTES);
        let includes_line_start = shown_start == line.start();
        let printable_between = |start, end| printable(Span::new(start, end).text(source.text()));

        let mut text = String::new();
        if !includes_line_start {
            text.push('…');
        }
        text.push_str(&printable_between(shown_start, marked_start));
        let marked_text = printable_between(marked_start, marked_end);
        let marked = text.len()..text.len() + marked_text.len();
        text.push_str(&marked_text);
        text.push_str(&printable_between(marked_end, shown_end));
        if shown_end < line.end() {
            text.push('…');
        }
        Self { text, marked, includes_line_start }
    }
}
