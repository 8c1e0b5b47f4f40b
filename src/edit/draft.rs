//! A calendar in the middle of an edit. Make a [`Draft`], queue replacements on it, and call
//! [`Draft::finish`].

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::added_problems::{OffsetMapsByFile, added_problems};
use super::change::{Change, FileEdit};
use super::conflicts::require_conflicts_untouched;
use super::lines::{line_end, line_start, newline, own_lines, removal_span, with_newlines};
use super::ordering::FileOrder;
use super::refusal::Refusal;
use super::replacement::{OffsetMap, Replacement};
use super::touched::{TouchedDeclaration, follow_replacements};
use crate::calendar::{Calendar, Identity, LineDate};
use crate::diagnostic::{FileName, Problem, Source, Span};
use crate::syntax::FILE_LIMIT;

/// A change that compiles, ready to be written.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) change: Change,
    /// The calendar after the change.
    pub(crate) calendar: Calendar,
    /// The declarations that the change writes or removes.
    pub(crate) touched: Vec<TouchedDeclaration>,
    /// The entry and instance that the user will want to see next.
    pub(crate) focus: Option<(Identity, Option<NaiveDateTime>)>,
    /// The warnings that the change adds.
    pub(crate) warnings: Vec<Problem>,
}

impl Outcome {
    /// One outcome for this change and another, which was planned on this one's calendar.
    pub(crate) fn followed_by(mut self, next: Self) -> Self {
        self.change.edits.extend(next.change.edits);
        self.touched.extend(next.touched);
        self.warnings.extend(next.warnings);
        Self { calendar: next.calendar, focus: next.focus.or(self.focus), ..self }
    }
}

/// A replacement that is queued, but not yet made.
struct PendingReplacement {
    replacement: Replacement,
    /// The part of the new text that is a declaration to report to the user, if any.
    declaration: Option<Span>,
}

pub(super) type SourcesByFile = FxHashMap<FileName, Arc<Source>>;

/// Collects replacements of text, and compiles the calendar that results.
///
/// Replacements are queued, and made together by [`Draft::apply_checked`] or [`Draft::finish`]. Until then
/// the text does not change, so every span of [`Draft::calendar`] stays valid while an operation queues its
/// replacements in any order. An operation that builds on its own result, such as a split, applies the
/// queue and then looks its entries up again.
pub(crate) struct Draft<'a> {
    /// The calendar before any replacement.
    original: &'a Calendar,
    /// The calendar with every replacement but the pending ones.
    calendar: Calendar,
    pending: BTreeMap<FileName, Vec<PendingReplacement>>,
    /// The replacements that have been made, in the form that is written and undone.
    change: Change,
    /// The same replacements, in the form that tells where the original's problems now are.
    offset_maps: OffsetMapsByFile,
    touched: Vec<TouchedDeclaration>,
    /// Of the files in `calendar` that a line has been added to.
    file_orders: FxHashMap<FileName, FileOrder>,
    /// Becomes [`Outcome::focus`].
    pub(super) focus: Option<(Identity, Option<NaiveDateTime>)>,
}

/// Queueing replacements.
impl<'a> Draft<'a> {
    pub(crate) fn new(calendar: &'a Calendar) -> Self {
        Self {
            original: calendar,
            calendar: calendar.clone(),
            pending: BTreeMap::new(),
            change: Change::default(),
            offset_maps: OffsetMapsByFile::default(),
            touched: Vec::new(),
            file_orders: FxHashMap::default(),
            focus: None,
        }
    }

    /// The calendar without the pending replacements. It is a cheap clone, so that the caller can hold its
    /// entries while changing the draft.
    pub(super) fn calendar(&self) -> Calendar {
        self.calendar.clone()
    }

    fn queue(&mut self, file: &FileName, replacement: Replacement, declaration: Option<Span>) {
        self.pending.entry(file.clone()).or_default().push(PendingReplacement { replacement, declaration });
    }

    /// Replaces a declaration, unless it already has this text.
    pub(super) fn replace(&mut self, source: &Source, span: Span, text: String) {
        if span.text(source.text()) != text {
            let declaration = Span::new(0, text.len());
            self.queue(&source.name, Replacement::new(span, text), Some(declaration));
        }
    }

