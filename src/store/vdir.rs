//! Exporting to a vdir: a folder with one iCalendar file for each UID. Enter at [`write`].
//!
//! Other calendars and other programs may keep files in the same folder. Each calendar therefore lists
//! the UIDs that it has exported in a hidden manifest, and never removes a file that is not listed there.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use uuid::Uuid;

use super::access::Access;
use super::atomic::{self, Durability, StagedFile};
use super::directory::DirectoryContents;
use super::error::StoreError;
use super::file_names::MANIFEST_PREFIX;
use super::lock::Lock;
use crate::calendar::in_parallel;

/// With more files than this, writing them is worth starting threads.
const PARALLEL_THRESHOLD: usize = 100;
/// A new file takes its access from this many others. A vdir may have too many to look at each for one edit.
const NEIGHBOURS_SAMPLED: usize = 16;

/// How many files an export wrote, left alone and removed.
#[derive(Debug, Default)]
pub(super) struct VdirSummary {
    written: usize,
    unchanged: usize,
    removed: usize,
}

impl fmt::Display for VdirSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} written, {} unchanged, {} removed", self.written, self.unchanged, self.removed)
    }
}

/// Brings the folder in line with `objects`, which are the calendar's UIDs, each with its file's text.
pub(super) fn write(
    directory: &Path,
    calendar_id: Uuid,
    objects: impl Iterator<Item = (Uuid, String)>,
) -> Result<VdirSummary, StoreError> {
    fs::create_dir_all(directory).map_err(StoreError::io("create", directory))?;
    let _lock = Lock::for_writing(directory)?;
    let contents = DirectoryContents::of(directory)?;
    contents.remove_temporary_files();
    let on_disk: BTreeSet<Uuid> = contents.ics_files.iter().filter_map(|file| uid_of_file(file)).collect();
    let manifest = directory.join(format!("{MANIFEST_PREFIX}{calendar_id}"));
    let exported_before = read_manifest(&manifest);

    let mut summary = VdirSummary::default();
    let mut exported_now = BTreeSet::new();
    let mut changed = Vec::new();
    for (uid, text) in objects {
        exported_now.insert(uid);
        let path = file_of_uid(directory, uid);
        if on_disk.contains(&uid) && is_up_to_date(&path, &text) {
            summary.unchanged += 1;
        } else {
            changed.push((path, text));
        }
    }

    // New UIDs are listed before their files are written, so that an interrupted export leaves no file
    // that a later export would not remove.
    if !exported_now.is_subset(&exported_before) {
        write_manifest(&manifest, &(&exported_before | &exported_now))?;
    }
    let neighbours = on_disk.iter().take(NEIGHBOURS_SAMPLED).map(|&uid| file_of_uid(directory, uid));
    let access = Access::common_to(neighbours, directory);
    let is_many = changed.len() > PARALLEL_THRESHOLD;
    for result in in_parallel(&changed, is_many, |(path, text)| write_object(path, text, access.as_ref())) {
        result?;
        summary.written += 1;
    }
    for &uid in exported_before.difference(&exported_now).filter(|uid| on_disk.contains(uid)) {
        let path = file_of_uid(directory, uid);
        fs::remove_file(&path).map_err(StoreError::io("remove", &path))?;
        summary.removed += 1;
    }
    if !exported_before.is_subset(&exported_now) {
        write_manifest(&manifest, &exported_now)?;
    }
    Ok(summary)
}

fn file_of_uid(directory: &Path, uid: Uuid) -> PathBuf {
    directory.join(format!("{uid}.ics"))
}

fn uid_of_file(path: &Path) -> Option<Uuid> {
    path.file_stem()?.to_str()?.parse().ok()
}

fn read_manifest(path: &Path) -> BTreeSet<Uuid> {
    let text = fs::read_to_string(path).unwrap_or_default();
    text.lines().filter_map(|line| line.parse().ok()).collect()
}

fn write_manifest(path: &Path, uids: &BTreeSet<Uuid>) -> Result<(), StoreError> {
    let text: String = uids.iter().map(|uid| format!("{uid}\n")).collect();
    atomic::write(path, text.as_bytes()).map_err(StoreError::io("write", path))
}

fn write_object(path: &Path, text: &str, neighbours: Option<&Access>) -> Result<(), StoreError> {
    StagedFile::among(neighbours, path, text.as_bytes(), Durability::Unsynced)
        .and_then(StagedFile::put_in_place)
        .map_err(StoreError::io("write", path))
}

/// DTSTAMP is ignored. It is the time of the entry's `.cal` file, which changes with any entry in it.
fn is_up_to_date(path: &Path, new_text: &str) -> bool {
    let Ok(old_text) = fs::read_to_string(path) else { return false };
    let is_compared = |line: &&str| !line.starts_with("DTSTAMP:");
    old_text.lines().filter(is_compared).eq(new_text.lines().filter(is_compared))
}
