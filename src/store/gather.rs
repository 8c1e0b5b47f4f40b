//! Finding and reading the files that an import names. Enter at [`gather`].

use std::fs;
use std::path::{Path, PathBuf};

use super::StoreError;
use super::read::{DirectoryContents, read_limited};
use crate::interchange::{Charset, Contents, Document, unpack};
use crate::syntax::FILE_LIMIT_TEXT;

/// Reads files, folders of `.ics` files, or standard input for `-`, and unpacks mail and archives.
pub(crate) fn gather(paths: &[PathBuf], charset: Charset) -> Result<Vec<(PathBuf, Contents)>, StoreError> {
    let mut gathered = Vec::new();
    for path in paths {
        for file in files_at(path, 0)? {
            let document = Document { path: file.clone(), bytes: bytes_of(&file)?, charset };
            let contents =
                unpack(document).map_err(|error| StoreError::unsuitable(&file, error.to_string()))?;
            gathered.push((file, contents));
        }
    }
    Ok(gathered)
}

/// vdirsyncer keeps each calendar of an account in a folder of its own, so a few levels are searched.
fn files_at(path: &Path, depth: usize) -> Result<Vec<PathBuf>, StoreError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = DirectoryContents::of(path)?.ics_files;
    files.retain(|file| file.is_file() || !file.exists());
    let entries = fs::read_dir(path).map_err(StoreError::io("read", path))?.flatten();
    let is_searched = |entry: &fs::DirEntry| {
        depth < 3
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut folders: Vec<PathBuf> = entries.filter(is_searched).map(|entry| entry.path()).collect();
    folders.sort();
    for folder in folders {
        files.extend(files_at(&folder, depth + 1)?);
    }
    if files.is_empty() && depth == 0 {
        Err(StoreError::unsuitable(path, "there are no .ics files in this folder"))
    } else {
        Ok(files)
    }
}

/// A file that is named outright may be a pipe.
fn bytes_of(path: &Path) -> Result<Vec<u8>, StoreError> {
    let bytes = if path == Path::new("-") {
        read_limited(std::io::stdin().lock(), 0)
    } else {
        fs::File::open(path).and_then(|file| read_limited(&file, file.metadata()?.len()))
    };
    bytes.map_err(StoreError::io("read", path))?.ok_or_else(|| StoreError::unsuitable(path, FILE_LIMIT_TEXT))
}
