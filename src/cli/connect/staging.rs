//! Files that appear together or not at all. Enter at [`Staging`].

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::ConnectError;
use crate::store::{copy_access, create};
use crate::time::Zone;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    OwnerOnly,
    /// A file that is there keeps its mode, owner and attributes.
    AsBefore,
}

/// Dropping it without [`Staging::commit`] removes what it has made.
#[derive(Default)]
pub(super) struct Staging {
    /// Each with the path that it will have.
    files: Vec<(NamedTempFile, PathBuf)>,
    /// Directories and files, the outer ones first.
    made: Vec<PathBuf>,
}

impl Staging {
    pub(super) fn create_calendar(
        &mut self,
        directory: &Path,
        title: &str,
        zone: Zone,
    ) -> Result<(), ConnectError> {
        self.create_directories(directory).map_err(ConnectError::file("create", directory))?;
        self.made.push(create(directory, Some(title), zone)?);
        Ok(())
    }

    pub(super) fn write(&mut self, path: &Path, text: &str, access: Access) -> Result<(), ConnectError> {
        self.stage(path, text, access).map_err(ConnectError::file("write", path))
    }

    pub(super) fn commit(mut self) -> Result<(), ConnectError> {
        for (file, path) in std::mem::take(&mut self.files) {
            file.persist(&path).map_err(|failure| ConnectError::file("write", &path)(failure.error))?;
        }
        self.made.clear();
        Ok(())
    }

    /// A symbolic link is kept, and the file behind it replaced. A temporary file starts with mode 0600.
    fn stage(&mut self, path: &Path, text: &str, access: Access) -> io::Result<()> {
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let directory = target.parent().unwrap_or(Path::new("."));
        self.create_directories(directory)?;
        let mut file = NamedTempFile::new_in(directory)?;
        if let (Ok(old), Access::AsBefore) = (fs::metadata(&target), access) {
            if old.permissions().readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
            copy_access(&target, &old, file.as_file())?;
        }
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        self.files.push((file, target));
        Ok(())
    }

    fn create_directories(&mut self, directory: &Path) -> io::Result<()> {
        let missing: Vec<&Path> = directory.ancestors().take_while(|ancestor| !ancestor.exists()).collect();
        self.made.extend(missing.into_iter().rev().map(Path::to_owned));
        fs::create_dir_all(directory)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.files.clear();
        for path in self.made.iter().rev() {
            // A directory that someone has put a file in since is not empty, and stays.
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
    }
}
