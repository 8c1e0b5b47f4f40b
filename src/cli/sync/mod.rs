//! The `sync` command. Enter at [`run`].

mod json;
mod text;

use std::collections::BTreeSet;
use std::path::Path;

use clap::{ArgGroup, Args, ValueEnum};

use super::failure::Failure;
use super::progress::ProgressLine;
use super::session::Session;
use super::{output, target};
use crate::store::Store;
use crate::sync::{Selection, SyncOptions, SyncProgress, SyncReport};
use crate::workspace::{Prompts, Settings, SyncConfig, SyncedCalendar};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("decision").args(["prefer", "send", "allow_deletions"]).multiple(true))]
pub(super) struct SyncArguments {
    /// Show what would be done, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Settle conflicts with this side's values
    #[arg(long, value_name = "SIDE")]
    prefer: Option<PreferredSide>,
    /// Limits --prefer, --send and --allow-deletions to these entries, each by its @name or the start of its uid
    #[arg(value_name = "TARGET", requires = "decision")]
    targets: Vec<String>,
    /// Delete on either side, however many entries that is
    #[arg(long)]
    allow_deletions: bool,
    /// Upload also what the server would tell other people of
    #[arg(long)]
    send: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum PreferredSide {
    Local,
    Server,
}

pub(super) fn run(session: &mut Session, arguments: &SyncArguments) -> Result<(), Failure> {
    let options = options_of(session, arguments)?;
    let mut reports = Vec::new();
    for index in 0..session.workspace.members.len() {
        let member = &mut session.workspace.members[index];
        if let Some(feed) = &member.feed {
            // TARGET is about entries that wait for a decision, and a feed has none.
            if arguments.targets.is_empty() {
                let report = feed.refresh(&mut member.store, options.now, options.is_dry_run);
                if !arguments.json {
                    text::print_feed(member, &report, &options, &session.settings)?;
                }
                reports.push((index, report));
            }
            continue;
        }
        let Some(config) = member.sync.clone() else { continue };
        let mut synced = SyncedCalendar::new(member.store.clone(), config, &session.settings).in_foreground();
        let report = run_with_progress(&mut synced, &options);
        member.store = synced.store;
        if !arguments.json {
            text::print(&member.title(), &report, &options, &session.settings)?;
        }
        if !report.changes.is_empty() {
            session.publish(index);
        }
        reports.push((index, report));
    }
    if reports.is_empty() {
        let message = "no calendar here is connected to a server; `sundial-tui connect SERVER` connects one, \
                       and `sundial-tui subscribe URL` follows a feed";
        return Err(Failure::Message(message.to_owned()));
    }
    if arguments.json {
        let calendars =
            reports.iter().map(|(index, report)| json::describe(&session.workspace.members[*index], report));
        let json =
            output::escape_json_controls(format!("{:#}", serde_json::Value::Array(calendars.collect())));
        output::raw(|out| writeln!(out, "{json}"))?;
    }
    if reports.iter().all(|(_, report)| report.is_settled()) { Ok(()) } else { Err(Failure::Reported) }
}

/// Syncs a calendar that the configuration need not name yet, and prints the result.
pub(super) fn sync_one(
    directory: &Path,
    config: &SyncConfig,
    settings: &Settings,
    is_dry_run: bool,
) -> Result<SyncReport, Failure> {
    let store = Store::open(directory)?;
    let title = store.calendar().header.title.to_string();
    let options = SyncOptions { is_dry_run, ..settings.sync_options() };
    let mut synced = SyncedCalendar::new(store, config.clone(), settings).in_foreground();
    let report = run_with_progress(&mut synced, &options);
    text::print(&title, &report, &options, settings)?;
    Ok(report)
}

fn options_of(session: &Session, arguments: &SyncArguments) -> Result<SyncOptions, Failure> {
    let mut uids = BTreeSet::new();
    for target in &arguments.targets {
        uids.insert(target::find_entry(&session.workspace, target)?.uid().to_string());
    }
    let chosen = if uids.is_empty() { Selection::All } else { Selection::Only(uids) };
    let chosen_if = |is_given| if is_given { chosen.clone() } else { Selection::None };
    let mut options = SyncOptions {
        is_dry_run: arguments.dry_run,
        send: chosen_if(arguments.send),
        allow_deletions: chosen_if(arguments.allow_deletions),
        ..session.settings.sync_options()
    };
    match arguments.prefer {
        Some(PreferredSide::Local) => options.prefer_local = chosen,
        Some(PreferredSide::Server) => options.prefer_server = chosen,
        None => {}
    }
    Ok(options)
}

fn run_with_progress(synced: &mut SyncedCalendar, options: &SyncOptions) -> SyncReport {
    let mut line = ProgressLine::new();
    synced.run(options, Prompts::Allowed, &mut |progress| {
        line.show(|| match progress {
            SyncProgress::Downloading { done, total } => format!("downloading: {done} of {total}"),
            SyncProgress::Uploading { done, total } => format!("uploading: {done} of {total}"),
        });
    })
}
