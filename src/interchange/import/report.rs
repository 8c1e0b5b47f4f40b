use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{excerpt, printable};

/// Where a component is, and what to call it.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub(crate) path: Arc<Path>,
    pub(crate) line: usize,
    pub(crate) title: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Added,
    Updated,
    Unchanged,
    Skipped,
}

/// Why an entry was skipped, or how something unclear in it was read.
#[derive(Clone, Debug)]
pub(crate) struct Remark {
    pub(crate) about: Provenance,
    pub(crate) is_skip: bool,
    pub(crate) text: String,
}

impl Remark {
    /// Without the place.
    pub(crate) fn message(&self) -> String {
        let title = excerpt(&self.about.title);
        let subject = if title.is_empty() { String::new() } else { format!(" \"{title}\"") };
        printable(
            &format!("{}{subject}: {}", if self.is_skip { "skipped" } else { "note on" }, self.text)
                .replace("note on:", "note:"),
        )
        .into_owned()
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", printable(&self.about.path.to_string_lossy()), self.about.line, self.message())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    counts: [usize; 4],
    /// How many of the skipped could not be read at all.
    pub(crate) unreadable: usize,
    pub(crate) remarks: Vec<Remark>,
}

impl Report {
    pub(super) fn count(&mut self, verdict: Verdict) {
        self.counts[verdict as usize] += 1;
    }

    pub(crate) fn total(&self, verdict: Verdict) -> usize {
        self.counts[verdict as usize]
    }

    pub(super) fn skip(&mut self, about: &Provenance, reason: impl Into<String>) {
        self.count(Verdict::Skipped);
        self.remarks.push(Remark { about: about.clone(), is_skip: true, text: reason.into() });
    }

    pub(super) fn note(&mut self, about: &Provenance, text: impl Into<String>) {
        self.remarks.push(Remark { about: about.clone(), is_skip: false, text: text.into() });
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [added, updated, unchanged, skipped] = self.counts;
        write!(f, "{added} added, {updated} updated, {unchanged} unchanged, {skipped} skipped")
    }
}
