//! The `undo` command, which also redoes, skips and lists steps. Enter at [`run`].

use std::cmp::Reverse;
use std::io;
use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::global_options::GlobalOptions;
use super::output;
use super::session::Session;
use crate::caldav::FeedUrl;
use crate::edit::Outcome;
use crate::store::{History, Stack, Step};
use crate::workspace::{UndoError, UndoPlan, consequence_on_server, when_done};

pub(super) const EXAMPLES: &str = "\
Examples:
  sundial-tui undo --dry-run
  sundial-tui undo --list
  sundial-tui undo 12
  sundial-tui undo --redo";

/// How many declarations are printed for each calendar, unless it is a dry run.
const MOST_PRINTED: usize = 20;

#[derive(Debug, Args)]
pub(super) struct UndoArguments {
    /// The step's number in --list [default: your newest]
    #[arg(value_name = "STEP")]
    number: Option<u64>,
    /// Show the lines, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// List the steps, newest first
    #[arg(long, conflicts_with_all = ["number", "redo", "skip", "yes"])]
    list: bool,
    /// Make a step again that was undone
    #[arg(long)]
    redo: bool,
    /// Drop the step from the history, and leave the files as they are
    #[arg(long, conflicts_with = "yes")]
    skip: bool,
    /// Undo a sync, although the next one then changes the server
    #[arg(long)]
    yes: bool,
}

/// Spells the commands that a message suggests, so that they open the same calendars as this one.
struct Hints {
    options: String,
}

impl Hints {
    /// A feed has no steps, and its address may be a password.
    fn new(global: &GlobalOptions, paths: &[PathBuf]) -> Self {
        let calendars = global.calendar.iter().chain(paths).map(|path| ("-c", path));
        let named = calendars.chain(global.config.iter().map(|path| ("--config", path)));
        let options = named
            .map(|(option, path)| (option, path.to_string_lossy()))
            .filter(|(_, path)| FeedUrl::find_in(path).is_none())
            .map(|(option, path)| format!(" {option} {}", shell_words::quote(&path)));
        Self { options: options.collect() }
    }

    fn command(&self, arguments: &str) -> String {
        format!("`sundial-tui undo {arguments}{}`", self.options)
    }

    fn for_step(&self, step: &Step, flag: &str) -> String {
        let redo = if step.stack == Stack::Redo { " --redo" } else { "" };
        self.command(&format!("{}{redo} {flag}", step.number))
    }
}

pub(super) fn run(
    session: &mut Session,
    arguments: &UndoArguments,
    global: &GlobalOptions,
    paths: &[PathBuf],
) -> Result<(), Failure> {
    let hints = Hints::new(global, paths);
    let mut history = session.history();
    if arguments.list {
        return Ok(list(session, &history)?);
    }
    let _lock = history.lock()?;
    // Another instance may have undone a step while this one waited.
    for member in session.workspace.members.iter_mut().filter(|member| !member.store.is_read_only()) {
        member.store.refresh()?;
    }
    let step = choose(session, &history, arguments, &hints)?;
    if arguments.skip {
        if arguments.dry_run {
            return Ok(output::line(&format!("would skip: {}", describe(&step, session)))?);
        }
        history.remove(&step)?;
        return Ok(output::line(&format!("skipped: {}", describe(&step, session)))?);
    }
    let plan = session
        .workspace
        .plan_undo(&history, &step)
        .map_err(|error| refusal(&step, &error, session, &hints))?;
    let consequence = consequence_on_server(&step).filter(|_| !plan.is_empty());
    if arguments.dry_run {
        preview(session, &step, &plan)?;
        if let Some(consequence) = consequence {
            output::warning(&format!("{consequence}, so it takes --yes"));
        }
        return Ok(());
    }
    if let Some(consequence) = consequence.filter(|_| !arguments.yes) {
        return Err(Failure::Message(format!(
            "{} is not {}, because {consequence}; {} goes ahead, and {} passes it by",
            describe(&step, session),
            step.stack.past(),
            hints.for_step(&step, "--yes"),
            hints.for_step(&step, "--skip")
        )));
    }
    carry_out(session, &mut history, &step, plan, &hints)
}

fn choose(
    session: &Session,
    history: &History,
    arguments: &UndoArguments,
    hints: &Hints,
) -> Result<Step, Failure> {
    let stack = if arguments.redo { Stack::Redo } else { Stack::Undo };
    let verb = stack.verb();
    let Some(number) = arguments.number else {
        let next = session.workspace.next_step(history, stack);
        return next.ok_or_else(|| Failure::Message(format!("there is nothing to {verb}")));
    };
    session.workspace.steps(history, stack).find(|step| step.number == number).ok_or_else(|| {
        Failure::Message(format!(
            "there is no step {number} to {verb}; {} shows the steps",
            hints.command("--list")
        ))
    })
}

