//! Building a [`Calendar`] from sources, reusing what an earlier version has compiled.
//! Enter at [`Calendar::compile`].

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::compiled_file::{CompiledFile, FileDefaults};
use super::conflict::{Conflicts, original_of};
use super::header::CalendarHeader;
use super::link::{Links, PreviousOverrides};
use super::{Calendar, in_parallel};
use crate::diagnostic::{FileName, Source};

/// Up to this much text, a second thread costs more than it saves.
const MAX_SERIAL_BYTES: usize = 64 << 10;
/// The same limit, for files whose size is not known yet.
const MAX_SERIAL_FILES: usize = 8;

impl Calendar {
    pub(crate) fn compile(directory: &Path, sources: Vec<Arc<Source>>) -> Self {
        compile_sources(directory, sources, None)
    }

    /// A new version of the calendar, with these files. Those that it already has are not parsed again.
    pub(crate) fn recompile(&self, sources: Vec<Arc<Source>>) -> Self {
        compile_sources(&self.directory, sources, Some(self))
    }

    /// Like [`Calendar::compile`], for files that are not read yet. `names` must be sorted, and `fetch` takes an
    /// index into it. The thread that compiles a file also fetches it, so reading is parallel too.
    pub(crate) fn load(
        directory: &Path,
        names: &[FileName],
        fetch: impl Fn(usize) -> Arc<Source> + Sync,
    ) -> Self {
        let fetched: Vec<OnceLock<Arc<Source>>> = names.iter().map(|_| OnceLock::new()).collect();
        let compilation = Compilation {
            directory,
            names,
            previous: None,
            is_worth_threads: names.len() > MAX_SERIAL_FILES,
        };
        compilation.run(|file| fetched[file].get_or_init(|| fetch(file)))
    }

    fn header_file_name(&self) -> Option<&FileName> {
        Some(&self.files[self.header.location?.file].source.name)
    }

    /// The compiled form of this very source, as opposed to another with the same name.
    fn file_compiled_from(&self, source: &Arc<Source>) -> Option<&Arc<CompiledFile>> {
        self.file(&source.name).filter(|file| Arc::ptr_eq(&file.source, source))
    }
}

fn compile_sources(directory: &Path, mut sources: Vec<Arc<Source>>, previous: Option<&Calendar>) -> Calendar {
    sources.sort_by(|a, b| a.name.cmp(&b.name));
    let names: Vec<FileName> = sources.iter().map(|source| source.name.clone()).collect();
    let is_new = |source: &&Arc<Source>| previous.is_none_or(|old| old.file_compiled_from(source).is_none());
    let new_bytes: usize = sources.iter().filter(is_new).map(|source| source.text().len()).sum();
    let compilation =
        Compilation { directory, names: &names, previous, is_worth_threads: new_bytes > MAX_SERIAL_BYTES };
    compilation.run(|file| &sources[file])
}

/// The inputs of one run of the compiler.
struct Compilation<'a> {
    directory: &'a Path,
    /// The names of all files, sorted.
    names: &'a [FileName],
    previous: Option<&'a Calendar>,
    is_worth_threads: bool,
}

impl Compilation<'_> {
    /// `source_of` takes an index into `names`.
    fn run<'s>(&self, source_of: impl Fn(usize) -> &'s Arc<Source> + Sync) -> Calendar {
        let header = CalendarHeader::find(self.names, &source_of);
        let files = self.compile_files(&header, &source_of);
        let previous_overrides =
            self.previous.map(|old| PreviousOverrides { files: &old.files, table: &old.links.overrides });
        let links = Arc::new(Links::new(&files, previous_overrides));
        let own_addresses = self.previous.map(|old| Arc::clone(&old.own_addresses)).unwrap_or_default();
        let calendar = Calendar {
            directory: self.directory.to_owned(),
            header: Arc::new(header),
            files,
            links,
            own_addresses,
            conflicts: None,
            rivalry: None,
        };
        Calendar { conflicts: Conflicts::find(&calendar).map(Arc::new), ..calendar }
    }

    fn compile_files<'s>(
        &self,
        header: &CalendarHeader,
        source_of: &(impl Fn(usize) -> &'s Arc<Source> + Sync),
    ) -> Vec<Arc<CompiledFile>> {
        let header_file_name = header.location.map(|location| &self.names[location.file]);
        // Every file inherits from the header, so none can be reused if that has changed or moved.
        let reusable = self.previous.filter(|old| {
            old.header.defaults == header.defaults && old.header_file_name() == header_file_name
        });
        // The order is reversed because `recurring.cal` sorts late and takes longest, so it should start early.
        let last_to_first: Vec<usize> = (0..self.names.len()).rev().collect();
        let mut files = in_parallel(&last_to_first, self.is_worth_threads, |&file| {
            let source = source_of(file);
            if let Some(unchanged) = reusable.and_then(|old| old.file_compiled_from(source)) {
                return Arc::clone(unchanged);
            }
            if original_of(&source.name).is_some() {
                return Arc::new(CompiledFile::without_declarations(source, &header.defaults));
            }
            let defaults = if header_file_name == Some(&source.name) {
                FileDefaults::Complete(&header.defaults)
            } else {
                FileDefaults::Inherited(&header.defaults)
            };
            Arc::new(CompiledFile::compile(source, defaults))
        });
        files.reverse();
        files
    }
}
