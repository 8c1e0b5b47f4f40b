//! A server and machines in memory, on which a run can be killed after any number of steps.

use std::cell::Cell;
use std::collections::BTreeMap;

use crate::calendar::{Calendar, EntryKind};
use crate::edit::Outcome;
use crate::sync::{
    Cause, CollectionStatus, CollectionTag, ETag, Fetched, Href, KeptCopy, Listed, ObjectRecord,
    Precondition, Records, Remote, RemoteError, Replica, Scheduling, Summary, SyncOptions, SyncReport,
    SyncToken, run,
};
use crate::testing::{calendar_of, texts_of, zurich};
use crate::time::UnixTime;

/// How many more steps the process takes. A write is two, so that it can be killed between its effect and its reply.
struct Lifetime(Cell<usize>);

impl Lifetime {
    fn step(&self) -> Result<(), Cause> {
        self.0.set(self.0.get().checked_sub(1).ok_or("killed")?);
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Server {
    pub(super) resources: BTreeMap<Href, (ETag, String)>,
    version: u32,
    /// It adds to what it is given, and then gives no ETag.
    pub(super) respells: bool,
    pub(super) schedules: bool,
}

impl Server {
    pub(super) fn store(&mut self, href: &Href, text: &str) -> ETag {
        self.version += 1;
        let etag = ETag(self.version.to_string());
        self.resources.insert(href.clone(), (etag.clone(), text.to_owned()));
        etag
    }

    pub(super) fn remove(&mut self, href: &Href) {
        self.version += 1;
        self.resources.remove(href);
    }

    /// Of all resources, unfolded and with plain line ends.
    pub(super) fn text(&self) -> String {
        self.resources.values().map(|(_, text)| text.replace("\r\n ", "").replace("\r\n", "\n")).collect()
    }

    /// As a phone would, in the first resource that has the text.
    #[track_caller]
    pub(super) fn replace(&mut self, old: &str, new: &str) {
        let found = self
            .resources
            .iter()
            .map(|(href, (_, text))| (href.clone(), text.replace("\r\n ", "").replace("\r\n", "\n")));
        let (href, text) = found.into_iter().find(|(_, text)| text.contains(old)).unwrap();
        self.store(&href, &text.replacen(old, new, 1));
    }
}

struct Connection<'a>(&'a mut Server, &'a Lifetime);

impl Connection<'_> {
    fn step(&self) -> Result<(), RemoteError> {
        self.1.step().map_err(RemoteError::Offline)
    }

    fn etag(&self, href: &Href) -> Option<&ETag> {
        self.0.resources.get(href).map(|(etag, _)| etag)
    }
}

impl Remote for Connection<'_> {
    fn status(&mut self) -> Result<CollectionStatus, RemoteError> {
        self.step()?;
        let tag = Some(CollectionTag(self.0.version.to_string()));
        Ok(CollectionStatus {
            tag,
            token: None,
            kinds: vec![EntryKind::Event, EntryKind::Todo],
            is_writable: true,
        })
    }

    fn list(&mut self) -> Result<Vec<Listed>, RemoteError> {
        self.step()?;
        Ok(self
            .0
            .resources
            .keys()
            .map(|href| Listed { href: href.clone(), etag: self.etag(href).cloned() })
            .collect())
    }

    fn list_changes(&mut self, _: &SyncToken) -> Result<Option<Vec<Listed>>, RemoteError> {
        Ok(None)
    }

    fn fetch(&mut self, hrefs: &[Href], _: &mut dyn FnMut(usize)) -> Result<Vec<Fetched>, RemoteError> {
        self.step()?;
        let fetch = |href| {
            self.0
                .resources
                .get(href)
                .cloned()
                .map_or(Fetched::Gone, |(etag, text)| Fetched::Found { etag, text })
        };
        Ok(hrefs.iter().map(fetch).collect())
    }

    fn put(
        &mut self,
        href: &Href,
        text: &str,
        precondition: Precondition<'_>,
    ) -> Result<Option<ETag>, RemoteError> {
        self.step()?;
        let expected = match precondition {
            Precondition::Absent => None,
            Precondition::Unchanged(etag) => Some(etag),
        };
        if self.etag(href) != expected {
            return Err(RemoteError::PreconditionFailed);
        }
        let respells = self.0.respells;
        let text = if respells && !text.contains("CLASS:") {
            text.replace("END:VEVENT", "CLASS:PUBLIC\r\nEND:VEVENT")
        } else {
            text.to_owned()
        };
        let etag = self.0.store(href, &text);
        self.step()?;
        Ok((!respells).then_some(etag))
    }

