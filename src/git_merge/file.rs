//! The steps of merging a file, and the line merge for one that is not text that we can read.

use std::path::Path;
use std::slice;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_16LE};

use super::arrange::arrange;
use super::companions::gather_companions;
use super::diff3::{Hunk, hunks};
use super::hidden_values::rows_that_hide_values;
use super::item::items;
use super::layout::{BYTE_ORDER_MARK, Layout, LineEndings};
use super::matching::{RowId, Table};
use super::renames::with_renames_followed;
use super::render::{Markers, MergedFile};
use super::resolve::{Resolution, resolve};
use super::versions::Versions;
use crate::calendar::{Calendar, Defaults};
use crate::diagnostic::{FileName, Source};
use crate::syntax::{FILE_LIMIT, Keyword, detect_utf16};

/// What a merge needs to know of the calendar that the file is in.
pub(crate) struct FileContext {
    pub(crate) name: FileName,
    /// The file with the `calendar` declaration, from which all others inherit.
    pub(crate) header_file: Option<Arc<Source>>,
}

impl FileContext {
    /// What the entries inherit if the file has this text.
    fn defaults_with(&self, text: &str) -> Defaults {
        let can_give_defaults =
            [Keyword::Defaults, Keyword::Calendar].iter().any(|word| text.contains(word.as_str()));
        let own = can_give_defaults.then(|| Arc::new(Source::new(self.name.as_str(), text)));
        let header = self.header_file.clone().filter(|header| header.name != self.name);
        Calendar::compile(Path::new(""), own.into_iter().chain(header).collect())
            .defaults_in(&self.name)
            .clone()
    }
}

/// A version that lacks the file is empty. Whatever the bytes are, each side's changes are in the result.
pub(crate) fn merge_file(files: Versions<&[u8]>, context: &FileContext, markers: &Markers<'_>) -> MergedFile {
    if let Some(bytes) = files.merged() {
        return MergedFile { bytes: bytes.to_vec(), conflicts: 0 };
    }
    if files.into_array().iter().any(|bytes| bytes.len() as u64 > FILE_LIMIT) {
        return merge_by_lines(files, markers);
    }
    if let Some(encoding) = detect_utf16(files.ours) {
        return merge_utf16(files, encoding, context, markers)
            .unwrap_or_else(|| merge_by_lines(files, markers));
    }
    match files.map(|bytes| str::from_utf8(bytes).ok().filter(|_| detect_utf16(bytes).is_none())).transpose()
    {
        Some(texts) => merge_text(texts, context, markers),
        None => merge_by_lines(files, markers),
    }
}

fn merge_text(texts: Versions<&str>, context: &FileContext, markers: &Markers<'_>) -> MergedFile {
    let own_defaults = texts.map(|text| context.defaults_with(text));
    let cut = |version, text| items(text, &own_defaults[version], markers.size);
    let (defaults, layout) = (own_defaults.as_ref().merged_or_ours(), Layout::merged(texts));
    let items = Versions::from_fn(|version| cut(version, texts[version]));
    let table = Table::new(&items);
    let Some(renamed) = with_renames_followed(&table) else {
        return merge_rows(&table, defaults, layout, markers);
    };
    let items = Versions::from_fn(|version| cut(version, &renamed[version]));
    merge_rows(&Table::new(&items), defaults, layout, markers)
}

fn merge_rows(table: &Table<'_>, defaults: &Defaults, layout: Layout, markers: &Markers<'_>) -> MergedFile {
    let mut resolutions: Vec<_> = (0..table.rows.len()).map(|row| resolve(table, row, defaults)).collect();
    let conflicts = gather_companions(table, &mut resolutions);
    let order = arrange(table, &resolutions);
    for row in rows_that_hide_values(table, &resolutions, &order, defaults) {
        resolutions[row] = Resolution::Conflict;
    }

    let Layout { has_byte_order_mark, line_endings, lacks_final_newline } = layout;
    let mut merged = MergedFile::default();
    for &row in &order {
        if let Resolution::Lines(lines) = &resolutions[row] {
            merged.bytes.extend(line_endings.apply(lines).bytes());
        } else {
            let rows = conflicts.get(&row).map_or(slice::from_ref(&row), Vec::as_slice);
            let lines = Versions::from_fn(|version| {
                // The base of two later parts is the whole series.
                let item = |row: RowId| {
                    table.items_in(row)[version]
                        .or_else(|| table.items_in(table.rows[row].split_from?)[version])
                };
                let items = rows.iter().copied().filter_map(item);
                items.map(|item| line_endings.apply(item.raw)).collect::<String>()
            });
            merged.push_conflict(
                lines.as_ref().map(|lines| lines.as_bytes()),
                markers,
                line_endings.newline(),
            );
        }
    }
    if lacks_final_newline && order.last().is_some_and(|&row| resolutions[row] != Resolution::Conflict) {
        let newline_length = if merged.bytes.ends_with(b"\r\n") { 2 } else { 1 };
        merged.bytes.truncate(merged.bytes.len().saturating_sub(newline_length));
    }
    if has_byte_order_mark {
        // Tools look for a marker at the very start of a line.
        let starts_with_marker = order.first().is_some_and(|&row| resolutions[row] == Resolution::Conflict);
        let separator = if starts_with_marker { line_endings.newline() } else { "" };
        merged.bytes.splice(..0, BYTE_ORDER_MARK.bytes().chain(separator.bytes()));
    }
    merged
}

/// Markers of one byte a character would make the rest of such a file unreadable. `None` unless every version
/// is valid in the encoding.
fn merge_utf16(
    files: Versions<&[u8]>,
    encoding: &'static Encoding,
    context: &FileContext,
    markers: &Markers<'_>,
) -> Option<MergedFile> {
    let texts = files.map(|bytes| {
        let is_alike = bytes.is_empty() || detect_utf16(bytes) == Some(encoding);
        encoding.decode_without_bom_handling_and_without_replacement(bytes).filter(|_| is_alike)
    });
    let texts = texts.transpose()?;
    let merged = merge_text(texts.as_ref().map(|text| &**text), context, markers);
    let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    let bytes = str::from_utf8(&merged.bytes).ok()?.encode_utf16().flat_map(to_bytes).collect();
    Some(MergedFile { bytes, ..merged })
}

/// What git would do.
fn merge_by_lines(files: Versions<&[u8]>, markers: &Markers<'_>) -> MergedFile {
    let newline = LineEndings::of(files.ours).unwrap_or(LineEndings::Lf).newline();
    let lines = files.map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let mut merged = MergedFile::default();
    for hunk in hunks(lines.as_ref().map(Vec::as_slice)) {
        match hunk {
            Hunk::Merged(lines) => merged.bytes.extend(lines.concat()),
            Hunk::Conflict(lines) => {
                merged.push_conflict(lines.map(<[_]>::concat).as_ref().map(Vec::as_slice), markers, newline);
            }
        }
    }
    merged
}
