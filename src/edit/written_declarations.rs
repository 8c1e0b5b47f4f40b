//! What the entries and overrides that a change wrote are known by, so that undo finds them wherever they have
//! been moved, and notices a version that has been edited too. Enter at [`WrittenDeclarations::between`].

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::diff::{Diff, FileDiff};
use super::draft::Outcome;
use super::lines::{own_lines, with_newlines};
use super::refusal::Refusal;
use crate::calendar::{Calendar, EntryRef};
use crate::diagnostic::{Digest, FileName, Source, Span};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct WrittenDeclarations {
    written: Vec<Written>,
    /// The texts that shared a mark with those before the change. They are not the change's.
    bystanders: Vec<Digest>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Written {
    text: Digest,
    marks: Vec<Mark>,
}

/// Declarations that share one may be versions of each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Mark {
    Title(Digest),
    Start(i64),
    Name(Digest),
    Origin(Digest),
    /// The series and the selector of an override.
    Overridden(Digest, i64),
}

type Counts = FxHashMap<Digest, usize>;

impl WrittenDeclarations {
    pub(super) fn between(before: &Calendar, after: &Calendar, diff: &Diff) -> Self {
        let in_diff =
            |calendar| diff.files.iter().flat_map(move |diff| declarations_in(calendar, &diff.file));
        let mut old_texts = count(in_diff(before).map(|found| found.text()));
        let written = in_diff(after).filter_map(|found| {
            let text = found.text();
            (!take_one(&mut old_texts, text)).then(|| Written { text, marks: found.marks().collect() })
        });
        let written: Vec<_> = written.collect();
        let bystanders = resembling(&written, before).map(|found| found.text()).collect();
        Self { written, bystanders }
    }

    pub(super) fn has(&self, entry: EntryRef<'_>) -> bool {
        let text = Found::of_entry(entry).text();
        self.written.iter().any(|written| written.text == text)
    }

    pub(super) fn has_title(&self, title: &str) -> bool {
        let mark = Mark::Title(Digest::of(title));
        self.written.iter().any(|written| written.marks.contains(&mark))
    }

    /// Whether there are any, and the calendar has each exactly as it was written, in whichever file.
    pub(super) fn are_intact_in(&self, calendar: &Calendar) -> bool {
        !self.written.is_empty() && self.missing_in(calendar).is_empty()
    }

    /// Adds to `undone`, which was planned on `calendar`, the removal of those that it has left.
    pub(super) fn remove_rest(&self, calendar: &Calendar, undone: Outcome) -> Result<Outcome, Refusal> {
        let mut own = count(self.written.iter().map(|written| written.text));
        let mut bystanders = count(self.bystanders.iter().copied());
        // A later step may have written a twin, which stays.
        let texts = resembling(&self.written, calendar).map(|found| found.text());
        let mut staying =
            count(texts.filter(|&text| take_one(&mut bystanders, text) || !take_one(&mut own, text)));
        let own: FxHashSet<_> = own.into_keys().collect();

        let mut spans: BTreeMap<&FileName, (&Source, Vec<Span>)> = BTreeMap::new();
        for found in resembling(&self.written, &undone.calendar) {
            if own.contains(&found.text()) && !take_one(&mut staying, found.text()) {
                spans.entry(&found.source.name).or_insert((found.source, Vec::new())).1.push(found.lines());
            }
        }
        if spans.is_empty() {
            return Ok(undone);
        }
        let files = spans.into_values().map(|(source, spans)| FileDiff::removing(source, spans)).collect();
        let removal = Diff { files }.replay(&undone.calendar)?;
        Ok(undone.followed_by(removal))
    }

    /// The file in which `undone` has what may be an edited version of one that `calendar` lacks.
    pub(super) fn edited_in(&self, calendar: &Calendar, undone: &Calendar) -> Option<FileName> {
        let bystanders: FxHashSet<_> = self.bystanders.iter().collect();
        let edited = resembling(self.missing_in(calendar), undone)
            .find(|found| !bystanders.contains(&found.text()))?;
        Some(edited.source.name.clone())
    }

    fn missing_in(&self, calendar: &Calendar) -> Vec<&Written> {
        let mut present = count(resembling(&self.written, calendar).map(|found| found.text()));
        for &text in &self.bystanders {
            take_one(&mut present, text);
        }
        self.written.iter().filter(|written| !take_one(&mut present, written.text)).collect()
    }
}

/// An entry or an override in a calendar.
struct Found<'a> {
    source: &'a Source,
    span: Span,
    marks: [Option<Mark>; 4],
}

impl<'a> Found<'a> {
    fn of_entry(entry: EntryRef<'a>) -> Self {
        let marks = [
            Some(Mark::Title(Digest::of(&entry.title))),
            entry.timing.start().map(|start| Mark::Start(start.and_utc().timestamp())),
            entry.details().name.as_deref().map(|name| Mark::Name(Digest::of(name))),
            entry.details().origin.as_deref().map(|uid| Mark::Origin(Digest::of(uid))),
        ];
        Self { source: entry.source(), span: entry.span, marks }
    }

    fn marks(&self) -> impl Iterator<Item = Mark> {
        self.marks.into_iter().flatten()
    }

    /// With the comment at their end, so that one which the user has added counts as an edit.
    fn lines(&self) -> Span {
        own_lines(self.source.text(), self.span).unwrap_or(self.span)
    }

    fn text(&self) -> Digest {
        let lines = self.lines().text(self.source.text()).trim();
        if lines.contains('\r') { Digest::of(&with_newlines(lines, "\n")) } else { Digest::of(lines) }
    }
}

fn declarations_in<'a>(calendar: &'a Calendar, file: &FileName) -> impl Iterator<Item = Found<'a>> + use<'a> {
    let overrides = calendar.overrides_in_file(file).map(|(source, declared)| {
        let mark =
            Mark::Overridden(Digest::of(&declared.name), declared.selector.end().and_utc().timestamp());
        Found { source, span: declared.span, marks: [Some(mark), None, None, None] }
    });
    calendar.entries_in_file(file).map(Found::of_entry).chain(overrides)
}

/// The calendar's declarations that share a mark with any of these.
fn resembling<'a, 'b>(
    written: impl IntoIterator<Item = &'b Written>,
    calendar: &'a Calendar,
) -> std::vec::IntoIter<Found<'a>> {
    let marks: FxHashSet<Mark> = written.into_iter().flat_map(|written| &written.marks).copied().collect();
    let mut alike = Vec::new();
    if !marks.is_empty() {
        let declarations = calendar.sources().flat_map(|source| declarations_in(calendar, &source.name));
        alike.extend(declarations.filter(|found| found.marks().any(|mark| marks.contains(&mark))));
    }
    alike.into_iter()
}

fn count(texts: impl Iterator<Item = Digest>) -> Counts {
    let mut counts = Counts::default();
    for text in texts {
        *counts.entry(text).or_default() += 1;
    }
    counts
}

/// Returns false if none is left.
fn take_one(counts: &mut Counts, text: Digest) -> bool {
    let Some(count) = counts.get_mut(&text).filter(|count| **count > 0) else { return false };
    *count -= 1;
    true
}
