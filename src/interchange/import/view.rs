//! iCalendar files as a read-only calendar, by translating them to Sundial in memory.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::batch::Batch;
use super::group::Group;
use super::imported::Imported;
use super::report::Remark;
use crate::calendar::{Calendar, header_text};
use crate::diagnostic::Source;
use crate::edit::Namer;
use crate::syntax::{Value, compose, key};

#[derive(Default)]
struct Translation {
    text: String,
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
        let (empty, mut namer) = (Calendar::compile(path, vec![Arc::clone(&header)]), Namer::default());
        let mut files: FxHashMap<Arc<Path>, Translation> = FxHashMap::default();
        for parts in self.take_parts() {
            let group = Group::new(parts, None, &mut self.report);
            let is_cancelled =
                group.loose.iter().any(|part| part.is_cancellation && part.recurrence_id.is_none());
            let orphans = group
                .loose
                .iter()
                .filter(|part| !part.is_cancellation)
                .map(|part| Imported::orphan(part, None));
            for mut imported in group.entries.iter().cloned().chain(orphans) {
                if let Err(reason) = imported.checked() {
                    self.report.skip(&imported.about, reason);
                    continue;
                }
                if is_cancelled {
                    imported.fields.set(key::CANCELLED, true);
                }
                let name =
                    imported.fields.has(key::RECURS).then(|| namer.for_title(&imported.about.title, &empty));
                files.entry(Arc::clone(&imported.about.path)).or_default().push(imported, name);
            }
        }
        let translated = files.into_iter().map(|(path, Translation { text, lines })| {
            let mut source = Source::new(&*path, text);
            source.original_lines = lines;
            Arc::new(source)
        });
        (empty.recompile(translated.chain([header]).collect()), self.report.remarks)
    }
}

impl Translation {
    fn push(&mut self, imported: Imported, name: Option<String>) {
        let Imported { about, kind, origin, mut fields, overrides, .. } = imported;
        self.lines.push((self.text.len(), about.line));
        fields.set_some(key::NAME, name.as_deref().map(|name| Value::Name(name.into())));
        fields.set_some(
            key::ALIAS,
            origin.as_ref().map(|origin| Value::text(&format!("{} {origin}", kind.as_str()))),
        );
        fields.set_some(key::ORIGIN, origin.as_deref().map(Value::text));
        self.text.extend([&compose(kind.keyword(), fields), "\n"]);
        for (pick, patch) in overrides {
            self.text.push_str(&format!(
                "override @{} {} {patch}\n",
                name.as_deref().unwrap_or_default(),
                Value::from(pick)
            ));
        }
    }
}
