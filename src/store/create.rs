//! Making a new calendar.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use uuid::Uuid;

use super::access::Access;
use super::atomic;
use super::directory::DirectoryContents;
use super::error::StoreError;
use super::lock::Lock;
use crate::calendar::{HEADER_FILE, header_text};
use crate::time::Zone;

/// Writes a calendar's header file, and returns its path. The directory need not exist, and nothing in it
/// is overwritten. The title defaults to the directory's name.
pub(crate) fn create(directory: &Path, title: Option<&str>, zone: Zone) -> Result<PathBuf, StoreError> {
    StoreError::refuse_url(directory)?;
    fs::create_dir_all(directory).map_err(StoreError::io("create", directory))?;
    let _lock = Lock::for_writing(directory)?;
    let path = directory.join(HEADER_FILE);
    if path.symlink_metadata().is_ok() || DirectoryContents::of(directory)?.load(directory).has_header() {
        return Err(StoreError::AlreadyExists { path: directory.to_owned() });
    }
    let name = directory_name(directory);
    let title = title.or(name.as_deref()).unwrap_or("calendar");
    let text = header_text(title, Uuid::new_v4(), Some(zone));
    write_new_file(&path, &text).map_err(StoreError::io("write", &path))?;
    Ok(path)
}

/// The path is resolved first, so that `.` has a name too.
fn directory_name(directory: &Path) -> Option<String> {
    Some(fs::canonicalize(directory).ok()?.file_name()?.to_string_lossy().into_owned())
}

/// Leaves no partial file behind if writing fails.
fn write_new_file(path: &Path, text: &str) -> io::Result<()> {
    let mut file = atomic::create_new(path, path.parent().and_then(Access::of_neighbours).as_ref())?;
    let result = file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    if result.is_err() {
        let _ = fs::remove_file(path);
    }
    result
}
