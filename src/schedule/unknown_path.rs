//! Finding the fields in a filter or template that no entry has, since those match nothing without a word.
//! Enter at [`warnings_for_paths`].

use super::Occurrence;
use super::lookup::{COMPUTED_FIELDS, Lookup};
use crate::calendar::{Calendar, Entry, EntryRef};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest};
use crate::syntax::key::{self, schema};
use crate::time::Zone;

pub(super) fn warnings_for_paths<'p>(
    paths: impl IntoIterator<Item = &'p [String]>,
    calendars: &[&Calendar],
) -> Vec<Diagnostic> {
    let mut paths: Vec<&[String]> = paths.into_iter().collect();
    paths.sort_unstable();
    paths.dedup();
    paths.retain(|path| is_unknown_path(path, calendars));
    let warning = |path: &[String]| {
        let message = format!("no entry has the field `{}`", path.join("."));
        let meant = match path {
            [name] => schema::ENTRY.likely_meant(name).or_else(|| {
                let own_names = entries(calendars).flat_map(|entry| own_field_names(entry.entry()));
                closest(name, known_names().chain(own_names)).map(str::to_owned)
            }),
            _ => None,
        };
        Diagnostic::warning(DiagnosticKind::UnknownField, Span::NONE, message).did_you_mean(meant)
    };
    paths.into_iter().map(warning).collect()
}

pub(super) fn is_unknown_path(path: &[String], calendars: &[&Calendar]) -> bool {
    !is_known(path) && !entries(calendars).any(|entry| has_path(entry, path))
}

fn entries<'c>(calendars: &[&'c Calendar]) -> impl Iterator<Item = EntryRef<'c>> {
    calendars.iter().flat_map(|calendar| calendar.entries_of_any_version())
}

fn known_names<'a>() -> impl Iterator<Item = &'a str> {
    let unchecked = schema::ENTRY.unchecked_fields.iter().map(|spec| spec.name);
    key::OF_ENTRY.into_iter().chain(unchecked).chain(COMPUTED_FIELDS).map(|name| -> &'a str { name })
}

fn own_field_names(entry: &Entry) -> impl Iterator<Item = &str> {
    entry.details().unchecked_fields.fields.iter().map(|field| field.key.as_str())
}

/// A known field is spelled rightly even if nothing has it just now.
fn is_known(path: &[String]) -> bool {
    let Some((name, parts)) = path.split_first() else { return false };
    let part_names: &[&[&str]] = match name.as_str() {
        key::DURATION => &[&key::OF_DURATION],
        key::RECURS => &[&key::OF_RECURS, &key::OF_DATE],
        key::ALARMS => &[&key::OF_ALARM, &key::OF_DURATION],
        key::DATE | key::START | key::END | key::DUE | key::TIME | key::INSTANCE | "end_time" => {
            &[&key::OF_DATE, &key::OF_TIME, &[key::DATE, key::TIME]]
        }
        _ => &[],
    };
    let is_known_part = |part: &String| part_names.iter().any(|names| names.contains(&part.as_str()));
    known_names().any(|known| known == name) && parts.iter().all(is_known_part)
}

fn has_path(entry: EntryRef<'_>, path: &[String]) -> bool {
    let first = entry.series.as_ref().and_then(|series| series.first());
    let modified = entry.modified_instances().iter().map(|modified| Some(modified.instance));
    let mut instances = [first].into_iter().chain(modified);
    instances.any(|instance| Lookup::new(&Occurrence::new(entry, instance, Zone::UTC)).get(path).is_some())
}
