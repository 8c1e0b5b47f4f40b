//! The sync and the import that an answer may need, run without their usual reports.

use crate::cli::failure::Failure;
use crate::cli::output;
use crate::cli::session::Session;
use crate::interchange::Document;
use crate::store::{ImportOptions, ImportOutcome};
use crate::sync::SyncReport;
use crate::workspace::{Prompts, SyncedCalendar};

/// It does nothing for a calendar that is not connected.
pub(super) fn sync(session: &mut Session, member: usize) -> SyncReport {
    let (settings, open) = (&session.settings, &mut session.workspace.members[member]);
    let Some(config) = open.sync.clone() else { return SyncReport::default() };
    let mut synced = SyncedCalendar::new(open.store.clone(), config, settings);
    let report = synced.run(&settings.sync_options(), Prompts::Allowed, &mut |_| {});
    open.store = synced.store;
    open.learn_own_addresses(settings);
    for note in &report.notes {
        output::remark(&format!("note: {note}"));
    }
    if !report.changes.is_empty() {
        session.publish(member);
    }
    report
}

pub(super) fn import(
    session: &mut Session,
    member: usize,
    documents: Vec<Document>,
    is_dry_run: bool,
) -> Result<ImportOutcome, Failure> {
    let state_directory = session.settings.state_directory.as_deref();
    let options =
        ImportOptions { viewer: session.settings.viewer, is_forced: false, is_dry_run, state_directory };
    let imported = session.workspace.members[member].store.import(documents, options, &mut |_| {})?;
    if !is_dry_run {
        imported.report.condensed_remarks().iter().for_each(|remark| output::remark(&remark.to_string()));
        imported.warnings.iter().for_each(|warning| output::warning(warning));
    }
    Ok(imported)
}
