use std::path::Path;

use crate::workspace::expand_home;

/// The typed path, extended as far as the files that it could be agree.
pub(super) fn completed(typed: &str) -> String {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(expand_home(Path::new(if folder.is_empty() { "." } else { folder })))
        .into_iter()
        .flatten()
        .flatten();
    let names = entries.filter_map(|entry| {
        Some(entry.file_name().into_string().ok()? + if entry.path().is_dir() { "/" } else { "" })
    });
    let shared =
        |a: String, b: String| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
    let common = names
        .filter(|name| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty()))
        .reduce(shared);
    format!("{folder}{}", common.as_deref().unwrap_or(start))
}