    fn delete(&mut self, href: &Href, etag: &ETag) -> Result<(), RemoteError> {
        self.step()?;
        if self.etag(href).is_some_and(|current| current != etag) {
            return Err(RemoteError::PreconditionFailed);
        }
        self.0.remove(href);
        self.step()
    }

    fn scheduling(&mut self) -> Result<Scheduling, RemoteError> {
        self.step()?;
        Ok(Scheduling { is_automatic: self.0.schedules, addresses: vec!["me@example.org".to_owned()] })
    }

    fn href_for(&self, file_name: &str) -> Href {
        Href::new(format!("/c/{file_name}"))
    }
}

pub(super) struct Machine {
    pub(super) calendar: Calendar,
    summary: Summary,
    /// As JSON, so that all of a record must survive being saved.
    records: BTreeMap<Href, String>,
    pub(super) kept: Vec<KeptCopy>,
}

impl Machine {
    pub(super) fn with(text: &str) -> Self {
        let calendar = calendar_of(&[("mine.cal", text)]);
        Self { calendar, summary: Summary::default(), records: BTreeMap::new(), kept: Vec::new() }
    }

    pub(super) fn lose_state(&mut self) {
        (self.summary, self.records) = Default::default();
    }

    pub(super) fn text(&self) -> String {
        texts_of(&self.calendar)
            .into_iter()
            .filter(|(name, _)| name != "calendar.cal")
            .map(|(_, text)| text)
            .collect()
    }

    /// An edit by hand of each file.
    pub(super) fn rewrite(&mut self, edit: impl Fn(&str, &str) -> String) {
        let texts: Vec<(String, String)> =
            texts_of(&self.calendar).into_iter().map(|(name, text)| (edit(&name, &text), name)).collect();
        let files = texts
            .iter()
            .filter(|(_, name)| name != "calendar.cal")
            .map(|(text, name)| (name.as_str(), text.as_str()));
        self.calendar = calendar_of(&files.collect::<Vec<_>>());
    }

    #[track_caller]
    pub(super) fn replace(&mut self, old: &str, new: &str) {
        assert!(self.text().contains(old), "{old} is not in {}", self.text());
        self.rewrite(|_, text| text.replace(old, new));
    }

    pub(super) fn sync(&mut self, server: &mut Server) -> SyncReport {
        self.sync_with(server, &options(), usize::MAX)
    }

    pub(super) fn sync_with(
        &mut self,
        server: &mut Server,
        options: &SyncOptions,
        steps: usize,
    ) -> SyncReport {
        let lifetime = Lifetime(Cell::new(steps));
        run(&mut Connection(server, &lifetime), &mut Process(self, &lifetime), options, &mut |_| {})
    }
}

pub(super) fn options() -> SyncOptions {
    SyncOptions::new(UnixTime::from_unix(1_770_000_000), zurich(), Vec::new())
}

struct Process<'a>(&'a mut Machine, &'a Lifetime);

impl Replica for Process<'_> {
    fn calendar(&mut self) -> Result<Calendar, Cause> {
        Ok(self.0.calendar.clone())
    }

    fn write(&mut self, _: &Calendar, outcome: &Outcome) -> Result<bool, Cause> {
        self.1.step()?;
        self.0.calendar = outcome.calendar.clone();
        Ok(true)
    }

    fn keep(&mut self, copy: &KeptCopy) -> Result<(), Cause> {
        self.1.step()?;
        self.0.kept.push(copy.clone());
        Ok(())
    }

    fn summary(&mut self) -> Summary {
        self.0.summary.clone()
    }

    fn records(&mut self) -> Records {
        let parse = |json: &str| serde_json::from_str::<ObjectRecord>(json).unwrap();
        Records::new(self.0.records.iter().map(|(href, json)| (href.clone(), parse(json))).collect())
    }

    fn save_summary(&mut self, summary: &Summary) -> Result<(), Cause> {
        self.1.step()?;
        self.0.summary = summary.clone();
        Ok(())
    }

    fn save_records(&mut self, records: &mut Records) -> Result<(), Cause> {
        for (href, record) in records.take_unsaved() {
            self.1.step()?;
            match record {
                Some(record) => self.0.records.insert(href, serde_json::to_string(record)?),
                None => self.0.records.remove(&href),
            };
        }
        Ok(())
    }
}
