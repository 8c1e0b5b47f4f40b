//! Finding the entry and the occurrence that `edit` or `remove` names. Enter at [`resolve`].

use std::path::Path;

use chrono::NaiveDateTime;
use clap::Args;

use super::failure::Failure;
use super::output;
use super::session::Session;
use super::writing::WritingOptions;
use crate::calendar::{EntryRef, InstanceSelector};
use crate::diagnostic::closest;
use crate::edit::{Scope, Target};
use crate::phrase::Phrase;
use crate::syntax::Value;
use crate::time::{DateRange, LAST_DAY};
use crate::workspace::Workspace;

/// How many of the matching entries the message about an ambiguous target lists.
const MAX_EXAMPLES: usize = 4;

#[derive(Debug, Args)]
pub(super) struct TargetArguments {
    /// The entry's @name, or the start of its uid
    pub(super) target: String,
    /// Only the occurrence that was originally on this day
    #[arg(long, value_name = "DAY", allow_hyphen_values = true)]
    pub(super) on: Option<String>,
    /// That occurrence and all later ones
    #[arg(long, requires = "on")]
    pub(super) following: bool,
    #[command(flatten)]
    pub(super) writing: WritingOptions,
}

/// The argument of a command that takes an invitation or an entry.
pub(super) enum FileOrTarget<'a> {
    /// `-` is standard input.
    File(&'a Path),
    Target(&'a str),
}

impl<'a> FileOrTarget<'a> {
    /// Neither a name nor a UID has a slash or a dot. A file that exists wins over them, unless there is an `@`.
    pub(super) fn of(argument: &'a Path) -> Self {
        let is_target = |text: &str| {
            let looks_like_file = text == "-" || text.contains(['/', '\\', '.']) || argument.is_file();
            text.starts_with('@') || !looks_like_file
        };
        match argument.to_str() {
            Some(text) if is_target(text) => Self::Target(text),
            _ => Self::File(argument),
        }
    }
}

/// Returns the index of the calendar, and what to change in it.
pub(super) fn resolve(session: &Session, arguments: &TargetArguments) -> Result<(usize, Target), Failure> {
    let entry = find_entry(&session.workspace, &arguments.target)?;
    let scope = match &arguments.on {
        None => Scope::Whole,
        Some(text) => {
            let instance = instance_on(session, entry, text, &arguments.target)?;
            if arguments.following { Scope::Following(instance) } else { Scope::One(instance) }
        }
    };
    Ok((session.workspace.index_of(entry.calendar), Target { identity: entry.identity(), scope }))
}

/// The instance of the occurrence that `--on` names. `target` is what messages call the entry.
pub(super) fn instance_on(
    session: &Session,
    entry: EntryRef<'_>,
    day: &str,
    target: &str,
) -> Result<NaiveDateTime, Failure> {
    find_instance(entry, parse_selector(session, day)?, target)
}

/// Reads the value of `--on`, which is a day and perhaps a time.
fn parse_selector(session: &Session, text: &str) -> Result<InstanceSelector, Failure> {
    let phrase = Phrase::parse_when(text, &session.settings.phrase_context())
        .map_err(|problem| problem.in_typed_text("--on", text))?;
    output::guesses(&phrase.guesses);
    match (phrase.date, phrase.start) {
        (Some(day), Some(time)) => Ok(InstanceSelector::DateTime(day.and_time(time))),
        (Some(day), None) => Ok(InstanceSelector::Date(day)),
        (None, _) => Err(Failure::Message(format!("--on needs a day, and `{text}` names none"))),
    }
}

/// `target` is a name, with or without its `@`, or the start of a UID. A word such as `cafe` may be either.
pub(super) fn find_entry<'a>(workspace: &'a Workspace, target: &str) -> Result<EntryRef<'a>, Failure> {
    let mut found = Vec::new();
    if may_start_uid(target) {
        let prefix = target.to_ascii_lowercase();
        let entries = workspace.calendars().flat_map(|calendar| calendar.entries_of_any_version());
        found.extend(entries.filter(|entry| entry.uid().to_string().starts_with(&prefix)));
    }
    let name = target.trim_start_matches('@');
    let mut versions = workspace.calendars().flat_map(|calendar| calendar.with_rivals());
    found.extend(versions.find_map(|calendar| calendar.entry_named(name)));
    found.dedup();
    match found[..] {
        [entry] => Ok(entry),
        [] => Err(no_such_entry(workspace, target)),
        _ => Err(ambiguous_entry(target, &found)),
    }
}

fn may_start_uid(target: &str) -> bool {
    !target.is_empty() && target.chars().all(|c| c.is_ascii_hexdigit() || c == '-')
}

fn no_such_entry(workspace: &Workspace, target: &str) -> Failure {
    let name = target.trim_start_matches('@');
    let message = if workspace.calendars().any(|calendar| calendar.is_name_taken(name)) {
        format!(
            "`@{name}` has an error, and text with errors is never rewritten; `sundial-tui check` shows it"
        )
    } else if may_start_uid(target) {
        format!("no entry has a uid that starts with `{target}`; `sundial-tui agenda` shows them")
    } else if let Some(nearest) = closest(name, workspace.calendars().flat_map(|calendar| calendar.names())) {
        format!("no entry is named `@{name}`; did you mean `@{nearest}`?")
    } else {
        format!("no entry is named `@{name}`; `sundial-tui search` shows each entry's name or uid")
    };
    Failure::Message(message)
}

fn ambiguous_entry(target: &str, found: &[EntryRef<'_>]) -> Failure {
    let examples: Vec<String> =
        found.iter().take(MAX_EXAMPLES).map(|entry| format!("{} \"{}\"", entry.uid(), entry.title)).collect();
    let (count, examples) = (found.len(), examples.join(", "));
    Failure::Message(format!("`{target}` is ambiguous: it fits {count} entries, such as {examples}"))
}

/// Returns the original start of the selected occurrence. If no occurrence was originally on that day,
/// one that has been moved to it is taken.
fn find_instance(
    entry: EntryRef<'_>,
    selector: InstanceSelector,
    target: &str,
) -> Result<NaiveDateTime, Failure> {
    let mut found = Vec::new();
    if let Some(series) = &entry.series {
        // Two are enough to know that the selector is ambiguous.
        found.extend(series.selected(selector).take(2));
    } else if let Some(start) = entry.timing.start()
        && selector.matches(start)
    {
        found.push(start);
    }
    if found.is_empty() {
        for modified in entry.modified_instances() {
            if modified.entry.timing.start().is_some_and(|start| selector.matches(start)) {
                found.push(modified.instance);
            }
        }
    }
    match found[..] {
        [instance] => Ok(instance),
        [] => Err(no_such_instance(entry, selector, target)),
        [first, ..] => Err(Failure::Message(format!(
            "`{target}` occurs several times on {}; pick one, as in `--on {}`",
            selector.date(),
            Value::from(first)
        ))),
    }
}

fn no_such_instance(entry: EntryRef<'_>, selector: InstanceSelector, target: &str) -> Failure {
    let mut message = format!("`{target}` has no occurrence on {}", Value::from(selector));
    if let Some(series) = &entry.series
        && let Some(next) = series.instances(DateRange::new(selector.date(), LAST_DAY)).next()
    {
        message.push_str(&format!("; the next is on {}", next.date()));
    }
    if entry.timing.time.is_some()
        && let Some(zone) = entry.timing.zone
    {
        message.push_str(&format!(" (by the days of {zone})"));
    }
    Failure::Message(message)
}
