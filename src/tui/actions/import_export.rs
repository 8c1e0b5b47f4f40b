//! The import and export commands. Each opens a prompt for a path, and [`App::import`] or [`App::export`]
//! then does the work.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use crate::diagnostic::FileName;
use crate::interchange::{Charset, Contents, Document};
use crate::store::{ExportFormat, Exporter, ImportOptions, ImportOutcome, StoreError, read_import_files};
use crate::tui::advice::with_advice;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::{ArchivePicker, Dialog, Page, PromptKind};
use crate::workspace::OpenCalendar;

impl App {
    /// The shown calendars that are writable, and so the user's own. If there are none, all shown calendars.
    pub(super) fn exported_members(&self) -> Vec<&OpenCalendar> {
        let (read_only, writable): (Vec<_>, Vec<_>) =
            self.shown_members().partition(|member| member.store.is_read_only());
        if writable.is_empty() { read_only } else { writable }
    }

    pub(super) fn open_export_prompt(&mut self) {
        let stem = match self.exported_members()[..] {
            [only] if !only.store.is_read_only() => folder_name(only.store.path()),
            _ => None,
        };
        let default_path = PathBuf::from(format!("{}.ics", stem.as_deref().unwrap_or("calendars")));
        self.open_prompt(PromptKind::Export { default_path });
    }

    pub(super) fn export(&mut self, path: &Path) {
        match self.write_export(path) {
            Ok(summary) => {
                self.dialogs.clear();
                self.show_info(summary);
            }
            Err(error @ StoreError::HasErrors(_)) => {
                let problems_key = self.keymap.key(Command::Problems);
                self.show_error(format!("Not written: {error}; Esc, then {problems_key} shows them"));
            }
            Err(error) => self.show_error(format!("Not written: {}", with_advice(&error))),
        }
    }

    /// Returns a summary for the status line, with the first warning if there is one.
    fn write_export(&self, path: &Path) -> Result<String, StoreError> {
        let stores = self.exported_members().into_iter().map(|member| &member.store);
        let exporter = Exporter::new(stores, self.settings.viewer)?;
        let summary = exporter.write(ExportFormat::for_path(path), path)?;
        match exporter.warnings().first() {
            Some(warning) => Ok(format!("{summary} · {}", warning.diagnostic.message)),
            None => Ok(summary),
        }
    }

    pub(super) fn open_import_prompt(&mut self) {
        let downloaded = download_folder().and_then(|folder| newest_calendar_file(&folder));
        let default_path = downloaded.or_else(|| newest_calendar_file(Path::new(".")));
        self.open_prompt_if_writable(PromptKind::Import { default_path });
    }

    /// Imports a file or folder. For an archive of several calendars, it first asks which to import.
    pub(super) fn import(&mut self, path: &Path) {
        // Reading from a pipe or a device could block, which would freeze the interface.
        if !path.is_file() && !path.is_dir() {
            return self.show_error(format!("Not imported: there is no file or folder {}", path.display()));
        }
        // `read_import_files` takes `-` for standard input, which is the terminal here.
        let literal_path = if path == Path::new("-") { Path::new("./-") } else { path };
        let files = match read_import_files(&[literal_path.to_owned()], Charset::Unknown) {
            Ok(files) => files,
            Err(error) => return self.show_error(format!("Not imported: {}", with_advice(&error))),
        };
        let mut documents = Vec::new();
        for (_, contents) in files {
            match contents {
                Contents::Calendars(calendars) if calendars.len() > 1 && path.is_file() => {
                    self.dialogs.push(Dialog::Archive(ArchivePicker::new(path.to_owned(), calendars)));
                    return;
                }
                other => documents.extend(other.into_documents()),
            }
        }
        self.import_documents(path, documents);
    }

    /// Imports into the target member, as one step of undo. `path` is only for messages.
    pub(super) fn import_documents(&mut self, path: &Path, documents: Vec<Document>) {
        let member = self.target_member;
        let place = self.place();
        let options = ImportOptions {
            viewer: self.settings.viewer,
            is_forced: false,
            is_dry_run: false,
            state_directory: self.settings.state_directory.as_deref(),
        };
        let result = self.workspace.members[member].store.import(documents, options, &mut |_| {});
        self.calendar_changed(member);
        let ImportOutcome { report, step, warnings, .. } = match result {
            Ok(imported) => imported,
            Err(error) => return self.show_error(format!("Not imported: {}", with_advice(&error))),
        };
        self.record_step(step, format!("Imported {}", FileName::of(path)), place);
        self.dialogs.clear();
        self.show_info(format!("Imported {}: {report}", path.display()));

        let remarks = report.condensed_remarks();
        if remarks.is_empty() && warnings.is_empty() {
            return;
        }
        let mut paragraphs = vec![report.to_string()];
        paragraphs.extend(warnings);
        for remark in &remarks {
            paragraphs.push(format!("line {}: {}", remark.about.line, remark.message()));
        }
        self.dialogs.push(Dialog::Page { page: Page::ImportReport(paragraphs), scroll: 0 });
    }
}

/// The folder's real name, even if the path is `.` or a symlink.
fn folder_name(path: &Path) -> Option<String> {
    let path = path.canonicalize().ok()?;
    Some(path.file_name()?.to_string_lossy().into_owned())
}

fn download_folder() -> Option<PathBuf> {
    let user = directories::UserDirs::new()?;
    match user.download_dir() {
        Some(folder) => Some(folder.to_owned()),
        None => Some(user.home_dir().join("Downloads")),
    }
}

fn newest_calendar_file(folder: &Path) -> Option<PathBuf> {
    let files = std::fs::read_dir(folder).ok()?.flatten().filter(is_named_like_a_calendar);
    let newest = files.max_by_key(|file| file.metadata().and_then(|metadata| metadata.modified()).ok())?;
    Some(newest.path())
}

/// Emails and other archives can be imported too, but few of them hold a calendar, so they are not offered.
fn is_named_like_a_calendar(file: &DirEntry) -> bool {
    let name = file.file_name().to_string_lossy().to_lowercase();
    name.ends_with(".ics") || name.ends_with(".vcs") || (name.ends_with(".zip") && name.contains(".ical"))
}