    /// Replaces any text, and reports no declaration as touched.
    pub(super) fn replace_unreported(&mut self, source: &Source, span: Span, text: &str) {
        self.queue(&source.name, Replacement::new(span, text), None);
    }

    /// Removes a declaration. If it has its lines to itself, they go too, with any comment that ends them.
    pub(super) fn remove(&mut self, source: &Source, span: Span) {
        self.remove_exactly(source, removal_span(source.text(), span));
    }

    /// Removes just this span, which holds a declaration.
    pub(super) fn remove_exactly(&mut self, source: &Source, span: Span) {
        self.touched.push(TouchedDeclaration::removed(source, span));
        self.replace_unreported(source, span, "");
    }

    /// Adds a declaration where its date belongs if the file is in date order, and otherwise at the end.
    pub(crate) fn insert_by_date(&mut self, file: &FileName, lines: &str, date: Option<LineDate>) {
        let Some(source) = self.calendar.source(file) else { return self.append(file, lines) };
        let order =
            self.file_orders.entry(file.clone()).or_insert_with(|| FileOrder::of(&self.calendar, file));
        let Some(offset) = date.and_then(|date| order.offset_for(date, source)) else {
            return self.append(file, lines);
        };
        let newline = newline(source.text());
        let lines = with_newlines(lines, newline);
        let declaration = Span::new(0, lines.len());
        self.queue(file, Replacement::insertion(offset, lines + newline), Some(declaration));
    }

    /// Adds lines at the end of a file, creating it if need be.
    pub(crate) fn append(&mut self, file: &FileName, lines: &str) {
        let text = self.calendar.source(file).map_or("", |source| source.text());
        let (end, newline) = (text.len(), newline(text));
        let separator = if self.is_appending(file, end) { "" } else { missing_line_ending(text) };
        let lines = with_newlines(lines, newline);
        let declaration = Span::new(separator.len(), separator.len() + lines.len());
        self.queue(
            file,
            Replacement::insertion(end, [separator, &lines, newline].concat()),
            Some(declaration),
        );
    }

    /// Whether a queued replacement adds a declaration at the file's end.
    fn is_appending(&self, file: &FileName, end: usize) -> bool {
        let mut queued = self.pending.get(file).into_iter().flatten().rev();
        queued.any(|each| each.replacement.span == Span::at(end) && each.declaration.is_some())
    }

    /// Adds a declaration on a new line after the declaration at `span`.
    pub(super) fn insert_after(&mut self, source: &Source, span: Span, declaration: &str) {
        let (text, newline) = (source.text(), newline(source.text()));
        // A comment that ends the line stays with the declaration that it is about.
        let offset = if own_lines(text, span).is_some() { line_end(text, span.end()) } else { span.end() };
        let reported = Span::new(newline.len(), newline.len() + declaration.len());
        self.queue(
            &source.name,
            Replacement::insertion(offset, [newline, declaration].concat()),
            Some(reported),
        );
    }
}

