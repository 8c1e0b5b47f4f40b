//! Which files of an archive make up one calendar, and what to call it. Enter at [`sort_into_calendars`].

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::Document;
use crate::diagnostic::{counted, excerpt};
use crate::interchange::ical::{Unfolded, parse_components};

/// vdirsyncer keeps a calendar's name in this file.
pub(super) const VDIR_NAME_FILE: &str = "displayname";

/// A file of an archive.
pub(super) struct Member {
    /// With its folders.
    pub(super) name: String,
    pub(super) document: Document,
}

#[derive(Clone, Debug)]
pub(crate) struct PackedCalendar {
    /// No other in its archive has the same.
    pub(crate) name: String,
    /// Its file or folder in the archive.
    place: String,
    /// Events and todos. A series counts once.
    items: usize,
    pub(crate) documents: Vec<Document>,
}

impl PackedCalendar {
    /// By its name or by that of its file, in any letter case.
    pub(crate) fn is_called(&self, wanted: &str) -> bool {
        let place = Path::new(&self.place);
        let names = [Some(self.name.as_ref()), Some(place.as_os_str()), place.file_name(), place.file_stem()];
        let wanted = wanted.trim().to_lowercase();
        names.into_iter().flatten().any(|name| name.to_string_lossy().to_lowercase() == wanted)
    }
}

impl fmt::Display for PackedCalendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.name, counted(self.items, "item"))
    }
}

/// A file with several items is a calendar. Files with one each are a vdir, unless they name different ones.
pub(super) fn sort_into_calendars(mut members: Vec<Member>) -> Vec<PackedCalendar> {
    members.sort_by(|one, other| one.name.cmp(&other.name));
    let mut calendars = Vec::new();
    let mut singles: BTreeMap<String, Vec<PackedCalendar>> = BTreeMap::new();
    let mut folder_names = FxHashMap::default();
    for Member { name: place, document } in members {
        let (folder, file_name) = place.rsplit_once('/').unwrap_or(("", &place));
        let folder = folder.to_owned();
        if file_name == VDIR_NAME_FILE {
            folder_names.insert(folder, String::from_utf8_lossy(&document.bytes).trim().to_owned());
            continue;
        }
        let (name, items) = survey(&document);
        let calendar = PackedCalendar { name, place, items, documents: vec![document] };
        if items == 1 { singles.entry(folder).or_default().push(calendar) } else { calendars.push(calendar) }
    }
    for (folder, files) in singles {
        for mut vdir in join_by_name(files, &folder) {
            if vdir.name.is_empty() {
                vdir.name = folder_names.get(&folder).cloned().unwrap_or_default();
            }
            calendars.push(vdir);
        }
    }
    calendars.sort_by(|one, other| one.place.cmp(&other.place));
    name_distinctly(&mut calendars);
    calendars
}

/// The name that the file gives its calendar, if any, and how many items it has.
fn survey(document: &Document) -> (String, usize) {
    let unfolded = Unfolded::new(&document.bytes, document.charset);
    // What is wrong with the file is said if it is chosen.
    let calendars = parse_components(unfolded.lines()).unwrap_or_default();
    let name = calendars.iter().find_map(|calendar| calendar.get("X-WR-CALNAME").or(calendar.get("NAME")));
    let (mut uids, mut without_uid) = (BTreeSet::new(), 0);
    for component in calendars.iter().flat_map(|calendar| &calendar.children) {
        match (component.name.as_str(), component.get("UID")) {
            ("VTIMEZONE", _) => {}
            (_, Some(uid)) => drop(uids.insert(uid.value.trim())),
            (_, None) => without_uid += 1,
        }
    }
    (name.map(|name| name.text().trim().to_owned()).unwrap_or_default(), uids.len() + without_uid)
}

fn join_by_name(files: Vec<PackedCalendar>, folder: &str) -> Vec<PackedCalendar> {
    let names: BTreeSet<&String> =
        files.iter().map(|file| &file.name).filter(|name| !name.is_empty()).collect();
    let only_name = names.first().filter(|_| names.len() == 1).map(|&name| name.clone());
    let mut joined: BTreeMap<String, PackedCalendar> = BTreeMap::new();
    for mut file in files {
        file.name = only_name.clone().unwrap_or(file.name);
        if let Some(vdir) = joined.get_mut(&file.name) {
            vdir.place = folder.to_owned();
            vdir.items += file.items;
            vdir.documents.append(&mut file.documents);
        } else {
            joined.insert(file.name.clone(), file);
        }
    }
    joined.into_values().collect()
}

fn name_distinctly(calendars: &mut [PackedCalendar]) {
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for calendar in calendars {
        if calendar.name.is_empty() {
            let stem = Path::new(&calendar.place).file_stem().unwrap_or("unnamed".as_ref());
            calendar.name = stem.to_string_lossy().into_owned();
        }
        calendar.name = excerpt(&calendar.name).into_owned();
        let count = uses.entry(calendar.name.to_lowercase()).or_default();
        *count += 1;
        if *count > 1 {
            calendar.name = format!("{} #{count}", calendar.name);
        }
    }
}
