//! The form, for changing an entry or making one field by field.

use crossterm::event::{KeyCode, KeyModifiers};

use super::form_fields::parse_repeat;
use super::{Dialog, FormFieldKind, Preview, Tone};
use crate::calendar::EntryKind;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::edit::{Action, NewEntry, TouchedDeclaration};
use crate::phrase::{Assumptions, Phrase};
use crate::schedule::{Occurrence, OccurrenceKey, OccurrenceTime};
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, Zone};
use crate::tui::actions::{EditKind, EditRequest};
use crate::tui::app::App;
use crate::tui::direction::Direction;
use crate::tui::key::Key;
use crate::tui::line_input::LineInput;
use crate::workspace::View;

#[derive(Debug)]
pub(crate) struct FormField {
    pub(crate) kind: FormFieldKind,
    pub(crate) input: LineInput,
    initial: String,
}

#[derive(Debug)]
pub(crate) struct Form {
    /// `None` for a new entry.
    pub(crate) subject: Option<OccurrenceKey>,
    pub(crate) kind: EntryKind,
    /// The zone of a timed series, if that is not the viewer's.
    pub(crate) series_zone: Option<Zone>,
    pub(crate) fields: Vec<FormField>,
    /// An index into the fields, or one past them for the calendar.
    pub(crate) focus: usize,
    pub(crate) member: usize,
    pub(crate) preview: Preview,
    /// The preview compiles the whole change, so it waits for a pause in the typing.
    pub(crate) is_preview_stale: bool,
}

enum Submission {
    New(NewEntry),
    Change(EditRequest),
}

impl Form {
    fn text(&self, kind: FormFieldKind) -> &str {
        self.fields[kind as usize].input.text()
    }

    /// Only what the user has changed is written.
    fn changed(&self, kind: FormFieldKind) -> Option<&str> {
        Some(self.text(kind)).filter(|&text| text != self.fields[kind as usize].initial)
    }

    pub(super) fn paste(&mut self, text: &str) {
        if let Some(field) = self.fields.get_mut(self.focus) {
            field.input.insert(text, field.kind == FormFieldKind::Notes);
        }
    }
}

fn labelled<T>(kind: FormFieldKind, result: Result<T, Diagnostic>) -> Result<T, Diagnostic> {
    result.map_err(|problem| Diagnostic {
        message: format!("{}: {}", kind.label(), problem.message),
        ..problem
    })
}

impl App {
    pub(crate) fn open_form(&mut self, for_selection: bool) {
        let subject = match self.changeable() {
            Ok(selected) if for_selection => Some(selected),
            Err(reason) if for_selection && self.selected().is_some() => return self.show_error(reason),
            _ if let Err(error) = self.workspace.members[self.target_member].store.require_writable() => {
                return self.show_error(error);
            }
            _ => None,
        };
        let kind = subject
            .map_or(if self.view == View::Todos { EntryKind::Todo } else { EntryKind::Event }, |subject| {
                subject.entry.kind
            });
        let field = |field: FormFieldKind| {
            let blank = if field == FormFieldKind::When && kind == EntryKind::Event {
                format!("{} ", self.cursor.day)
            } else {
                String::new()
            };
            let initial = subject.map_or(blank, |subject| field.text_of(&subject));
            FormField { kind: field, input: LineInput::new(initial.clone()), initial }
        };
        let form = Form {
            subject: subject.map(|subject| subject.key()),
            kind,
            series_zone: subject
                .filter(|subject| subject.instance.is_some() && !subject.when.is_all_day())
                .and_then(|subject| subject.item.timing.zone)
                .filter(|&zone| zone != self.settings.viewer),
            fields: FormFieldKind::ALL.into_iter().map(field).collect(),
            focus: 0,
            member: subject
                .map_or(self.target_member, |subject| self.workspace.index_of(subject.item.calendar)),
            preview: Preview::default(),
            is_preview_stale: true,
        };
        self.dialogs.push(Dialog::Form(form));
    }

