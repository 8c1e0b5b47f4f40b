//! Cutting one version of a file into the runs of whole lines that are merged as one. Enter at [`items`].

use std::borrow::Cow;
use std::ops::Range;

use chrono::{Datelike, NaiveDate};

use super::layout::{BYTE_ORDER_MARK, LineEndings};
use crate::calendar::{Defaults, Entry, EntryKind, InstanceSelector, LineDate, check_standalone_entry};
use crate::syntax::{Declaration, Keyword, Parsed, Parser, Record, Value, tokens};
use crate::time::month_name;

/// The length of git's markers, unless an attribute sets another.
const USUAL_MARKER_SIZE: usize = 7;

pub(super) struct Item<'a> {
    /// The lines as they are in the file.
    pub(super) raw: &'a str,
    /// The same lines, each ending in LF.
    pub(super) text: Cow<'a, str>,
    pub(super) kind: ItemKind,
    /// What a declaration says. For other text, this is the first declaration in it, by which it is recognised.
    pub(super) declared: Option<Box<CheckedDeclaration>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ItemKind {
    BlankLine,
    /// One line. A shebang counts as one too.
    Comment,
    /// One without syntax errors, with the comment that ends its last line.
    Declaration,
    /// A declaration with a syntax error, several on one line, or a conflict from an earlier merge.
    Opaque,
}

pub(super) struct CheckedDeclaration {
    pub(super) keyword: Keyword,
    pub(super) written: Record,
    /// What an event or todo without errors means.
    pub(super) entry: Option<Entry>,
    /// The name and occurrence in an override's head.
    pub(super) target: Option<(String, InstanceSelector)>,
}

impl CheckedDeclaration {
    pub(super) fn new(declaration: Declaration, defaults: &Defaults) -> Self {
        let (keyword, target) = (declaration.keyword, target_of(&declaration, defaults));
        let written = declaration.into_record(&mut Vec::new());
        let entry = EntryKind::of(keyword)
            .and_then(|kind| check_standalone_entry(kind, defaults.effective(kind, written.clone())).ok());
        Self { keyword, written, entry, target }
    }
}

fn target_of(declaration: &Declaration, defaults: &Defaults) -> Option<(String, InstanceSelector)> {
    let (Keyword::Override, [name, instance]) = (declaration.keyword, declaration.head()) else {
        return None;
    };
    let Value::Name(name) = name.value() else { return None };
    let mut instance = instance.value().clone();
    defaults.give_year(&mut instance);
    Some((name.to_string(), InstanceSelector::of(&instance)?))
}

impl<'a> Item<'a> {
    fn new(raw: &'a str, kind: ItemKind, declared: Option<Box<CheckedDeclaration>>) -> Self {
        Self { raw, text: LineEndings::Lf.apply(raw), kind, declared }
    }

    /// Whether it is a blank line or a comment.
    pub(super) fn is_trivia(&self) -> bool {
        matches!(self.kind, ItemKind::BlankLine | ItemKind::Comment)
    }

    pub(super) fn is_shebang(&self) -> bool {
        self.kind == ItemKind::Comment && self.raw.starts_with("#!")
    }

    pub(super) fn entry(&self) -> Option<&Entry> {
        self.declared.as_ref()?.entry.as_ref()
    }

    pub(super) fn name(&self) -> Option<&str> {
        self.entry()?.name()
    }

    pub(super) fn overridden_name(&self) -> Option<&str> {
        self.declared.as_ref()?.target.as_ref().map(|(name, _)| name.as_str())
    }

    pub(super) fn names_month_of(&self, day: NaiveDate) -> bool {
        self.text.to_lowercase().contains(&month_name(day.month()).to_lowercase())
            || self.text.contains(&day.format("%Y-%m").to_string())
    }

    pub(super) fn date(&self) -> Option<LineDate> {
        let declared = self.declared.as_ref()?;
        match declared.target {
            Some((_, selector)) => Some(LineDate::of_override(selector)),
            None => LineDate::of_entry(declared.entry.as_ref()?),
        }
    }
}

