//! Replacing one file so that it is always either wholly old or wholly new.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A name that nothing else uses, so that what a killed writer leaves can safely be swept up.
pub(super) const TEMPORARY_PREFIX: &str = ".sundial-tmp-";

/// New contents, complete and on disk beside the file that they are to replace.
pub(super) struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    /// A symbolic link stays, and the file that it points to is replaced.
    pub(super) fn new(path: &Path, bytes: &[u8], is_synced: bool) -> io::Result<Self> {
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let mut builder = tempfile::Builder::new();
        builder.prefix(TEMPORARY_PREFIX);
        // Opening it here gives a new file the usual permissions, and keeps the temporary name out of errors.
        let open = |path: &Path| File::options().write(true).create_new(true).open(path);
        let mut file = builder.make_in(target.parent().unwrap_or(Path::new(".")), open)?;
        if let Some(metadata) = existing {
            keep_owner(file.as_file(), &metadata);
            file.as_file().set_permissions(metadata.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        if is_synced {
            file.as_file().sync_all()?;
        }
        Ok(Self { file, target })
    }

    pub(super) fn put_in_place(self) -> io::Result<()> {
        self.file.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }
}

/// Only root can give a file away; for anyone else the owner is right already.
#[cfg(unix)]
fn keep_owner(file: &File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}

pub(super) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Staged::new(path, bytes, true)?.put_in_place()?;
    sync_directory_of(path);
    Ok(())
}

/// Makes a rename durable. Not every system can, and the rename has happened either way.
pub(super) fn sync_directory_of(path: &Path) {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or_default();
    let _ = target.parent().map(|directory| File::open(directory).and_then(|directory| directory.sync_all()));
}
