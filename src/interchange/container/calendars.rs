//! Groups the files of an archive into calendars, and names those. Enter at [`group_into_calendars`].
//!
//! A calendar is either one file with many objects, or a *vdir*: a folder with one file for each object.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::document::Document;
use crate::diagnostic::{counted, excerpt};
use crate::interchange::ical::{Component, Unfolded, parse_components};

/// vdirsyncer keeps a calendar's name in this file.
pub(super) const VDIR_NAME_FILE: &str = "displayname";

pub(super) struct ArchivedFile {
    /// The path within the archive, with `/` between folders.
    pub(super) path: String,
    pub(super) document: Document,
}

/// One calendar in an archive.
#[derive(Clone, Debug)]
pub(crate) struct PackedCalendar {
    /// The name is unique within the archive.
    pub(crate) name: String,
    /// The path of its file or folder within the archive.
    path: String,
    /// The number of events and todos. A series counts once.
    object_count: usize,
    pub(crate) documents: Vec<Document>,
}

impl PackedCalendar {
    /// Whether `wanted` is its name or that of its file, in any letter case.
    pub(crate) fn is_called(&self, wanted: &str) -> bool {
        let path = Path::new(&self.path);
        let names = [Some(self.name.as_ref()), Some(path.as_os_str()), path.file_name(), path.file_stem()];
        let wanted = wanted.trim().to_lowercase();
        names.into_iter().flatten().any(|name| name.to_string_lossy().to_lowercase() == wanted)
    }
}

impl fmt::Display for PackedCalendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.name, counted(self.object_count, "item"))
    }
}

/// A file with several objects is a calendar of its own. The files of a folder that have one object each form
/// a vdir.
pub(super) fn group_into_calendars(mut files: Vec<ArchivedFile>) -> Vec<PackedCalendar> {
    files.sort_by(|one, other| one.path.cmp(&other.path));
    let mut calendars = Vec::new();
    let mut vdir_files_by_folder: BTreeMap<String, Vec<PackedCalendar>> = BTreeMap::new();
    let mut names_by_folder = FxHashMap::default();
    for file in files {
        let (folder, file_name) = file.path.rsplit_once('/').unwrap_or(("", &file.path));
        let folder = folder.to_owned();
        if file_name == VDIR_NAME_FILE {
            names_by_folder.insert(folder, String::from_utf8_lossy(&file.document.bytes).trim().to_owned());
            continue;
        }
        let calendar = calendar_of_file(file);
        if calendar.object_count == 1 {
            vdir_files_by_folder.entry(folder).or_default().push(calendar);
        } else {
            calendars.push(calendar);
        }
    }
    for (folder, vdir_files) in vdir_files_by_folder {
        for mut vdir in join_by_name(vdir_files, &folder) {
            if vdir.name.is_empty() {
                vdir.name = names_by_folder.get(&folder).cloned().unwrap_or_default();
            }
            calendars.push(vdir);
        }
    }
    calendars.sort_by(|one, other| one.path.cmp(&other.path));
    assign_unique_names(&mut calendars);
    calendars
}

/// Describes one file as a calendar. Its name is empty if the file states none.
fn calendar_of_file(file: ArchivedFile) -> PackedCalendar {
    let (name, object_count) = {
        let unfolded = Unfolded::new(&file.document.bytes, file.document.charset);
        // An error in the file is reported later, if the user chooses to import it.
        let vcalendars = parse_components(unfolded.lines()).unwrap_or_default();
        (stated_name(&vcalendars).unwrap_or_default(), count_objects(&vcalendars))
    };
    PackedCalendar { name, path: file.path, object_count, documents: vec![file.document] }
}

fn stated_name(vcalendars: &[Component<'_>]) -> Option<String> {
    let name =
        vcalendars.iter().find_map(|vcalendar| vcalendar.get("X-WR-CALNAME").or(vcalendar.get("NAME")))?;
    Some(name.text().trim().to_owned())
}

/// Components that share a UID are one object.
fn count_objects(vcalendars: &[Component<'_>]) -> usize {
    let mut uids = BTreeSet::new();
    let mut count_without_uid = 0;
    let components = vcalendars.iter().flat_map(|vcalendar| &vcalendar.children);
    for component in components.filter(|component| component.name != "VTIMEZONE") {
        if let Some(uid) = component.get("UID") {
            uids.insert(uid.value.trim());
        } else {
            count_without_uid += 1;
        }
    }
    uids.len() + count_without_uid
}

/// Joins the files of one folder that state the same calendar name. If only one name occurs, the files
/// without a name join it too.
fn join_by_name(files: Vec<PackedCalendar>, folder: &str) -> Vec<PackedCalendar> {
    let names: BTreeSet<&String> =
        files.iter().map(|file| &file.name).filter(|name| !name.is_empty()).collect();
    let only_name = if names.len() == 1 { names.into_iter().next().cloned() } else { None };
    let mut vdirs: BTreeMap<String, PackedCalendar> = BTreeMap::new();
    for mut file in files {
        if let Some(name) = &only_name {
            file.name.clone_from(name);
        }
        if let Some(vdir) = vdirs.get_mut(&file.name) {
            vdir.path = folder.to_owned();
            vdir.object_count += file.object_count;
            vdir.documents.append(&mut file.documents);
        } else {
            vdirs.insert(file.name.clone(), file);
        }
    }
    vdirs.into_values().collect()
}

/// Names each unnamed calendar after its file or folder, and numbers repeated names: `Work`, `Work #2`.
fn assign_unique_names(calendars: &mut [PackedCalendar]) {
    let mut name_counts: FxHashMap<String, usize> = FxHashMap::default();
    for calendar in calendars {
        if calendar.name.is_empty() {
            let stem = Path::new(&calendar.path).file_stem().unwrap_or("unnamed".as_ref());
            calendar.name = stem.to_string_lossy().into_owned();
        }
        calendar.name = excerpt(&calendar.name).into_owned();
        let count = name_counts.entry(calendar.name.to_lowercase()).or_default();
        *count += 1;
        if *count > 1 {
            calendar.name = format!("{} #{count}", calendar.name);
        }
    }
}