/// Together the items are the whole text, but for a byte order mark.
pub(super) fn items<'a>(text: &'a str, defaults: &Defaults, marker_size: usize) -> Vec<Item<'a>> {
    let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let (mut items, mut start) = (Vec::new(), 0);
    for conflict in earlier_conflicts(text, marker_size.clamp(1, USUAL_MARKER_SIZE)) {
        add_items(&text[start..conflict.start], defaults, &mut items);
        start = conflict.end;
        let raw = &text[conflict];
        items.push(Item::new(raw, ItemKind::Opaque, first_in_conflict(raw, defaults)));
    }
    add_items(&text[start..], defaults, &mut items);
    items
}

/// After criss-cross merges, git makes the base by a merge of its own, and leaves that one's markers in it.
fn earlier_conflicts(text: &str, marker_size: usize) -> Vec<Range<usize>> {
    let (opening, closing) = ("<".repeat(marker_size), ">".repeat(marker_size));
    let (mut conflicts, mut open, mut offset) = (Vec::new(), Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        if line.starts_with(&opening) {
            open.push(offset);
        }
        offset += line.len();
        if line.starts_with(&closing)
            && let Some(start) = open.pop()
            && open.is_empty()
        {
            conflicts.push(start..offset);
        }
    }
    conflicts
}

fn first_in_conflict(conflict: &str, defaults: &Defaults) -> Option<Box<CheckedDeclaration>> {
    let is_marker = |line: &&str| line.starts_with(['<', '|', '=', '>']);
    let text: String = conflict.split_inclusive('\n').filter(|line| !is_marker(line)).collect();
    Parser::new(&text).find_map(|parsed| match parsed {
        Parsed::Valid(declaration) => Some(Box::new(CheckedDeclaration::new(declaration, defaults))),
        _ => None,
    })
}

fn add_items<'a>(text: &'a str, defaults: &Defaults, items: &mut Vec<Item<'a>>) {
    // All before `end` is in an item, and the last of those begins at `start`.
    let (mut start, mut end) = (0, 0);
    for parsed in Parser::new(text) {
        let (span, kind, declaration) = match parsed {
            Parsed::Valid(declaration) => {
                (declaration.span.range(), ItemKind::Declaration, Some(declaration))
            }
            Parsed::Recovered(declaration) => (declaration.span.range(), ItemKind::Opaque, Some(declaration)),
            Parsed::Failed(error) => (without_final_trivia(text, error.span.range()), ItemKind::Opaque, None),
        };
        let lines = whole_lines(text, span);
        if lines.start < end
            && let Some(last) = items.last_mut()
        {
            end = end.max(lines.end);
            (last.raw, last.kind) = (&text[start..end], ItemKind::Opaque);
            last.text = LineEndings::Lf.apply(last.raw);
            continue;
        }
        items.extend(trivia(&text[end..lines.start]));
        (start, end) = (lines.start, lines.end);
        let declared =
            declaration.map(|declaration| Box::new(CheckedDeclaration::new(declaration, defaults)));
        items.push(Item::new(&text[lines], kind, declared));
    }
    items.extend(trivia(&text[end..]));
}

/// The span of a failed declaration runs up to the next one, whose comments are no part of it.
fn without_final_trivia(text: &str, span: Range<usize>) -> Range<usize> {
    let last = tokens(&text[span.clone()]).filter(|token| !token.kind.is_trivia()).last();
    span.start..last.map_or(span.end, |token| span.start + token.span.end())
}

fn whole_lines(text: &str, span: Range<usize>) -> Range<usize> {
    let start = memchr::memrchr(b'\n', &text.as_bytes()[..span.start]).map_or(0, |offset| offset + 1);
    let last_byte = span.end.saturating_sub(1).max(span.start);
    let to_line_feed = memchr::memchr(b'\n', &text.as_bytes()[last_byte..]);
    start..to_line_feed.map_or(text.len(), |distance| last_byte + distance + 1)
}

fn trivia(text: &str) -> impl Iterator<Item = Item<'_>> {
    text.split_inclusive('\n').map(|line| {
        let kind = if line.trim().is_empty() { ItemKind::BlankLine } else { ItemKind::Comment };
        Item::new(line, kind, None)
    })
}
