//! Making one change to the files of many downloads. Enter at [`write_downloads`].

use super::{Download, EntryEdit};
use crate::calendar::Calendar;
use crate::edit::{Outcome, Refusal};
use crate::interchange::EntryWriter;
use crate::sync::report::ObjectNote;

/// The change for all the downloads that can be written. The others are taken out, and go into `failures`.
pub(in crate::sync) fn write_downloads(
    calendar: &Calendar,
    downloads: &mut Vec<Download<'_>>,
    failures: &mut Vec<ObjectNote>,
) -> Result<Outcome, Refusal> {
    if let Ok(outcome) = write_all(calendar, downloads) {
        return Ok(outcome);
    }
    let mut refused = Vec::new();
    find_refused(calendar, downloads, 0, &mut refused);
    for (position, refusal) in refused.into_iter().rev() {
        let download = downloads.remove(position);
        failures.push(ObjectNote::new(
            &download.object,
            format!("the server's change cannot be written: {refusal}"),
        ));
    }
    write_all(calendar, downloads)
}

/// Halves the downloads until each refusal is of one. `offset` is the position of the first.
fn find_refused(
    calendar: &Calendar,
    downloads: &[Download<'_>],
    offset: usize,
    refused: &mut Vec<(usize, Refusal)>,
) {
    match write_all(calendar, downloads) {
        Ok(_) => {}
        Err(refusal) if downloads.len() == 1 => refused.push((offset, refusal)),
        Err(_) if downloads.is_empty() => {}
        Err(_) => {
            let (first, second) = downloads.split_at(downloads.len() / 2);
            find_refused(calendar, first, offset, refused);
            find_refused(calendar, second, offset + first.len(), refused);
        }
    }
}

fn write_all<'c>(calendar: &'c Calendar, downloads: &[Download<'c>]) -> Result<Outcome, Refusal> {
    let mut writer = EntryWriter::new(calendar).omitting_derived_origins();
    for edit in downloads.iter().flat_map(|download| &download.edits) {
        match edit {
            EntryEdit::Add(entry, origin) => writer.add(entry, Some(origin), &[])?,
            EntryEdit::Update(entry, updated) => {
                writer.update(*entry, updated, None, &entry.overrides().collect::<Vec<_>>(), false)?;
            }
            EntryEdit::Remove(entry) => writer.remove(Some(*entry), &entry.overrides().collect::<Vec<_>>()),
        }
    }
    writer.finish()
}
