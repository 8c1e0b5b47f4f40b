//! One file, compiled as far as it can be without the others. Enter at [`CompiledFile::compile`].

use std::sync::{Arc, OnceLock};

use compact_str::CompactString;

use super::check::{Checker, check_entry};
use super::text_index::TextIndex;
use super::{DeclarationIndex, Defaults, Entry, EntryKind, Override, Signature, split_start};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::syntax::{Declaration, Keyword, Markers, Parsed, Parser, Record, Value, key, parse_declaration};
use crate::time::DateRange;

/// Few entries are shorter than this, so a file of many short lines does not reserve an entry for each.
const MIN_BYTES_PER_ENTRY: usize = 32;

/// The entries, overrides and problems of one file, with indexes that let linking and queries skip most entries.
/// Each `usize` here is an index into `entries`, and each list is in the order of the file.
#[derive(Debug)]
pub(super) struct CompiledFile {
    pub(super) source: Arc<Source>,
    /// Any conflict markers. Then `reading` is the text that was compiled, with the same offsets as the source.
    pub(super) markers: Option<Markers>,
    reading: Option<Arc<str>>,
    pub(super) defaults: Arc<Defaults>,
    pub(super) entries: Vec<Entry>,
    pub(super) overrides: Vec<Override>,
    /// The span of each `calendar` declaration.
    pub(super) header_spans: Vec<Span>,
    pub(super) problems: Vec<Diagnostic>,

    /// The entries with a name or an alias. Only they can have overrides.
    pub(super) named: Vec<usize>,
    /// All other entries.
    pub(super) unnamed: Vec<UnnamedEntry>,
    pub(super) series: Vec<SeriesEntry>,
    pub(super) todos: Vec<usize>,
    /// From the first to the last day on which a one-off starts.
    pub(super) one_off_starts: Option<DateRange>,
    /// The most days that any one-off may last after its first.
    pub(super) max_one_off_days: i64,
    text_index: OnceLock<TextIndex>,

