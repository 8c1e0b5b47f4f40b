//! Opens the form and handles its keys.

use crossterm::event::{KeyCode, KeyModifiers};

use super::editing::SelectionError;
use super::form_submission::FormSubmission;
use crate::tui::app::App;
use crate::tui::dialog::{Dialog, Form, FormFieldKind};
use crate::tui::direction::Direction;
use crate::tui::key::Key;

impl App {
    /// Opens the form on the selected occurrence, or for a new entry if nothing is selected.
    pub(super) fn open_edit_form(&mut self) {
        match self.require_editable_selection() {
            Ok(selected) => {
                let member = self.workspace.index_of(selected.entry_ref.calendar);
                self.dialogs.push(Dialog::Form(Form::for_occurrence(
                    &selected,
                    member,
                    self.settings.viewer,
                )));
            }
            Err(SelectionError::NothingSelected { .. }) => self.open_new_form(),
            Err(error) => self.show_error(error),
        }
    }

    pub(super) fn open_new_form(&mut self) {
        if let Err(error) = self.target().store.require_writable() {
            return self.show_error(error);
        }
        let form = Form::for_new_entry(self.default_entry_kind(), self.cursor.day, self.target_member);
        self.dialogs.push(Dialog::Form(form));
    }

    pub(crate) fn form_row_count(&self, form: &Form) -> usize {
        let calendar_rows = if self.has_other_writable_member(form.member) { 1 } else { 0 };
        form.fields.len() + calendar_rows
    }

    pub(super) fn handle_form_key(&mut self, key: Key) {
        let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
        let row_count = self.form_row_count(form);
        let Some(Dialog::Form(form)) = self.dialogs.last_mut() else { return };
        let is_line_break =
            key.is_control('j') || (key.code == KeyCode::Enter && key.modifiers == KeyModifiers::ALT);
        match (key.code, form.focused_field()) {
            (_, Some(field)) if is_line_break => field.insert("\n"),
            (KeyCode::Enter, _) => return self.submit_form(),
            (KeyCode::Tab | KeyCode::Down, _) => {
                form.focused_row = (form.focused_row + 1) % row_count;
                return;
            }
            (KeyCode::BackTab | KeyCode::Up, _) => {
                form.focused_row = (form.focused_row + row_count - 1) % row_count;
                return;
            }
            (_, Some(field)) => {
                field.input.handle_key(key);
            }
            // The calendar's row has the focus.
            (KeyCode::Left | KeyCode::Char('h'), None) => self.cycle_form_member(Direction::Back),
            (_, None) => self.cycle_form_member(Direction::Forward),
        }
        self.refresh_preview();
    }

    fn cycle_form_member(&mut self, direction: Direction) {
        if let Some(Dialog::Form(form)) = self.dialogs.last()
            && let Some(member) = self.other_writable_member(form.member, direction)
            && let Some(Dialog::Form(form)) = self.dialogs.last_mut()
        {
            form.member = member;
        }
    }

    /// The texts that a form would have if it were opened now on the same occurrence as the open one.
    fn present_form_texts(&self) -> Option<[String; FormFieldKind::ALL.len()]> {
        let Some(Dialog::Form(form)) = self.dialogs.first() else { return None };
        let occurrence = self.find(form.occurrence.as_ref()?)?;
        Some(FormFieldKind::ALL.map(|kind| kind.text_of(&occurrence)))
    }

    pub(crate) fn refresh_untouched_form_fields(&mut self) {
        if let Some(present) = self.present_form_texts()
            && let Some(Dialog::Form(form)) = self.dialogs.first_mut()
        {
            form.refresh_untouched(present);
        }
    }

    fn submit_form(&mut self) {
        if let Some(present) = self.present_form_texts()
            && let Some(Dialog::Form(form)) = self.dialogs.last_mut()
            && let Some((row, text)) = form.take_clash(present)
        {
            form.focused_row = row;
            return self.show_error(format!(
                "Not written: this field was changed elsewhere, and is now “{text}”. Enter writes yours over it, and Esc keeps it."
            ));
        }
        let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
        match self.read_form(form) {
            Ok(FormSubmission::Add(entry)) => {
                self.target_member = form.member;
                self.add_entry(entry);
            }
            Ok(FormSubmission::Edit(request)) if request.is_empty() => self.dialogs.clear(),
            Ok(FormSubmission::Edit(request)) => self.submit_edit(request),
            Err(error) => self.show_error(error.summary()),
        }
    }
}
