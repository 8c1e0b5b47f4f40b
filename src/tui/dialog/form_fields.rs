//! The fields of the form: how each shows an occurrence, and what its text means as a patch.

use chrono::NaiveDate;

use crate::calendar::Trigger;
use crate::diagnostic::{Diagnostic, Span};
use crate::phrase::{Context, Phrase};
use crate::schedule::{Occurrence, When};
use crate::syntax::{Record, Value, key, parse_literal};
use crate::time::Moment;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    Title,
    When,
    Repeat,
    Place,
    Tags,
    Alarms,
    Notes,
}

impl FieldKind {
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
                Some(as_text.ok_or_else(|| Diagnostic::error(Span::NONE, "it needs a title"))?),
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
                let alarms: Vec<Value> = text
                    .split([',', ' '])
                    .filter(|word| !word.is_empty())
                    .map(|word| alarm(word, present))
                    .collect::<Result<_, _>>()?;
                set(key::ALARMS, (!alarms.is_empty()).then(|| Value::list(alarms)));
            }
            Self::When | Self::Repeat => {}
        }
        Ok(())
    }
}

/// As a phrase that reads back as the same.
fn spell_when(when: When) -> String {
    let time = |moment: Moment| Value::Time(moment.wall.time());
    match when {
        When::Undated => String::new(),
        When::AllDay(days) if days.count() == 1 => days.first.to_string(),
        When::AllDay(days) => format!("{} to {}", days.first, days.last),
        When::Timed { start, end } if start == end => format!("{} {}", start.wall.date(), time(start)),
        When::Timed { start, end } if (end.wall - start.wall).num_days() == 0 => {
            format!("{} {}-{}", start.wall.date(), time(start), time(end))
        }
        When::Timed { start, end } => {
            format!("{} {} to {} {}", start.wall.date(), time(start), end.wall.date(), time(end))
        }
    }
}

/// One that the entry has already keeps its type and address.
fn alarm(word: &str, present: &Record) -> Result<Value, Diagnostic> {
    let (name, value) = match (word.starts_with('+'), parse_literal(word.trim_start_matches(['!', '+']))) {
        (false, Some(Value::Length(lead))) => (key::BEFORE, Value::Length(lead)),
        (true, Some(Value::Length(lag))) => (key::AFTER, Value::Length(lag)),
        (false, Some(at @ Value::DateTime(_))) => (key::AT, at),
        _ => {
            return Err(Diagnostic::error(Span::NONE, format!("cannot read the alarm `{word}`"))
                .help("15m is before the start, +5m after it"));
        }
    };
    let carried = |value: &Value| {
        if let Value::Length(length) = value { Value::Length(length.carried()) } else { value.clone() }
    };
    let is_same =
        |own: &&Value| own.as_record().and_then(|own| own.get(name)).map(carried) == Some(carried(&value));
    Ok(present
        .get(key::ALARMS)
        .and_then(|alarms| alarms.each().find(is_same))
        .cloned()
        .unwrap_or_else(|| Record::EMPTY.with(name, value).into()))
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
            Span::NONE,
            "a repeat reads like `every monday` or `monthly, 6 times`, and has no time",
        )),
    }
}
