//! Saying what an update has replaced, and what it has not taken. Enter at [`NoteWriter`].

use super::resolve::KeepReason;
use crate::diagnostic::excerpt;
use crate::interchange::merge::{Aspect, Snapshot, Subject};
use crate::syntax::{Record, Value, key};

const FORCE: &str = "`import --force` takes the file's";
pub(super) const OLDER: &str = "the calendar has a newer version (`import --force` takes this one)";
pub(super) const DELETED: &str =
    "you have deleted it since it was imported (`import --force` brings it back)";

/// Whose a value was that an update replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Author {
    Sender,
    User,
    /// There is no base to tell by.
    Unknown,
}

/// The notes on one object, one change in each.
#[derive(Default)]
pub(super) struct UpdateNotes {
    /// On values that were or may have been the user's own. They give those in full, so that nothing is lost.
    pub(super) losses: Vec<String>,
    pub(super) others: Vec<String>,
}

/// Collects the notes on one object.
pub(super) struct NoteWriter<'a> {
    ours: &'a Snapshot,
    theirs: &'a Snapshot,
    losses: Vec<String>,
    replaced: Vec<String>,
    others: Vec<String>,
}

impl<'a> NoteWriter<'a> {
    pub(super) fn new(ours: &'a Snapshot, theirs: &'a Snapshot) -> Self {
        Self { ours, theirs, losses: Vec::new(), replaced: Vec::new(), others: Vec::new() }
    }

    /// The aspect has become `new`, in place of a value by `author`.
    pub(super) fn changed(&mut self, aspect: &Aspect, new: Option<&Value>, author: Author) {
        if aspect.is_field(key::SEQUENCE) {
            return;
        }
        let label = aspect.to_string();
        let is_defined = |value: &&Value| **value != Value::Undefined;
        let (old, new) = (self.shown_value(aspect).filter(is_defined), new.filter(is_defined));
        let (old, new) = spell_both(aspect, old, new);
        let old = if author == Author::Sender { old.map(|old| excerpt(&old).into_owned()) } else { old };
        let note = match (old, new.as_deref().map(excerpt)) {
            (Some(old), Some(new)) if author == Author::User => {
                format!("{label} is now {new}, in place of your {old}")
            }
            (Some(old), Some(new)) => format!("{label} is now {new}, and was {old}"),
            (Some(_), None) if aspect.is_field(key::CANCELLED) => {
                format!("{label} is removed, so it takes place again")
            }
            (Some(old), None) => format!("{label} is removed, and was {old}"),
            (None, Some(new))
                if author != Author::Sender || aspect.is_timing() || aspect.is_field(key::CANCELLED) =>
            {
                format!("{label} is now {new}")
            }
            // Something new replaces nothing.
            (None, _) => return,
        };
        let notes = if author == Author::Sender { &mut self.replaced } else { &mut self.losses };
        notes.push(format!("updated: {note}"));
    }

    /// Our value. An occurrence shows the field of its series unless it has its own.
    fn shown_value(&self, aspect: &Aspect) -> Option<&'a Value> {
        let is_inherited = matches!(aspect.subject, Subject::Field(_)) && !aspect.is_field(key::CANCELLED);
        let of_series = Aspect::of_entry(aspect.segment, aspect.subject.clone());
        self.ours.get(aspect).or_else(|| self.ours.get(&of_series).filter(|_| is_inherited))
    }

    pub(super) fn kept(&mut self, aspect: &Aspect, reason: KeepReason) {
        if aspect.is_field(key::SEQUENCE) {
            return;
        }
        let brief = |side: &Snapshot| {
            side.get(aspect)
                .map_or_else(|| "none".to_owned(), |value| excerpt(&aspect.spell(value)).into_owned())
        };
        let (label, ours, theirs) = (aspect.to_string(), brief(self.ours), brief(self.theirs));
        self.others.push(match reason {
            KeepReason::Added => return,
            KeepReason::FileIsOlder => OLDER.to_owned(),
            _ if aspect.subject == Subject::Existence => format!("{label} is left out: {DELETED}"),
            KeepReason::Undecidable => format!("{label} stays {ours}, where the file has {theirs} ({FORCE})"),
            KeepReason::OnlyInCalendar => format!("{label} stays {ours}, though the file has no such change"),
            KeepReason::NotInFile => format!("{label} stays {ours}, though the file no longer has it"),
            KeepReason::Deleted => {
                format!("{label} stays {ours} as you have set it, where the file has {theirs} ({FORCE})")
            }
        });
    }

    /// The sender has changed an occurrence that our series does not have.
    pub(super) fn unmatched_override(&mut self, aspect: &Aspect) {
        if let Some(value) = self.theirs.get(aspect).filter(|_| !aspect.is_field(key::SEQUENCE)) {
            let change = format!("{aspect}: {}", excerpt(&aspect.spell(value)));
            self.others
                .push(format!("a change is left out, as your series has no occurrence then ({change})"));
        }
    }

    pub(super) fn add(&mut self, note: String) {
        self.others.push(note);
    }

    pub(super) fn into_notes(mut self) -> UpdateNotes {
        self.others.dedup();
        self.replaced.extend(self.others);
        UpdateNotes { losses: self.losses, others: self.replaced }
    }
}

/// A declaration that may span several lines, on one.
pub(super) fn on_one_line(declaration: &str) -> String {
    declaration.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// Both values in words. Of a series' schedule, the pattern is left out if only the time has changed.
fn spell_both(aspect: &Aspect, old: Option<&Value>, new: Option<&Value>) -> (Option<String>, Option<String>) {
    if let (Subject::Schedule, Some(Value::Record(old)), Some(Value::Record(new))) =
        (&aspect.subject, old, new)
        && old.get(key::RECURS) == new.get(key::RECURS)
    {
        let time_of = |schedule: &Record| aspect.spell(&schedule.clone().without(&[key::RECURS]).into());
        let or_all_day = |time: String| if time.is_empty() { "all day".to_owned() } else { time };
        return (Some(or_all_day(time_of(old))), Some(or_all_day(time_of(new))));
    }
    (old.map(|old| aspect.spell(old)), new.map(|new| aspect.spell(new)))
}
