//! Export and import.

use std::path::{Path, PathBuf};

use crate::store::{ExportFormat, Exporter, ImportOptions, StoreError, gather};
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, Page};
use crate::workspace::Member;

/// The `.ics` file that was downloaded last, or else saved last in the working directory.
pub(super) fn newest_download() -> Option<PathBuf> {
    let newest_in = |folder: &Path| {
        let files = std::fs::read_dir(folder)
            .ok()?
            .flatten()
            .filter(|file| file.path().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ics")));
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
                self.say(
                    summary
                        + &warnings
                            .first()
                            .map(|warning| format!(" · {}", warning.diagnostic.message))
                            .unwrap_or_default(),
                );
            }
            Err(error @ StoreError::HasErrors(_)) => self.complain(format!(
                "Not written: {error}; Esc, then {} shows them",
                self.keymap.key(Command::Problems)
            )),
            Err(error) => self.complain(format!("Not written: {error}")),
        }
    }

    pub(crate) fn import(&mut self, path: &Path) {
        let mut step = self.begin(format!("Imported {}", path.display()));
        let options = ImportOptions {
            viewer: self.settings.viewer,
            is_forced: false,
            is_dry_run: false,
            state_directory: self.settings.state_directory.as_deref(),
        };
        // The terminal is standard input here, and a pipe would freeze it.
        let imported = match path.metadata() {
            Ok(metadata) if metadata.is_file() || metadata.is_dir() => {
                let path = if path == Path::new("-") { Path::new("./-") } else { path };
                let store = &mut self.workspace.members[self.target].store;
                gather(&[path.to_owned()])
                    .and_then(|documents| store.import(documents, options, &mut |_| {}))
                    .map_err(|error| error.to_string())
            }
            _ => Err(format!("there is no file or folder {}", path.display())),
        };
        self.calendar_changed(self.target);
        let (outcome, report) = match imported {
            Ok(imported) => imported,
            Err(reason) => return self.complain(format!("Not imported: {reason}")),
        };
        step.reversal.extend((!outcome.change.is_empty()).then(|| (self.target, outcome.change.inverse())));
        self.history.record(step);
        self.dialogs.clear();
        self.say(format!("Imported {}: {report}", path.display()));
        if !report.remarks.is_empty() {
            let remarks = report
                .remarks
                .iter()
                .take(1000)
                .map(|remark| format!("line {}: {}", remark.about.line, remark.message()));
            self.dialogs.push(Dialog::Page(
                Page::Report(std::iter::once(report.to_string()).chain(remarks).collect()),
                0,
            ));
        }
    }
}