/// Such as `Added Tea (today 10:00)`.
fn describe(step: &Step, session: &Session) -> String {
    format!("{} ({})", step.label, when_done(step, session.settings.clock.now(), &session.settings))
}

fn refusal(step: &Step, error: &UndoError, session: &Session, hints: &Hints) -> Failure {
    let mut message = format!("cannot {} {}: {error}", step.stack.verb(), describe(step, session));
    if let UndoError::NotOpen { .. } = error {
        message += "; name both calendars with -c";
    } else if error.blocks_step() {
        message += &format!("; {} passes it by", hints.for_step(step, "--skip"));
    }
    Failure::Message(message)
}

fn print_already(session: &Session, step: &Step) -> io::Result<()> {
    output::line(&format!("{} already in the files: {}", step.stack.past(), describe(step, session)))
}

fn preview(session: &Session, step: &Step, plan: &UndoPlan) -> io::Result<()> {
    if plan.is_empty() {
        return print_already(session, step);
    }
    for write in &plan.writes {
        output::touched_declarations(&write.outcome)?;
    }
    output::line(&format!("would {}: {}", step.stack.verb(), describe(step, session)))
}

fn carry_out(
    session: &mut Session,
    history: &mut History,
    step: &Step,
    plan: UndoPlan,
    hints: &Hints,
) -> Result<(), Failure> {
    let undone = session.workspace.carry_out_undo(history, step, plan);
    let members: Vec<usize> = undone.outcomes.iter().map(|(member, _)| *member).collect();
    for &member in &members {
        session.publish(member);
    }
    if let Some(error) = &undone.history_error {
        output::warning(&format!(
            "{error}; the history will not show that this step is {}",
            step.stack.past()
        ));
    }
    for (_, outcome) in undone.outcomes {
        print_first_declarations(outcome)?;
    }
    if let Some(error) = &undone.error {
        return Err(refusal(step, error, session, hints));
    }
    if members.is_empty() {
        print_already(session, step)?;
    } else {
        output::line(&format!("{}: {}", step.stack.past(), describe(step, session)))?;
    }
    if undone.is_ledger_left && step.stack == Stack::Undo {
        output::remark(
            "note: the record of imports has changed since, so importing this again takes --force",
        );
    }
    if members.iter().any(|&member| session.workspace.members[member].sync.is_some()) {
        output::remark("note: the next sync takes this to the server");
    }
    Ok(())
}

fn print_first_declarations(mut outcome: Outcome) -> io::Result<()> {
    let hidden = outcome.touched.len().saturating_sub(MOST_PRINTED);
    outcome.touched.truncate(MOST_PRINTED);
    output::touched_declarations(&outcome)?;
    if hidden > 0 {
        output::line(&format!("… and {hidden} more"))?;
    }
    Ok(())
}

fn list(session: &Session, history: &History) -> io::Result<()> {
    let (workspace, settings) = (&session.workspace, &session.settings);
    let mut steps: Vec<_> =
        workspace.steps(history, Stack::Undo).chain(workspace.steps(history, Stack::Redo)).collect();
    steps.sort_by_key(|step| Reverse(step.number));
    let Some(newest) = steps.first() else {
        output::remark("there is nothing to undo");
        return Ok(());
    };
    let width = newest.number.to_string().len();
    let (next, keys) =
        (workspace.next_step(history, Stack::Undo).map(|step| step.id), workspace.calendar_keys());
    for step in &steps {
        let wall = settings.viewer.wall(step.done_at());
        let time = format!("{} {}", wall.date(), settings.config.hours.spell(wall.time()));
        let mut line = format!("{:>width$}  {time}  {}", step.number, step.label);
        if workspace.members.len() > 1 || step.calendars.len() > 1 {
            let titles = step.calendars.iter().map(|key| {
                let member = keys.iter().position(|open| open.as_ref() == Some(key));
                member.map_or_else(|| key.folder.clone(), |member| workspace.members[member].title())
            });
            line += &format!(" [{}]", titles.collect::<Vec<_>>().join(", "));
        }
        if step.stack == Stack::Redo {
            line += " (undone)";
        } else if Some(step.id) == next {
            line += " (next to undo)";
        } else if step.kind.is_background() {
            line += " (in the background)";
        }
        output::line(&line)?;
    }
    Ok(())
}
