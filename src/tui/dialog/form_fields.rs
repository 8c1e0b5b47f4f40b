//! The fields of the form, and how their text maps to and from the fields of an entry.
//!
//! [`FormFieldKind::text_of`] gives the text for an occurrence, and [`FormFieldKind::add_to_patch`] reads it
//! back. A *patch* is a record of the fields to change, in which `Value::Undefined` removes a field.

use chrono::NaiveDate;

use super::guest_list::guests_text;
use crate::calendar::{SilentAlarm, Trigger};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::phrase::{Phrase, PhraseContext};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Record, Value, key, parse_literal};
use crate::time::ZonedTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormFieldKind {
    Title,
    When,
    Repeat,
    Location,
    Tags,
    Alarms,
    Notes,
    Guests,
}

impl FormFieldKind {
    /// In the order of their declaration, which is also their order on the screen.
    pub(crate) const ALL: [Self; 8] = [
        Self::Title,
        Self::When,
        Self::Repeat,
        Self::Location,
        Self::Tags,
        Self::Alarms,
        Self::Notes,
        Self::Guests,
    ];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::When => "when",
            Self::Repeat => "repeat",
            Self::Location => "place",
            Self::Guests => "guests",
            Self::Tags => "tags",
            Self::Alarms => "alarms",
            Self::Notes => "notes",
        }
    }

    /// What the field shows while it is empty and has the focus.
    pub(crate) fn placeholder(self) -> &'static str {
        match self {
            Self::Title | Self::Location => "",
            Self::When => "fri 3pm 45m",
            Self::Repeat => "every monday until jun 30",
            Self::Guests => "ana@example.org, Bo <bo@example.org>",
            Self::Tags => "work, home",
            Self::Alarms => "15m, 1d",
            Self::Notes => "Ctrl-j starts a new line",
        }
    }

    /// Puts the field's label before the message, so that the user knows where the error is.
    pub(crate) fn label_error(self, error: Diagnostic) -> Diagnostic {
        Diagnostic { message: format!("{}: {}", self.label(), error.message), ..error }
    }

    pub(crate) fn text_of(self, occurrence: &Occurrence<'_>) -> String {
        let details = occurrence.entry.details();
        match self {
            Self::Title => occurrence.entry.title.to_string(),
            Self::When => when_text(occurrence.time),
            Self::Repeat => match &occurrence.entry_ref.series {
                Some(series) => series.in_words(false),
                None => String::new(),
            },
            Self::Location => details.location.as_deref().unwrap_or_default().to_owned(),
            Self::Guests => guests_text(occurrence.entry),
            // Without a comma, the spaces in a single tag would read as separators.
            Self::Tags if matches!(&details.tags[..], [only] if only.contains(' ')) => {
                format!("{},", details.tags[0])
            }
            Self::Tags => details.tags.join(", "),
            Self::Alarms => {
                details.alarms.iter().map(|alarm| trigger_text(alarm.trigger)).collect::<Vec<_>>().join(", ")
            }
            Self::Notes => details.description.as_deref().unwrap_or_default().to_owned(),
        }
    }

    /// Adds what the text says to the patch. `current` holds the fields that the entry has now.
    ///
    /// It does nothing for `When`, `Repeat` and `Guests`, which depend on more and are read by the caller.
    pub(crate) fn add_to_patch(
        self,
        text: &str,
        current: &Record,
        patch: &mut Record,
    ) -> Result<(), Diagnostic> {
        let mut set_or_remove = |name: &str, value: Option<Value>| match value {
            Some(value) => patch.set(name, value),
            None if current.has(name) => patch.set(name, Value::Undefined),
            None => {}
        };
        let text_value = if text.trim().is_empty() { None } else { Some(Value::text(text.trim())) };
        match self {
            Self::Title if text_value.is_none() => {
                return Err(Diagnostic::error(DiagnosticKind::MissingField, Span::NONE, "it needs a title"));
            }
            Self::Title => set_or_remove(key::TITLE, text_value),
            Self::Location => set_or_remove(key::LOCATION, text_value),
            Self::Notes => set_or_remove(key::DESCRIPTION, text_value),
            Self::Tags => {
                // `set_tags` chooses between `tag` and `tags`, and the other one must go.
                let mut tag_fields = Record::EMPTY;
                tag_fields.set_tags(&split_tags(text));
                for name in [key::TAG, key::TAGS] {
                    set_or_remove(name, tag_fields.get(name).cloned());
                }
            }
            Self::Alarms => {
                let alarms = updated_alarms(text, current)?;
                set_or_remove(key::ALARMS, if alarms.is_empty() { None } else { Some(Value::list(alarms)) });
            }
            Self::When | Self::Repeat | Self::Guests => {}
        }
        Ok(())
    }
}

