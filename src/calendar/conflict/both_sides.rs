//! The text that keeps both sides of a conflict. Enter at [`both_sides`].

use std::collections::VecDeque;

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::git_conflict::Region;
use super::rival::is_same_override;
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::{Entry, Override};
use crate::diagnostic::Span;
use crate::syntax::{Parsed, Parser, Side, key, parse_declaration};

/// One side's version of the file.
pub(super) struct Version<'a> {
    pub(super) side: Side,
    pub(super) declarations: Vec<Declared<'a>>,
    is_in_date_order: bool,
}

pub(super) struct Declared<'a> {
    file: &'a CompiledFile,
    pub(super) span: Span,
    /// The whole lines that it stands in.
    pub(super) lines: Span,
    pub(super) content: Content<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Entry(&'a Entry),
    Override(&'a Override),
    /// A header, defaults, or something with an error.
    Other,
}

impl<'a> Version<'a> {
    pub(super) fn of(side: Side, file: &'a CompiledFile) -> Self {
        let spans = Parser::new(file.text()).map(|parsed| match parsed {
            Parsed::Valid(declaration) | Parsed::Recovered(declaration) => declaration.span,
            Parsed::Failed(error_node) => error_node.span,
        });
        let is_in_date_order = file.entries.iter().filter_map(|entry| entry.timing.date).is_sorted();
        Self { side, declarations: spans.map(|span| Declared::at(span, file)).collect(), is_in_date_order }
    }

    pub(super) fn within(&self, region: &Region<'_>) -> &[Declared<'a>] {
        let count_before = |offset| self.declarations.partition_point(|each| each.span.start() < offset);
        &self.declarations[count_before(region.span.start())..count_before(region.span.end())]
    }
}

impl<'a> Declared<'a> {
    fn at(span: Span, file: &'a CompiledFile) -> Self {
        let text = file.text();
        // What did not parse reaches up to the next declaration.
        let end = span.start() + span.text(text).trim_end().len();
        let lines_end = text[end..].find('\n').map_or(text.len(), |distance| end + distance + 1);
        let lines = Span::new(file.source.line_around(span.start()).start(), lines_end);
        let content = if let Ok(index) = file.entries.binary_search_by_key(&span, |entry| entry.span) {
            Content::Entry(&file.entries[index])
        } else if let Ok(index) = file.overrides.binary_search_by_key(&span, |each| each.span) {
            Content::Override(&file.overrides[index])
        } else {
            Content::Other
        };
        Self { file, span, lines, content }
    }

    fn text(&self) -> &str {
        self.span.text(self.file.text())
    }

    /// Where in the file an entry's title is written.
    pub(super) fn title_offset(&self) -> Option<usize> {
        let Content::Entry(_) = self.content else { return None };
        let written = parse_declaration(self.text()).ok()?.into_record(&mut Vec::new());
        Some(self.span.start() + written.field(key::TITLE)?.node.span.start())
    }

    /// Whether the other says the same, and dropping it loses no comment from its inside.
    pub(super) fn can_stand_for(&self, other: &Self) -> bool {
        let may_have_comment = || other.text().contains(';') || other.text().contains("--");
        let has_same_words = || self.text().split_whitespace().eq(other.text().split_whitespace());
        self.has_meaning_of(other) && (!may_have_comment() || has_same_words())
    }

    fn has_meaning_of(&self, other: &Self) -> bool {
        match (self.content, other.content) {
            (Content::Entry(a), Content::Entry(b)) => {
                (a.kind, &a.title, a.timing) == (b.kind, &b.title, b.timing)
                    && self.file.effective_fields(a) == other.file.effective_fields(b)
            }
            (Content::Override(a), Content::Override(b)) => is_same_override(a, b),
            _ => self.text() == other.text(),
        }
    }
}

/// The declarations that share some lines, usually one, with the comments above and beside them.
struct Paragraph<'v, 'a> {
    declarations: &'v [Declared<'a>],
    span: Span,
    text: String,
}

impl Paragraph<'_, '_> {
    fn start(&self) -> Option<NaiveDateTime> {
        match self.declarations.first()?.content {
            Content::Entry(entry) => entry.timing.start(),
            Content::Override(_) | Content::Other => None,
        }
    }
}