    pub(super) fn press_in_form(&mut self, key: Key) {
        let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
        let (next, previous) = (
            self.next_writable(form.member, Direction::Forward),
            self.next_writable(form.member, Direction::Back),
        );
        let Some(Dialog::Form(form)) = self.dialogs.last_mut() else { return };
        let rows = form.fields.len() + usize::from(next != form.member);
        match (key.code, form.fields.get_mut(form.focus)) {
            (code, Some(field))
                if key.is_control('j') || (code == KeyCode::Enter && key.modifiers == KeyModifiers::ALT) =>
            {
                field.input.insert("\n", field.kind == FormFieldKind::Notes);
            }
            (KeyCode::Enter, _) => return self.submit_form(),
            (KeyCode::Tab | KeyCode::Down, _) => return form.focus = (form.focus + 1) % rows,
            (KeyCode::BackTab | KeyCode::Up, _) => return form.focus = (form.focus + rows - 1) % rows,
            (_, Some(field)) => drop(field.input.press(key)),
            (KeyCode::Left | KeyCode::Char('h'), None) => form.member = previous,
            (_, None) => form.member = next,
        }
        self.refresh_dialog();
    }

    fn submit_form(&mut self) {
        let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
        match (self.submission(form), form.member) {
            (Ok(Submission::New(entry)), member) => {
                self.target_member = member;
                self.add_typed(entry);
            }
            (Ok(Submission::Change(request)), _)
                if request.destination.is_none()
                    && matches!(&request.action, Action::Change(patch) if patch.is_empty()) =>
            {
                self.dialogs.clear()
            }
            (Ok(Submission::Change(request)), _) => self.propose(request),
            (Err(problem), _) => self.show_error(problem.summary()),
        }
    }

