//! The fields of the form: how each shows an occurrence, and what its text means as a patch.

use chrono::NaiveDate;

use crate::calendar::{SilentAlarm, Trigger};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::phrase::{Context, Phrase};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Record, Value, key, parse_literal};
use crate::time::ZonedTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormFieldKind {
    Title,
    When,
    Repeat,
    Place,
    Tags,
    Alarms,
    Notes,
}

impl FormFieldKind {
    pub(super) const ALL: [Self; 7] =
        [Self::Title, Self::When, Self::Repeat, Self::Place, Self::Tags, Self::Alarms, Self::Notes];

    pub(crate) fn label(self) -> &'static str {
        ["title", "when", "repeat", "place", "tags", "alarms", "notes"][self as usize]
    }

    pub(crate) fn placeholder(self) -> &'static str {
        [
            "",
            "fri 3pm 45m",
            "every monday until jun 30",
            "",
            "work, home",
            "15m, 1d",
            "Ctrl-j starts a new line",
        ][self as usize]
    }

    pub(super) fn text_of(self, occurrence: &Occurrence<'_>) -> String {
        let details = occurrence.entry.details();
        let alarm = |trigger| match trigger {
            Trigger::Before(lead) => lead.to_string(),
            Trigger::After(lag) => format!("+{lag}"),
            Trigger::At(at) => Value::DateTime(at).to_string(),
        };
        match self {
            Self::Title => occurrence.entry.title.to_string(),
            Self::When => spell_when(occurrence.when),
            Self::Repeat => {
                occurrence.item.series.as_ref().map(|series| series.in_words(false)).unwrap_or_default()
            }
            Self::Place => details.location.as_deref().unwrap_or_default().to_owned(),
            Self::Tags => details.tags.join(", "),
            Self::Alarms => {
                details.alarms.iter().map(|own| alarm(own.trigger)).collect::<Vec<_>>().join(", ")
            }
            Self::Notes => details.description.as_deref().unwrap_or_default().to_owned(),
        }
    }

    /// Sets what the text says, for the fields that are not about time. `present` is what the entry has now.
    pub(super) fn fill(self, text: &str, present: &Record, patch: &mut Record) -> Result<(), Diagnostic> {
        let mut set = |name: &str, value: Option<Value>| {
            if value.is_some() || present.has(name) {
                patch.set(name, value.unwrap_or(Value::Undefined));
            }
        };
        let as_text = (!text.trim().is_empty()).then(|| Value::text(text.trim()));
        match self {
            Self::Title => set(
                key::TITLE,
                Some(as_text.ok_or_else(|| {
                    Diagnostic::error(DiagnosticKind::MissingField, Span::NONE, "it needs a title")
                })?),
            ),
            Self::Place => set(key::LOCATION, as_text),
            Self::Notes => set(key::DESCRIPTION, as_text),
            Self::Tags => {
                // Without commas, spaces separate; with them, a tag may have spaces.
                let tags: Vec<&str> = text
                    .split(if text.contains(',') { ',' } else { ' ' })
                    .map(|tag| tag.trim().trim_start_matches('#'))
                    .filter(|tag| !tag.is_empty())
                    .collect();
                let mut fields = Record::EMPTY;
                fields.set_tags(&tags);
                [key::TAG, key::TAGS].into_iter().for_each(|name| set(name, fields.get(name).cloned()));
            }
            Self::Alarms => {
                let alarms = alarms(text, present)?;
                set(key::ALARMS, (!alarms.is_empty()).then(|| Value::list(alarms)));
            }
            Self::When | Self::Repeat => {}
        }
        Ok(())
    }
}

/// As a phrase that reads back as the same.
fn spell_when(when: OccurrenceTime) -> String {
    let time = |moment: ZonedTime| Value::Time(moment.wall.time());
    match when {
        OccurrenceTime::Undated => String::new(),
        OccurrenceTime::AllDay(days) if days.count() == 1 => days.first.to_string(),
        OccurrenceTime::AllDay(days) => format!("{} to {}", days.first, days.last),
        OccurrenceTime::Timed { start, end } if start == end => {
            format!("{} {}", start.wall.date(), time(start))
        }
        OccurrenceTime::Timed { start, end } if (end.wall - start.wall).num_days() == 0 => {
            format!("{} {}-{}", start.wall.date(), time(start), time(end))
        }
        OccurrenceTime::Timed { start, end } => {
            format!("{} {} to {} {}", start.wall.date(), time(start), end.wall.date(), time(end))
        }
    }
}

/// The text gives only times, so all else comes from the alarms that the entry has.
fn alarms(text: &str, present: &Record) -> Result<Vec<Record>, Diagnostic> {
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let triggers: Vec<(&str, Value)> = words.map(trigger).collect::<Result<_, _>>()?;
    let held = present.get(key::ALARMS).into_iter().flat_map(Value::each).filter_map(Value::as_record);
    let (silent, mut unclaimed): (Vec<Record>, Vec<Record>) =
        held.cloned().partition(SilentAlarm::is_written_as);
    let mut unchanged = Vec::new();
    for (name, time) in &triggers {
        let position = unclaimed.iter().position(|alarm| alarm.get(name).map(carried) == Some(carried(time)));
        unchanged.push(position.map(|position| unclaimed.remove(position)));
    }
    // A new time in place of an old one moves that alarm.
    let mut moved = unclaimed.into_iter().map(|alarm| alarm.without(&[key::BEFORE, key::AFTER, key::AT]));
    let mut alarms = Vec::new();
    for ((name, time), unchanged) in triggers.into_iter().zip(unchanged) {
        alarms.push(unchanged.unwrap_or_else(|| {
            let mut alarm = Record::EMPTY.with(name, time);
            alarm.fields.extend(moved.next().unwrap_or_default().fields);
            alarm
        }));
    }
    alarms.extend(silent);
    Ok(alarms)
}

/// The field of an alarm that the word stands for.
fn trigger(word: &str) -> Result<(&'static str, Value), Diagnostic> {
    match (word.starts_with('+'), parse_literal(word.trim_start_matches(['!', '+']))) {
        (false, Some(lead @ Value::Duration(_))) => Ok((key::BEFORE, lead)),
        (true, Some(lag @ Value::Duration(_))) => Ok((key::AFTER, lag)),
        (false, Some(at @ Value::DateTime(_))) => Ok((key::AT, at)),
        _ => Err(Diagnostic::error(
            DiagnosticKind::InvalidValue,
            Span::NONE,
            format!("cannot read the alarm `{word}`"),
        )
        .help("15m is before the start, +5m after it")),
    }
}

/// So that `90m` equals `1h30m`.
fn carried(time: &Value) -> Value {
    match time.folded() {
        Value::Duration(length) => Value::Duration(length.balanced()),
        other => other,
    }
}

/// The repeat that the text says, for a series that starts on or after the day. `None` for none.
pub(super) fn parse_repeat(
    text: &str,
    day: NaiveDate,
    context: &Context,
) -> Result<Option<Phrase>, Diagnostic> {
    if text.trim().is_empty() || text.trim().eq_ignore_ascii_case("never") {
        return Ok(None);
    }
    let phrase = Phrase::parse_when(text, &Context { selected: day, ..*context })?;
    match phrase.repeat {
        Some(_) if phrase.start.is_none() => Ok(Some(phrase)),
        _ => Err(Diagnostic::error(
            DiagnosticKind::InvalidRule,
            Span::NONE,
            "a repeat reads like `every monday` or `monthly, 6 times`, and has no time",
        )),
    }
}
