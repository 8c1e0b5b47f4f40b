//! The text of a ringing alarm, and the command that announces it.

use super::delivery::Delivery;
use super::trail::Trail;
use crate::diagnostic::printable;
use crate::notes::{Link, meeting_link};
use crate::schedule::{Occurrence, OccurrenceKey, Template};
use crate::time::UnixTime;
use crate::workspace::settings::Settings;

/// Who has shown an alarm in a terminal, when this instance finds it due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShownBy {
    Nobody,
    AnotherInstance,
    /// That run could not deliver it outside the terminal.
    AnEarlierRun,
}

/// An alarm that is ringing. It borrows nothing, so it can outlive a reload and go to another thread.
#[derive(Clone, Debug)]
pub(crate) struct Alert {
    pub(crate) key: OccurrenceKey,
    pub(crate) title: String,
    /// The time and the location, such as `Wed 11 Mar 10:00–11:00 · Room 3`.
    pub(crate) body: String,
    /// What joins its meeting.
    pub(crate) link: Option<Link>,
    /// The program and arguments of `notify_command`. Empty if there is none.
    pub(super) command: Vec<String>,
    pub(super) environment: Vec<(&'static str, String)>,
    pub(crate) shown_by: ShownBy,
    /// This instance has had it before, and could not deliver it.
    pub(crate) is_retry: bool,
    pub(super) delivery: Delivery,
    pub(super) trail: Trail,
}

impl Alert {
    pub(super) fn new(occurrence: &Occurrence<'_>, trail: Trail, now: UnixTime, settings: &Settings) -> Self {
        let title = occurrence.entry.title.to_string();
        let location = occurrence.entry.details().location.as_deref().unwrap_or_default();
        let mut body = occurrence.time.in_words(settings.viewer.wall(now).date(), settings.config.hours);
        if occurrence.is_todo() {
            body.insert_str(0, "due ");
        }
        if !location.is_empty() {
            body.extend([" · ", location]);
        }
        let (start, end) = occurrence.start_and_end();
        let link = meeting_link(occurrence.entry);
        let environment = vec![
            ("SUNDIAL_TITLE", title.clone()),
            ("SUNDIAL_BODY", body.clone()),
            ("SUNDIAL_START", start.unwrap_or_default()),
            ("SUNDIAL_END", end.unwrap_or_default()),
            ("SUNDIAL_LOCATION", location.to_owned()),
            ("SUNDIAL_UID", occurrence.entry_ref.uid().to_string()),
            ("SUNDIAL_LINK", link.as_ref().map(Link::to_string).unwrap_or_default()),
        ];
        let command = fill_command(&settings.config.notify_command, occurrence, &body);
        Self {
            key: occurrence.key(),
            title,
            body,
            link,
            command,
            environment,
            shown_by: ShownBy::Nobody,
            is_retry: false,
            delivery: Delivery::default(),
            trail,
        }
    }

    /// Words its time anew, for another zone.
    pub(crate) fn restate(&mut self, occurrence: &Occurrence<'_>, now: UnixTime, settings: &Settings) {
        self.body = Self::new(occurrence, self.trail.clone(), now, settings).body;
    }

    /// The link is spelled out too, because not every desktop has buttons.
    pub(super) fn body_with_link(&self) -> String {
        let body = printable(&self.body);
        self.link.as_ref().map_or_else(|| body.to_string(), |link| format!("{body}\n{link}"))
    }

    /// Ends the attempts to deliver it, because the user has dealt with it.
    pub(crate) fn settle(&self) {
        self.delivery.settle();
    }
}

/// A command without any `${field}` gets the title and the body as two more arguments.
fn fill_command(templates: &[Template], occurrence: &Occurrence<'_>, body: &str) -> Vec<String> {
    let mut words = Vec::new();
    for template in templates {
        let word = template.fill(occurrence);
        words.push(if template.starts_with_field() { never_an_option(word) } else { word });
    }
    if !templates.is_empty() && !templates.iter().any(Template::has_fields) {
        for text in [occurrence.entry.title.as_str(), body] {
            words.push(never_an_option(printable(text).into_owned()));
        }
    }
    words
}

/// An entry's text may come from a stranger, so a title such as `--help` gets a space before it.
fn never_an_option(argument: String) -> String {
    if argument.starts_with('-') { format!(" {argument}") } else { argument }
}
