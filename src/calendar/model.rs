//! The [`Calendar`] type and access to its files.
//!
//! `compile` builds one, `lookup` and `search` find its entries, and `problems` lists its diagnostics.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::compiled_file::CompiledFile;
use super::conflict::{Conflicts, Rivalry};
use super::header::CalendarHeader;
use super::link::Links;
use super::{Defaults, MailAddress};
use crate::diagnostic::{FileName, Source};

/// One directory of `.cal` files, compiled: its valid entries and its problems.
///
/// A calendar never changes. An edit or a reload makes a new *version*, which shares the files that stayed the
/// same. Cloning copies no entry.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    pub(super) directory: PathBuf,
    pub(crate) header: Arc<CalendarHeader>,
    /// In order of name.
    pub(super) files: Vec<Arc<CompiledFile>>,
    pub(super) links: Arc<Links>,
    /// The user's addresses, as far as the configuration and the server give them.
    pub(super) own_addresses: Arc<[MailAddress]>,
    pub(super) conflicts: Option<Arc<Conflicts>>,
    /// `Some` if this is not a whole calendar, but what another version of its files holds.
    pub(super) rivalry: Option<Arc<Rivalry>>,
}

impl Calendar {
    pub(crate) fn directory(&self) -> &Path {
        &self.directory
    }

    /// Whether any file has a `calendar` declaration.
    pub(crate) fn has_header(&self) -> bool {
        self.header.location.is_some()
    }

    pub(super) fn file_index(&self, name: &FileName) -> Option<usize> {
        self.files.binary_search_by(|file| file.source.name.cmp(name)).ok()
    }

    pub(super) fn file(&self, name: &FileName) -> Option<&Arc<CompiledFile>> {
        self.files.get(self.file_index(name)?)
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.files.iter().map(|file| &file.source)
    }

    pub(crate) fn source(&self, name: &FileName) -> Option<&Arc<Source>> {
        self.file(name).map(|file| &file.source)
    }

    /// What an entry in that file inherits, whether or not the file exists yet.
    pub(crate) fn defaults_in(&self, name: &FileName) -> &Defaults {
        self.file(name).map_or(&self.header.defaults, |file| &file.defaults)
    }

    /// Whether one is a clone of the other, so that a [`DeclarationIndex`](super::DeclarationIndex) means
    /// the same in both.
    pub(crate) fn is_same_version(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.links, &other.links)
    }

    /// Whether an error, in this file or in what it inherits, kept any of its entries from loading.
    pub(crate) fn has_unloaded_entries(&self, name: &FileName) -> bool {
        self.file(name).is_some_and(|file| !file.unloaded_spans.is_empty())
    }

    /// The text of every entry that an error kept from loading, and of everything that could not be parsed.
    pub(crate) fn unloaded_texts(&self) -> impl Iterator<Item = &str> {
        self.files
            .iter()
            .flat_map(|file| file.unloaded_spans.iter().map(|span| span.text(file.source.text())))
    }
}
