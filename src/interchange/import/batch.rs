//! All that is read in one import.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::group::Group;
use super::part::Part;
use super::report::{Provenance, Report};
use super::zones::Zones;
use crate::calendar::{Item, Kind};
use crate::diagnostic::excerpt;
use crate::interchange::Document;
use crate::interchange::export::components_of;
use crate::interchange::ical::{Component, Unfolded, parse_components, seems_to_be};
use crate::time::Zone;

#[derive(Clone, Debug, Default)]
pub(crate) struct Batch {
    /// The zone of the calendar that it is for.
    pub(super) home: Option<Zone>,
    pub(super) title: Option<String>,
    pub(super) report: Report,
    /// By UID, in the order of their first appearance.
    parts: Vec<Vec<Part>>,
    positions: FxHashMap<(Kind, String), usize>,
}

impl Batch {
    pub(crate) fn new(home: Option<Zone>) -> Self {
        Self { home, ..Self::default() }
    }

    /// Adds a file. Fails only if it is not iCalendar or passes a limit. `progress` hears of each entry.
    pub(crate) fn read(&mut self, document: &Document, progress: &mut dyn FnMut()) -> Result<(), String> {
        let unfolded = Unfolded::new(&document.bytes, document.charset);
        let calendars = parse_components(&unfolded)?;
        if calendars.is_empty() {
            return Err(format!("this is not an iCalendar file: {}", seems_to_be(&document.bytes)));
        }
        let file = Provenance { path: Arc::from(document.path.as_path()), line: 1, title: String::new() };
        for note in &unfolded.notes {
            self.report.note(&Provenance { line: note.line, ..file.clone() }, &note.text);
        }
        for calendar in calendars {
            self.title = self
                .title
                .take()
                .or_else(|| Some(calendar.get("X-WR-CALNAME").or(calendar.get("NAME"))?.text().into_owned()));
            let mut zones = Zones::of(&calendar, self.home);
            let method = calendar
                .get("METHOD")
                .map(|method| method.value.trim().to_ascii_uppercase())
                .unwrap_or_default();
            for component in calendar.children.into_iter().filter(|child| child.name != "VTIMEZONE") {
                self.add(&component, &file, &method, &mut zones);
                progress();
            }
        }
        Ok(())
    }

    fn add(&mut self, component: &Component<'_>, file: &Provenance, method: &str, zones: &mut Zones) {
        let title = component.get("SUMMARY").map(|title| title.text().into_owned()).unwrap_or_default();
        let (about, mut notes) =
            (Provenance { path: Arc::clone(&file.path), line: component.line, title }, Vec::new());
        let read = match (component.name.as_str(), method) {
            ("VEVENT" | "VTODO", "REPLY" | "COUNTER" | "DECLINECOUNTER" | "REFRESH") => {
                Err(format!("it is an answer to an invitation (METHOD:{method}), not an entry"))
            }
            ("VEVENT" | "VTODO", _) => {
                Part::read(component, about.clone(), zones, method == "CANCEL", &mut notes)
            }
            (other, _) => Err(format!("a {} is neither an event nor a todo", excerpt(other))),
        };
        let part = match read {
            Ok(part) => part,
            Err(reason) => {
                self.report.unreadable += usize::from(matches!(component.name.as_str(), "VEVENT" | "VTODO"));
                return self.report.skip(&about, reason);
            }
        };
        notes.dedup();
        notes.into_iter().for_each(|note| self.report.note(&about, note));
        let position = part.uid.clone().map_or(self.parts.len(), |uid| {
            *self.positions.entry((part.kind, uid)).or_insert(self.parts.len())
        });
        match self.parts.get_mut(position) {
            Some(parts) => parts.push(part),
            None => self.parts.push(vec![part]),
        }
    }

    /// Takes what has been read, one UID at a time.
    pub(super) fn take_parts(&mut self) -> impl ExactSizeIterator<Item = Vec<Part>> + use<> {
        self.positions = FxHashMap::default();
        std::mem::take(&mut self.parts).into_iter()
    }

    /// What one entry of ours reads as after an export, so that it can be compared with what is imported.
    pub(super) fn round_trip(
        item: Item<'_>,
        home: Option<Zone>,
        viewer: Zone,
    ) -> Option<super::imported::Imported> {
        let mut batch = Self::new(home);
        batch.read(&Document::new("", components_of(item, viewer)), &mut || {}).ok()?;
        Group::new(batch.take_parts().next()?, home, &mut batch.report).entries.into_iter().next()
    }
}
