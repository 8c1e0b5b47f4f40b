//! The commands that write entries or a calendar: `init`, `add`, `edit` and `remove`.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::arguments::AddArguments;
use super::failure::Failure;
use super::global_options::GlobalOptions;
use super::output;
use super::session::{self, DEFAULT_MEMBER, Session};
use super::target;
use super::target::TargetArguments;
use super::writing::apply;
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
    if let Some(phrase) = &phrase {
        output::guesses(&phrase.guesses);
    }
    let outcome = apply(session, DEFAULT_MEMBER, &Intent::Add(entry), arguments.writing)?;
    // A person wants to see how the phrase was read, but a script wants only the declaration.
    let is_preview = arguments.writing.dry_run && !arguments.writing.json;
    if (is_preview || io::stderr().is_terminal())
        && let Some(description) = describe_added(&outcome, &calendars_before, &session.settings)
    {
        if is_preview {
            output::line(&description)?;
        } else {
            output::remark(&description);
        }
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
    apply(session, member, &Intent::Edit(target, action), arguments.writing).map(drop)
}
