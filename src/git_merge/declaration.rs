//! Merging the text of a declaration that both sides changed. Enter at [`merge_declaration`].
//!
//! The [`Meaning`] is decided first. Several ways of writing are then tried, from those that keep the spelling of
//! both sides to those that keep only one's. The first text that has that meaning and every new comment is taken.

use super::diff3::{Insertions, merge_lines, merge_pieces};
use super::item::CheckedDeclaration;
use super::meaning::Meaning;
use super::record::merge_records;
use super::versions::{MergeVersion, Versions};
use crate::calendar::{Defaults, EntryKind};
use crate::edit::{restated_declaration, retarget, rewrite};
use crate::syntax::{Record, comments_in, parse_declaration, tokens};

/// The lines of a declaration, which end in LF.
#[derive(Clone, Copy, Default)]
struct Parts<'a> {
    indentation: &'a str,
    declaration: &'a str,
    /// The rest of the last line, which may have a comment.
    trailer: &'a str,
}

impl<'a> Parts<'a> {
    fn of(lines: &'a str) -> Self {
        let mut spans = tokens(lines).filter(|token| !token.kind.is_trivia()).map(|token| token.span);
        let Some(first) = spans.next() else { return Self { trailer: "\n", ..Self::default() } };
        let span = first.to(spans.last().unwrap_or(first));
        Self {
            indentation: &lines[..span.start()],
            declaration: span.text(lines),
            trailer: &lines[span.end()..],
        }
    }
}

/// `None` if there is a conflict. The base is empty if both sides added the declaration.
pub(super) fn merge_declaration(lines: Versions<&str>, defaults: &Defaults) -> Option<String> {
    let parts = lines.map(Parts::of);
    let trailers = parts.map(|parts| parts.trailer);
    let trailer = match trailers.merged() {
        Some(trailer) => trailer.to_owned(),
        // One side may only have aligned the comment that the other has changed.
        None => match trailers.map(str::trim).winner() {
            Some(winner) => trailers[winner].to_owned(),
            None if trailers.base.trim().is_empty() => {
                format!("{} {}", trailers.ours.trim_end(), trailers.theirs.trim_start())
            }
            None => return None,
        },
    };
    let texts = parts.map(|parts| parts.declaration);
    let declaration = match texts.merged() {
        Some(text) => text.to_owned(),
        None => merge_fields(texts, defaults)?,
    };
    Some([parts.map(|parts| parts.indentation).merged_or_ours(), &declaration, &trailer].concat())
}

/// Whether the edited lines have the same fields and comments as before, and so differ only in layout.
pub(super) fn is_only_reformatted(before: &str, edited: &str, defaults: &Defaults) -> bool {
    let content = |lines| {
        let declared = read(Parts::of(lines).declaration, defaults)?;
        Some((declared.keyword, declared.written, declared.target, comments_in(lines).collect::<Vec<_>>()))
    };
    content(before).is_some_and(|before| Some(before) == content(edited))
}

fn merge_fields(texts: Versions<&str>, defaults: &Defaults) -> Option<String> {
    let declared = texts.map(|text| read(text, defaults));
    if declared.base.is_none() && !texts.base.is_empty() {
        return None;
    }
    let declared = declared.as_ref().map(Option::as_ref);
    let meaning = Meaning::merged(declared, defaults)?;
    let comments_to_keep = comments_to_keep(texts.map(|text| comments_in(text).collect()));
    let is_right = |text: &String| {
        let present: Vec<&str> = comments_in(text).collect();
        read(text, defaults).is_some_and(|declared| meaning.is_that_of(&declared, defaults))
            && comments_to_keep.iter().all(|comment| present.contains(comment))
    };
    let words = texts.map(|text| tokens(text).map(|token| token.span.text(text)).collect());
    let interleaved = [merge_lines(texts, Insertions::KeepBoth), merge_pieces(&words, Insertions::KeepBoth)];
    if let Some(text) = interleaved.into_iter().flatten().find(is_right) {
        return Some(text);
    }
    // A side that has broken the declaration into other lines gives the layout.
    let sides = match texts.map(|text| text.lines().count().max(1)).winner() {
        Some(MergeVersion::Theirs) => [MergeVersion::Theirs, MergeVersion::Ours],
        _ => [MergeVersion::Ours, MergeVersion::Theirs],
    };
    let with_spelling_of_both = |side: MergeVersion, text: String| {
        let respelled = with_fields_as_in(texts[side.opposite()], &text, &declared[side]?.written);
        respelled.into_iter().chain([text]).find(is_right)
    };
    sides.into_iter().find_map(|side| {
        let mut rewritten = rewritings(texts[side], side, declared, &meaning, defaults).into_iter();
        rewritten.find_map(|text| with_spelling_of_both(side, text))
    })
}

/// One side's text, changed to have the meaning. The first has the fields as the sides wrote them, if they fit together.
fn rewritings(
    text: &str,
    side: MergeVersion,
    declared: Versions<Option<&CheckedDeclaration>>,
    meaning: &Meaning,
    defaults: &Defaults,
) -> Vec<String> {
    let Some(own) = declared[side] else { return Vec::new() };
    match meaning {
        Meaning::Written { fields, target } => {
            let text = match target {
                Some((name, selector)) if own.target != *target => retarget(text, name, *selector),
                _ => Ok(text.to_owned()),
            };
            text.and_then(|text| rewrite(&text, fields, "\n")).into_iter().collect()
        }
        Meaning::Entry { fields, .. } => {
            let nothing = Record::EMPTY;
            let written = merge_records(declared.map(|each| each.map_or(&nothing, |each| &each.written)));
            let as_written = written.map(|written| rewrite(text, &written, "\n"));
            let restated =
                EntryKind::of(own.keyword).map(|kind| restated_declaration(kind, text, fields, defaults));
            as_written.into_iter().chain(restated).flatten().collect()
        }
    }
}

/// The rewritten text, with each field that it has gained spelled as in the text that the field came from.
fn with_fields_as_in(origin: &str, rewritten: &str, own_fields: &Record) -> Option<String> {
    let (original, declaration) = (parse_declaration(origin).ok()?, parse_declaration(rewritten).ok()?);
    let mut text = rewritten.to_owned();
    for field in declaration.body().iter().rev().filter(|field| !own_fields.mentions(&field.key)) {
        let spellings = original.body().iter().filter(|written| written.key == field.key);
        let spellings: Vec<&str> = spellings.map(|written| written.span().text(origin)).collect();
        if !spellings.is_empty()
            && declaration.body().iter().filter(|other| other.key == field.key).count() == 1
        {
            text.replace_range(field.span().range(), &spellings.join(", "));
        }
    }
    Some(text)
}

/// `None` unless the text is one declaration that gives no value twice.
fn read(text: &str, defaults: &Defaults) -> Option<CheckedDeclaration> {
    let declaration = parse_declaration(text).ok()?;
    let mut problems = Vec::new();
    declaration.clone().into_record(&mut problems);
    problems.is_empty().then(|| CheckedDeclaration::new(declaration, defaults))
}

/// Those that a side has added, and those that neither has removed.
fn comments_to_keep(comments: Versions<Vec<&str>>) -> Vec<&str> {
    let Versions { base, ours, theirs } = comments;
    let is_removed =
        |comment: &&str| base.contains(comment) && !(ours.contains(comment) && theirs.contains(comment));
    ours.iter().chain(&theirs).copied().filter(|comment| !is_removed(comment)).collect()
}
