//! `init`, `add`, `edit` and `remove`.

use std::io::IsTerminal;
use std::path::Path;

use super::arguments::{Common, TargetArguments};
use super::output::{self, MOST_PROBLEMS};
use super::session::{self, Session};
use super::{Failure, target};
use crate::calendar::EntryKind;
use crate::diagnostic::printable;
use crate::edit::{Action, Intent, NewEntry, Outcome};
use crate::schedule::{Occurrence, clashes, summary};
use crate::store::create;
use crate::syntax::parse_record;

pub(super) fn init(directory: &Path, title: Option<&str>, common: &Common) -> Result<(), Failure> {
    let file = create(directory, title, session::settings(common)?.viewer)?;
    Ok(output::raw(|out| writeln!(out, "created {}", printable(&file.to_string_lossy())))?)
}

pub(super) fn add(session: &mut Session, text: &str, is_dry_run: bool) -> Result<(), Failure> {
    let (settings, before) = (&session.settings, session.workspace.calendars().cloned().collect::<Vec<_>>());
    let parsed = NewEntry::parse(
        text,
        &settings.phrase_context(),
        &before[0],
        settings.config.default_length,
        EntryKind::Event,
    );
    let (entry, _) = parsed.map_err(|problem| problem.in_typed("text", text))?;
    let outcome = carry_out(session, 0, &Intent::Add(entry), is_dry_run)?;
    // A person wants to see how the phrase was read; a script wants only the line.
    if let Some((item, instance)) = outcome
        .focus
        .as_ref()
        .and_then(|(identity, instance)| Some((outcome.calendar.find(identity)?, *instance)))
        && (is_dry_run || std::io::stderr().is_terminal())
    {
        let (settings, added) = (&session.settings, Occurrence::new(item, instance, session.settings.viewer));
        let others = if added.is_todo() { Vec::new() } else { clashes(&before, added.when, settings.viewer) };
        let remark = summary(added.entry, added.when, &others, settings.now().date(), settings.config.hours);
        if is_dry_run {
            output::raw(|out| writeln!(out, "{}", printable(&remark)))?
        } else {
            output::remark(&remark)
        }
    }
    Ok(())
}

pub(super) fn edit(session: &mut Session, arguments: &TargetArguments, record: &str) -> Result<(), Failure> {
    let patch = parse_record(record).map_err(|problem| problem.in_typed("record", record))?;
    act(session, arguments, Action::Change(patch))
}

pub(super) fn remove(session: &mut Session, arguments: &TargetArguments) -> Result<(), Failure> {
    act(session, arguments, Action::Remove)
}

fn act(session: &mut Session, arguments: &TargetArguments, action: Action) -> Result<(), Failure> {
    let (member, target) = target::resolve(session, arguments)?;
    carry_out(session, member, &Intent::Edit(target, action), arguments.dry_run).map(drop)
}

fn carry_out(
    session: &mut Session,
    member: usize,
    intent: &Intent,
    is_dry_run: bool,
) -> Result<Outcome, Failure> {
    let store = &mut session.workspace.members[member].store;
    store.require_writable()?;
    let outcome = if is_dry_run {
        intent.plan(store.calendar())?
    } else {
        store.commit(|calendar| intent.plan(calendar))?
    };
    if !is_dry_run {
        session.publish(member);
    }
    output::problems(&outcome.warnings, MOST_PROBLEMS);
    print_notes(&outcome)?;
    if outcome.change.is_empty() {
        output::raw(|out| writeln!(out, "nothing to change"))?;
    }
    Ok(outcome)
}

/// Each declaration that was written or removed, with its file and line.
pub(super) fn print_notes(outcome: &Outcome) -> std::io::Result<()> {
    output::raw(|out| {
        for note in &outcome.notes {
            let path = outcome.calendar.directory().join(note.file.as_str());
            write!(
                out,
                "{}:{}: {}",
                printable(&path.to_string_lossy()),
                note.line,
                if note.is_removal { "removed " } else { "" }
            )?;
            note.text.lines().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
        }
        Ok(())
    })
}
