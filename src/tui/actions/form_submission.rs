//! Turns the text in the form into a new entry or an edit. The entry point is [`App::read_form`].

use crate::calendar::EntryKind;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::edit::{Action, NewEntry, NewTimePurpose};
use crate::phrase::{Assumptions, Guess, Phrase};
use crate::schedule::{Occurrence, OccurrenceKey, OccurrenceTime};
use crate::syntax::{Record, Value, key};
use crate::time::CalendarDuration;
use crate::tui::app::App;
use crate::tui::dialog::FormFieldKind::{Repeat, Title, When};
use crate::tui::dialog::{Form, FormFieldKind, parse_repeat};
use crate::tui::edit_request::{EditKind, EditRequest};

pub(super) enum FormSubmission {
    Add(NewEntry),
    Edit(EditRequest),
}

impl App {
    pub(super) fn read_form(&self, form: &Form) -> Result<FormSubmission, Diagnostic> {
        match &form.occurrence {
            Some(key) => Ok(FormSubmission::Edit(self.read_edit(form, key)?)),
            None => Ok(FormSubmission::Add(self.read_new_entry(form)?)),
        }
    }

    /// What the `when` field leaves open, if the user has changed it.
    pub(super) fn guesses_in(&self, form: &Form) -> Vec<Guess> {
        let Some(text) = form.changed_text(When) else { return Vec::new() };
        let phrase = match &form.occurrence {
            Some(key) => {
                self.parse_new_time(key, text, NewTimePurpose::FormField).map(|new_time| new_time.phrase)
            }
            None => self.parse_new_when(form),
        };
        phrase.map(|phrase| phrase.guesses).unwrap_or_default()
    }

    fn parse_new_when(&self, form: &Form) -> Result<Phrase, Diagnostic> {
        Phrase::parse_when_of(form.text(Title), form.text(When), &self.phrase_context())
    }

    /// The patch covers only the fields whose text the user has changed, so the others keep their spelling.
    fn read_edit(&self, form: &Form, key: &OccurrenceKey) -> Result<EditRequest, Diagnostic> {
        let Some(occurrence) = self.find(key) else {
            let message = "the entry is no longer in the calendar";
            return Err(Diagnostic::error(DiagnosticKind::UnknownName, Span::NONE, message));
        };
        let mut patch = Record::EMPTY;
        if let Some(text) = form.changed_text(When) {
            patch = self.when_patch(text, &occurrence).map_err(|error| When.label_error(error))?;
        }
        if let Some(text) = form.changed_text(Repeat) {
            patch =
                self.with_recurrence(patch, text, &occurrence).map_err(|error| Repeat.label_error(error))?;
        }
        let current = occurrence.fields();
        for field in FormFieldKind::ALL {
            if let Some(text) = form.changed_text(field) {
                field.add_to_patch(text, &current, &mut patch).map_err(|error| field.label_error(error))?;
            }
        }
        self.add_guests_to_patch(form, &current, &mut patch)?;
        let mut request = self.edit_request(&occurrence, EditKind::Change, Action::Change(patch));
        if form.member != request.member {
            request.destination = Some(form.member);
        }
        Ok(request)
    }

    /// The field showed the whole date and time, so whatever the user has deleted from it is meant to go.
    /// That differs from the move prompt, where whatever is not mentioned stays.
    fn when_patch(&self, text: &str, occurrence: &Occurrence<'_>) -> Result<Record, Diagnostic> {
        if text.trim().is_empty() && occurrence.is_todo() {
            return Ok(Record::EMPTY.with(key::DUE, Value::Undefined));
        }
        let mut phrase = self.parse_new_time(&occurrence.key(), text, NewTimePurpose::FormField)?.phrase;
        if phrase.date.is_some() && phrase.start.is_none() {
            phrase.is_all_day = true;
        }
        let was_all_day = matches!(occurrence.time, OccurrenceTime::AllDay(_));
        if was_all_day && phrase.is_all_day && phrase.last_day.is_none() && phrase.length.is_none() {
            phrase.length = Some(CalendarDuration::of_days(1));
        }
        Ok(self.retiming(*occurrence).patch_for_phrase(&phrase, self.today()))
    }

    /// Adds the recurrence that the text describes to a patch, which may already hold a new date.
    fn with_recurrence(
        &self,
        mut patch: Record,
        text: &str,
        occurrence: &Occurrence<'_>,
    ) -> Result<Record, Diagnostic> {
        let day = match patch.get(key::DATE) {
            Some(&Value::Date(day)) => day,
            _ => occurrence.start_in_entry_zone().map_or(self.today(), |start| start.date()),
        };
        let phrase = parse_repeat(text, day, &self.phrase_context())?;
        let Some(Phrase { date: Some(first_day), repeat: Some(repeat), .. }) = phrase else {
            return Ok(patch.with(key::RECURS, Value::Undefined));
        };
        let mut recurs = repeat.to_record(first_day);
        if occurrence.instance.is_some() {
            patch.remove(key::DATE);
            replace_only_the_rule(&mut recurs);
        } else {
            // A one-off becomes a series, which has its first day in `recurs`.
            patch.set(key::DATE, Value::Undefined);
        }
        Ok(patch.with(key::RECURS, recurs))
    }

    fn read_new_entry(&self, form: &Form) -> Result<NewEntry, Diagnostic> {
        let context = self.phrase_context();
        let mut phrase = self.parse_new_when(form).map_err(|error| When.label_error(error))?;
        let day = phrase.date.unwrap_or(context.selected);
        let repeating =
            parse_repeat(form.text(Repeat), day, &context).map_err(|error| Repeat.label_error(error))?;
        if let Some(repeating) = repeating {
            // The series may start later than the typed date. The last day moves too, to keep the length.
            phrase.last_day = match (phrase.last_day, phrase.date, repeating.date) {
                (Some(last_day), Some(typed_day), Some(first_day)) => {
                    Some(last_day + (first_day - typed_day))
                }
                _ => None,
            };
            phrase.date = repeating.date;
            phrase.repeat = repeating.repeat;
        }
        phrase.is_todo = form.entry_kind == EntryKind::Todo;

        let mut details = Record::EMPTY;
        for field in FormFieldKind::ALL {
            field
                .add_to_patch(form.text(field), &Record::EMPTY, &mut details)
                .map_err(|error| field.label_error(error))?;
        }
        self.add_guests_to_patch(form, &Record::EMPTY, &mut details)?;

        // The time was typed on the viewer's clock. In a calendar without a default zone it stays floating.
        let calendar = self.workspace.members[form.member].store.calendar();
        let zone = if calendar.header.defaults.zone.is_some() { Some(context.viewer) } else { None };
        let assumptions =
            Assumptions { day: context.selected, length: self.settings.config.default_length, zone };
        let mut record = phrase.to_record(assumptions)?;
        record.merge(details);
        Ok(NewEntry::Fields(form.entry_kind, record))
    }
}

/// Prepares a new `recurs` record for being merged into that of an existing series. The series keeps its
/// start and its added and excluded dates, but nothing of its old rule or end.
fn replace_only_the_rule(recurs: &mut Record) {
    recurs.remove(key::FROM);
    for name in key::OF_PATTERN.into_iter().chain([key::RULE, key::UNTIL, key::COUNT]) {
        if !recurs.has(name) {
            recurs.set(name, Value::Undefined);
        }
    }
    // A nested record would otherwise be merged with the old one.
    for field in &mut recurs.fields {
        field.replaces = field.value().as_record().is_some();
    }
}
