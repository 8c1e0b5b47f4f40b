//! The result of a sync for a person: what went each way on standard output, and what is open on standard error.

use std::io;

use crate::cli::feeds::describe_copy;
use crate::cli::output::{self, MAX_PROBLEMS};
use crate::diagnostic::counted;
use crate::store::KEPT_DAYS;
use crate::sync::{
    HeldWrite, ObjectConflict, ObjectLabel, Side, SyncOptions, SyncReport, Transfer, WriteKind,
};
use crate::workspace::{OpenCalendar, Settings};

/// Longer lists are cut here. The JSON has them whole.
const MAX_LINES: usize = 20;
/// As much of a UID as listings show.
const UID_PREFIX: usize = 8;

pub(super) fn print(
    title: &str,
    report: &SyncReport,
    options: &SyncOptions,
    settings: &Settings,
) -> io::Result<()> {
    print_transfers(title, report, options)?;
    let has_deleted = report.transfers.iter().any(|transfer| transfer.action == WriteKind::Delete);
    let has_overruled = options.has_preference() && !report.transfers.is_empty();
    if let Some(kept) =
        settings.kept_folder().filter(|_| (has_deleted || has_overruled) && !options.is_dry_run)
    {
        output::remark(&format!(
            "what was deleted or overwritten is kept for {KEPT_DAYS} days in {}",
            kept.path().display()
        ));
        output::remark(
            "  to get it back, paste a .cal file's lines into the calendar, or `sundial-tui import --force` an .ics file",
        );
    }
    for line in shortened(&report.notes, ToString::to_string) {
        output::remark(&format!("note: {line}"));
    }
    print_conflicts(&report.conflicts);
    print_held_writes(&report.held_writes);
    print_held_deletions(&report.held_deletions, settings);
    for line in shortened(&report.failures, ToString::to_string) {
        output::error(&line);
    }
    output::problems(&report.problems, MAX_PROBLEMS);
    match &report.error {
        Some(error) => output::error(&format!("{title}: {error}")),
        None if !report.problems.is_empty() => {
            output::error(&format!(
                "{title}: until the errors are corrected, nothing is uploaded or deleted"
            ));
        }
        None => {}
    }
    Ok(())
}

pub(super) fn print_feed(
    member: &OpenCalendar,
    report: &SyncReport,
    options: &SyncOptions,
    settings: &Settings,
) -> io::Result<()> {
    let title = member.title();
    print_transfers(&title, report, options)?;
    for note in &report.notes {
        output::remark(&format!("note: {title}: {note}; `sundial-tui check` says more"));
    }
    if let Some(error) = &report.error {
        output::error(&format!("{title}: {error}"));
        if let Some(feed) = member.feed.as_ref().filter(|_| !member.store.is_unfetched_feed()) {
            output::remark(&format!("  {} is still shown", describe_copy(feed, settings)));
        }
    }
    Ok(())
}

fn print_transfers(title: &str, report: &SyncReport, options: &SyncOptions) -> io::Result<()> {
    if report.error.is_none() || !report.transfers.is_empty() {
        let dry_run = if options.is_dry_run { " (dry run)" } else { "" };
        output::line(&format!("{title}{dry_run}: {}", totals(report)))?;
        for line in shortened(&report.transfers, describe_transfer) {
            output::line(&format!("  {line}"))?;
        }
    }
    Ok(())
}

/// Such as `2 added here; 1 changed, 1 deleted on the server`.
fn totals(report: &SyncReport) -> String {
    let side_totals = |side: Side| {
        let counts = WriteKind::ALL.into_iter().map(|action| (report.count(side, action), action));
        let counts: Vec<String> = counts
            .filter(|&(count, _)| count > 0)
            .map(|(count, action)| format!("{count} {}", action.past()))
            .collect();
        (!counts.is_empty()).then(|| format!("{} {}", counts.join(", "), side.place()))
    };
    let sides: Vec<String> = [Side::Local, Side::Server].into_iter().filter_map(side_totals).collect();
    match (sides.is_empty(), report.is_settled()) {
        (true, true) => "up to date".to_owned(),
        (true, false) => "nothing changed".to_owned(),
        (false, _) => sides.join("; "),
    }
}

fn describe_transfer(transfer: &Transfer) -> String {
    format!("{} {}: {}", transfer.action.past(), transfer.to.place(), transfer.object)
}

fn shortened<T>(items: &[T], describe: impl Fn(&T) -> String) -> Vec<String> {
    let mut lines: Vec<String> = items.iter().take(MAX_LINES).map(describe).collect();
    if items.len() > MAX_LINES {
        lines.push(format!("… and {} more; --json lists them all", items.len() - MAX_LINES));
    }
    lines
}

/// With what names its entry as a target.
fn with_uid(object: &ObjectLabel) -> String {
    match object.entry_uid.as_deref().and_then(|uid| uid.get(..UID_PREFIX)) {
        Some(uid) => format!("{object} {uid}"),
        None => object.to_string(),
    }
}

fn print_conflicts(conflicts: &[ObjectConflict]) {
    for conflict in conflicts {
        output::warning(&format!("conflict in {}", with_uid(&conflict.object)));
        for value in &conflict.values {
            let [local, server] =
                [&value.local, &value.server].map(|side| side.as_deref().unwrap_or("(none)"));
            output::remark(&format!("  {}", value.what));
            output::remark(&format!("    here:   {local}"));
            output::remark(&format!("    server: {server}"));
        }
    }
    if !conflicts.is_empty() {
        output::remark(
            "to settle conflicts: `sundial-tui sync --prefer local` or `--prefer server`, with a uid after it for one entry",
        );
    }
}

/// Every person is named, because the user is asked to agree to mailing them.
fn print_held_writes(held: &[HeldWrite]) {
    for write in held {
        let (action, people) = (write.action.past(), write.people.join(", "));
        output::warning(&format!(
            "{} is not {action} on the server yet, which may notify {people}",
            with_uid(&write.object)
        ));
    }
    if !held.is_empty() {
        output::remark("to go ahead: `sundial-tui sync --send`, with a uid after it for one entry");
    }
}

fn print_held_deletions(held: &[Transfer], settings: &Settings) {
    for (side, gone_from) in [(Side::Local, "the server"), (Side::Server, "the files")] {
        let objects: Vec<_> =
            held.iter().filter(|deletion| deletion.to == side).map(|deletion| &deletion.object).collect();
        if objects.is_empty() {
            continue;
        }
        let count = counted(objects.len(), "item");
        output::warning(&format!(
            "{count} gone from {gone_from} would be deleted {}, and none is yet",
            side.place()
        ));
        for line in shortened(&objects, ToString::to_string) {
            output::remark(&format!("  {line}"));
        }
    }
    if !held.is_empty() {
        output::remark("if that is meant: `sundial-tui sync --allow-deletions`");
    }
    if held.iter().any(|deletion| deletion.to == Side::Server) {
        output::remark("to keep them: restore the files");
    }
    if let Some(state) = &settings.state_directory
        && held.iter().any(|deletion| deletion.to == Side::Local)
    {
        output::remark(&format!(
            "to keep them and upload them again: delete {}, and sync",
            state.join("sync").display()
        ));
    }
}
