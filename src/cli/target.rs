//! Finding the entry and occurrence that the command line names.

use chrono::NaiveDateTime;

use super::Failure;
use super::arguments::TargetArguments;
use super::session::Session;
use crate::calendar::{EntryRef, InstanceSelector};
use crate::diagnostic::closest;
use crate::edit::{Scope, Target};
use crate::phrase::Phrase;
use crate::syntax::Value;
use crate::time::{DateRange, LAST_DAY};

/// The index of the calendar, and what to change in it.
pub(super) fn resolve(session: &Session, arguments: &TargetArguments) -> Result<(usize, Target), Failure> {
    let item = find(session, &arguments.target).map_err(Failure::Message)?;
    let scope = match &arguments.on {
        None => Scope::Whole,
        Some(text) => {
            let phrase = Phrase::parse_when(text, &session.settings.phrase_context())
                .map_err(|problem| problem.in_typed("--on", text))?;
            let day = phrase
                .date
                .ok_or_else(|| Failure::Message(format!("--on needs a day, and `{text}` names none")))?;
            let instance = instance(
                item,
                phrase.start.map_or(InstanceSelector::Date(day), |time| {
                    InstanceSelector::DateTime(day.and_time(time))
                }),
                &arguments.target,
            )
            .map_err(Failure::Message)?;
            if arguments.following { Scope::Following(instance) } else { Scope::One(instance) }
        }
    };
    Ok((session.workspace.index_of(item.calendar), Target { identity: item.identity(), scope }))
}

fn find<'a>(session: &'a Session, target: &str) -> Result<EntryRef<'a>, String> {
    let (calendars, name) = (|| session.workspace.calendars(), target.trim_start_matches('@'));
    let named = calendars().find_map(|calendar| calendar.entry_named(name));
    let prefix = target.to_ascii_lowercase();
    let may_be_uid = !prefix.is_empty() && prefix.chars().all(|c| c.is_ascii_hexdigit() || c == '-');
    let by_uid = calendars()
        .filter(|_| may_be_uid)
        .flat_map(|calendar| calendar.entries())
        .filter(|item| item.uid().to_string().starts_with(&prefix));
    let mut found: Vec<EntryRef<'_>> = by_uid.chain(named).collect();
    found.dedup();
    match found[..] {
        [item] => Ok(item),
        [] if calendars().any(|calendar| calendar.is_name_taken(name)) => Err(format!(
            "`@{name}` has an error, and text with errors is never rewritten; `sundial-tui check` shows it"
        )),
        [] if may_be_uid => {
            Err(format!("no entry has a uid that starts with `{target}`; `sundial-tui agenda` shows them"))
        }
        [] => Err(match closest(name, calendars().flat_map(|calendar| calendar.names())) {
            Some(meant) => format!("no entry is named `@{name}`; did you mean `@{meant}`?"),
            None => {
                format!("no entry is named `@{name}`; `sundial-tui search` shows each entry's name or uid")
            }
        }),
        _ => {
            let some: Vec<String> =
                found.iter().take(4).map(|item| format!("{} \"{}\"", item.uid(), item.title)).collect();
            Err(format!(
                "`{target}` is ambiguous: it fits {} entries, such as {}",
                found.len(),
                some.join(", ")
            ))
        }
    }
}

/// By its original date; or, if none had that, by where it has been moved to.
fn instance(item: EntryRef<'_>, pick: InstanceSelector, target: &str) -> Result<NaiveDateTime, String> {
    let mut found: Vec<NaiveDateTime> = match &item.series {
        Some(series) => series.selected(pick).take(2).collect(),
        None => item.timing.start().filter(|&start| pick.matches(start)).into_iter().collect(),
    };
    if found.is_empty() {
        let moved = item
            .modified_instances()
            .iter()
            .filter(|exception| exception.entry.timing.start().is_some_and(|start| pick.matches(start)));
        found.extend(moved.map(|exception| exception.instance));
    }
    match found[..] {
        [instance] => Ok(instance),
        [] => {
            let next = item
                .series
                .as_ref()
                .and_then(|series| series.instances(DateRange::new(pick.date(), LAST_DAY)).next());
            let advice = next.map(|next| format!("; the next is on {}", next.date())).unwrap_or_default();
            let zone = item.timing.time.and(item.timing.zone).map(|zone| format!(" (by the days of {zone})"));
            Err(format!(
                "`{target}` has no occurrence on {}{advice}{}",
                Value::from(pick),
                zone.unwrap_or_default()
            ))
        }
        [first, ..] => Err(format!(
            "`{target}` occurs several times on {}; pick one, as in `--on {}`",
            pick.date(),
            Value::from(first)
        )),
    }
}
