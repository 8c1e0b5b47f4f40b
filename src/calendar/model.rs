use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::compiled_file::CompiledFile;
use super::header::{CalendarHeader, HeaderLocation};
use super::link::Links;
use super::{Defaults, EntryRef, HEADER_FILE, Identity, in_parallel};
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Problem, Source, Span};
use crate::syntax::{Value, parse_literal};
use crate::time::DateRange;

/// Below this much text, or this many files of unknown size, a second thread costs more than it saves.
const PARALLEL_BYTES: usize = 64 << 10;
const PARALLEL_FILES: usize = 8;

/// An entry or override: the index of its file, and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DeclarationIndex {
    pub(super) file: usize,
    pub(super) index: usize,
}

/// A whole calendar: its sound entries and its problems. Cloning it copies no entry.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    directory: PathBuf,
    pub(crate) header: Arc<CalendarHeader>,
    pub(super) units: Vec<Arc<CompiledFile>>,
    pub(super) links: Arc<Links>,
}

impl Calendar {
    pub(crate) fn compile(directory: &Path, sources: Vec<Arc<Source>>) -> Self {
        Self::compile_after(directory, sources, None)
    }

    /// The calendar with these files instead. Only sources that are new to it are parsed.
    pub(crate) fn recompile(&self, sources: Vec<Arc<Source>>) -> Self {
        Self::compile_after(&self.directory, sources, Some(self))
    }

    /// For files that are yet to be read, given in order: whichever core parses one fetches it too.
    pub(crate) fn load(
        directory: &Path,
        names: &[FileName],
        fetch: impl Fn(usize) -> Arc<Source> + Sync,
    ) -> Self {
        let fetched: Vec<OnceLock<Arc<Source>>> = names.iter().map(|_| OnceLock::new()).collect();
        Self::assemble(
            directory,
            names,
            |index| fetched[index].get_or_init(|| fetch(index)),
            None,
            names.len() > PARALLEL_FILES,
        )
    }

    fn compile_after(directory: &Path, mut sources: Vec<Arc<Source>>, previous: Option<&Self>) -> Self {
        sources.sort_by(|a, b| a.name.cmp(&b.name));
        let names: Vec<FileName> = sources.iter().map(|source| source.name.clone()).collect();
        let is_new = |source: &&Arc<Source>| {
            !previous.and_then(|old| old.source(&source.name)).is_some_and(|old| Arc::ptr_eq(old, source))
        };
        let is_large =
            sources.iter().filter(is_new).map(|source| source.text().len()).sum::<usize>() > PARALLEL_BYTES;
        Self::assemble(directory, &names, |index| &sources[index], previous, is_large)
    }

