//! The calendars that are open together. Enter at [`Workspace::open`].

use std::path::{Path, PathBuf};

use super::config::{Colour, Config};
use super::demo;
use super::settings::Settings;
use super::{Feed, FeedConfig, Location, SyncConfig};
use crate::calendar::{Calendar, MailAddress};
use crate::diagnostic::Problem;
use crate::store::{ExportFormat, Exporter, Store, StoreError, SyncState};
use crate::syntax::key::COLOR;
use crate::time::Zone;

/// One of the open calendars, with what the configuration says about it.
#[derive(Clone, Debug)]
pub(crate) struct OpenCalendar {
    pub(crate) store: Store,
    pub(crate) colour: Colour,
    pub(crate) is_shown: bool,
    pub(crate) sync: Option<SyncConfig>,
    /// `Some` if the store shows a feed's copy.
    pub(crate) feed: Option<Feed>,
    publish_to: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
#[error("{title} is not published to {}: {cause}", path.display())]
pub(crate) struct PublishError {
    title: String,
    path: PathBuf,
    cause: StoreError,
}

impl OpenCalendar {
    /// The calendar's own title, or else the name of its directory.
    pub(crate) fn title(&self) -> String {
        let title = &self.store.calendar().header.title;
        if title.is_empty() {
            self.store.path().file_name().unwrap_or_default().to_string_lossy().into_owned()
        } else {
            title.to_string()
        }
    }

    /// What sync remembers of the calendar's server. `None` if it is not connected.
    pub(crate) fn sync_state(&self, settings: &Settings) -> Option<SyncState> {
        let url = self.sync.as_ref()?.url.to_string();
        Some(SyncState::of(self.store.calendar(), &url, settings.state_directory.as_ref()?))
    }

    /// Tells the calendar who its user is, by the configuration and by what its server has last said.
    pub(crate) fn learn_own_addresses(&mut self, settings: &Settings) {
        let scheduling = self.sync_state(settings).and_then(|state| state.scheduling()).unwrap_or_default();
        let addresses = scheduling.addresses.iter().chain(&settings.config.addresses);
        self.store.set_own_addresses(addresses.filter_map(|address| MailAddress::parse(address)).collect());
    }

    pub(crate) fn is_published(&self) -> bool {
        self.publish_to.is_some()
    }

    /// Exports the calendar to the path in its `publish` setting, if it has one.
    pub(crate) fn publish(&self, viewer: Zone) -> Result<(), PublishError> {
        let Some(path) = &self.publish_to else { return Ok(()) };
        match self.export_to(path, viewer) {
            Ok(()) => Ok(()),
            Err(cause) => Err(PublishError { title: self.title(), path: path.clone(), cause }),
        }
    }

    fn export_to(&self, path: &Path, viewer: Zone) -> Result<(), StoreError> {
        Exporter::new([&self.store], viewer)?.write(ExportFormat::for_path(path), path)?;
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct Workspace {
    /// In the order in which they were named, but a feed is first only if all are feeds. There is at least one.
    pub(crate) members: Vec<OpenCalendar>,
    /// Holds the sample calendars, which are deleted when this is dropped.
    demo_directory: Option<tempfile::TempDir>,
}

/// The colour that the calendar's header asks for.
fn declared_colour(calendar: &Calendar) -> Option<Colour> {
    Colour::named(calendar.header.record.get(COLOR)?.as_str()?)
}

/// The first colour that no open or configured calendar has. When none is left, they are used in turn.
fn unused_colour(members: &[OpenCalendar], config: &Config) -> Colour {
    let is_unused = |colour: &Colour| {
        members.iter().all(|member| member.colour != *colour)
            && config.calendars.iter().all(|calendar| calendar.color != Some(*colour))
    };
    Colour::ALL.into_iter().find(is_unused).unwrap_or(Colour::ALL[members.len() % Colour::ALL.len()])
}

impl Workspace {
    pub(crate) fn open(paths: &[PathBuf], settings: &Settings) -> Result<Self, StoreError> {
        Self::open_locations(paths.iter().cloned().map(Location::Path).collect(), settings)
    }

    /// A calendar that is named twice is opened once, and it gets its configuration however its path or address
    /// is spelled. It makes no request.
    pub(crate) fn open_locations(
        mut locations: Vec<Location>,
        settings: &Settings,
    ) -> Result<Self, StoreError> {
        let config = &settings.config;
        // New entries go to the first.
        if let Some(first_path) = locations.iter().position(|location| location.path().is_some()) {
            locations[..=first_path].rotate_right(1);
        }
        let mut members: Vec<OpenCalendar> = Vec::new();
        for (index, location) in locations.iter().enumerate() {
            if locations[..index].iter().any(|earlier| earlier.is_same(location)) {
                continue;
            }
            let configured = config.calendars.iter().find(|calendar| calendar.location.is_same(location));
            let (store, feed) = match location {
                Location::Path(path) => (Store::open(path)?, None),
                Location::Feed(named) => {
                    let listed = configured.and_then(|calendar| calendar.location.feed()).unwrap_or(named);
                    let feed = Feed::new(FeedConfig { url: named.url.clone(), ..listed.clone() }, settings)?;
                    (feed.open(), Some(feed))
                }
            };
            let colour = configured
                .and_then(|calendar| calendar.color)
                .or_else(|| declared_colour(store.calendar()))
                .unwrap_or_else(|| unused_colour(&members, config));
            // A calendar that is opened alone is always shown.
            let is_hidden = locations.len() > 1 && configured.is_some_and(|calendar| calendar.hidden);
            let publish_to = configured.and_then(|calendar| calendar.publish.clone());
            let sync = configured.and_then(|calendar| calendar.sync.clone());
            let mut member = OpenCalendar { store, colour, is_shown: !is_hidden, sync, feed, publish_to };
            member.learn_own_addresses(settings);
            members.push(member);
        }
        Ok(Self { members, demo_directory: None })
    }

    /// Opens a temporary copy of the sample calendars. The state directory is moved there too, so that
    /// the demo leaves nothing behind.
    pub(crate) fn demo(settings: &mut Settings) -> Result<Self, StoreError> {
        let (directory, paths) = demo::create_samples(settings.now().date(), settings.viewer)?;
        settings.state_directory = Some(directory.path().join("state"));
        let unconfigured = Settings { config: Config::default(), ..settings.clone() };
        Ok(Self { demo_directory: Some(directory), ..Self::open(&paths, &unconfigured)? })
    }

    pub(crate) fn is_demo(&self) -> bool {
        self.demo_directory.is_some()
    }

    pub(crate) fn calendars(&self) -> impl Iterator<Item = &Calendar> {
        self.stores().map(Store::calendar)
    }

    pub(crate) fn stores(&self) -> impl Iterator<Item = &Store> {
        self.members.iter().map(|member| &member.store)
    }

    /// The index of the member that this calendar belongs to.
    pub(crate) fn index_of(&self, calendar: &Calendar) -> usize {
        self.calendars()
            .position(|open| open.with_rivals().any(|each| std::ptr::eq(each, calendar)))
            .unwrap_or(0)
    }

    pub(crate) fn problems(&self) -> Vec<Problem> {
        self.stores().flat_map(Store::problems).collect()
    }
}