    pub(super) fn update_form_preview(&mut self) {
        let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
        let preview = match self.submission(form) {
            Ok(Submission::New(entry)) => self.preview_new(&entry, form.member),
            Ok(Submission::Change(request)) => self.preview_change(&request),
            Err(problem) => problem.into(),
        };
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            (form.preview, form.is_preview_stale) = (preview, false);
        }
    }

    /// The lines that Enter, and Enter again for a series, would write.
    fn preview_change(&self, request: &EditRequest) -> Preview {
        let planned = request.extents().first().map(|&extent| {
            request.intent(extent).plan(self.workspace.members[request.member].store.calendar())
        });
        let line = |note: &TouchedDeclaration| {
            let text = note.text.split_whitespace().collect::<Vec<_>>().join(" ");
            (
                Tone::Dim,
                format!(
                    "{}:{} {} {text}",
                    note.file,
                    note.line,
                    if note.is_removal { "removes" } else { "←" }
                ),
            )
        };
        let mut lines: Vec<_> = match planned {
            Some(Ok(outcome)) => outcome.notes.iter().take(8).map(line).collect(),
            Some(Err(refusal)) => vec![(Tone::Tentative, refusal.to_string())],
            None => Vec::new(),
        };
        lines.extend(request.destination.map(|member| {
            (Tone::Plain, format!("moves the whole entry to {}", self.workspace.members[member].title()))
        }));
        if lines.is_empty() {
            Preview::saying(Tone::Dim, "nothing is changed yet")
        } else {
            Preview { lines, ..Preview::default() }
        }
    }

    fn submission(&self, form: &Form) -> Result<Submission, Diagnostic> {
        let Some(subject) = &form.subject else { return self.new_entry(form).map(Submission::New) };
        let found = subject.find(self.workspace.calendars(), self.settings.viewer);
        let found = found.ok_or_else(|| {
            Diagnostic::error(
                DiagnosticKind::UnknownName,
                Span::NONE,
                "the entry is no longer in the calendar",
            )
        })?;
        let (present, mut patch) = (found.fields(), self.timing_patch(form, &found)?);
        for kind in FormFieldKind::ALL {
            form.changed(kind)
                .map_or(Ok(()), |text| labelled(kind, kind.fill(text, &present, &mut patch)))?;
        }
        let request = self.request(&found, EditKind::Change, Action::Change(patch));
        Ok(Submission::Change(EditRequest {
            destination: Some(form.member).filter(|&member| member != request.member),
            ..request
        }))
    }

    fn timing_patch(&self, form: &Form, found: &Occurrence<'_>) -> Result<Record, Diagnostic> {
        let mut patch = Record::EMPTY;
        match form.changed(FormFieldKind::When) {
            Some(text) if text.trim().is_empty() && found.is_todo() => patch.set(key::DUE, Value::Undefined),
            Some(text) => {
                let (_, _, mut phrase) =
                    labelled(FormFieldKind::When, self.parse_retiming(&found.key(), text))?;
                // The field held the time, so a date alone means that it was taken out.
                phrase.is_all_day |= phrase.start.is_none() && phrase.date.is_some();
                if phrase.is_all_day
                    && phrase.last_day.is_none()
                    && matches!(found.when, OccurrenceTime::AllDay(_))
                {
                    phrase.length = phrase.length.or(Some(CalendarDuration::of_days(1)));
                }
                patch = self.retiming(*found).to_phrase(&phrase, self.today());
            }
            None => {}
        }
        let Some(text) = form.changed(FormFieldKind::Repeat) else { return Ok(patch) };
        let day = match patch.get(key::DATE) {
            Some(&Value::Date(day)) => day,
            _ => found.own_start().map_or(self.today(), |start| start.date()),
        };
        let Some((first, repeat)) =
            labelled(FormFieldKind::Repeat, parse_repeat(text, day, &self.phrase_context()))?
                .and_then(|phrase| phrase.date.zip(phrase.repeat))
        else {
            return Ok(patch.with(key::RECURS, Value::Undefined));
        };
        let mut recurs = repeat.to_record(first);
        if found.instance.is_some() {
            // The series keeps its start and its exceptions; all else is as the field says.
            recurs.remove(key::FROM);
            patch.remove(key::DATE);
            let unsaid = key::OF_PATTERN
                .into_iter()
                .chain([key::RULE, key::UNTIL, key::COUNT])
                .filter(|name| !recurs.has(name));
            unsaid.collect::<Vec<_>>().into_iter().for_each(|name| recurs.set(name, Value::Undefined));
            recurs.fields.iter_mut().for_each(|field| field.replaces = field.value().as_record().is_some());
        } else {
            patch.set(key::DATE, Value::Undefined);
        }
        Ok(patch.with(key::RECURS, recurs))
    }

    fn new_entry(&self, form: &Form) -> Result<NewEntry, Diagnostic> {
        let context = self.phrase_context();
        let mut phrase =
            labelled(FormFieldKind::When, Phrase::parse_when(form.text(FormFieldKind::When), &context))?;
        let repeat = labelled(
            FormFieldKind::Repeat,
            parse_repeat(form.text(FormFieldKind::Repeat), phrase.date.unwrap_or(context.selected), &context),
        )?;
        if let Some(repeating) = repeat {
            phrase.last_day = phrase
                .last_day
                .zip(phrase.date.zip(repeating.date))
                .map(|(last, (from, to))| last + (to - from));
            (phrase.date, phrase.repeat) = (repeating.date, repeating.repeat);
        }
        let mut details = Record::EMPTY;
        FormFieldKind::ALL
            .into_iter()
            .try_for_each(|kind| labelled(kind, kind.fill(form.text(kind), &Record::EMPTY, &mut details)))?;
        (phrase.title, phrase.is_todo) =
            (form.text(FormFieldKind::Title).to_owned(), form.kind == EntryKind::Todo);
        let zone =
            self.workspace.members[form.member].store.calendar().header.defaults.zone.map(|_| context.viewer);
        let mut record = phrase.to_record(Assumptions {
            day: context.selected,
            length: self.settings.config.default_length,
            zone,
        })?;
        record.merge(details);
        Ok(NewEntry::Asked(form.kind, record))
    }
}
