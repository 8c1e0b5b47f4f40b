//! Applying the overrides of one entry to its occurrences. Enter at [`EntryOverrides::apply`].

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::overrides::check_occurrence;
use crate::calendar::text_index::TextIndex;
use crate::calendar::{
    DeclarationIndex, Entry, InstanceSelector, ModifiedInstance, Override, merge_override, occurrence_base,
};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem};
use crate::syntax::{Record, Value};
use crate::time::DateRange;

/// An override with a date but no time may change this many occurrences of that day.
const MAX_INSTANCES_PER_OVERRIDE: usize = 48;

/// The overrides of one entry, and the occurrences that result.
#[derive(Debug)]
pub(in crate::calendar) struct EntryOverrides {
    /// All that name the entry, even those without effect, in the order in which they apply.
    pub(in crate::calendar) overrides: Vec<DeclarationIndex>,
    /// Ascending by instance.
    pub(in crate::calendar) modified_instances: Vec<ModifiedInstance>,
    /// The days that each modified instance may touch. A query scans this compact list rather than the entries.
    covered_days: Vec<Option<DateRange>>,
    text_index: OnceLock<TextIndex>,
    pub(super) problems: Vec<Problem>,
}

impl EntryOverrides {
    /// Applies the overrides in order, so that where several change one occurrence the later one wins.
    pub(super) fn apply(
        files: &[Arc<CompiledFile>],
        entry: DeclarationIndex,
        overrides: &[DeclarationIndex],
    ) -> Self {
        let mut applier = OverrideApplier {
            files,
            entry: entry.entry_in(files),
            entry_fields: files[entry.file].effective_fields(entry.entry_in(files)),
            modified: BTreeMap::new(),
            merged_fields: FxHashMap::default(),
        };
        let mut problems = Vec::new();
        for &index in overrides {
            let diagnostics = applier.apply(index);
            problems
                .extend(diagnostics.into_iter().map(|diagnostic| diagnostic.within(index.source_in(files))));
        }
        let modified_instances: Vec<ModifiedInstance> = applier.modified.into_values().collect();
        Self {
            overrides: overrides.to_vec(),
            covered_days: modified_instances
                .iter()
                .map(|modified| modified.entry.timing.covered_days())
                .collect(),
            modified_instances,
            text_index: OnceLock::new(),
            problems,
        }
    }

    pub(in crate::calendar) fn modified_instances_around(
        &self,
        range: DateRange,
    ) -> impl Iterator<Item = &ModifiedInstance> {
        self.modified_instances
            .iter()
            .zip(&self.covered_days)
            .filter(move |(_, covered)| covered.is_some_and(|covered| covered.overlaps(range)))
            .map(|(modified, _)| modified)
    }

    /// The index of `modified_instances` for searching, which is built when it is first needed.
    pub(in crate::calendar) fn text_index(&self) -> &TextIndex {
        self.text_index
            .get_or_init(|| TextIndex::of(self.modified_instances.iter().map(|modified| &modified.entry)))
    }
}

/// The state of one entry's occurrences while its overrides are applied one after another.
struct OverrideApplier<'a> {
    files: &'a [Arc<CompiledFile>],
    entry: &'a Entry,
    entry_fields: Record,
    modified: BTreeMap<NaiveDateTime, ModifiedInstance>,
    /// The fields of each occurrence that has had two or more overrides. Most have one, and cost no copy here.
    merged_fields: FxHashMap<NaiveDateTime, Record>,
}

impl OverrideApplier<'_> {
    /// Applies one override to each instance that it selects, until one has an error. Returns its problems.
    fn apply(&mut self, index: DeclarationIndex) -> Vec<Diagnostic> {
        let declaration = index.override_in(self.files);
        let instances = match selected_instances(self.entry, declaration) {
            Ok(instances) => instances,
            Err(warning) => return vec![warning],
        };
        let mut problems = Vec::new();
        for instance in instances {
            let mut fields = self.fields_so_far(instance);
            merge_override(self.entry.kind, &mut fields, declaration.patch.clone());
            let fields_to_keep = self.modified.contains_key(&instance).then(|| fields.clone());
            let Some(entry) = check_occurrence(self.entry, fields, declaration.span, &mut problems) else {
                break;
            };
            if let Some(fields) = fields_to_keep {
                self.merged_fields.insert(instance, fields);
            }
            let mut overrides =
                self.modified.remove(&instance).map_or_else(Vec::new, |earlier| earlier.overrides);
            overrides.push(index);
            self.modified.insert(instance, ModifiedInstance { instance, entry, overrides });
        }
        // Each instance of the day repeats the same warnings.
        problems.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        problems
    }

    /// The fields of the occurrence after the overrides that have been applied to it.
    fn fields_so_far(&self, instance: NaiveDateTime) -> Record {
        let base = || occurrence_base(&self.entry_fields, self.entry, instance);
        let Some(modified) = self.modified.get(&instance) else { return base() };
        let mut fields = self.merged_fields.get(&instance).cloned().unwrap_or_else(|| {
            let mut fields = base();
            for index in &modified.overrides {
                merge_override(self.entry.kind, &mut fields, index.override_in(self.files).patch.clone());
            }
            fields
        });
        // The earlier overrides may be in other files, where their spans would point at unrelated text.
        fields.forget_spans();
        fields
    }
}

/// The instances that the override selects, or the warning if there are none or too many.
fn selected_instances(entry: &Entry, declaration: &Override) -> Result<Vec<NaiveDateTime>, Diagnostic> {
    let selector = declaration.selector;
    let instances: Vec<NaiveDateTime> = match (&entry.series, entry.timing.start()) {
        (Some(series), _) => series.selected(selector).take(MAX_INSTANCES_PER_OVERRIDE + 1).collect(),
        (None, Some(start)) if selector.matches(start) => vec![start],
        (None, _) => Vec::new(),
    };
    match instances[..] {
        [] => Err(no_such_instance(entry, declaration)),
        [first, ..] if instances.len() > MAX_INSTANCES_PER_OVERRIDE => {
            Err(too_many_instances(declaration, first))
        }
        _ => Ok(instances),
    }
}

fn no_such_instance(entry: &Entry, declaration: &Override) -> Diagnostic {
    let (name, selector) = (&declaration.name, declaration.selector);
    let meant = match &entry.series {
        Some(series) => series.nearest_to(selector),
        None => entry.timing.date.map(InstanceSelector::Date),
    };
    let message =
        format!("`@{name}` has no occurrence on {}, so this override has no effect", Value::from(selector));
    Diagnostic::warning(DiagnosticKind::UnmatchedOverride, declaration.selector_span, message)
        .did_you_mean(meant.map(|selector| Value::from(selector).to_string()))
}

fn too_many_instances(declaration: &Override, first: NaiveDateTime) -> Diagnostic {
    let message = format!(
        "`@{}` occurs more than {MAX_INSTANCES_PER_OVERRIDE} times that day, so this override has no effect",
        declaration.name
    );
    Diagnostic::warning(DiagnosticKind::LimitExceeded, declaration.selector_span, message)
        .help(format!("pick one with its time, such as `{}`", Value::from(first)))
}
