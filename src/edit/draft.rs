//! A calendar in the middle of an edit.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::change::FileEdit;
use super::lines::{line_end, line_start, newline, removal, with_newlines};
use super::{Change, Refusal};
use crate::calendar::{Calendar, Identity};
use crate::diagnostic::{FileName, Problem, Source, Span};
use crate::syntax::{FILE_LIMIT, FILE_LIMIT_TEXT, Keyword};

/// A declaration that an edit wrote or removed, for telling the user.
#[derive(Clone, Debug)]
pub(crate) struct TouchedDeclaration {
    pub(crate) file: FileName,
    pub(crate) line: usize,
    pub(crate) text: String,
    pub(crate) is_removal: bool,
    offset: usize,
}

impl TouchedDeclaration {
    pub(crate) fn is_override(&self) -> bool {
        self.text.starts_with(Keyword::Override.as_str())
    }
}

/// A change that compiles, ready to be written.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) change: Change,
    /// The calendar afterwards.
    pub(crate) calendar: Calendar,
    pub(crate) notes: Vec<TouchedDeclaration>,
    /// The entry and instance that the user will want to see next.
    pub(crate) focus: Option<(Identity, Option<NaiveDateTime>)>,
    /// The warnings that it adds.
    pub(crate) warnings: Vec<Problem>,
}

struct Pending {
    span: Span,
    text: String,
    /// The part of `text` to report, if any.
    reported: Option<Span>,
}

