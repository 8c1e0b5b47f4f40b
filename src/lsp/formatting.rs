//! Formatting a buffer as `fmt` would. Enter at [`format()`].

use lsp_types::TextEdit;

use super::document::Document;
use crate::edit::changed_lines;
use crate::format::{FormatError, format_file, format_text};

/// Only the lines that differ are replaced, so that the editor keeps its cursor and marks.
pub(super) fn format(document: &Document<'_>) -> Result<Vec<TextEdit>, FormatError> {
    let formatted = if document.calendar().has_header() {
        format_file(document.calendar(), &document.source.name)
    } else {
        format_text(document.source)
    };
    let new_text = match formatted {
        // The diagnostics show these already, and many editors format at every save.
        Err(FormatError::HasErrors(_) | FormatError::HasConflictMarkers) => return Ok(Vec::new()),
        other => other?,
    };
    let changes = changed_lines(document.text(), &new_text).into_iter();
    Ok(changes.map(|(span, text)| document.positions.replacement(span, text)).collect())
}
