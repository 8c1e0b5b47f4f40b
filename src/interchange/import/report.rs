//! What an import has done: how many objects had each verdict, and a remark on all that was unclear.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::diagnostic::{excerpt, printable};
use crate::interchange::object::Provenance;

/// After so many equal notes, one line counts the rest, so that they do not bury the others.
const MOST_EQUAL_NOTES: usize = 5;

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
    /// It names a value that the user may have written and that is now gone, so it is never only counted.
    is_loss: bool,
    pub(crate) text: String,
}

impl Remark {
    /// Without the place.
    pub(crate) fn message(&self) -> String {
        let title = excerpt(&self.about.title);
        let (word, text) = (if self.is_skip { "skipped" } else { "note" }, &self.text);
        let message = if title.is_empty() {
            format!("{word}: {text}")
        } else if self.is_skip {
            format!("skipped \"{title}\": {text}")
        } else {
            format!("note on \"{title}\": {text}")
        };
        printable(&message).into_owned()
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", printable(&self.about.path.to_string_lossy()), self.about.line, self.message())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ImportReport {
    counts: [usize; 4],
    /// How many of the skipped could not be read at all.
    pub(crate) unreadable: usize,
    remarks: Vec<Remark>,
}

impl ImportReport {
    pub(in crate::interchange) fn count(&mut self, verdict: Verdict) {
        self.counts[verdict as usize] += 1;
    }

    pub(crate) fn total(&self, verdict: Verdict) -> usize {
        self.counts[verdict as usize]
    }

    pub(in crate::interchange) fn skip(&mut self, about: &Provenance, reason: impl Into<String>) {
        self.count(Verdict::Skipped);
        self.remarks.push(Remark {
            about: about.clone(),
            is_skip: true,
            is_loss: false,
            text: reason.into(),
        });
    }

    pub(in crate::interchange) fn skip_unreadable(&mut self, about: &Provenance, reason: impl Into<String>) {
        self.unreadable += 1;
        self.skip(about, reason);
    }

    pub(crate) fn into_remarks(self) -> Vec<Remark> {
        self.remarks
    }

    /// The remarks for a person to read. Every skip and loss is among them, but a note on many entries is counted.
    pub(crate) fn condensed_remarks(&self) -> Vec<Remark> {
        let mut totals: FxHashMap<&str, usize> = FxHashMap::default();
        for note in self.remarks.iter().filter(|remark| !remark.is_skip) {
            *totals.entry(&note.text).or_default() += 1;
        }
        let (mut condensed, mut seen) = (Vec::new(), FxHashMap::<&str, usize>::default());
        for remark in &self.remarks {
            let total = totals.get(remark.text.as_str()).copied().unwrap_or(0);
            let count = seen.entry(&remark.text).or_default();
            *count += 1;
            if remark.is_skip || remark.is_loss || *count <= MOST_EQUAL_NOTES || total == MOST_EQUAL_NOTES + 1
            {
                condensed.push(remark.clone());
            } else if *count == total {
                let text = format!("likewise on {} more entries: {}", total - MOST_EQUAL_NOTES, remark.text);
                let about = Provenance { title: String::new(), ..remark.about.clone() };
                condensed.push(Remark { about, is_skip: false, is_loss: false, text });
            }
        }
        condensed
    }

    pub(super) fn note_loss(&mut self, about: &Provenance, text: String) {
        self.remarks.push(Remark { about: about.clone(), is_skip: false, is_loss: true, text });
    }

    pub(in crate::interchange) fn note(&mut self, about: &Provenance, text: impl Into<String>) {
        self.remarks.push(Remark { about: about.clone(), is_skip: false, is_loss: false, text: text.into() });
    }
}

impl fmt::Display for ImportReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [added, updated, unchanged, skipped] = self.counts;
        write!(f, "{added} added, {updated} updated, {unchanged} unchanged, {skipped} skipped")
    }
}
