//! Noticing that another program has changed a calendar. Enter at [`Watcher::new`], then [`Watcher::watch`].

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::calendar_store::Store;
use crate::calendar::Calendar;

/// How often to reload when some directory cannot be watched.
const POLL_INTERVAL: Duration = Duration::from_millis(800);
/// How often to reload otherwise. No event tells of a symbolic link that gets another target, a parent directory
/// that is replaced, or another machine's write to a network file system.
const SLOW_POLL_INTERVAL: Duration = Duration::from_secs(5);

/// Watches directories, not files, because many editors save by renaming a new file into place.
pub(crate) struct Watcher {
    /// `None` if the system could not provide one.
    backend: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    next_poll: Instant,
}

impl Watcher {
    /// How long to wait between an event and the reload, because an editor saves a file in several steps.
    pub(crate) const DEBOUNCE: Duration = Duration::from_millis(60);

    /// `on_change` is called on another thread, perhaps many times for one save.
    pub(crate) fn new(on_change: impl Fn() + Send + 'static) -> Self {
        let handler = move |event: notify::Result<notify::Event>| match event {
            // A reload reads the files, so reacting to reads would never end.
            Ok(event) if is_read(event.kind) => {}
            // An error may mean that events were lost.
            _ => on_change(),
        };
        Self {
            backend: notify::recommended_watcher(handler).ok(),
            watched: BTreeSet::new(),
            next_poll: Instant::now(),
        }
    }

    /// When the caller must reload, even if no event has come.
    pub(crate) fn next_poll(&self) -> Instant {
        self.next_poll
    }

    /// Watches the directories that the stores depend on, and no others. Call it again after each reload.
    pub(crate) fn watch<'a>(&mut self, stores: impl IntoIterator<Item = &'a Store>) {
        self.watch_directories(stores.into_iter().flat_map(directories_of).collect());
    }

    /// Like [`Watcher::watch`], for directories of `.cal` files that were read without a store.
    pub(crate) fn watch_calendars<'a>(&mut self, calendars: impl IntoIterator<Item = &'a Calendar>) {
        self.watch_directories(calendars.into_iter().flat_map(directories_of_calendar).collect());
    }

    fn watch_directories(&mut self, wanted: BTreeSet<PathBuf>) {
        self.next_poll = Instant::now() + POLL_INTERVAL;
        let Some(backend) = &mut self.backend else { return };
        for unwanted in self.watched.difference(&wanted) {
            // This fails only if the directory is gone, and then so is its watch.
            let _ = backend.unwatch(unwanted);
        }
        self.watched.clear();
        // Watching a directory again is harmless, and is needed if it has been replaced.
        for directory in &wanted {
            if backend.watch(directory, RecursiveMode::NonRecursive).is_ok() {
                self.watched.insert(directory.clone());
            }
        }
        if self.watched == wanted {
            self.next_poll = Instant::now() + SLOW_POLL_INTERVAL;
        }
    }
}

fn is_read(kind: EventKind) -> bool {
    matches!(kind, EventKind::Access(access) if access != AccessKind::Close(AccessMode::Write))
}

/// The store's own directory, and those that its symbolic links lead to.
fn directories_of(store: &Store) -> Vec<PathBuf> {
    let path = store.path();
    if path.is_file() {
        let mut directories = Vec::new();
        if let Ok(absolute) = std::path::absolute(path) {
            directories.extend(absolute.parent().map(Path::to_owned));
        }
        directories.extend(directory_behind_links(path));
        return directories;
    }
    if store.is_read_only() { vec![resolved(path)] } else { directories_of_calendar(store.calendar()) }
}

fn directories_of_calendar(calendar: &Calendar) -> Vec<PathBuf> {
    let links = calendar.sources().filter(|source| source.path.is_symlink());
    links
        .filter_map(|link| directory_behind_links(&link.path))
        .chain([resolved(calendar.directory())])
        .collect()
}

fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn directory_behind_links(file: &Path) -> Option<PathBuf> {
    file.canonicalize().ok()?.parent().map(Path::to_owned)
}
