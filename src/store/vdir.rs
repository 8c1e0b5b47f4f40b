//! A folder with one iCalendar file for each UID, kept in step with a calendar.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fmt, fs};

use uuid::Uuid;

use super::StoreError;
use super::atomic::{self, Staged};
use super::lock::Lock;
use super::read::DirectoryContents;
use crate::calendar::in_parallel;

pub(super) const MANIFEST_PREFIX: &str = ".sundial-export-";

#[derive(Debug, Default)]
pub(super) struct Tally {
    written: usize,
    unchanged: usize,
    removed: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} written, {} unchanged, {} removed", self.written, self.unchanged, self.removed)
    }
}

/// Each calendar lists its own files in a hidden manifest, and removes no others.
pub(super) fn write(
    directory: &Path,
    owner: Uuid,
    items: impl Iterator<Item = (Uuid, String)>,
) -> Result<Tally, StoreError> {
    fs::create_dir_all(directory).map_err(StoreError::io("create", directory))?;
    let _lock = Lock::for_writing(directory)?;
    let listing = DirectoryContents::of(directory)?;
    listing.leftovers.iter().for_each(|leftover| drop(fs::remove_file(leftover)));
    let present: BTreeSet<Uuid> =
        listing.ics_files.iter().filter_map(|file| file.file_stem()?.to_str()?.parse().ok()).collect();
    let manifest = directory.join(format!("{MANIFEST_PREFIX}{owner}"));
    let known: BTreeSet<Uuid> = fs::read_to_string(&manifest)
        .unwrap_or_default()
        .lines()
        .filter_map(|line| line.parse().ok())
        .collect();
    let file_of = |uid: &Uuid| directory.join(format!("{uid}.ics"));
    let save_manifest = |uids: &BTreeSet<Uuid>| {
        atomic::write(&manifest, uids.iter().map(|uid| format!("{uid}\n")).collect::<String>().as_bytes())
            .map_err(StoreError::io("write", &manifest))
    };
    let (mut tally, mut current, mut changed) = (Tally::default(), BTreeSet::new(), Vec::new());
    for (uid, text) in items {
        current.insert(uid);
        match present.contains(&uid)
            && fs::read_to_string(file_of(&uid)).is_ok_and(|old| says_the_same(&old, &text))
        {
            true => tally.unchanged += 1,
            false => changed.push((uid, text)),
        }
    }
    // Claimed before they are written, so that an interrupted export leaves no file that is nobody's.
    if !current.is_subset(&known) {
        save_manifest(&(&known | &current))?;
    }
    // They can all be made again, so they are not synced one by one.
    let results = in_parallel(&changed, changed.len() > 100, |(uid, text)| {
        Staged::new(&file_of(uid), text.as_bytes(), false)
            .and_then(Staged::put_in_place)
            .map_err(StoreError::io("write", &file_of(uid)))
    });
    tally.written = results.into_iter().collect::<Result<Vec<()>, _>>()?.len();
    for uid in known.difference(&current).filter(|uid| present.contains(uid)) {
        fs::remove_file(file_of(uid)).map_err(StoreError::io("remove", &file_of(uid)))?;
        tally.removed += 1;
    }
    if !known.is_subset(&current) {
        save_manifest(&current)?;
    }
    Ok(tally)
}

/// DTSTAMP is the time of the entry's whole file, and changes with any of its neighbours.
fn says_the_same(old: &str, new: &str) -> bool {
    let is_content = |line: &&str| !line.starts_with("DTSTAMP:");
    old.lines().filter(is_content).eq(new.lines().filter(is_content))
}
