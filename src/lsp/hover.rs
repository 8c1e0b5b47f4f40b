//! What is under the cursor, in words: a field's meaning, or when an entry takes place. Enter at [`hover`].

use lsp_types::{Hover, MarkupContent, MarkupKind};

use super::document::Document;
use super::fields::field_at;
use super::names::Mention;
use super::outline::{Outline, Role};
use crate::calendar::{Entry, EntryRef, InstanceSelector};
use crate::diagnostic::{Span, printable};
use crate::schedule::{Occurrence, OccurrenceTime, upcoming};
use crate::workspace::Settings;

const NEXT_DATES: usize = 5;

pub(super) fn hover(document: &Document<'_>, offset: usize) -> Option<Hover> {
    let page = Page { settings: document.settings, is_markdown: document.folder.client.shows_markdown_hover };
    let (span, paragraphs) = about_field(document, offset)
        .or_else(|| about_name(document, offset, page))
        .or_else(|| about_declaration(document, offset, page))?;
    let kind = if page.is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = MarkupContent { kind, value: paragraphs.join("\n\n") }.into();
    Some(Hover { contents, range: Some(document.positions.range(span)) })
}

fn about_field(document: &Document<'_>, offset: usize) -> Option<(Span, Vec<String>)> {
    let (part, outline) = Outline::at(document.text(), offset).filter(|(part, _)| part.role == Role::Key)?;
    let spec = field_at(outline.keyword(), outline.path())?;
    Some((
        part.span,
        vec![format!("`{}`: {}", outline.path().join("."), spec.value_type.in_words()), spec.doc.into()],
    ))
}

fn about_name(document: &Document<'_>, offset: usize, page: Page<'_>) -> Option<(Span, Vec<String>)> {
    let mention = Mention::at(document.text(), offset)?;
    Some((mention.span, page.entry(document.calendar().entry_named(mention.name)?)))
}

fn about_declaration(document: &Document<'_>, offset: usize, page: Page<'_>) -> Option<(Span, Vec<String>)> {
    let file = &document.source.name;
    if let Some(entry) = document.calendar().entry_at(file, offset) {
        return Some((entry.span, page.entry(entry)));
    }
    let mut outline = Outline::new(document.text());
    outline.find(|part| part.span.end() > offset)?;
    let entry = document.calendar().entry_named(outline.head().first()?.strip_prefix('@')?)?;
    let (_, declared) = entry
        .overrides()
        .find(|(source, declared)| source.name == *file && declared.span.range().contains(&offset))?;
    Some((declared.span, page.overridden(entry, declared.selector)?))
}

/// Writes the paragraphs of a hover. All times are the viewer's.
#[derive(Clone, Copy)]
struct Page<'a> {
    settings: &'a Settings,
    is_markdown: bool,
}

impl Page<'_> {
    fn entry(self, entry: EntryRef<'_>) -> Vec<String> {
        let mut paragraphs = vec![self.title(&entry)];
        let Some(series) = &entry.series else {
            paragraphs.push(self.occurrence(&Occurrence::new(entry, None, self.settings.viewer)));
            paragraphs.extend(self.zone_remark(&entry));
            return paragraphs;
        };
        paragraphs.push(series.in_words(true));
        let items: Vec<_> =
            self.next_dates(entry).iter().map(|next| format!("- {}", self.occurrence(next))).collect();
        if items.is_empty() {
            paragraphs.push("No occurrence is still to come.".to_owned());
        } else {
            paragraphs.push(format!("Next:\n{}", items.join("\n")));
            paragraphs.extend(self.zone_remark(&entry));
        }
        paragraphs
    }

    fn overridden(self, entry: EntryRef<'_>, selector: InstanceSelector) -> Option<Vec<String>> {
        let modified =
            entry.modified_instances().iter().find(|modified| selector.matches(modified.instance))?;
        let occurrence = Occurrence::new(entry, Some(modified.instance), self.settings.viewer);
        let mut paragraphs = vec![self.title(occurrence.entry), self.occurrence(&occurrence)];
        paragraphs.extend(self.zone_remark(occurrence.entry));
        Some(paragraphs)
    }

    /// [`upcoming`] looks three months ahead, so a rarer series takes several rounds.
    fn next_dates<'c>(self, entry: EntryRef<'c>) -> Vec<Occurrence<'c>> {
        let (viewer, mut from) = (self.settings.viewer, self.settings.clock.now());
        let mut dates: Vec<Occurrence<'c>> = Vec::new();
        while dates.len() < NEXT_DATES {
            let mut later = upcoming(entry, from, viewer);
            later.retain(|next| {
                next.entry.is_open()
                    && !next.is_past(from, viewer)
                    && !dates.iter().any(|known| known.is_same(next))
            });
            let Some((_, end)) = later.last().and_then(|last| last.time.instants(viewer)) else { break };
            from = end.plus(1);
            dates.extend(later);
        }
        dates.truncate(NEXT_DATES);
        dates
    }

    fn occurrence(self, occurrence: &Occurrence<'_>) -> String {
        let in_words =
            |time: OccurrenceTime| time.in_words(self.settings.now().date(), self.settings.config.hours);
        let original =
            OccurrenceTime::of(&occurrence.entry_ref.timing, occurrence.original(), self.settings.viewer);
        let mut words = in_words(occurrence.time);
        if occurrence.is_todo() && occurrence.time != OccurrenceTime::Undated {
            words.insert_str(0, "due ");
        }
        if original != occurrence.time {
            words.push_str(&format!(", instead of {}", in_words(original)));
        }
        if occurrence.entry.is_cancelled {
            words.push_str(", cancelled");
        } else if occurrence.entry.is_done {
            words.push_str(", done");
        }
        words
    }

    /// Explains why the times differ from those in the text.
    fn zone_remark(self, entry: &Entry) -> Option<String> {
        let viewer = self.settings.viewer;
        let zone = entry.timing.zone.filter(|&zone| zone != viewer && entry.timing.time.is_some())?;
        Some(format!("Shown in {viewer}; written in {zone}."))
    }

    fn title(self, entry: &Entry) -> String {
        let title = printable(entry.title.trim());
        if !self.is_markdown || title.is_empty() {
            return title.into_owned();
        }
        let mut escaped = String::new();
        for character in title.chars() {
            if "\\`*_[]<>&~".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
        format!("**{escaped}**")
    }
}
