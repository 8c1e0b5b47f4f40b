//! The `move` command, which gives an entry or an occurrence a new time from a phrase.

use clap::Args;

use super::failure::Failure;
use super::output;
use super::session::Session;
use super::target::{self, TargetArguments};
use super::writing::apply;
use crate::edit::{Action, Intent, NewTimePurpose, Refusal, Retiming, Scope, Target};
use crate::schedule::Occurrence;
use crate::time::{DateRange, LAST_DAY};

pub(super) const EXAMPLES: &str = "\
Examples:
  sundial-tui move 3f2a9c1d fri 3pm
  sundial-tui move @standup --on tomorrow +30m
  sundial-tui move @standup thursday            the whole series";

#[derive(Debug, Args)]
pub(super) struct MoveArguments {
    #[command(flatten)]
    target: TargetArguments,
    /// A day, a time or both, or a step such as +1h or -2d
    #[arg(allow_hyphen_values = true)]
    phrase: String,
    /// The phrase's other words, which need no quotes
    #[arg(value_name = "WORD")]
    more_words: Vec<String>,
}

pub(super) fn run(session: &mut Session, arguments: &MoveArguments) -> Result<(), Failure> {
    let text = [&[arguments.phrase.clone()], &arguments.more_words[..]].concat().join(" ");
    let (member, Target { identity, mut scope }) = target::resolve(session, &arguments.target)?;
    let settings = &session.settings;
    let entry =
        session.workspace.members[member].store.calendar().find(&identity).ok_or(Refusal::EntryNotFound)?;
    // A whole series moves as its next occurrence does, or its last if it is over.
    if let (Scope::Whole, Some(series)) = (scope, &entry.series) {
        let today = settings.now().date();
        let next = series.instances(DateRange::new(today, LAST_DAY)).next();
        scope = next.or_else(|| series.latest_until(today)).map_or(scope, Scope::AllRelativeTo);
    }
    let instance = match scope {
        Scope::Whole => None,
        Scope::One(instance) | Scope::Following(instance) | Scope::AllRelativeTo(instance) => Some(instance),
    };
    let retiming = Retiming {
        occurrence: Occurrence::new(entry, instance.filter(|_| entry.series.is_some()), settings.viewer),
        viewer: settings.viewer,
        default_length: settings.config.default_length,
    };
    let (phrase, patch) = retiming
        .read(&text, settings.phrase_context(), NewTimePurpose::Move)
        .map_err(|problem| problem.in_typed_text("phrase", &text))?;
    for guess in &phrase.guesses {
        output::remark(&format!("note: {guess}"));
    }
    let intent = Intent::Edit(Target { identity, scope }, Action::moving_to(&text, patch));
    apply(session, member, &intent, arguments.target.writing).map(drop)
}
