//! Writing the merged file, with git's markers around each conflict.

use super::Versions;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Markers<'a> {
    pub(crate) size: usize,

    pub(crate) labels: Versions<&'a str>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct MergedFile {
    pub(crate) bytes: Vec<u8>,
    pub(crate) conflicts: usize,
}

impl MergedFile {
    pub(super) fn push_conflict(&mut self, lines: Versions<&[u8]>, markers: &Markers<'_>, newline: &str) {
        let mut section = |sign: &str, label: Option<&str>, lines: &[u8]| {
            if !self.bytes.is_empty() && !self.bytes.ends_with(b"\n") {
                self.bytes.extend(newline.bytes());
            }
            let label =
                label.map(|label| format!(" {}", label.replace(['\r', '\n'], " "))).unwrap_or_default();
            self.bytes.extend([&sign.repeat(markers.size), &label, newline].concat().bytes());
            self.bytes.extend(lines);
        };
        section("<", Some(markers.labels.ours), lines.ours);
        // Without a base section, `check --fix` could take two edits of one entry for two additions.
        section("|", Some(markers.labels.base), lines.base);
        section("=", None, lines.theirs);
        section(">", Some(markers.labels.theirs), &[]);
        self.conflicts += 1;
    }
}
