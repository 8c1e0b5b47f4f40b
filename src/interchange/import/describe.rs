//! Saying what an update has replaced, and what it has not taken. Enter at [`Account`].

use super::resolve::Reason;
use crate::calendar::Segment;
use crate::diagnostic::excerpt;
use crate::interchange::merge::{Aspect, List, Snapshot, Subject};
use crate::syntax::{Value, key};

const FORCE: &str = "`import --force` takes the file's";
pub(super) const OLDER: &str = "the calendar has a newer version (`import --force` takes this one)";
pub(super) const DELETED: &str =
    "you have deleted it since it was imported (`import --force` brings it back)";

/// The notes on one object.
pub(super) struct Account<'a> {
    ours: &'a Snapshot,
    theirs: &'a Snapshot,
    replaced: Vec<String>,
    others: Vec<String>,
}

impl<'a> Account<'a> {
    pub(super) fn new(ours: &'a Snapshot, theirs: &'a Snapshot) -> Self {
        Self { ours, theirs, replaced: Vec::new(), others: Vec::new() }
    }

    /// The aspect has become `new`. What may have been the user's own is given in full, so that it is not lost.
    pub(super) fn changed(&mut self, aspect: &Aspect, new: Option<&Value>, may_be_users: bool) {
        if aspect.is_field(key::SEQUENCE) {
            return;
        }
        let (label, old) = (label(aspect), self.ours.get(aspect));
        let brief = |value| excerpt(&spell(aspect, value)).into_owned();
        self.replaced.push(match (old, new) {
            (Some(old), Some(new)) if may_be_users => {
                format!("{label} is now {}, in place of your {}", brief(new), spell(aspect, old))
            }
            (Some(old), Some(new)) => format!("{label} is now {}, and was {}", brief(new), brief(old)),
            (Some(old), None) if may_be_users => {
                format!("{label} is removed, and was {}", spell(aspect, old))
            }
            (Some(old), None) => format!("{label} is removed, and was {}", brief(old)),
            (None, Some(new)) if may_be_users || aspect.is_timing() || aspect.is_field(key::CANCELLED) => {
                format!("{label} is now {}", brief(new))
            }
            // Something new replaces nothing.
            (None, _) => return,
        });
    }

    pub(super) fn kept(&mut self, aspect: &Aspect, reason: Reason) {
        if aspect.is_field(key::SEQUENCE) {
            return;
        }
        let brief = |side: &Snapshot| {
            side.get(aspect)
                .map_or_else(|| "none".to_owned(), |value| excerpt(&spell(aspect, value)).into_owned())
        };
        let (label, ours, theirs) = (label(aspect), brief(self.ours), brief(self.theirs));
        self.others.push(match reason {
            Reason::Added => return,
            Reason::FileIsOlder => OLDER.to_owned(),
            _ if aspect.subject == Subject::Existence => format!("{label} is left out: {DELETED}"),
            Reason::Undecidable => format!("{label} stays {ours}, where the file has {theirs} ({FORCE})"),
            Reason::NotInFile => format!("{label} stays {ours}, though the file no longer has it"),
            Reason::Deleted => {
                format!("{label} stays {ours} as you have set it, where the file has {theirs} ({FORCE})")
            }
        });
    }

    /// The sender has changed an occurrence that our series does not have.
    pub(super) fn stray(&mut self, aspect: &Aspect) {
        if let Some(value) = self.theirs.get(aspect).filter(|_| !aspect.is_field(key::SEQUENCE)) {
            let change = format!("{}: {}", label(aspect), excerpt(&spell(aspect, value)));
            self.others
                .push(format!("a change is left out, as your series has no occurrence then ({change})"));
        }
    }

    pub(super) fn say(&mut self, note: String) {
        self.others.push(note);
    }

    pub(super) fn into_notes(mut self) -> Vec<String> {
        self.others.dedup();
        let update = (!self.replaced.is_empty()).then(|| format!("updated: {}", self.replaced.join("; ")));
        update.into_iter().chain(self.others).collect()
    }
}

/// Such as `` `location` on 2026-03-09 ``.
fn label(aspect: &Aspect) -> String {
    let subject = match &aspect.subject {
        Subject::Existence => "the series".to_owned(),
        Subject::Schedule => "the time".to_owned(),
        Subject::Length => "the length".to_owned(),
        Subject::SeriesEnd => "the end of the series".to_owned(),
        Subject::ExtraDate => "the extra occurrence".to_owned(),
        Subject::ListItem(List::Tags, _) => "a tag".to_owned(),
        Subject::ListItem(List::Alarms, _) => "an alarm".to_owned(),
        Subject::ListItem(List::Attendees, _) => "an attendee".to_owned(),
        Subject::Field(name) => format!("`{name}`"),
    };
    match (aspect.occurrence, aspect.segment) {
        (Some(pick), _) => format!("{subject} on {}", Value::from(pick)),
        (None, Segment::Rule { from: Some(from), .. }) => format!("{subject} from {} on", from.date()),
        (None, Segment::Instance(id)) if aspect.subject == Subject::Existence => {
            format!("the occurrence {id}")
        }
        (None, _) => subject,
    }
}

fn spell(aspect: &Aspect, value: &Value) -> String {
    match (&aspect.subject, value) {
        (Subject::Schedule | Subject::Length, Value::Record(fields)) => {
            let spelled = fields.fields.iter().map(|field| match field.key.as_str() {
                key::DUE | key::BEGINS | key::END => format!("{} {}", field.key, field.value()),
                key::START if *field.value() == Value::Undefined => "all day".to_owned(),
                _ => field.value().to_string(),
            });
            spelled.collect::<Vec<_>>().join(" ")
        }
        (Subject::ExtraDate, _) => "in the series".to_owned(),
        _ => value.to_string(),
    }
}
