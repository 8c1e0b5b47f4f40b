//! Keeps other instances of this program out while one writes.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use super::StoreError;

/// Released when dropped, or when the process dies.
pub(crate) struct Lock {
    _file: Option<File>,
}

impl Lock {
    pub(crate) fn for_writing(directory: &Path) -> Result<Self, StoreError> {
        Self::wait(directory, Duration::from_secs(60), File::try_lock)
            .ok_or_else(|| StoreError::Busy { path: directory.to_owned() })
    }

    /// A reader waits only briefly: the journal gives it a whole calendar even without the lock.
    pub(super) fn for_reading(directory: &Path) -> Option<Self> {
        Self::wait(directory, Duration::from_secs(2), File::try_lock_shared)
    }

    fn wait(
        directory: &Path,
        patience: Duration,
        try_lock: fn(&File) -> Result<(), TryLockError>,
    ) -> Option<Self> {
        let Ok(file) = lockable(directory) else { return Some(Self { _file: None }) };
        let began = Instant::now();
        loop {
            match try_lock(&file) {
                Ok(()) => return Some(Self { _file: Some(file) }),
                // Some network file systems have no locks. Each write still checks that its file is unchanged.
                Err(TryLockError::Error(_)) => return Some(Self { _file: None }),
                Err(TryLockError::WouldBlock) if began.elapsed() > patience => return None,
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(3)),
            }
        }
    }
}

/// The directory itself: no rename replaces it, and it leaves no file behind.
#[cfg(unix)]
fn lockable(directory: &Path) -> std::io::Result<File> {
    File::open(directory)
}

/// Elsewhere a directory cannot be locked, so a file among the user's temporary ones stands for it.
#[cfg(not(unix))]
fn lockable(directory: &Path) -> std::io::Result<File> {
    let id = uuid::Uuid::new_v5(
        &uuid::Uuid::NAMESPACE_URL,
        directory.canonicalize()?.as_os_str().as_encoded_bytes(),
    );
    File::options()
        .create(true)
        .truncate(false)
        .write(true)
        .open(std::env::temp_dir().join(format!("sundial-{id}.lock")))
}
