//! Which buffers are open, and which calendar each belongs to. Enter at [`Folders::open`].

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::client::Client;
use super::folder::{Backing, Buffer, Folder};
use super::positions::Positions;
use super::uri::path_of;
use crate::diagnostic::{FileName, Source};
use crate::store::is_calendar_file;

/// The file name of a buffer that belongs to no calendar.
const LONE_FILE: &str = "unsaved.cal";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum FolderKey {
    /// Without symbolic links, so that two ways to one directory give one calendar.
    Directory(PathBuf),
    LoneBuffer(String),
}

impl FolderKey {
    fn of(directory: &Path) -> Self {
        Self::Directory(directory.canonicalize().unwrap_or_else(|_| directory.to_owned()))
    }
}

#[derive(Default)]
pub(super) struct Folders {
    client: Client,
    folders: BTreeMap<FolderKey, Folder>,
    /// The calendars that the editor has as its workspace. They stay when their last buffer closes.
    roots: Vec<FolderKey>,
    open_files: HashMap<Uri, (FolderKey, FileName)>,
}

impl Folders {
    pub(super) fn new(client: Client) -> Self {
        Self { client, ..Self::default() }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Folder> {
        self.folders.values()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Folder> {
        self.folders.values_mut()
    }

    pub(super) fn buffer(&self, uri: &Uri) -> Option<(&Folder, &Buffer)> {
        let (key, name) = self.open_files.get(uri)?;
        let folder = self.folders.get(key)?;
        Some((folder, folder.buffers.get(name)?))
    }

    /// Does nothing unless the directory holds a calendar.
    pub(super) fn add_root(&mut self, uri: &Uri) {
        let Some(directory) = path_of(uri) else { return };
        let mut folder = Folder::new(&directory, Backing::Directory, self.client);
        folder.read_disk();
        folder.compile();
        if folder.calendar.has_header() {
            self.roots.push(FolderKey::of(&directory));
            self.folders.insert(FolderKey::of(&directory), folder);
        }
    }

    pub(super) fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let path = path_of(&uri).unwrap_or_default();
        let (key, directory, name, backing) = match (path.parent(), path.file_name()) {
            (Some(directory), Some(name)) if is_calendar_file(name) => {
                (FolderKey::of(directory), directory, name, Backing::Directory)
            }
            _ => (FolderKey::LoneBuffer(uri.0.clone()), Path::new(""), LONE_FILE.as_ref(), Backing::Nothing),
        };
        let folder =
            self.folders.entry(key.clone()).or_insert_with(|| Folder::new(directory, backing, self.client));
        folder.read_disk();
        let source = Arc::new(Source::new(folder.calendar.directory().join(name), text));
        // If one file is open under two URIs, only the later is followed.
        let file = (key, source.name.clone());
        self.open_files.retain(|_, other| *other != file);
        self.open_files.insert(uri.clone(), file);
        folder.buffers.insert(source.name.clone(), Buffer { uri, version, source });
    }

    pub(super) fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = &params.text_document.text_document_identifier.uri;
        let Some((key, name)) = self.open_files.get(uri) else { return };
        let Some(buffer) = self.folders.get_mut(key).and_then(|folder| folder.buffers.get_mut(name)) else {
            return;
        };
        let mut text = buffer.source.text().to_owned();
        for change in params.content_changes {
            match change {
                TextDocumentContentChangeEvent::TextDocumentContentChangePartial(part) => {
                    let span = Positions::new(&text, self.client.encoding).span(part.range);
                    text.replace_range(span.range(), &part.text);
                }
                TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(whole) => {
                    text = whole.text;
                }
            }
        }
        buffer.version = params.text_document.version;
        buffer.source = Arc::new(Source::new(&buffer.source.path, text));
    }

    pub(super) fn close(&mut self, uri: &Uri) {
        let Some((key, name)) = self.open_files.remove(uri) else { return };
        let Some(folder) = self.folders.get_mut(&key) else { return };
        folder.buffers.remove(&name);
        if folder.buffers.is_empty() && !self.roots.contains(&key) {
            self.folders.remove(&key);
        } else {
            folder.read_disk();
        }
    }

    pub(super) fn close_all(&mut self) {
        for uri in self.open_files.keys().cloned().collect::<Vec<_>>() {
            self.close(&uri);
        }
    }
}
