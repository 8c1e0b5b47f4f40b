//! Hearing of outside changes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::Store;

/// Watches directories, not files, because many editors save by renaming a new file into place.
pub(crate) struct Watcher {
    /// `None` where the system has no watches to spare.
    inner: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    is_complete: bool,
}

impl Watcher {
    /// `on_change` is called on another thread, perhaps many times for one save.
    pub(crate) fn new(on_change: impl Fn() + Send + 'static) -> Self {
        let handler = move |event: notify::Result<notify::Event>| {
            // Our own reading would wake us for ever.
            let is_reading = |kind| matches!(kind, EventKind::Access(access) if access != AccessKind::Close(AccessMode::Write));
            if !event.is_ok_and(|event| is_reading(event.kind)) {
                on_change();
            }
        };
        Self {
            inner: notify::recommended_watcher(handler).ok(),
            watched: BTreeSet::new(),
            is_complete: false,
        }
    }

    /// Whether every change will be heard of. If not, the caller must look for itself.
    pub(crate) fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// How long the caller may go without looking.
    pub(crate) fn patience(&self) -> Duration {
        if self.is_complete { Duration::MAX } else { Duration::from_millis(800) }
    }

    /// Saving a file takes an editor several steps, and only the last is worth reading.
    pub(crate) const SETTLING: Duration = Duration::from_millis(60);

    /// Watches all that the stores depend on now.
    pub(crate) fn follow<'a>(&mut self, stores: impl IntoIterator<Item = &'a Store>) {
        let Some(inner) = &mut self.inner else { return };
        let wanted: BTreeSet<PathBuf> = stores.into_iter().flat_map(directories_of).collect();
        for gone in self.watched.difference(&wanted) {
            // It fails only if the directory is gone, and its watch with it.
            let _ = inner.unwatch(gone);
        }
        // Watching again is harmless, and catches a directory that was replaced.
        self.watched = wanted
            .iter()
            .filter(|directory| inner.watch(directory, RecursiveMode::NonRecursive).is_ok())
            .cloned()
            .collect();
        self.is_complete = self.watched == wanted;
    }
}

fn directories_of(store: &Store) -> Vec<PathBuf> {
    let folder_of = |file: &Path| file.canonicalize().ok()?.parent().map(Path::to_owned);
    if store.path().is_file() {
        let own = std::path::absolute(store.path()).ok().and_then(|file| file.parent().map(Path::to_owned));
        return own.into_iter().chain(folder_of(store.path())).collect();
    }
    let linked = store
        .calendar()
        .sources()
        .filter(|source| !store.is_read_only() && source.path.is_symlink())
        .filter_map(|source| folder_of(&source.path));
    linked.chain([store.path().canonicalize().unwrap_or_else(|_| store.path().to_owned())]).collect()
}
