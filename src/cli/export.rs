//! The `export` command.

use std::path::Path;

use super::arguments::ExportArguments;
use super::failure::Failure;
use super::output::{self, MAX_PROBLEMS};
use super::session::Session;
use crate::store::{ExportFormat, Exporter};

pub(super) fn run(session: &Session, arguments: &ExportArguments) -> Result<(), Failure> {
    let mut exporter = Exporter::new(session.workspace.stores(), session.settings.viewer)?;
    if arguments.keep_origin {
        exporter.keep_origins(session.settings.state_directory.as_deref());
    }
    session.warn_of_omissions();
    output::problems(&exporter.warnings(), MAX_PROBLEMS);
    let format = ExportFormat::from(arguments.format);
    match &arguments.output {
        // `-` means standard output, except for a vdir, which cannot go there.
        Some(path) if path != Path::new("-") || format == ExportFormat::Vdir => {
            write(&exporter, format, path)
        }
        _ => print(&exporter, format),
    }
}

fn write(exporter: &Exporter<'_>, format: ExportFormat, path: &Path) -> Result<(), Failure> {
    let summary = exporter.write(format, path)?;
    // With `-o /dev/stdout`, the summary would end up in the export.
    if path.is_file() || path.is_dir() {
        output::line(&summary)?;
    }
    Ok(())
}

fn print(exporter: &Exporter<'_>, format: ExportFormat) -> Result<(), Failure> {
    let mut text = exporter.text(format);
    if format == ExportFormat::Jscalendar {
        text = output::escape_json_controls(text);
    }
    Ok(output::document(&text)?)
}
