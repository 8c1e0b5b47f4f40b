use std::path::{Path, PathBuf};

use super::{Colour, Config, Settings, demo};
use crate::calendar::Calendar;
use crate::diagnostic::Problem;
use crate::store::{ExportFormat, Exporter, Store, StoreError};
use crate::syntax::key::COLOR;
use crate::time::Zone;

/// One of the open calendars.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) store: Store,
    pub(crate) colour: Colour,
    pub(crate) is_shown: bool,
    publish_to: Option<PathBuf>,
}

impl Member {
    pub(crate) fn title(&self) -> String {
        let folder = || self.store.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        Some(self.store.calendar().header.title.to_string())
            .filter(|title| !title.is_empty())
            .unwrap_or_else(folder)
    }

    pub(crate) fn is_published(&self) -> bool {
        self.publish_to.is_some()
    }

    /// Exports to where the `publish` setting says, if it says anywhere.
    pub(crate) fn publish(&self, viewer: Zone) -> Result<(), String> {
        let Some(path) = &self.publish_to else { return Ok(()) };
        let written = Exporter::new([&self.store], viewer)
            .and_then(|exporter| exporter.write(ExportFormat::for_path(path), path));
        written
            .map(drop)
            .map_err(|error| format!("{} is not published to {}: {error}", self.title(), path.display()))
    }
}

#[derive(Debug)]
pub(crate) struct Workspace {
    /// Never empty.
    pub(crate) members: Vec<Member>,
    /// The demo's files, which go when this does.
    scratch: Option<tempfile::TempDir>,
}

fn is_same_place(a: &Path, b: &Path) -> bool {
    a == b || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

impl Workspace {
    /// A path that the configuration names gets its settings, however it is spelled.
    pub(crate) fn open(paths: &[PathBuf], config: &Config) -> Result<Self, StoreError> {
        let mut members: Vec<Member> = Vec::new();
        for path in paths {
            if members.iter().any(|member| is_same_place(member.store.path(), path)) {
                continue;
            }
            let (store, own) =
                (Store::open(path)?, config.calendars.iter().find(|own| is_same_place(&own.path, path)));
            let declared =
                store.calendar().header.record.get(COLOR).and_then(|color| Colour::named(color.as_str()?));
            let is_free = |colour: &Colour| {
                members.iter().all(|member| member.colour != *colour)
                    && config.calendars.iter().all(|other| other.color != Some(*colour))
            };
            let spare = Colour::ALL
                .into_iter()
                .find(is_free)
                .unwrap_or(Colour::ALL[members.len() % Colour::ALL.len()]);
            members.push(Member {
                store,
                colour: own.and_then(|own| own.color).or(declared).unwrap_or(spare),
                is_shown: paths.len() == 1 || own.is_none_or(|own| !own.hidden),
                publish_to: own.and_then(|own| own.publish.clone()),
            });
        }
        Ok(Self { members, scratch: None })
    }

    /// A scratch copy of the sample calendars. It keeps its state to itself.
    pub(crate) fn demo(settings: &mut Settings) -> Result<Self, StoreError> {
        let (scratch, paths) = demo::unpack(settings.now().date(), settings.viewer)?;
        settings.state_directory = Some(scratch.path().join("state"));
        Ok(Self { scratch: Some(scratch), ..Self::open(&paths, &Config::default())? })
    }

    pub(crate) fn is_demo(&self) -> bool {
        self.scratch.is_some()
    }

    pub(crate) fn calendars(&self) -> impl Iterator<Item = &Calendar> {
        self.stores().map(Store::calendar)
    }

    pub(crate) fn stores(&self) -> impl Iterator<Item = &Store> {
        self.members.iter().map(|member| &member.store)
    }

    /// The index of the member that this calendar belongs to.
    pub(crate) fn index_of(&self, calendar: &Calendar) -> usize {
        self.calendars().position(|own| std::ptr::eq(own, calendar)).unwrap_or(0)
    }

    pub(crate) fn problems(&self) -> Vec<Problem> {
        self.stores().flat_map(Store::problems).collect()
    }
}
