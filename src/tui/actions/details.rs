//! The details page, and opening or copying links. Enter at [`App::show_details`] and [`App::use_main_link`].

use std::rc::Rc;

use crossterm::event::KeyCode;

use crate::details::{Details, Disclosure, Reader, shortened_link};
use crate::notes::Link;
use crate::tui::app::{App, Effect};
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, LinkAction, LinkChooser, Page};
use crate::tui::key::Key;

const NO_LINKS: &str = "This entry has no web, mail or meeting link.";
/// The columns that the status line needs beside a host, up to the word after it.
const WORDS_AROUND_HOST: usize = "Sent the  link.".len();
const MIN_HOST_WIDTH: usize = 10;

impl App {
    pub(crate) fn reader(&self) -> Reader {
        Reader { today: self.today(), zone: self.settings.viewer, hours: self.settings.config.hours }
    }

    pub(crate) fn selected_details(&self) -> Option<Rc<Details>> {
        Some(self.details_cache.details(&self.selected()?, self.reader()))
    }

    pub(super) fn show_details(&mut self) {
        self.disclose(|_| {});
    }

    pub(super) fn toggle_guests(&mut self) {
        if self.selected_details().is_some_and(|details| !details.has_guests()) {
            return self.show_info("This entry has no guests.");
        }
        self.disclose(|disclosure| disclosure.guests = !disclosure.guests);
    }

    /// The list of guests is folded, because it would push the bookkeeping out of sight.
    pub(super) fn toggle_bookkeeping(&mut self) {
        self.disclose(|disclosure| {
            *disclosure = Disclosure { guests: false, bookkeeping: !disclosure.bookkeeping }
        });
    }

    /// Opens the page if need be, changes what it shows, and scrolls to its top, near which that is.
    fn disclose(&mut self, change: impl FnOnce(&mut Disclosure)) {
        if self.selected().is_none() {
            return;
        }
        if self.dialogs.pop_if(|dialog| matches!(dialog, Dialog::Page { page: Page::Details, .. })).is_none()
        {
            self.disclosure = Disclosure::default();
        }
        change(&mut self.disclosure);
        self.dialogs.push(Dialog::Page { page: Page::Details, scroll: 0 });
    }

    /// The link of the alarm in the banner. It has the keys for links until its meeting is over.
    pub(crate) fn ringing_link(&self) -> Option<&Link> {
        let alert = self.alerts.first().filter(|_| self.dialogs.is_empty())?;
        let link = alert.link.as_ref()?;
        let occurrence = self.find(&alert.key)?;
        (!occurrence.is_past(self.now, self.settings.viewer)).then_some(link)
    }

    /// Takes the ringing alarm's link, the selected meeting's, or a `url` that is the entry's only link. Any other
    /// link is shown first, and so are several meetings' links.
    pub(super) fn use_main_link(&mut self, action: LinkAction) {
        if let Some(link) = self.ringing_link().cloned() {
            let details = self.find(&self.alerts[0].key).map(|ringing| Details::of(&ringing, self.reader()));
            if action == LinkAction::Open {
                self.dismiss_alert();
            }
            return match details.filter(|details| details.has_rival_meetings) {
                Some(Details { links, .. }) => {
                    self.dialogs.push(Dialog::Links(LinkChooser { links, selected: 0, action }))
                }
                None => self.use_link(link, action),
            };
        }
        let (Some(selected), Some(details)) = (self.selected(), self.selected_details()) else { return };
        let url = selected.entry.details().url.as_deref().and_then(Link::parse);
        match details.meeting_link.clone().or(url.filter(|_| details.links.len() == 1)) {
            Some(link) if !details.has_rival_meetings => self.use_link(link, action),
            _ => self.open_link_chooser(action),
        }
    }

    pub(super) fn open_link_chooser(&mut self, action: LinkAction) {
        let Some(links) = self.selected_details().map(|details| details.links.clone()) else { return };
        if links.is_empty() {
            return self.show_info(NO_LINKS);
        }
        self.dialogs.push(Dialog::Links(LinkChooser { links, selected: 0, action }));
    }

    /// Returns whether the key was one of the chooser's own.
    pub(super) fn handle_link_key(&mut self, key: Key) -> bool {
        let Some(Dialog::Links(chooser)) = self.dialogs.last() else { return false };
        let (row, action) = match (key.numbered_row(), self.keymap.command(key)) {
            (Some(row), _) => (row, chooser.action),
            _ if key.code == KeyCode::Enter => (chooser.selected, chooser.action),
            (_, Some(Command::OpenLink)) => (chooser.selected, LinkAction::Open),
            (_, Some(Command::CopyLink)) => (chooser.selected, LinkAction::Copy),
            _ => return false,
        };
        self.choose_link(row, action);
        true
    }

    pub(super) fn choose_link(&mut self, row: usize, action: LinkAction) {
        let Some(Dialog::Links(chooser)) = self.dialogs.last() else { return };
        let Some(link) = chooser.links.get(row).map(|chosen| chosen.link.clone()) else { return };
        self.dialogs.pop();
        self.use_link(link, action);
    }

    fn use_link(&mut self, link: Link, action: LinkAction) {
        let room = self.layout.status_width.saturating_sub(WORDS_AROUND_HOST).max(MIN_HOST_WIDTH);
        let destination = shortened_link(&link.destination(), room);
        let (message, effect) = match action {
            LinkAction::Open => (format!("Opening {destination}."), Effect::OpenLink(link)),
            // A terminal does not say whether it has obeyed.
            LinkAction::Copy => {
                (format!("Sent the {destination} link to the terminal's clipboard."), Effect::CopyLink(link))
            }
        };
        self.show_info(message);
        self.effects.push(effect);
    }
}
