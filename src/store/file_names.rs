//! The names that have a meaning in a calendar's directory or in a vdir.

use std::ffi::OsStr;
use std::path::Path;

/// Exists only while a change to several files is being written, or after that was interrupted.
pub(super) const JOURNAL: &str = ".sundial-journal";
/// Is added to a file's name to save a journalled text that conflicts with a later edit of the file.
pub(super) const RECOVERED_SUFFIX: &str = ".recovered";
/// Starts the name of a staged file. No other program uses it, so abandoned files can safely be removed.
pub(super) const TEMPORARY_PREFIX: &str = ".sundial-tmp-";
/// Starts the name of the file that lists what one calendar has exported to a vdir.
pub(super) const MANIFEST_PREFIX: &str = ".sundial-export-";
/// The file in which vdirsyncer keeps the title of a vdir.
pub(super) const DISPLAY_NAME: &str = "displayname";

pub(crate) fn is_calendar_file(name: &OsStr) -> bool {
    is_visible_with_extension(name, "cal")
}

pub(super) fn is_ics_file(name: &OsStr) -> bool {
    is_visible_with_extension(name, "ics")
}

pub(super) fn is_recovered_file(name: &str) -> bool {
    name.strip_suffix(RECOVERED_SUFFIX).is_some_and(|original| is_calendar_file(original.as_ref()))
}

pub(super) fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

fn is_visible_with_extension(name: &OsStr, wanted: &str) -> bool {
    !is_hidden(name) && Path::new(name).extension().is_some_and(|actual| actual.eq_ignore_ascii_case(wanted))
}
