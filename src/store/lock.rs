//! An advisory lock on a directory, which keeps other instances of this program out while one writes.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use super::error::StoreError;

const WRITER_TIMEOUT: Duration = Duration::from_secs(60);
/// A reader gives up early, because the journal gives it a consistent calendar even without the lock.
const READER_TIMEOUT: Duration = Duration::from_secs(2);
const RETRY_INTERVAL: Duration = Duration::from_millis(3);

/// The lock is released when this is dropped, or when the process dies.
pub(crate) struct Lock {
    /// `None` where locking is impossible, as on some network file systems. Work then goes ahead
    /// unlocked, and each write still checks that its file is unchanged.
    _file: Option<File>,
}

impl Lock {
    pub(crate) fn for_writing(directory: &Path) -> Result<Self, StoreError> {
        Self::acquire(directory, WRITER_TIMEOUT, File::try_lock)
            .ok_or_else(|| StoreError::Busy { path: directory.to_owned() })
    }

    /// Returns `None` if a writer holds the lock for too long.
    pub(super) fn for_reading(directory: &Path) -> Option<Self> {
        Self::acquire(directory, READER_TIMEOUT, File::try_lock_shared)
    }

    fn acquire(
        directory: &Path,
        timeout: Duration,
        try_lock: fn(&File) -> Result<(), TryLockError>,
    ) -> Option<Self> {
        let Ok(file) = open_lock_file(directory) else { return Some(Self { _file: None }) };
        let started = Instant::now();
        loop {
            match try_lock(&file) {
                Ok(()) => return Some(Self { _file: Some(file) }),
                Err(TryLockError::Error(_)) => return Some(Self { _file: None }),
                Err(TryLockError::WouldBlock) if started.elapsed() > timeout => return None,
                Err(TryLockError::WouldBlock) => std::thread::sleep(RETRY_INTERVAL),
            }
        }
    }
}

/// The directory itself is locked, because no rename replaces it and no lock file is left behind.
#[cfg(unix)]
fn open_lock_file(directory: &Path) -> std::io::Result<File> {
    File::open(directory)
}

/// Other systems cannot lock a directory, so a temporary file that is named after it is locked instead.
#[cfg(not(unix))]
fn open_lock_file(directory: &Path) -> std::io::Result<File> {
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