    /// The entries that an error kept from loading, and the text that could not be parsed.
    pub(super) unloaded_spans: Vec<Span>,
    /// The names in those. An override of one is not reported as having an unknown name.
    pub(super) unloaded_names: Vec<CompactString>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct UnnamedEntry {
    pub(super) index: usize,
    /// See [`Signature::collision_hash`].
    pub(super) collision_hash: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SeriesEntry {
    pub(super) index: usize,
    /// No occurrence touches a day outside these, unless an override moves it there.
    pub(super) bounds: DateRange,
}

/// The defaults that compiling a file starts from.
pub(super) enum FileDefaults<'a> {
    /// They are the calendar's, and the file's own `defaults` are still to be added.
    Inherited(&'a Arc<Defaults>),
    /// They include the file's own, because it is the file with the header.
    Complete(&'a Arc<Defaults>),
}

/// A declaration with a syntax error is still checked, so that one run shows all its mistakes, but is not loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ParseStatus {
    Valid,
    HasError,
}

impl CompiledFile {
    /// Of a file with conflict markers, this compiles my side.
    pub(super) fn compile(source: &Arc<Source>, defaults: FileDefaults<'_>) -> Self {
        let markers = Markers::find(source.text());
        let reading = markers.as_ref().map(|markers| markers.reading(source.text(), 0));
        Self { markers, ..Self::compile_reading(source, reading, defaults) }
    }

    /// Compiles one [reading](Markers::reading) of the source, or else the source as it is.
    pub(super) fn compile_reading(
        source: &Arc<Source>,
        reading: Option<String>,
        defaults: FileDefaults<'_>,
    ) -> Self {
        let text = reading.as_deref().unwrap_or(source.text());
        let mut problems: Vec<Diagnostic> = source.read_problem.iter().cloned().collect();
        let defaults = match defaults {
            FileDefaults::Complete(defaults) => Arc::clone(defaults),
            FileDefaults::Inherited(inherited) => match inherited.extended_by_file(text, &mut problems) {
                Some(extended) => Arc::new(extended),
                None => Arc::clone(inherited),
            },
        };
        let mut file = Self::empty(source, defaults, problems);
        file.reserve_for(text);
        let mut parser = Parser::new(text);
        for parsed in parser.by_ref() {
            match parsed {
                Parsed::Valid(declaration) => file.add_declaration(declaration, ParseStatus::Valid),
                Parsed::Recovered(declaration) => file.add_declaration(declaration, ParseStatus::HasError),
                Parsed::Failed(error_node) => {
                    file.unloaded_names.extend(error_node.names(text).map(CompactString::from));
                    file.unloaded_spans.push(error_node.span);
                }
            }
        }
        // Bytes that could not be decoded have their own error, so the parser's complaints about them are dropped.
        let is_about_undecoded_bytes = |problem: &Diagnostic| {
            source.read_problem.is_some() && problem.span.text(text).contains(char::REPLACEMENT_CHARACTER)
        };
        let syntax_problems = parser.into_problems().into_iter();
        file.problems.extend(syntax_problems.filter(|problem| !is_about_undecoded_bytes(problem)));
        file.entries.shrink_to_fit();
        if reading.is_some() {
            // A fix that reaches over a marker would delete it, and the other side with it.
            for problem in &mut file.problems {
                problem.fix.take_if(|fix| fix.span.text(text) != fix.span.text(source.text()));
            }
        }
        Self { reading: reading.map(Arc::from), ..file }
    }

    /// Stands for a conflict copy, whose declarations are not the calendar's own.
    pub(super) fn without_declarations(source: &Arc<Source>, defaults: &Arc<Defaults>) -> Self {
        Self::empty(source, Arc::clone(defaults), source.read_problem.iter().cloned().collect())
    }

    /// The file with only some of its entries and overrides, and no problems. An entry comes with its index.
    pub(super) fn subset(
        &self,
        keeps_entry: impl Fn(usize, &Entry) -> bool,
        keeps_override: impl Fn(&Override) -> bool,
    ) -> Self {
        let mut file = Self::empty(&self.source, Arc::clone(&self.defaults), Vec::new());
        for (_, entry) in self.entries.iter().enumerate().filter(|&(index, entry)| keeps_entry(index, entry))
        {
            file.add_to_indexes(entry, file.entries.len());
            file.entries.push(entry.clone());
        }
        file.overrides = self.overrides.iter().filter(|each| keeps_override(each)).cloned().collect();
        Self { reading: self.reading.clone(), ..file }
    }

    /// The text that was compiled.
    pub(super) fn text(&self) -> &str {
        self.reading.as_deref().unwrap_or(self.source.text())
    }

    fn reserve_for(&mut self, text: &str) {
        let line_count = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let expected_entries = line_count.min(text.len() / MIN_BYTES_PER_ENTRY);
        self.entries.reserve_exact(expected_entries);
        self.unnamed.reserve_exact(expected_entries);
    }

    fn empty(source: &Arc<Source>, defaults: Arc<Defaults>, problems: Vec<Diagnostic>) -> Self {
        Self {
            source: Arc::clone(source),
            markers: None,
            reading: None,
            defaults,
            entries: Vec::new(),
            overrides: Vec::new(),
            header_spans: Vec::new(),
            problems,
            named: Vec::new(),
            unnamed: Vec::new(),
            series: Vec::new(),
            todos: Vec::new(),
            one_off_starts: None,
            max_one_off_days: 0,
            text_index: OnceLock::new(),
            unloaded_spans: Vec::new(),
            unloaded_names: Vec::new(),
        }
    }

    fn add_declaration(&mut self, declaration: Declaration, status: ParseStatus) {
        match declaration.keyword {
            Keyword::Event => self.add_entry(EntryKind::Event, declaration, status),
            Keyword::Todo => self.add_entry(EntryKind::Todo, declaration, status),
            Keyword::Override => {
                if let Some(checked) = Override::check(declaration, &self.defaults, &mut self.problems)
                    && status == ParseStatus::Valid
                {
                    self.overrides.push(checked);
                }
            }
            Keyword::Calendar => self.header_spans.push(declaration.span),
            // These were read in an earlier pass, because they also apply to the entries above them.
            Keyword::Defaults => {}
        }
    }

    fn add_entry(&mut self, kind: EntryKind, declaration: Declaration, status: ParseStatus) {
        let span = declaration.span;
        let problems_before = self.problems.len();
        let has_block = declaration.block.is_some();
        let mut written = declaration.into_record(&mut self.problems);
        // Only a block can put a date into `start`.
        if has_block {
            split_start(&mut written, &mut self.problems);
        }
        let is_well_formed = status == ParseStatus::Valid && self.problems.len() == problems_before;
        let written_name = match written.get(key::NAME) {
            Some(Value::Name(name) | Value::Ident(name) | Value::Text(name)) => Some(name.clone()),
            _ => None,
        };
        match self.check_with_defaults(kind, written, span) {
            Some(entry) if is_well_formed => {
                self.add_to_indexes(&entry, self.entries.len());
                self.entries.push(entry);
            }
            _ => {
                self.unloaded_spans.push(span);
                self.unloaded_names.extend(written_name);
            }
        }
    }

    fn check_with_defaults(&mut self, kind: EntryKind, written: Record, span: Span) -> Option<Entry> {
        if self.defaults.would_pass_on_invalid(kind, &written) {
            return None;
        }
        let record = self.defaults.apply(kind, written);
        check_entry(kind, record, self.defaults.zone, &mut Checker::new(&mut self.problems, span))
    }

    fn add_to_indexes(&mut self, entry: &Entry, index: usize) {
        let details = entry.details();
        if details.name.is_some() || details.alias.is_some() {
            self.named.push(index);
        } else {
            self.unnamed.push(UnnamedEntry { index, collision_hash: Signature::of(entry).collision_hash() });
        }
        if entry.kind == EntryKind::Todo {
            self.todos.push(index);
        }
        let days_after_start = entry.timing.days_after_start();
        if let Some(series) = &entry.series {
            self.series
                .push(SeriesEntry { index, bounds: series.outer_bounds().widened(0, days_after_start) });
        } else if let Some(date) = entry.timing.date {
            let day = DateRange::one(date);
            self.one_off_starts = Some(self.one_off_starts.map_or(day, |starts| starts.spanning(day)));
            self.max_one_off_days = self.max_one_off_days.max(days_after_start);
        }
    }

    /// The index of `entries` for searching, which is built when it is first needed.
    pub(super) fn text_index(&self) -> &TextIndex {
        self.text_index.get_or_init(|| TextIndex::of(&self.entries))
    }

    /// The fields in the declaration of one of this file's entries, which is parsed again for this.
    pub(super) fn written_fields(&self, entry: &Entry) -> Record {
        // Parsing cannot fail, because it succeeded when the entry was made.
        let declaration = parse_declaration(entry.span.text(self.text()));
        declaration.map(|declaration| declaration.into_record(&mut Vec::new())).unwrap_or_default()
    }

    /// The written fields together with the inherited ones.
    pub(super) fn effective_fields(&self, entry: &Entry) -> Record {
        self.defaults.effective(entry.kind, self.written_fields(entry))
    }
}

/// An index means something only in the files of the calendar that it came from.
impl DeclarationIndex {
    pub(super) fn entry_in(self, files: &[Arc<CompiledFile>]) -> &Entry {
        &files[self.file].entries[self.index]
    }

    pub(super) fn override_in(self, files: &[Arc<CompiledFile>]) -> &Override {
        &files[self.file].overrides[self.index]
    }

    pub(super) fn source_in(self, files: &[Arc<CompiledFile>]) -> &Arc<Source> {
        &files[self.file].source
    }
}
