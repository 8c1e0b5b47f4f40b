//! All that is read in one import, grouped by UID. Enter at [`Batch::read`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::publication::PublishedFile;
use super::report::ImportReport;
use crate::calendar::{EntryKind, Uid};
use crate::diagnostic::{Digest, counted, excerpt};
use crate::interchange::Document;
use crate::interchange::ical::{
    Component, ComponentLimitError, Unfolded, describe_file_type, parse_components,
};
use crate::interchange::object::{Envelope, Method, ObjectComponent, Provenance};
use crate::interchange::read::ObjectReader;
use crate::interchange::rsvp::ReceivedReply;
use crate::time::Zone;

/// A component, and the number of the file that it is in.
#[derive(Clone, Debug)]
pub(super) struct ReceivedComponent {
    pub(super) component: ObjectComponent,
    pub(super) file: usize,
    /// The name of the published calendar that it is in, if that has one.
    pub(super) calendar_name: Option<Digest>,
}

/// The components that share a UID, or one component that has none.
#[derive(Clone, Debug)]
pub(super) struct UidGroup {
    pub(super) kind: EntryKind,
    pub(super) uid: Option<Uid>,
    pub(super) received: Vec<ReceivedComponent>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DocumentError {
    /// With what it seems to be instead.
    #[error("this is not an iCalendar file: {0}")]
    NotICalendar(String),
    #[error(transparent)]
    Limit(#[from] ComponentLimitError),
}

pub(crate) struct Batch {
    pub(super) reader: ObjectReader,
    pub(super) title: Option<String>,
    pub(super) report: ImportReport,
    pub(super) files: Vec<PublishedFile>,
    pub(super) replies: Vec<ReceivedReply>,
    /// In the order of their first appearance.
    pub(super) groups: Vec<UidGroup>,
    pub(super) positions: FxHashMap<(EntryKind, Uid), usize>,
}

impl Batch {
    /// `home` is the zone of the calendar that the batch is for.
    pub(crate) fn new(home: Option<Zone>) -> Self {
        Self {
            reader: ObjectReader::new(home),
            title: None,
            report: ImportReport::default(),
            files: Vec::new(),
            replies: Vec::new(),
            groups: Vec::new(),
            positions: FxHashMap::default(),
        }
    }

    /// Adds a file. Fails only if it is not iCalendar or passes a limit. `progress` hears of each entry.
    pub(crate) fn read(
        &mut self,
        document: &Document,
        progress: &mut dyn FnMut(),
    ) -> Result<(), DocumentError> {
        let unfolded = Unfolded::new(&document.bytes, document.charset);
        let calendars = parse_components(unfolded.lines())?;
        let Some(first) = calendars.first() else {
            return Err(DocumentError::NotICalendar(describe_file_type(&document.bytes).to_string()));
        };
        let file = Provenance { path: Arc::from(document.path.as_path()), line: 1, title: String::new() };
        for note in &unfolded.notes {
            self.report.note(&Provenance { line: note.line, ..file.clone() }, &note.text);
        }
        self.files.push(PublishedFile::new(first, file.clone()));
        for calendar in calendars {
            if self.title.is_none() {
                self.title =
                    calendar.get("X-WR-CALNAME").or(calendar.get("NAME")).map(|name| name.text().into());
            }
            let envelope = self.reader.intern_envelope(Envelope::of(&calendar));
            for component in calendar.children.into_iter().filter(|child| child.name != "VTIMEZONE") {
                self.add(&component, &envelope, &file);
                progress();
            }
        }
        Ok(())
    }

    fn add(&mut self, component: &Component<'_>, envelope: &Arc<Envelope>, file: &Provenance) {
        let title = component.get("SUMMARY").map(|title| title.text().trim().to_owned()).unwrap_or_default();
        let provenance = Provenance { path: Arc::clone(&file.path), line: component.line, title };
        let kind = match component.name.as_str() {
            "VEVENT" => EntryKind::Event,
            "VTODO" => EntryKind::Todo,
            other => {
                return self
                    .report
                    .skip(&provenance, format!("a {} is neither an event nor a todo", excerpt(other)));
            }
        };
        if let Method::Answer(method) = &envelope.method
            && !envelope.method.is_reply()
        {
            let reason = format!("it is an answer to an invitation (METHOD:{method}), not an entry");
            return self.report.skip_unreadable(&provenance, reason);
        }
        for note in damage_of(component) {
            self.report.note(&provenance, note);
        }
        let mut read = match self.reader.classify_component(component, envelope) {
            Ok(read) => read,
            Err(reason) => return self.report.skip_unreadable(&provenance, reason.to_string()),
        };
        if envelope.method.is_reply() {
            let start =
                self.reader.parse_component(&read, &mut Vec::new()).ok().and_then(|parsed| parsed.start());
            return self.replies.push(ReceivedReply::new(component, &read, start, provenance));
        }
        read.provenance = Some(provenance);
        let named_file = self.files.last().filter(|file| file.is_named && envelope.method == Method::Publish);
        let calendar_name = named_file.map(|file| Digest::of(&file.title));
        let received = ReceivedComponent { component: read, file: self.files.len() - 1, calendar_name };
        let uid = component.get("UID").map(|uid| Uid::new(uid.text().trim()));
        let position = match &uid {
            Some(uid) => *self.positions.entry((kind, uid.clone())).or_insert(self.groups.len()),
            None => self.groups.len(),
        };
        match self.groups.get_mut(position) {
            Some(group) => group.received.push(received),
            None => self.groups.push(UidGroup { kind, uid, received: vec![received] }),
        }
    }
}

/// What of the file's text did not make it into the component.
fn damage_of(component: &Component<'_>) -> Vec<String> {
    let mut notes = Vec::new();
    if component.is_cut_short {
        notes.push("the file ends in the middle of it, so parts of it may be missing".to_owned());
    }
    let stray_lines =
        component.stray_lines + component.children.iter().map(|child| child.stray_lines).sum::<usize>();
    if stray_lines > 0 {
        notes.push(format!("left out {} that cannot be read", counted(stray_lines, "line")));
    }
    notes
}
