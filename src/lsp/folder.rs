//! One calendar as the editor has it: the files on disk, with each open buffer in place of its file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use lsp_types::{
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextDocumentIdentifier, TextEdit, Uri,
    WorkspaceEdit,
};

use super::client::Client;
use super::positions::Positions;
use super::uri::uri_of;
use crate::calendar::Calendar;
use crate::diagnostic::{DiagnosticKind, FileName, Problem, Source};
use crate::store::read_sources;

/// A file that is open in the editor.
pub(super) struct Buffer {
    pub(super) uri: Uri,
    pub(super) version: i32,
    pub(super) source: Arc<Source>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Backing {
    Directory,
    /// The one buffer is no file of any calendar, and is checked by itself.
    Nothing,
}

pub(super) struct Folder {
    pub(super) client: Client,
    pub(super) buffers: BTreeMap<FileName, Buffer>,
    /// As of the last [`Folder::compile`].
    pub(super) calendar: Calendar,
    pub(super) problems: Vec<Problem>,
    backing: Backing,
    on_disk: Vec<Arc<Source>>,
}

impl Folder {
    pub(super) fn new(directory: &Path, backing: Backing, client: Client) -> Self {
        let calendar = Calendar::compile(directory, Vec::new());
        Self {
            client,
            buffers: BTreeMap::new(),
            calendar,
            problems: Vec::new(),
            backing,
            on_disk: Vec::new(),
        }
    }

    pub(super) fn is_on_disk(&self) -> bool {
        self.backing == Backing::Directory
    }

    /// A directory that is gone or unreadable has no files, and its buffers still work.
    pub(super) fn read_disk(&mut self) {
        if self.is_on_disk() {
            self.on_disk = read_sources(&self.calendar).unwrap_or_default();
        }
    }

    /// Compiles the files that have changed, and returns whether there were any.
    pub(super) fn compile(&mut self) -> bool {
        let unopened = self.on_disk.iter().filter(|source| !self.buffers.contains_key(&source.name));
        let open = self.buffers.values().map(|buffer| &buffer.source);
        let sources: Vec<_> = unopened.chain(open).cloned().collect();
        let is_compiled = |source: &Arc<Source>| {
            self.calendar.source(&source.name).is_some_and(|compiled| Arc::ptr_eq(compiled, source))
        };
        if sources.len() == self.calendar.sources().count() && sources.iter().all(is_compiled) {
            return false;
        }
        self.calendar = self.calendar.recompile(sources);
        self.problems = self.calendar.problems();
        if !self.is_on_disk() {
            self.problems.retain(|problem| problem.diagnostic.kind != DiagnosticKind::MissingHeader);
        }
        true
    }

    /// The calendar as it would be with these texts in place of their files.
    pub(super) fn calendar_with(&self, changed: Vec<Source>) -> Calendar {
        let is_kept = |source: &&Arc<Source>| changed.iter().all(|other| other.name != source.name);
        let mut sources: Vec<_> = self.calendar.sources().filter(is_kept).cloned().collect();
        sources.extend(changed.into_iter().map(Arc::new));
        self.calendar.recompile(sources)
    }

    /// An open file keeps the spelling by which the editor knows it.
    pub(super) fn uri(&self, source: &Source) -> Uri {
        self.buffers.get(&source.name).map_or_else(|| uri_of(&source.path), |buffer| buffer.uri.clone())
    }

    pub(super) fn version(&self, source: &Source) -> Option<i32> {
        self.buffers.get(&source.name).map(|buffer| buffer.version)
    }

    pub(super) fn positions<'a>(&self, source: &'a Source) -> Positions<'a> {
        let positions = Positions::new(source.text(), self.client.encoding);
        if self.buffers.contains_key(&source.name) { positions } else { positions.without_byte_order_mark() }
    }

    pub(super) fn workspace_edit(&self, edits_by_file: Vec<(&Source, Vec<TextEdit>)>) -> WorkspaceEdit {
        let files = edits_by_file.into_iter().map(|(source, mut edits)| {
            if self.client.doubles_carriage_returns && !self.buffers.contains_key(&source.name) {
                edits.iter_mut().for_each(|edit| edit.new_text = edit.new_text.replace("\r\n", "\n"));
            }
            (source, edits)
        });
        if !self.client.takes_versioned_edits {
            let changes = files.map(|(source, edits)| (self.uri(source), edits)).collect();
            return WorkspaceEdit { changes: Some(changes), ..Default::default() };
        }
        let changes = files.map(|(source, edits)| {
            let text_document = OptionalVersionedTextDocumentIdentifier {
                version: self.version(source),
                text_document_identifier: TextDocumentIdentifier { uri: self.uri(source) },
            };
            TextDocumentEdit { text_document, edits: edits.into_iter().map(Into::into).collect() }.into()
        });
        WorkspaceEdit { document_changes: Some(changes.collect()), ..Default::default() }
    }
}