/// Writes the time as a phrase that parses back to the same time.
fn when_text(when: OccurrenceTime) -> String {
    let time_of_day = |time: ZonedTime| Value::Time(time.wall.time());
    match when {
        OccurrenceTime::Undated => String::new(),
        OccurrenceTime::AllDay(days) if days.count() == 1 => days.first.to_string(),
        OccurrenceTime::AllDay(days) => format!("{} to {}", days.first, days.last),
        OccurrenceTime::Timed { start, end } if start == end => {
            format!("{} {}", start.wall.date(), time_of_day(start))
        }
        OccurrenceTime::Timed { start, end } if (end.wall - start.wall).num_days() == 0 => {
            format!("{} {}-{}", start.wall.date(), time_of_day(start), time_of_day(end))
        }
        OccurrenceTime::Timed { start, end } => {
            format!(
                "{} {} to {} {}",
                start.wall.date(),
                time_of_day(start),
                end.wall.date(),
                time_of_day(end)
            )
        }
    }
}

/// Commas separate the tags if there are any, so that a tag can contain spaces. Otherwise spaces do.
fn split_tags(text: &str) -> Vec<&str> {
    let separator = if text.contains(',') { ',' } else { ' ' };
    text.split(separator)
        .map(|tag| tag.trim().trim_start_matches('#'))
        .filter(|tag| !tag.is_empty())
        .collect()
}

fn trigger_text(trigger: Trigger) -> String {
    match trigger {
        Trigger::Before(offset) => offset.to_string(),
        Trigger::After(offset) => format!("+{offset}"),
        Trigger::At(time) => Value::DateTime(time).to_string(),
    }
}

/// The field of an alarm that says when it rings, such as `before: 15m`.
struct TriggerField {
    name: &'static str,
    value: Value,
}

impl TriggerField {
    /// Reads what [`trigger_text`] writes. The `!` of quick-add's `!15m` is allowed too.
    fn parse(word: &str) -> Result<Self, Diagnostic> {
        let has_plus = word.starts_with('+');
        match parse_literal(word.trim_start_matches(['!', '+'])) {
            Some(value @ Value::Duration(_)) if has_plus => Ok(Self { name: key::AFTER, value }),
            Some(value @ Value::Duration(_)) => Ok(Self { name: key::BEFORE, value }),
            Some(value @ Value::DateTime(_)) if !has_plus => Ok(Self { name: key::AT, value }),
            _ => {
                let message = format!("cannot read the alarm `{word}`");
                Err(Diagnostic::error(DiagnosticKind::InvalidValue, Span::NONE, message)
                    .help("15m is before the start, +5m after it"))
            }
        }
    }

    fn is_trigger_of(&self, alarm: &Record) -> bool {
        alarm.get(self.name).is_some_and(|value| normalized(value) == normalized(&self.value))
    }
}

/// A form of the value in which `90m` equals `1h30m`.
fn normalized(value: &Value) -> Value {
    match value.to_literal_or_clone() {
        Value::Duration(duration) => Value::Duration(duration.balanced()),
        other => other,
    }
}

/// The entry's alarms after the user has changed the list of their triggers to `text`.
///
/// The form shows only triggers, so an alarm's other fields must be carried over. An alarm whose trigger is
/// still listed stays as it is. Each new trigger takes over the next alarm whose trigger has gone: changing
/// `10m, 1h` to `10m, 2h` moves the second alarm. Silent alarms are not shown, and are always kept.
fn updated_alarms(text: &str, current: &Record) -> Result<Vec<Record>, Diagnostic> {
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let triggers: Vec<TriggerField> = words.map(TriggerField::parse).collect::<Result<_, _>>()?;
    let existing = current.get(key::ALARMS).into_iter().flat_map(Value::items).filter_map(Value::as_record);
    let (silent, mut unmatched): (Vec<Record>, Vec<Record>) =
        existing.cloned().partition(SilentAlarm::is_written_as);

    let mut matched = Vec::new();
    for trigger in &triggers {
        let index = unmatched.iter().position(|alarm| trigger.is_trigger_of(alarm));
        matched.push(index.map(|index| unmatched.remove(index)));
    }

    let mut unmatched = unmatched.into_iter();
    let mut alarms = Vec::new();
    for (trigger, unchanged_alarm) in triggers.into_iter().zip(matched) {
        if let Some(alarm) = unchanged_alarm {
            alarms.push(alarm);
            continue;
        }
        let mut alarm = Record::EMPTY.with(trigger.name, trigger.value);
        if let Some(replaced) = unmatched.next() {
            alarm.fields.extend(replaced.without(&[key::BEFORE, key::AFTER, key::AT]).fields);
        }
        alarms.push(alarm);
    }
    alarms.extend(silent);
    Ok(alarms)
}

/// Reads the `Repeat` field for a series that starts on or after `day`. The phrase has the recurrence and the
/// date of its first occurrence. `None` means that the entry does not repeat.
pub(crate) fn parse_repeat(
    text: &str,
    day: NaiveDate,
    context: &PhraseContext,
) -> Result<Option<Phrase>, Diagnostic> {
    if text.trim().is_empty() || text.trim().eq_ignore_ascii_case("never") {
        return Ok(None);
    }
    let phrase = Phrase::parse_when(text, &PhraseContext { selected: day, ..*context })?;
    if phrase.repeat.is_none() || phrase.start.is_some() {
        return Err(Diagnostic::error(
            DiagnosticKind::InvalidRule,
            Span::NONE,
            "a repeat reads like `every monday` or `monthly, 6 times`, and has no time",
        ));
    }
    Ok(Some(phrase))
}
