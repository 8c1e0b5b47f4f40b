//! Tab completion of the path in the import and export prompts.

use std::path::Path;

use crate::workspace::expand_home;

/// Extends the typed path by the longest prefix that all matching names in its folder share.
pub(super) fn complete_path(typed: &str) -> String {
    let name_start = typed.rfind(std::path::is_separator).map_or(0, |separator| separator + 1);
    let (folder, prefix) = typed.split_at(name_start);
    let mut names = names_in(if folder.is_empty() { "." } else { folder });
    names.retain(|name| name.starts_with(prefix));
    if prefix.is_empty() {
        // As in a shell, hidden files match only once their dot is typed.
        names.retain(|name| !name.starts_with('.'));
    }
    match names.into_iter().reduce(|common, name| common_prefix(&common, &name)) {
        Some(common) => format!("{folder}{common}"),
        None => typed.to_owned(),
    }
}

/// The names in the folder that are valid UTF-8. Those of folders end with a slash.
fn names_in(folder: &str) -> Vec<String> {
    let Ok(files) = std::fs::read_dir(expand_home(Path::new(folder))) else { return Vec::new() };
    let mut names = Vec::new();
    for file in files.flatten() {
        if let Ok(name) = file.file_name().into_string() {
            names.push(if file.path().is_dir() { name + "/" } else { name });
        }
    }
    names
}

fn common_prefix(first: &str, second: &str) -> String {
    first.chars().zip(second.chars()).take_while(|(a, b)| a == b).map(|(shared, _)| shared).collect()
}