/// Mine and then theirs, or by date if both versions of the file are in that order. What both have is kept once.
pub(super) fn both_sides(region: &Region<'_>, [mine, theirs]: &[Version<'_>; 2]) -> String {
    let all_lines = region.keeping(&[Side::Mine, Side::Theirs], region.span);
    if region.is_tangled || is_one_declaration(&all_lines) {
        return all_lines;
    }
    let newline = if region.span.text(region.text).contains("\r\n") { "\r\n" } else { "\n" };
    let (mut my_paragraphs, my_rest) = paragraphs(region, mine, newline);
    let (mut their_paragraphs, their_rest) = paragraphs(region, theirs, newline);
    drop_repeats(region, &mut my_paragraphs, &mut their_paragraphs);

    let is_by_date = mine.is_in_date_order && theirs.is_in_date_order;
    let mut text = String::new();
    for paragraph in my_paragraphs {
        let is_earlier = |other: &mut Paragraph<'_, '_>| {
            // What has no date stays behind the line that it followed.
            is_by_date
                && paragraph.start().is_some_and(|start| other.start().is_some_and(|other| other < start))
        };
        while let Some(earlier) = their_paragraphs.pop_front_if(is_earlier) {
            text.push_str(&earlier.text);
            while let Some(undated) = their_paragraphs.pop_front_if(|next| next.start().is_none()) {
                text.push_str(&undated.text);
            }
        }
        text.push_str(&paragraph.text);
    }
    text.extend(their_paragraphs.iter().map(|paragraph| paragraph.text.as_str()));
    text + &my_rest + &lines_missing_from(&my_rest, &their_rest)
}

/// Then the sides are fields or items of one declaration, and they do not contradict each other.
fn is_one_declaration(text: &str) -> bool {
    let mut problems = Vec::new();
    parse_declaration(text).map(|declaration| declaration.into_record(&mut problems)).is_ok()
        && problems.is_empty()
}

/// One side's paragraphs, and the comments after the last, which are about what follows the conflict.
fn paragraphs<'v, 'a>(
    region: &Region<'_>,
    version: &'v Version<'a>,
    newline: &str,
) -> (VecDeque<Paragraph<'v, 'a>>, String) {
    let mut paragraphs = VecDeque::new();
    let mut start = region.span.start();
    for declarations in version.within(region).chunk_by(|a, b| b.lines.start() < a.lines.end()) {
        let span = Span::new(start, declarations.last().map_or(start, |last| last.lines.end()));
        let mut text = region.keeping(&[version.side], span);
        if !text.ends_with('\n') {
            text.push_str(newline);
        }
        paragraphs.push_back(Paragraph { declarations, span, text });
        start = span.end();
    }
    (paragraphs, region.keeping(&[version.side], Span::new(start, region.span.end())))
}

/// Drops their paragraphs that I have too. Comments that only they have go above mine.
fn drop_repeats<'a>(
    region: &Region<'_>,
    mine: &mut VecDeque<Paragraph<'_, 'a>>,
    theirs: &mut VecDeque<Paragraph<'_, 'a>>,
) {
    let mut unpaired_by_start: FxHashMap<_, Vec<&mut Paragraph<'_, 'a>>> = FxHashMap::default();
    for paragraph in mine {
        unpaired_by_start.entry(paragraph.start()).or_default().push(paragraph);
    }
    theirs.retain(|paragraph| {
        let Some(unpaired) = unpaired_by_start.get_mut(&paragraph.start()) else { return true };
        let is_equal = |own: &&mut Paragraph<'_, 'a>| match (own.declarations, paragraph.declarations) {
            ([own], [other]) => own.can_stand_for(other),
            _ => own.text == paragraph.text,
        };
        let Some(position) = unpaired.iter().position(is_equal) else { return true };
        let own = unpaired.remove(position);
        if let [declared] = paragraph.declarations {
            let above = Span::new(paragraph.span.start(), declared.lines.start());
            let beside = Span::new(declared.span.end(), paragraph.span.end());
            let comments = region.keeping(&[Side::Theirs], above) + beside.text(region.text).trim_start();
            own.text.insert_str(0, &lines_missing_from(&own.text, &comments));
        }
        false
    });
}

fn lines_missing_from(kept: &str, text: &str) -> String {
    let is_missing = |line: &&str| !kept.lines().any(|known| known.trim_end().ends_with(line.trim()));
    text.split_inclusive('\n').filter(is_missing).collect()
}
