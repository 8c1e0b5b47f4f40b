//! The state of the form, in which an entry is made or changed field by field.
//!
//! `actions/form.rs` handles its keys, and `actions/form_submission.rs` turns its text into an edit.

use chrono::NaiveDate;

use super::form_fields::FormFieldKind;
use super::preview::Preview;
use crate::calendar::EntryKind;
use crate::schedule::{Occurrence, OccurrenceKey};
use crate::time::Zone;
use crate::tui::line_input::LineInput;

#[derive(Debug)]
pub(crate) struct FormField {
    pub(crate) kind: FormFieldKind,
    pub(crate) input: LineInput,
    /// The text that the field had when the form opened, or when the user last saw the entry's value.
    initial_text: String,
}

impl FormField {
    /// Inserts the text at the cursor. Only the notes may have several lines.
    pub(crate) fn insert(&mut self, text: &str) {
        if self.kind == FormFieldKind::Notes {
            self.input.insert_lines(text);
        } else {
            self.input.insert_as_one_line(text);
        }
    }
}

/// The form has a row for each field. If the user has several writable calendars, a last row chooses one.
#[derive(Debug)]
pub(crate) struct Form {
    /// The occurrence that is being edited, or `None` for a new entry.
    pub(crate) occurrence: Option<OccurrenceKey>,
    pub(crate) entry_kind: EntryKind,
    /// The zone of a timed series, if that is not the viewer's.
    pub(crate) series_zone: Option<Zone>,
    /// One for each kind, in the order of [`FormFieldKind::ALL`].
    pub(crate) fields: Vec<FormField>,
    /// An index into `fields`, or their number if the calendar's row has the focus.
    pub(crate) focused_row: usize,
    /// The member that the entry will be in.
    pub(crate) member: usize,
    pub(crate) preview: Preview,
    /// The preview compiles the whole change, so it is updated only when the typing pauses.
    pub(crate) is_preview_stale: bool,
}

impl Form {
    /// An empty form, except that an event starts out on `day`.
    pub(crate) fn for_new_entry(entry_kind: EntryKind, day: NaiveDate, member: usize) -> Self {
        Self::new(entry_kind, member, |field| match (field, entry_kind) {
            (FormFieldKind::When, EntryKind::Event) => format!("{day} "),
            _ => String::new(),
        })
    }

    pub(crate) fn for_occurrence(occurrence: &Occurrence<'_>, member: usize, viewer: Zone) -> Self {
        let mut form = Self::new(occurrence.entry.kind, member, |field| field.text_of(occurrence));
        form.occurrence = Some(occurrence.key());
        if occurrence.instance.is_some() && !occurrence.time.is_all_day() {
            form.series_zone = occurrence.entry_ref.timing.zone.filter(|&zone| zone != viewer);
        }
        form
    }

    fn new(entry_kind: EntryKind, member: usize, text_of: impl Fn(FormFieldKind) -> String) -> Self {
        let fields = FormFieldKind::ALL.map(|kind| {
            let initial_text = text_of(kind);
            FormField { kind, input: LineInput::new(&initial_text), initial_text }
        });
        Self {
            occurrence: None,
            entry_kind,
            series_zone: None,
            fields: fields.into(),
            focused_row: 0,
            member,
            preview: Preview::default(),
            is_preview_stale: true,
        }
    }

    /// Gives the fields that the user has not changed the occurrence's present values.
    pub(crate) fn refresh_untouched(&mut self, present: [String; FormFieldKind::ALL.len()]) {
        for (field, text) in self.fields.iter_mut().zip(present) {
            if field.input.text() == field.initial_text && field.initial_text != text {
                field.input = LineInput::new(&text);
                field.initial_text = text;
            }
        }
    }

    /// The first field that both the user and someone else have changed, with the other's text. Each such
    /// change is returned once.
    pub(crate) fn take_clash(
        &mut self,
        present: [String; FormFieldKind::ALL.len()],
    ) -> Option<(usize, String)> {
        for (row, (field, text)) in self.fields.iter_mut().zip(present).enumerate() {
            if field.initial_text != text && field.input.text() != text {
                field.initial_text.clone_from(&text);
                return Some((row, text));
            }
        }
        None
    }

    pub(crate) fn has_typing(&self) -> bool {
        self.fields.iter().any(|field| field.input.text() != field.initial_text)
    }

    pub(crate) fn text(&self, kind: FormFieldKind) -> &str {
        self.fields[kind as usize].input.text()
    }

    /// The field's text, if the user has changed it.
    pub(crate) fn changed_text(&self, kind: FormFieldKind) -> Option<&str> {
        let field = &self.fields[kind as usize];
        (field.input.text() != field.initial_text).then_some(field.input.text())
    }

    /// `None` if the calendar's row has the focus.
    pub(crate) fn focused_field(&mut self) -> Option<&mut FormField> {
        self.fields.get_mut(self.focused_row)
    }
}