/// Replacements gather against the calendar as it last settled; their spans stay valid until it settles again.
pub(crate) struct Draft<'a> {
    original: &'a Calendar,
    calendar: Calendar,
    pending: BTreeMap<FileName, Vec<Pending>>,
    change: Change,
    notes: Vec<TouchedDeclaration>,
    pub(super) focus: Option<(Identity, Option<NaiveDateTime>)>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(calendar: &'a Calendar) -> Self {
        Self {
            original: calendar,
            calendar: calendar.clone(),
            pending: BTreeMap::new(),
            change: Change::default(),
            notes: Vec::new(),
            focus: None,
        }
    }

    /// The calendar as it last settled.
    pub(crate) fn calendar(&self) -> Calendar {
        self.calendar.clone()
    }

    fn text_of(&self, file: &FileName) -> &str {
        self.calendar.source(file).map_or("", |source| source.text())
    }

    fn push(&mut self, file: &FileName, span: Span, text: String, reported: Option<Span>) {
        self.pending.entry(file.clone()).or_default().push(Pending { span, text, reported });
    }

    /// Replaces a declaration.
    pub(crate) fn replace(&mut self, source: &Source, span: Span, text: String) {
        if span.text(source.text()) != text {
            let whole = Span::new(0, text.len());
            self.push(&source.name, span, text, Some(whole));
        }
    }

    /// Replaces any text, without a note.
    pub(super) fn splice(&mut self, source: &Source, span: Span, text: &str) {
        self.push(&source.name, span, text.to_owned(), None);
    }

    /// Removes a declaration with its line.
    pub(crate) fn remove(&mut self, source: &Source, span: Span) {
        self.remove_span(source, removal(source.text(), span));
    }

    pub(super) fn remove_span(&mut self, source: &Source, span: Span) {
        let text = span.text(source.text()).trim().to_owned();
        self.notes.push(TouchedDeclaration {
            file: source.name.clone(),
            line: source.line(span.start()),
            text,
            is_removal: true,
            offset: 0,
        });
        self.splice(source, span, "");
    }

    /// Adds lines at the end of a file, creating it if need be.
    pub(crate) fn append(&mut self, file: &FileName, lines: &str) {
        let text = self.text_of(file);
        let ending = newline(text);
        let is_first = !self
            .pending
            .get(file)
            .and_then(|all| all.last())
            .is_some_and(|last| last.span == Span::at(text.len()) && last.reported.is_some());
        let lacks_ending = is_first && line_start(text, text.len()) < text.len();
        let lead = if !lacks_ending {
            ""
        } else if text.ends_with('\r') {
            "\n"
        } else {
            ending
        };
        let lines = with_newlines(lines, ending);
        let reported = Span::new(lead.len(), lead.len() + lines.len());
        self.push(file, Span::at(text.len()), [lead, &lines, ending].concat(), Some(reported));
    }

    /// Adds a declaration on a line of its own after another.
    pub(super) fn insert_after(&mut self, source: &Source, span: Span, declaration: &str) {
        let (text, ending) = (source.text(), newline(source.text()));
        let is_alone = super::lines::own_lines(text, span).is_some();
        let at = if is_alone { line_end(text, span.end()) } else { span.end() };
        let reported = Span::new(ending.len(), ending.len() + declaration.len());
        self.push(&source.name, Span::at(at), [ending, declaration].concat(), Some(reported));
    }

    /// Makes the pending replacements and compiles. Refuses if that adds an error.
    pub(crate) fn apply_checked(&mut self) -> Result<(), Refusal> {
        if self.pending.is_empty() {
            return Ok(());
        }
        self.apply_pending()?;
        self.added_problems().map(drop)
    }

    /// Like [`Draft::apply_checked`], but errors may be added, as when a corrected line shows its next mistake.
    pub(super) fn apply_pending(&mut self) -> Result<(), Refusal> {
        let mut sources = self.sources();
        for (file, mut pending) in std::mem::take(&mut self.pending) {
            pending.sort_by_key(|replacement| replacement.span);
            self.follow_notes(&file, &pending);
            let replacements: Vec<(Span, String)> =
                pending.into_iter().map(|pending| (pending.span, pending.text)).collect();
            let (edit, source) = self.edited(&file, sources.get(&file), &replacements)?;
            self.change.edits.push(edit);
            sources.insert(file, source);
        }
        self.calendar = self.calendar.recompile(sources.into_values().collect());
        Ok(())
    }

    fn sources(&self) -> FxHashMap<FileName, Arc<Source>> {
        self.calendar.sources().map(|source| (source.name.clone(), Arc::clone(source))).collect()
    }

    fn edited(
        &self,
        file: &FileName,
        old: Option<&Arc<Source>>,
        replacements: &[(Span, String)],
    ) -> Result<(FileEdit, Arc<Source>), Refusal> {
        let is_only_converted =
            replacements.iter().all(|(span, text)| *span == Span::NONE && text.is_empty());
        if let Some(flaw) = old
            .and_then(|source| source.flaw.as_ref())
            .filter(|flaw| !(flaw.fix.is_some() && is_only_converted))
        {
            return Refusal::because(format!("{file} cannot be changed: {}", flaw.summary()));
        }
        let (edit, text) = FileEdit::new(file.clone(), old.map(|source| source.text()), replacements);
        if text.len() as u64 > FILE_LIMIT {
            return Refusal::because(format!("{file} cannot be changed: {FILE_LIMIT_TEXT}"));
        }
        let path =
            old.map_or_else(|| self.calendar.directory().join(file.as_str()), |source| source.path.clone());
        Ok((edit, Arc::new(Source::new(path, text))))
    }

    /// Notes what is about to be written, and keeps earlier notes on their declarations.
    fn follow_notes(&mut self, file: &FileName, pending: &[Pending]) {
        let (mut added, mut removed) = (0, 0);
        let mut shifts = Vec::with_capacity(pending.len());
        let mut fresh = Vec::new();
        for Pending { span, text, reported } in pending {
            fresh.extend(reported.map(|part| {
                let offset = span.start() + added - removed + part.start();
                TouchedDeclaration {
                    file: file.clone(),
                    line: 0,
                    text: part.text(text).to_owned(),
                    is_removal: false,
                    offset,
                }
            }));
            (added, removed) = (added + text.len(), removed + span.range().len());
            shifts.push((*span, added, removed));
        }
        self.notes.retain_mut(|note| {
            if note.file != *file || note.is_removal {
                return true;
            }
            let passed = shifts.partition_point(|(span, ..)| span.end() <= note.offset);
            let is_replaced =
                shifts.get(passed).is_some_and(|(span, ..)| span.start() < note.offset + note.text.len());
            note.offset = shifts[..passed]
                .last()
                .map_or(note.offset, |(_, added, removed)| note.offset + added - removed);
            !is_replaced
        });
        self.notes.extend(fresh);
    }

    /// The entry that was last written to the file. Its overrides may have been written after it.
    pub(super) fn last_written(&self, file: &FileName) -> Result<Identity, Refusal> {
        let is_entry = |note: &&TouchedDeclaration| !note.is_removal && !note.is_override();
        let note = self.notes.iter().rev().filter(is_entry).find(|note| note.file == *file);
        let item = note.and_then(|note| {
            (note.offset..note.offset + note.text.len())
                .find_map(|offset| self.calendar.entry_at(file, offset))
        });
        item.map(|item| item.identity()).ok_or_else(|| {
            Refusal::Because(format!("the entry would not load, because of an error in {file} or the calendar's settings; `sundial-tui check` shows it"))
        })
    }

    /// The warnings that the draft adds; or, as a refusal, the errors.
    fn added_problems(&self) -> Result<Vec<Problem>, Refusal> {
        let mut known: FxHashMap<(FileName, String), usize> = FxHashMap::default();
        for problem in self.original.problems() {
            *known.entry((problem.source.name.clone(), problem.diagnostic.message)).or_default() += 1;
        }
        let is_new = |problem: &Problem| match known
            .get_mut(&(problem.source.name.clone(), problem.diagnostic.message.clone()))
        {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        };
        let (errors, warnings): (Vec<_>, Vec<_>) =
            self.calendar.problems().into_iter().filter(is_new).partition(Problem::is_error);
        if errors.is_empty() { Ok(warnings) } else { Err(Refusal::WouldBreak(errors)) }
    }

    pub(crate) fn finish(mut self) -> Result<Outcome, Refusal> {
        if !self.pending.is_empty() {
            self.apply_pending()?;
        }
        let warnings = self.added_problems()?;
        Ok(Outcome { warnings, ..self.finish_unchecked() })
    }

    pub(super) fn finish_unchecked(self) -> Outcome {
        let Self { calendar, change, mut notes, focus, .. } = self;
        for note in notes.iter_mut().filter(|note| !note.is_removal) {
            note.line = calendar.source(&note.file).map_or(0, |source| source.line(note.offset));
        }
        Outcome { change, calendar, notes, focus, warnings: Vec::new() }
    }
}

impl Change {
    /// Makes the change again, or its inverse, in a calendar that may have been edited since.
    pub(crate) fn replay(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let mut draft = Draft::new(calendar);
        let mut sources = draft.sources();
        for edit in &self.edits {
            let old = sources.remove(&edit.file);
            let replacements = edit.replacements_in(old.as_ref().map(|source| source.text()))?;
            let (made, source) = draft.edited(&edit.file, old.as_ref(), &replacements)?;
            if edit.deletes_file() && source.text().is_empty() {
                draft.change.edits.push(made.into_deletion());
            } else {
                draft.change.edits.push(made);
                sources.insert(edit.file.clone(), source);
            }
        }
        draft.calendar = calendar.recompile(sources.into_values().collect());
        draft.finish()
    }
}
