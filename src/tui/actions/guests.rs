//! Inviting people in the form. Enter at [`App::add_guests_to_patch`].
//!
//! The form only writes them down. Sync holds the upload until the user has confirmed who is told.

use crate::calendar::{MailAddress, Person};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::edit::Namer;
use crate::syntax::{Record, Value, key};
use crate::tui::app::App;
use crate::tui::dialog::{Form, FormFieldKind, GuestListError, PreviewLine, Tone, updated_attendees};

impl App {
    /// `current` holds the fields that the entry has now.
    pub(super) fn add_guests_to_patch(
        &self,
        form: &Form,
        current: &Record,
        patch: &mut Record,
    ) -> Result<(), Diagnostic> {
        let Some(text) = form.changed_text(FormFieldKind::Guests) else { return Ok(()) };
        self.add_guests(text, form, current, patch).map_err(|error| {
            FormFieldKind::Guests.label_error(Diagnostic::error(
                DiagnosticKind::InvalidValue,
                Span::NONE,
                error.to_string(),
            ))
        })
    }

    fn add_guests(
        &self,
        text: &str,
        form: &Form,
        current: &Record,
        patch: &mut Record,
    ) -> Result<(), GuestListError> {
        let calendar = self.workspace.members[form.member].store.calendar();
        let organizer = current.get(key::ORGANIZER).and_then(Person::of);
        if let Some(other) = organizer.as_ref().filter(|organizer| !calendar.is_user(organizer)) {
            let label = other.email().or(other.name.as_deref()).unwrap_or("who is not you");
            return Err(GuestListError::NotOrganizer(label.to_owned()));
        }
        let attendees = updated_attendees(text, current)?;
        if attendees.is_empty() {
            patch.set_some(key::ATTENDEES, current.has(key::ATTENDEES).then_some(Value::Undefined));
            return Ok(());
        }
        if organizer.is_none() {
            let address = self.organizer_address(form.member).ok_or(GuestListError::NoOwnAddress)?;
            patch.set(key::ORGANIZER, Value::text(&address.to_string()));
        }
        patch.set(key::ATTENDEES, Value::list(attendees));
        // Answers find the meeting by its UID, which only a name keeps the same when it is moved.
        let is_series = form.occurrence.as_ref().is_some_and(|key| key.instance.is_some());
        if !is_series && !current.has(key::NAME) && !current.has(key::ORIGIN) {
            let name = Namer::default().for_title(form.text(FormFieldKind::Title), calendar);
            patch.set(key::NAME, Value::Name(name.into()));
        }
        Ok(())
    }

    /// A server invites only in the name of its own user, so its addresses come first.
    fn organizer_address(&self, member: usize) -> Option<MailAddress> {
        let member = &self.workspace.members[member];
        let scheduling = member.scheduling(&self.settings).unwrap_or_default();
        let known = member.store.calendar().own_addresses();
        let on_server: Vec<MailAddress> =
            scheduling.addresses.iter().filter_map(|address| MailAddress::parse(address)).collect();
        let mut configured =
            self.settings.config.addresses.iter().filter_map(|address| MailAddress::parse(address));
        let preferred = configured.find(|address| on_server.contains(address));
        preferred.or(on_server.into_iter().next()).or(known.into_iter().next())
    }

    /// Whether saving the form leads to a question about who is told.
    pub(super) fn would_invite(&self, form: &Form) -> bool {
        let member = &self.workspace.members[form.member];
        form.changed_text(FormFieldKind::Guests).is_some()
            && member.sync.is_some()
            && member.scheduling(&self.settings).is_none_or(|scheduling| scheduling.is_automatic)
    }

    /// Says whether the guests will hear of it.
    pub(super) fn guests_preview_line(&self, form: &Form) -> Option<PreviewLine> {
        form.changed_text(FormFieldKind::Guests)?;
        Some(if self.would_invite(form) {
            PreviewLine::new(Tone::Plain, "the server tells the guests once you have confirmed that")
        } else {
            PreviewLine::new(
                Tone::Warning,
                "nobody is told: this calendar has no server that sends invitations",
            )
        })
    }
}