    fn assemble<'a>(
        directory: &Path,
        names: &[FileName],
        source: impl Fn(usize) -> &'a Arc<Source> + Sync,
        previous: Option<&Self>,
        is_large: bool,
    ) -> Self {
        let header = CalendarHeader::find(names, &source);
        let header_file = header.location.map(|HeaderLocation { file, .. }| &names[file]);
        let reusable =
            previous.filter(|old| old.header.defaults == header.defaults && old.header_file() == header_file);
        // Backwards, because `recurring.cal` is late in the order and slowest, and should not be started last.
        let mut units = in_parallel(&(0..names.len()).rev().collect::<Vec<_>>(), is_large, |&index| {
            let source = source(index);
            let known = reusable
                .and_then(|old| old.unit(&source.name))
                .filter(|unit| Arc::ptr_eq(&unit.source, source));
            known.cloned().unwrap_or_else(|| {
                Arc::new(CompiledFile::compile(
                    Arc::clone(source),
                    &header.defaults,
                    header_file == Some(&source.name),
                ))
            })
        });
        units.reverse();
        let links = Arc::new(Links::new(&units, previous.map(|old| (&old.units[..], &*old.links))));
        Self { directory: directory.to_owned(), header: Arc::new(header), units, links }
    }

    pub(crate) fn directory(&self) -> &Path {
        &self.directory
    }

    pub(crate) fn has_header(&self) -> bool {
        self.header.location.is_some()
    }

    fn header_file(&self) -> Option<&FileName> {
        self.header.location.map(|HeaderLocation { file, .. }| &self.units[file].source.name)
    }

    fn file_index(&self, name: &FileName) -> Option<usize> {
        self.units.binary_search_by(|unit| unit.source.name.cmp(name)).ok()
    }

    fn unit(&self, name: &FileName) -> Option<&Arc<CompiledFile>> {
        self.units.get(self.file_index(name)?)
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.units.iter().map(|unit| &unit.source)
    }

    pub(crate) fn source(&self, name: &FileName) -> Option<&Arc<Source>> {
        self.unit(name).map(|unit| &unit.source)
    }

    /// What an entry in that file inherits, whether or not the file exists yet.
    pub(crate) fn defaults_in(&self, name: &FileName) -> &Defaults {
        self.unit(name).map_or(&self.header.defaults, |unit| &unit.defaults)
    }

    /// Whether one is a clone of the other, so that a [`DeclarationIndex`] means the same in both.
    pub(crate) fn is_same_version(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.links, &other.links)
    }

    pub(crate) fn item(&self, place: DeclarationIndex) -> Option<EntryRef<'_>> {
        (self.links.rejected.is_empty() || !self.links.rejected.contains(&place))
            .then_some(EntryRef { calendar: self, place })
    }

    /// Every sound entry, in file-name order and then line order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = EntryRef<'_>> {
        let files = self.units.iter().enumerate();
        files.flat_map(move |(file, unit)| {
            (0..unit.entries.len()).filter_map(move |index| self.item(DeclarationIndex { file, index }))
        })
    }

    pub(crate) fn todo_entries(&self) -> impl Iterator<Item = EntryRef<'_>> {
        let files = self.units.iter().enumerate();
        files.flat_map(move |(file, unit)| {
            unit.todos.iter().filter_map(move |&index| self.item(DeclarationIndex { file, index }))
        })
    }

    /// Every entry that may touch these days on its own clock, and perhaps a few more.
    pub(crate) fn entries_around(&self, days: DateRange) -> impl Iterator<Item = EntryRef<'_>> {
        self.units.iter().enumerate().flat_map(move |(file, unit)| {
            let starts = days.widened(unit.longest_days, 0);
            let is_near = unit.starts.is_some_and(|own| own.overlaps(starts));
            let touches = move |&index: &usize| {
                let entry = &unit.entries[index];
                entry.timing.date.is_some_and(|date| starts.contains(date))
                    && entry.series.is_none()
                    && entry.timing.covered_days().is_some_and(|reach| reach.overlaps(days))
                    && !self.links.moved_one_offs.contains(&DeclarationIndex { file, index })
            };
            let one_offs = (0..if is_near { unit.entries.len() } else { 0 }).filter(touches);
            // An override can move a one-off anywhere.
            let moved = self
                .links
                .moved_one_offs
                .range(DeclarationIndex { file, index: 0 }..DeclarationIndex { file: file + 1, index: 0 });
            let is_running = move |&&(index, bounds): &&(usize, DateRange)| {
                let item = EntryRef { calendar: self, place: DeclarationIndex { file, index } };
                bounds.overlaps(days) || item.modified_instances_around(days).next().is_some()
            };
            let series = unit.series.iter().filter(is_running).map(|&(index, _)| index);
            let indices = one_offs.chain(series).chain(moved.map(|place| place.index));
            indices.filter_map(move |index| self.item(DeclarationIndex { file, index }))
        })
    }

    /// The entry with this name or alias.
    pub(crate) fn entry_named(&self, name: &str) -> Option<EntryRef<'_>> {
        self.item(*self.links.claims.get(name)?)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.links.claims.keys().map(|name| name.as_str()).filter(|name| !name.contains('|'))
    }

    /// Whether anything uses the name, even an entry with an error or an override without an entry.
    pub(crate) fn is_name_taken(&self, name: &str) -> bool {
        self.links.claims.contains_key(name)
            || self.units.iter().any(|unit| unit.lost_names.iter().any(|lost| lost == name))
            || self.links.problems.iter().any(|problem| {
                problem.diagnostic.span.text(problem.source.text()).strip_prefix('@') == Some(name)
            })
    }

    /// The text of every declaration that failed.
    pub(crate) fn unloaded_texts(&self) -> impl Iterator<Item = &str> {
        self.units.iter().flat_map(|unit| unit.unloaded.iter().map(|span| span.text(unit.source.text())))
    }

    pub(crate) fn find(&self, identity: &Identity) -> Option<EntryRef<'_>> {
        let is_it = |item: &EntryRef<'_>| item.identity() == *identity;
        self.entry_named(identity.as_str()).filter(is_it).or_else(|| {
            let mut parts = identity.as_str().split('|').skip(1);
            let date = parts.next()?.parse().ok();
            let (time, title) = (parts.next()?, parts.next()?);
            let time = parse_literal(time)
                .and_then(|time| if let Value::Time(time) = time { Some(time) } else { None });
            let hash = super::identity::signature_hash(date, time, title);
            let files = self.units.iter().enumerate().filter(|(_, unit)| {
                date.is_none_or(|date| {
                    !unit.series.is_empty() || unit.starts.is_some_and(|starts| starts.contains(date))
                })
            });
            let mut places = files.flat_map(|(file, unit)| {
                unit.signatures
                    .iter()
                    .filter(move |&&(own, _)| own == hash)
                    .map(move |&(_, index)| DeclarationIndex { file, index })
            });
            places.find_map(|place| self.item(place).filter(is_it))
        })
    }

    /// The entry whose declaration covers the offset.
    pub(crate) fn entry_at(&self, name: &FileName, offset: usize) -> Option<EntryRef<'_>> {
        let file = self.file_index(name)?;
        let index = self.units[file].entries.partition_point(|entry| entry.span.end() <= offset);
        self.units[file].entries.get(index).filter(|entry| entry.span.start() <= offset)?;
        self.item(DeclarationIndex { file, index })
    }

    /// Every error and warning, in the order of the files and their lines.
    pub(crate) fn problems(&self) -> Vec<Problem> {
        let mut problems = self.links.problems.clone();
        for unit in &self.units {
            problems.extend(unit.problems.iter().map(|problem| problem.clone().within(&unit.source)));
        }
        problems.extend(self.header_problems());
        problems
            .sort_by(|a, b| (&a.source.name, a.diagnostic.span).cmp(&(&b.source.name, b.diagnostic.span)));
        problems
    }

    fn header_problems(&self) -> Vec<Problem> {
        let Some(HeaderLocation { file, span: first }) = self.header.location else {
            let has_unread_file = self.sources().any(|source| source.is_unread());
            let source = self.source(&FileName::new(HEADER_FILE)).cloned();
            let problem = Diagnostic::error(
                DiagnosticKind::MissingHeader,
                Span::NONE,
                "no file has a `calendar` declaration",
            )
            .help(format!("`sundial-tui init {}` writes one", self.directory.display()))
            .within(&source.unwrap_or_else(|| Arc::new(Source::new(self.directory.join(HEADER_FILE), ""))));
            return if has_unread_file { Vec::new() } else { vec![problem] };
        };
        let source = &self.units[file].source;
        let mut problems: Vec<Problem> =
            self.header.problems.iter().map(|problem| problem.clone().within(source)).collect();
        for (index, unit) in self.units.iter().enumerate() {
            for &span in unit.headers.iter().filter(|&&span| (index, span) != (file, first)) {
                let problem = Diagnostic::error(
                    DiagnosticKind::DuplicateHeader,
                    span,
                    "a second `calendar` declaration",
                )
                .help("a directory is one calendar: remove this one, or give it a directory of its own")
                .also_at(Some(source), first, "the first is here");
                problems.push(problem.within(&unit.source));
            }
        }
        problems
    }
}
