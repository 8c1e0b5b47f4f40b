//! iCalendar files as a read-only calendar, by translating them to Sundial in memory. Enter at [`Batch::into_view`].

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use uuid::Uuid;

use super::batch::Batch;
use super::report::Remark;
use crate::calendar::{Calendar, Origin, OriginPart, header_text};
use crate::diagnostic::Source;
use crate::edit::Namer;
use crate::interchange::merge::ObjectEntry;
use crate::syntax::{Value, key};

/// The Sundial text of one file.
#[derive(Default)]
pub(super) struct TranslatedFile {
    text: String,
    /// From which offset on it stands for which line of the original.
    lines: Vec<(usize, usize)>,
}

impl Batch {
    /// The calendar at `path`, and what was skipped or unclear. Its UIDs derive from the path and the original ones.
    pub(crate) fn into_view(mut self, path: &Path, title: Option<String>) -> (Calendar, Vec<Remark>) {
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let id = uuid::Builder::from_random_bytes(
            Uuid::new_v5(&Uuid::NAMESPACE_URL, path.as_os_str().as_encoded_bytes()).into_bytes(),
        )
        .into_uuid();
        let header = Arc::new(Source::new(
            path.join(".calendar"),
            header_text(&title.or(self.title.take()).unwrap_or_else(stem), id, None),
        ));
        let empty = Calendar::compile(path, vec![Arc::clone(&header)]);
        let (mut namer, mut aliases) = (Namer::default(), FxHashSet::default());
        let mut files: FxHashMap<Arc<Path>, TranslatedFile> = FxHashMap::default();
        for group in self.groups {
            for (delivery, uid_ordinal) in
                group.into_deliveries(&mut self.reader, &mut self.report).into_iter().zip(1..)
            {
                let (provenance, as_entries) = (delivery.provenance, delivery.as_entries);
                for note in as_entries.notes {
                    self.report.note(&provenance, note);
                }
                if as_entries.entries.is_empty() && as_entries.failures.is_empty() {
                    self.report.skip(&provenance, "it cancels something that is not in the calendar");
                }
                for reason in as_entries.failures {
                    self.report.skip(&provenance, reason);
                }
                for mut entry in as_entries.entries {
                    if let Some(uid) = delivery.object.uid.clone() {
                        let part = OriginPart { uid_ordinal, segment: entry.segment };
                        link(&mut entry, Origin { uid, part }, &mut aliases);
                    }
                    let name =
                        entry.entry.series.is_some().then(|| namer.for_title(&entry.entry.title, &empty));
                    files.entry(Arc::clone(&provenance.path)).or_default().push(
                        entry,
                        name.as_deref(),
                        provenance.line,
                    );
                }
            }
        }
        for reply in &self.replies {
            let reason = "it is an answer to an invitation (METHOD:REPLY), not an entry";
            self.report.skip_unreadable(&reply.provenance, reason);
        }
        let translated = files.into_iter().map(|(path, translation)| translation.into_source(&path));
        (empty.recompile(translated.chain([header]).collect()), self.report.into_remarks())
    }
}

/// Gives the entry its origin, and an alias from which its UID derives.
fn link(entry: &mut ObjectEntry, origin: Origin, aliases: &mut FxHashSet<String>) {
    let mut alias = format!("{} {}", entry.entry.kind.as_str(), origin.to_suffixed());
    // The UID `ev#2` is spelled like the second event with the UID `ev`.
    while !aliases.insert(alias.clone()) {
        alias.push('#');
    }
    entry.fields.set(key::ALIAS, Value::text(&alias));
    origin.write_into(&mut entry.fields);
}

impl TranslatedFile {
    pub(super) fn push(&mut self, entry: ObjectEntry, name: Option<&str>, line: usize) {
        self.lines.push((self.text.len(), line));
        self.text.push_str(&entry.into_declarations(name));
    }

    pub(super) fn into_source(self, path: &Path) -> Arc<Source> {
        let mut source = Source::new(path, self.text);
        source.original_lines = self.lines;
        Arc::new(source)
    }
}
