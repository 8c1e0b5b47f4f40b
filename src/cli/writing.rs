//! What the commands that write an entry have in common: `--dry-run`, `--json`, and saying what was written.

use std::io;

use clap::Args;
use serde_json::{Value, json};

use super::failure::Failure;
use super::output::{self, MAX_PROBLEMS};
use super::session::Session;
use crate::edit::{Intent, Outcome, TouchedDeclaration};
use crate::schedule::Occurrence;
use crate::time::Zone;

#[derive(Clone, Copy, Debug, Args)]
pub(super) struct WritingOptions {
    /// Show the lines, and write nothing
    #[arg(long)]
    pub(super) dry_run: bool,
    /// Say what is written as JSON
    #[arg(long)]
    pub(super) json: bool,
}

/// Makes the change unless this is a dry run, and prints it either way.
pub(super) fn apply(
    session: &mut Session,
    member: usize,
    intent: &Intent,
    options: WritingOptions,
) -> Result<Outcome, Failure> {
    let outcome = if options.dry_run {
        let store = &session.workspace.members[member].store;
        store.require_writable()?;
        intent.plan(store.calendar())?
    } else {
        let outcome = session.commit_intent(member, intent)?;
        session.publish(member);
        outcome
    };
    output::problems(&outcome.warnings, MAX_PROBLEMS);
    if options.json {
        let mut object = change_as_json(&outcome, options);
        object["occurrence"] = focus_as_json(&outcome, session.settings.viewer);
        print_json(&object)?;
    } else {
        output::touched_declarations(&outcome)?;
        if outcome.change.is_empty() {
            output::line("nothing to change")?;
        }
    }
    Ok(outcome)
}

/// Scripts depend on these names. Add to them, but never change or remove one.
pub(super) fn change_as_json(outcome: &Outcome, options: WritingOptions) -> Value {
    let declaration = |touched: &TouchedDeclaration| json!({ "file": touched.file.as_str(), "line": touched.line, "text": touched.text, "removed": touched.is_removal });
    json!({
        "calendar": outcome.calendar.header.title.as_str(),
        "changed": !outcome.change.is_empty(),
        "dry_run": options.dry_run,
        "declarations": outcome.touched.iter().map(declaration).collect::<Vec<_>>(),
    })
}

fn focus_as_json(outcome: &Outcome, viewer: Zone) -> Value {
    let occurrence = outcome.focus.as_ref().and_then(|(identity, instance)| {
        let entry = outcome.calendar.find(identity)?;
        Some(Occurrence::new(entry, instance.filter(|_| entry.series.is_some()), viewer))
    });
    json!(occurrence.map(|occurrence| occurrence.row()))
}

pub(super) fn print_json(value: &Value) -> io::Result<()> {
    output::raw(|out| writeln!(out, "{}", output::escape_json_controls(value.to_string())))
}
