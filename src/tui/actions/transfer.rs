//! Export and import.

use std::path::{Path, PathBuf};

use crate::interchange::{Charset, Contents, Document};
use crate::store::{ExportFormat, Exporter, ImportOptions, Imported, StoreError, gather};
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::{ArchiveChoice, Dialog, Page};
use crate::workspace::Member;

/// Other archives and mails are seldom calendars, and only reading them would tell.
fn is_named_like_a_calendar(file: &std::fs::DirEntry) -> bool {
    let name = file.file_name().to_string_lossy().to_lowercase();
    name.ends_with(".ics") || name.ends_with(".vcs") || (name.ends_with(".zip") && name.contains(".ical"))
}

/// The calendar file that was downloaded last, or else saved last in the working directory.
pub(super) fn newest_download() -> Option<PathBuf> {
    let newest_in = |folder: &Path| {
        let files = std::fs::read_dir(folder).ok()?.flatten().filter(is_named_like_a_calendar);
        files
            .max_by_key(|file| file.metadata().and_then(|metadata| metadata.modified()).ok())
            .map(|file| file.path())
    };
    let downloads = directories::UserDirs::new()
        .map(|user| user.download_dir().map_or_else(|| user.home_dir().join("Downloads"), Path::to_owned));
    downloads.and_then(|folder| newest_in(&folder)).or_else(|| newest_in(Path::new(".")))
}

impl App {
    /// The calendars that are shown and are the user's own; or if there are none, all that are shown.
    pub(crate) fn exported_members(&self) -> Vec<&Member> {
        let (foreign, own): (Vec<_>, Vec<_>) = self
            .workspace
            .members
            .iter()
            .filter(|member| member.is_shown)
            .partition(|member| member.store.is_read_only());
        if own.is_empty() { foreign } else { own }
    }

    pub(super) fn usual_export_path(&self) -> PathBuf {
        let stem = match self.exported_members()[..] {
            [only] if !only.store.is_read_only() => only
                .store
                .path()
                .canonicalize()
                .ok()
                .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned())),
            _ => None,
        };
        PathBuf::from(format!("{}.ics", stem.as_deref().unwrap_or("calendars")))
    }

    pub(crate) fn export(&mut self, path: &Path) {
        let stores = self.exported_members().into_iter().map(|member| &member.store);
        let written = Exporter::new(stores, self.settings.viewer).and_then(|exporter| {
            Ok((exporter.write(ExportFormat::for_path(path), path)?, exporter.warnings()))
        });
        match written {
            Ok((summary, warnings)) => {
                self.dialogs.clear();
                self.show_info(
                    summary
                        + &warnings
                            .first()
                            .map(|warning| format!(" · {}", warning.diagnostic.message))
                            .unwrap_or_default(),
                );
            }
            Err(error @ StoreError::HasErrors(_)) => self.show_error(format!(
                "Not written: {error}; Esc, then {} shows them",
                self.keymap.key(Command::Problems)
            )),
            Err(error) => self.show_error(format!("Not written: {error}")),
        }
    }

    /// Asks first if it is an archive of several calendars.
    pub(crate) fn import(&mut self, path: &Path) {
        // The terminal is standard input here, and a pipe would freeze it.
        if !path.is_file() && !path.is_dir() {
            return self.show_error(format!("Not imported: there is no file or folder {}", path.display()));
        }
        let on_disk = if path == Path::new("-") { Path::new("./-") } else { path };
        let files = match gather(&[on_disk.to_owned()], Charset::Unknown) {
            Ok(files) => files,
            Err(error) => return self.show_error(format!("Not imported: {error}")),
        };
        let mut documents = Vec::new();
        for (_, contents) in files {
            match contents {
                Contents::Calendars(calendars) if calendars.len() > 1 && path.is_file() => {
                    return self
                        .dialogs
                        .push(Dialog::Archive(ArchiveChoice::new(path.to_owned(), calendars)));
                }
                whole => documents.extend(whole.into_documents()),
            }
        }
        self.import_documents(path, documents);
    }

    pub(crate) fn import_documents(&mut self, path: &Path, documents: Vec<Document>) {
        let mut step = self.begin(format!("Imported {}", path.display()));
        let options = ImportOptions {
            viewer: self.settings.viewer,
            is_forced: false,
            is_dry_run: false,
            state_directory: self.settings.state_directory.as_deref(),
        };
        let imported =
            self.workspace.members[self.target_member].store.import(documents, options, &mut |_| {});
        self.calendar_changed(self.target_member);
        let Imported { outcome, report, ledger_undo, warnings } = match imported {
            Ok(imported) => imported,
            Err(reason) => return self.show_error(format!("Not imported: {reason}")),
        };
        step.reversal
            .extend((!outcome.change.is_empty()).then(|| (self.target_member, outcome.change.inverse())));
        step.ledger_undo = ledger_undo;
        self.history.record(step);
        self.dialogs.clear();
        self.show_info(format!("Imported {}: {report}", path.display()));
        let remarks = report.condensed_remarks();
        if !remarks.is_empty() || !warnings.is_empty() {
            let remarks =
                remarks.iter().map(|remark| format!("line {}: {}", remark.about.line, remark.message()));
            let remarks = warnings.into_iter().chain(remarks);
            self.dialogs.push(Dialog::Page(
                Page::Report(std::iter::once(report.to_string()).chain(remarks).collect()),
                0,
            ));
        }
    }
}
