//! Finding and reading the files that an import names. Enter at [`read_import_files`].

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::directory::DirectoryContents;
use super::error::StoreError;
use super::file_names::is_hidden;
use super::read::read_limited;
use crate::interchange::{Charset, Contents, Document, unpack};

/// vdirsyncer keeps each calendar of an account in a folder of its own, so subfolders are searched too.
const MAX_FOLDER_DEPTH: usize = 3;

/// Reads files, folders of `.ics` files, or standard input for `-`, and unpacks mail and archives.
/// Returns each file's path with what it holds.
pub(crate) fn read_import_files(
    paths: &[PathBuf],
    charset: Charset,
) -> Result<Vec<(PathBuf, Contents)>, StoreError> {
    let mut gathered = Vec::new();
    for path in paths {
        StoreError::refuse_url(path)?;
        let files = if path.is_dir() { ics_files_under(path, 0)? } else { vec![path.clone()] };
        if files.is_empty() {
            return Err(StoreError::NoIcsFiles { path: path.clone() });
        }
        for file in files {
            let document = Document { path: file.clone(), bytes: read_input(&file)?, charset };
            let contents = unpack(document).map_err(|error| StoreError::not_importable(&file, error))?;
            gathered.push((file, contents));
        }
    }
    Ok(gathered)
}

fn ics_files_under(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, StoreError> {
    let mut files = DirectoryContents::of(folder)?.ics_files;
    // A FIFO is left out because it would block. A dangling link is kept, so that it is reported.
    files.retain(|file| file.is_file() || !file.exists());
    if depth < MAX_FOLDER_DEPTH {
        for subfolder in visible_subfolders(folder)? {
            files.extend(ics_files_under(&subfolder, depth + 1)?);
        }
    }
    Ok(files)
}

fn visible_subfolders(folder: &Path) -> Result<Vec<PathBuf>, StoreError> {
    let mut subfolders = Vec::new();
    for entry in fs::read_dir(folder).map_err(StoreError::io("read", folder))?.flatten() {
        if entry.file_type().is_ok_and(|file_type| file_type.is_dir()) && !is_hidden(&entry.file_name()) {
            subfolders.push(entry.path());
        }
    }
    subfolders.sort();
    Ok(subfolders)
}

/// Unlike a file that was found in a folder, one that the user names may be a pipe.
pub(crate) fn read_input(path: &Path) -> Result<Vec<u8>, StoreError> {
    let bytes = if path == Path::new("-") {
        read_limited(io::stdin().lock(), 0)
    } else {
        fs::File::open(path).and_then(|file| read_limited(&file, file.metadata()?.len()))
    };
    bytes.map_err(|cause| match cause.kind() {
        io::ErrorKind::FileTooLarge => StoreError::TooLarge { path: path.to_owned() },
        _ => StoreError::io("read", path)(cause),
    })
}
