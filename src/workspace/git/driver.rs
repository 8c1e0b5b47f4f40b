//! One run of the merge driver, on the temporary files that git has made. Enter at [`MergeJob::run`].

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::command::GitError;
use crate::diagnostic::FileName;
use crate::git_merge::{FileContext, Markers, Versions, merge_file};
use crate::store::read_header_file;

pub(crate) struct MergeJob<'a> {
    pub(crate) files: Versions<&'a Path>,
    /// Where the file is in the working tree.
    pub(crate) path: &'a Path,
    pub(crate) marker_size: usize,
    pub(crate) labels: Versions<&'a str>,
}

impl MergeJob<'_> {
    /// Replaces our file with the merged one, and returns the number of conflicts. An error leaves it as it was.
    pub(crate) fn run(&self) -> Result<usize, GitError> {
        let Versions { base, ours, theirs } =
            self.files.map(|file| fs::read(file).map_err(GitError::file("read", file)));
        let files = Versions { base: base?, ours: ours?, theirs: theirs? };
        let context = FileContext {
            name: FileName::of(self.path),
            header_file: read_header_file(folder_of(self.path)),
        };
        let markers = Markers { size: self.marker_size, labels: self.labels };
        let merged = merge_file(files.as_ref().map(Vec::as_slice), &context, &markers);
        replace(self.files.ours, &merged.bytes).map_err(GitError::file("write", self.files.ours))?;
        Ok(merged.conflicts)
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// All at once, so that git's own merge finds our side whole if this fails.
fn replace(file: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut staged = tempfile::NamedTempFile::new_in(folder_of(file))?;
    staged.write_all(bytes)?;
    staged.as_file().set_permissions(fs::metadata(file)?.permissions())?;
    staged.persist(file)?;
    Ok(())
}
