//! The templates of `--format`, such as `${start} ${title}`. Enter at [`Template::parse`].

use super::Occurrence;
use super::lookup::Lookup;
use super::unknown_path::warnings_for_paths;
use crate::calendar::Calendar;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, printable};
use crate::notes::meeting_link;
use crate::syntax::{Value, is_identifier, key};

/// Text with `${path}` in it. Its segments alternate, and the first and last are always text, which may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Template(Vec<TemplateSegment>);

#[derive(Clone, Debug)]
enum TemplateSegment {
    Text(String),
    Path(Vec<String>),
}

impl Template {
    pub(crate) fn parse(text: &str) -> Result<Self, Diagnostic> {
        let mut segments = Vec::new();
        let mut rest = text;
        while let Some((literal, after_open)) = rest.split_once("${") {
            let start = text.len() - rest.len() + literal.len();
            let Some((inside, after_close)) = after_open.split_once('}') else {
                let span = Span::new(start, text.len());
                return Err(Diagnostic::error(DiagnosticKind::Unclosed, span, "this `${` is not closed")
                    .help("add `}` after the field"));
            };
            let path: Vec<String> = inside.trim().split('.').map(str::to_owned).collect();
            if !path.iter().all(|name| is_identifier(name)) {
                let span = Span::new(start, text.len() - after_close.len());
                let message = "expected a field such as `${title}` or `${x-client.name}`";
                return Err(Diagnostic::error(DiagnosticKind::UnexpectedText, span, message));
            }
            segments.extend([TemplateSegment::Text(unescape(literal)), TemplateSegment::Path(path)]);
            rest = after_close;
        }
        segments.push(TemplateSegment::Text(unescape(rest)));
        Ok(Self(segments))
    }

    /// A warning for each field in the template that no entry has.
    pub(crate) fn warnings(&self, calendars: &[&Calendar]) -> Vec<Diagnostic> {
        let paths = self.0.iter().filter_map(|segment| match segment {
            TemplateSegment::Path(path) => Some(&path[..]),
            TemplateSegment::Text(_) => None,
        });
        warnings_for_paths(paths, calendars)
    }

    pub(crate) fn has_fields(&self) -> bool {
        self.0.len() > 1
    }

    pub(crate) fn starts_with_field(&self) -> bool {
        matches!(&self.0[..], [TemplateSegment::Text(text), _, ..] if text.is_empty())
    }

    /// Fills in the occurrence's values. A missing one is empty, and none can add a line or an escape sequence.
    pub(crate) fn fill(&self, occurrence: &Occurrence<'_>) -> String {
        let lookup = Lookup::new(occurrence);
        let mut line = String::new();
        for segment in &self.0 {
            match segment {
                TemplateSegment::Text(text) => line.push_str(text),
                TemplateSegment::Path(path) => {
                    line.push_str(&printable(&field_text(&lookup, path).unwrap_or_default()))
                }
            }
        }
        line
    }
}

/// The text for one path. `start`, `end` and `name` are written as in the JSON output.
fn field_text(lookup: &Lookup<'_>, path: &[String]) -> Option<String> {
    if let [name] = path
        && matches!(name.as_str(), key::START | key::END)
    {
        let (start, end) = lookup.occurrence.start_and_end();
        return if name == key::START { start } else { end };
    }
    // A user's own field of this name comes first. Filters know only that, so that `!link` still finds its absence.
    if path == ["link"] && lookup.get(path).is_none() {
        return meeting_link(lookup.occurrence.entry).map(|link| link.to_string());
    }
    Some(match lookup.get(path)? {
        Value::Name(name) => name.to_string(),
        other => other.display_text(),
    })
}

fn unescape(text: &str) -> String {
    text.replace("\\t", "\t").replace("\\n", "\n")
}
