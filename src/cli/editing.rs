//! The commands that write entries or a calendar: `init`, `add`, `edit` and `remove`.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::arguments::AddArguments;
use super::failure::Failure;
use super::global_options::GlobalOptions;
use super::output::{self, MAX_PROBLEMS};
use super::session::{self, DEFAULT_MEMBER, Session};
use super::target;
use super::target::TargetArguments;
use crate::calendar::{Calendar, EntryKind};
use crate::edit::{Action, Intent, NewEntry, Outcome};
use crate::schedule::{Occurrence, first_time_and_clashes, summary};
use crate::store::create;
use crate::syntax::parse_record;
use crate::workspace::Settings;

pub(super) fn init(directory: &Path, title: Option<&str>, global: &GlobalOptions) -> Result<(), Failure> {
    let file = create(directory, title, session::load_settings(global)?.viewer)?;
    output::line(&format!("created {}", file.display()))?;
    let folder = shell_words::quote(&directory.to_string_lossy()).into_owned();
    Ok(output::line(&format!(
        "if you keep it in git, `sundial-tui setup-git {folder}` makes merges go by entry"
    ))?)
}

pub(super) fn add(session: &mut Session, arguments: &AddArguments) -> Result<(), Failure> {
    let text = arguments.text.join(" ");
    let calendars_before: Vec<Calendar> = session.workspace.calendars().cloned().collect();
    let (entry, phrase) = NewEntry::parse(
        &text,
        &session.settings.phrase_context(),
        &calendars_before[DEFAULT_MEMBER],
        session.settings.config.default_length,
        EntryKind::Event,
    )
    .map_err(|problem| problem.in_typed_text("text", &text))?;
    for guess in phrase.iter().flat_map(|phrase| &phrase.guesses) {
        output::remark(&format!("note: {guess}"));
    }
    let intent = Intent::Add(entry);
    if arguments.dry_run {
        let outcome = preview(session, DEFAULT_MEMBER, &intent)?;
        if let Some(description) = describe_added(&outcome, &calendars_before, &session.settings) {
            output::line(&description)?;
        }
        return Ok(());
    }
    let outcome = commit(session, DEFAULT_MEMBER, &intent)?;
    // A person wants to see how the phrase was read, but a script wants only the declaration.
    if io::stderr().is_terminal()
        && let Some(description) = describe_added(&outcome, &calendars_before, &session.settings)
    {
        output::remark(&description);
    }
    Ok(())
}

/// Says when the new entry is, and what it clashes with.
fn describe_added(outcome: &Outcome, calendars_before: &[Calendar], settings: &Settings) -> Option<String> {
    let (identity, instance) = outcome.focus.as_ref()?;
    let added = Occurrence::new(outcome.calendar.find(identity)?, *instance, settings.viewer);
    let mut clashing = first_time_and_clashes(calendars_before, added.entry, settings.viewer).1;
    clashing.retain(|other| other.key() != added.key());
    Some(summary(added.entry, added.time, &clashing, settings.now().date(), settings.config.hours))
}

pub(super) fn edit(session: &mut Session, arguments: &TargetArguments, record: &str) -> Result<(), Failure> {
    let patch = parse_record(record).map_err(|problem| problem.in_typed_text("record", record))?;
    apply_to_target(session, arguments, Action::Change(patch))
}

pub(super) fn remove(session: &mut Session, arguments: &TargetArguments) -> Result<(), Failure> {
    apply_to_target(session, arguments, Action::Remove)
}

fn apply_to_target(
    session: &mut Session,
    arguments: &TargetArguments,
    action: Action,
) -> Result<(), Failure> {
    let (member, target) = target::resolve(session, arguments)?;
    let intent = Intent::Edit(target, action);
    if arguments.dry_run {
        preview(session, member, &intent)?;
    } else {
        commit(session, member, &intent)?;
    }
    Ok(())
}

/// Prints what [`commit`] would, and writes nothing.
fn preview(session: &Session, member: usize, intent: &Intent) -> Result<Outcome, Failure> {
    let store = &session.workspace.members[member].store;
    store.require_writable()?;
    let outcome = intent.plan(store.calendar())?;
    print_outcome(&outcome)?;
    Ok(outcome)
}

fn commit(session: &mut Session, member: usize, intent: &Intent) -> Result<Outcome, Failure> {
    let outcome = session.commit_intent(member, intent)?;
    session.publish(member);
    print_outcome(&outcome)?;
    Ok(outcome)
}

fn print_outcome(outcome: &Outcome) -> io::Result<()> {
    output::problems(&outcome.warnings, MAX_PROBLEMS);
    output::touched_declarations(outcome)?;
    if outcome.change.is_empty() {
        output::line("nothing to change")?;
    }
    Ok(())
}