/// Making the replacements, and checking the result.
impl Draft<'_> {
    /// Makes the pending replacements and compiles. Refuses if that adds an error.
    pub(super) fn apply_checked(&mut self) -> Result<(), Refusal> {
        if !self.pending.is_empty() {
            self.apply_unchecked()?;
            self.check()?;
        }
        Ok(())
    }

    /// Makes the pending replacements and compiles, whatever errors that adds.
    pub(super) fn apply_unchecked(&mut self) -> Result<(), Refusal> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let mut sources = self.sources();
        for (file, mut pending) in std::mem::take(&mut self.pending) {
            // The sort is stable, so insertions at one offset stay in the order in which they were queued.
            pending.sort_by_key(|pending| pending.replacement.span);
            let (replacements, declarations): (Vec<_>, Vec<_>) =
                pending.into_iter().map(|pending| (pending.replacement, pending.declaration)).unzip();
            let (edit, source) = self.edit_file(&file, sources.get(&file), &replacements)?;
            let map = OffsetMap::new(&replacements);
            follow_replacements(&mut self.touched, &file, &map);
            for ((replacement, declaration), start) in
                replacements.iter().zip(declarations).zip(map.new_starts())
            {
                if let Some(span) = declaration {
                    let text = span.text(&replacement.text);
                    self.touched.push(TouchedDeclaration::written(&file, start + span.start(), text));
                }
            }
            self.record(edit, map);
            sources.insert(file, source);
        }
        self.recompile(sources);
        Ok(())
    }

    pub(super) fn sources(&self) -> SourcesByFile {
        self.calendar.sources().map(|source| (source.name.clone(), Arc::clone(source))).collect()
    }

    /// The edit that makes the replacements in one file, and the file afterwards. `old` is `None` for a
    /// file that does not exist yet.
    pub(super) fn edit_file(
        &self,
        file: &FileName,
        old: Option<&Arc<Source>>,
        replacements: &[Replacement],
    ) -> Result<(FileEdit, Arc<Source>), Refusal> {
        if let Some(read_problem) = old.and_then(|source| source.read_problem.as_ref()) {
            // The fix for a wrong encoding replaces nothing: writing the decoded text back converts the file.
            let replaces_nothing =
                replacements.iter().all(|each| each.span == Span::NONE && each.text.is_empty());
            let is_conversion = read_problem.fix.is_some() && replaces_nothing;
            if !is_conversion {
                return Err(Refusal::FlawedFile {
                    file: file.clone(),
                    read_problem: Box::new(read_problem.clone()),
                });
            }
        }
        let (edit, text) = FileEdit::new(file.clone(), old.map(|source| source.text()), replacements);
        if text.len() as u64 > FILE_LIMIT {
            return Err(Refusal::FileTooLarge(file.clone()));
        }
        let path = match old {
            Some(source) => source.path.clone(),
            None => self.calendar.directory().join(file.as_str()),
        };
        Ok((edit, Arc::new(Source::new(path, text))))
    }

    /// Adds an edit to the change. `map` is made from the same replacements as the edit.
    pub(super) fn record(&mut self, edit: FileEdit, map: OffsetMap) {
        self.offset_maps.entry(edit.file.clone()).or_default().push(map);
        self.change.edits.push(edit);
    }

    pub(super) fn recompile(&mut self, sources: SourcesByFile) {
        self.file_orders.clear();
        self.calendar = self.calendar.recompile(sources.into_values().collect());
    }

    /// The identity of the entry that was last written to the file. Overrides written after it do not count.
    pub(super) fn last_written_entry(&self, file: &FileName) -> Result<Identity, Refusal> {
        let last = self.touched.iter().rfind(|declaration| {
            declaration.file == *file && !declaration.is_removal && !declaration.is_override()
        });
        if let Some(written) = last {
            // The written text may begin with comments, so the entry need not be at its first offset.
            for offset in written.offset..written.offset + written.text.len() {
                if let Some(entry) = self.calendar.entry_at(file, offset) {
                    return Ok(entry.identity());
                }
            }
        }
        Err(Refusal::WouldNotLoad(file.clone()))
    }

    /// Refuses if the replacements made so far add an error. Otherwise returns the warnings that they add.
    fn check(&self) -> Result<Vec<Problem>, Refusal> {
        require_conflicts_untouched(self.original, &self.calendar)?;
        let added = added_problems(self.original, &self.calendar, &self.offset_maps);
        let (errors, warnings): (Vec<_>, Vec<_>) = added.into_iter().partition(Problem::is_error);
        if errors.is_empty() { Ok(warnings) } else { Err(Refusal::WouldBreak(errors)) }
    }

    /// Makes the pending replacements, and refuses the whole change if it adds an error.
    pub(crate) fn finish(mut self) -> Result<Outcome, Refusal> {
        self.apply_unchecked()?;
        let warnings = self.check()?;
        Ok(Outcome { warnings, ..self.finish_unchecked() })
    }

    /// The outcome of the replacements made so far, without a look at its problems.
    pub(super) fn finish_unchecked(self) -> Outcome {
        let Self { calendar, change, mut touched, focus, .. } = self;
        for written in touched.iter_mut().filter(|declaration| !declaration.is_removal) {
            written.line = calendar.source(&written.file).map_or(0, |source| source.line(written.offset));
        }
        Outcome { change, calendar, touched, focus, warnings: Vec::new() }
    }
}

/// What must be added to the text to end its last line.
fn missing_line_ending(text: &str) -> &'static str {
    if line_start(text, text.len()) == text.len() {
        ""
    } else if text.ends_with('\r') {
        "\n"
    } else {
        newline(text)
    }
}
