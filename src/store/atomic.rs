//! Replacing one file so that a reader sees either all of the old contents or all of the new.
//! Enter at [`write`], or at [`StagedFile`] to prepare several files before replacing any.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::access::Access;
use super::file_names::TEMPORARY_PREFIX;

/// Whether new contents must survive a power failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Durability {
    Synced,
    /// Much faster, for files that can be generated again.
    Unsynced,
}

/// New contents in a temporary file beside the file that they will replace. Dropping it removes that file.
pub(super) struct StagedFile {
    file: NamedTempFile,
    target: PathBuf,
}

impl StagedFile {
    /// If `path` is a symbolic link, the link is kept and the file that it points to will be replaced.
    pub(super) fn new(path: &Path, bytes: &[u8], durability: Durability) -> io::Result<Self> {
        Self::among(None, path, bytes, durability)
    }

    /// A file that exists keeps its access. A new one gets that of its `neighbours`, or else the usual.
    pub(super) fn among(
        neighbours: Option<&Access>,
        path: &Path,
        bytes: &[u8],
        durability: Durability,
    ) -> io::Result<Self> {
        let target = resolve_links(path)?;
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let own_access = existing.map(|metadata| Access::of(&target, &metadata));
        let access = own_access.as_ref().or(neighbours);
        let mut builder = tempfile::Builder::new();
        builder.prefix(TEMPORARY_PREFIX);
        // Opening it here gives a new file the usual permissions, and keeps the temporary name out of errors.
        let mut file =
            builder.make_in(target.parent().unwrap_or(Path::new(".")), |path| create_new(path, access))?;
        file.as_file_mut().write_all(bytes)?;
        if durability == Durability::Synced {
            file.as_file().sync_all()?;
        }
        Ok(Self { file, target })
    }

    pub(super) fn temporary_path(&self) -> &Path {
        self.file.path()
    }

    pub(super) fn put_in_place(self) -> io::Result<()> {
        self.file.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }
}

/// Leaves no file behind if it cannot be given the access.
pub(super) fn create_new(path: &Path, access: Option<&Access>) -> io::Result<File> {
    let Some(access) = access else { return File::create_new(path) };
    let mut options = File::options();
    Access::withhold(&mut options);
    let file = options.write(true).create_new(true).open(path)?;
    access.give_to(&file).inspect_err(|_| _ = fs::remove_file(path))?;
    Ok(file)
}

/// Gives a file that will replace the one at `path` all of that one's access.
pub(crate) fn copy_access(path: &Path, metadata: &fs::Metadata, replacement: &File) -> io::Result<()> {
    Access::of(path, metadata).give_to(replacement)
}

/// Replaces or creates the file, and waits until that is on the disk.
pub(super) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_among(None, path, bytes)
}

/// Like [`write`], for a file in a calendar's directory. A new one is as private as the calendar.
pub(super) fn write_in_calendar(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_among(path.parent().and_then(Access::of_neighbours).as_ref(), path, bytes)
}

fn write_among(neighbours: Option<&Access>, path: &Path, bytes: &[u8]) -> io::Result<()> {
    StagedFile::among(neighbours, path, bytes, Durability::Synced)?.put_in_place()?;
    sync_directory_of(path);
    Ok(())
}

/// Makes a rename durable. Errors are ignored, because not every system can sync a directory and the
/// rename has happened either way.
pub(super) fn sync_directory_of(path: &Path) {
    if let Ok(target) = resolve_links(path)
        && let Some(parent) = target.parent()
        && let Ok(directory) = File::open(parent)
    {
        let _ = directory.sync_all();
    }
}

/// The absolute path of the file behind any symbolic links. The file need not exist.
fn resolve_links(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}
