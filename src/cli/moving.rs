//! The `move` command, which gives an entry or an occurrence a new time from a phrase.

use chrono::{Month, NaiveDate, NaiveDateTime, Weekday};
use clap::Args;

use super::failure::Failure;
use super::output;
use super::session::Session;
use super::target::{self, TargetArguments};
use super::writing::apply;
use crate::calendar::rule::Frequency;
use crate::calendar::{EntryRef, Series};
use crate::edit::{Action, Intent, NewTimePurpose, Refusal, Retiming, Scope, Target};
use crate::schedule::Occurrence;
use crate::syntax::key;
use crate::time::{DateRange, LAST_DAY};

pub(super) const EXAMPLES: &str = "\
Examples:
  sundial-tui move 3f2a9c1d fri 3pm
  sundial-tui move @standup --on tomorrow +30m
  sundial-tui move @standup thursday            the whole series";

const NEEDS_OCCURRENCE: &str = "this would move a whole series: name an occurrence with --on, and add --following \
    for the later ones too; a step such as +1d moves them all";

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
    let text = [std::slice::from_ref(&arguments.phrase), &arguments.more_words[..]].concat().join(" ");
    if text.trim().is_empty() {
        return Err(Failure::Message("the phrase is empty: give a day, a time or a step".to_owned()));
    }
    let (member, Target { identity, mut scope }) = target::resolve(session, &arguments.target)?;
    let settings = &session.settings;
    let entry =
        session.workspace.members[member].store.calendar().find(&identity).ok_or(Refusal::EntryNotFound)?;
    let whole_series = entry.series.as_deref().filter(|_| scope == Scope::Whole);
    if let Some(series) = whole_series {
        let instance = usual_instance(entry, series, settings.now().date());
        scope = Scope::AllRelativeTo(instance.ok_or_else(|| Failure::Message(NEEDS_OCCURRENCE.to_owned()))?);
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
    output::guesses(&phrase.guesses);
    let action = Action::moving_to(&text, patch);
    if let (Some(series), Action::Change(patch)) = (whole_series, &action)
        && patch.has(key::DATE)
        && !(is_on_one_weekday(series) && starts_with_weekday_alone(&text))
    {
        return Err(Failure::Message(NEEDS_OCCURRENCE.to_owned()));
    }
    let intent = Intent::Edit(Target { identity, scope }, action);
    apply(session, member, &intent, arguments.target.writing).map(drop)
}

/// An instance that no override has changed, to stand for all: the next, or the last if the series is over.
fn usual_instance(entry: EntryRef<'_>, series: &Series, today: NaiveDate) -> Option<NaiveDateTime> {
    let is_usual = |instance: &NaiveDateTime| entry.modified_instance(*instance).is_none();
    let next = series.instances(DateRange::new(today, LAST_DAY)).find(is_usual);
    next.or_else(|| series.latest_until(today).filter(is_usual))
        .or_else(|| series.instances(DateRange::ALL).find(is_usual))
}

fn is_on_one_weekday(series: &Series) -> bool {
    let rule = series.pattern.as_ref().map(|(pattern, _)| pattern.rule());
    rule.is_some_and(|rule| rule.frequency == Frequency::Weekly && rule.days.weekdays.len() <= 1)
}

/// `thu 3pm` says where a weekly series goes, but `tomorrow` and `thu apr 2` name one day.
fn starts_with_weekday_alone(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let is_weekday = |word: &str| word.get(..3).is_some_and(|start| start.parse::<Weekday>().is_ok());
    let is_month = |word: &str| word.parse::<Month>().is_ok();
    words.next().is_some_and(is_weekday) && !words.any(is_month)
}
