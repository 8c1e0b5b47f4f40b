//! [`SyncItem`], one thing that sync has for the user to read or decide, and the [`Decision`] on it.

use std::collections::HashSet;
use std::fmt;
use std::mem::discriminant;

use crate::diagnostic::counted;
use crate::sync::{
    HeldWrite, ObjectConflict, ObjectLabel, ObjectNote, Selection, Side, SyncOptions, SyncReport,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SyncItem {
    Conflict(ObjectConflict),
    HeldWrite(HeldWrite),
    /// The objects would be deleted on this side.
    HeldDeletions(Side, Vec<ObjectLabel>),
    Failure(ObjectNote),
    /// Why the last run ended early.
    Error(String),
    Offline(String),
    Note(ObjectNote),
}

impl SyncItem {
    /// The report's conflicts, held writes and failures.
    pub(super) fn open_in(report: &SyncReport) -> Vec<Self> {
        let mut items: Vec<Self> = report.conflicts.iter().cloned().map(Self::Conflict).collect();
        items.extend(report.held_writes.iter().cloned().map(Self::HeldWrite));
        for side in [Side::Local, Side::Server] {
            let held = report.held_deletions.iter().filter(|deletion| deletion.to == side);
            let mut objects: Vec<_> = held.map(|deletion| deletion.object.clone()).collect();
            objects.sort_by_key(|object| object.date);
            if !objects.is_empty() {
                items.push(Self::HeldDeletions(side, objects));
            }
        }
        items.extend(report.failures.iter().cloned().map(Self::Failure));
        if !report.problems.is_empty() {
            let text =
                "until the errors in the files are corrected, nothing is deleted and some changes wait";
            items.push(Self::Failure(ObjectNote { object: None, text: text.to_owned() }));
        }
        items
    }

    /// What the user can answer. It is empty for what is only to be read.
    pub(crate) fn answers(&self) -> &'static [Answer] {
        match self {
            Self::Conflict(_) => &[Answer::KeepMine, Answer::TakeServers],
            Self::HeldWrite(_) => &[Answer::Send],
            Self::HeldDeletions(..) => &[Answer::AllowDeletions],
            Self::Failure(_) | Self::Error(_) | Self::Offline(_) | Self::Note(_) => &[],
        }
    }

    /// Whether both are of one kind and have an object in common.
    pub(crate) fn is_akin_to(&self, other: &Self) -> bool {
        let uids: HashSet<_> = self.objects().iter().map(|object| &object.uid).collect();
        discriminant(self) == discriminant(other)
            && other.objects().iter().any(|object| uids.contains(&object.uid))
    }

    fn objects(&self) -> &[ObjectLabel] {
        match self {
            Self::Conflict(ObjectConflict { object, .. }) | Self::HeldWrite(HeldWrite { object, .. }) => {
                std::slice::from_ref(object)
            }
            Self::HeldDeletions(_, objects) => objects,
            Self::Failure(_) | Self::Error(_) | Self::Offline(_) | Self::Note(_) => &[],
        }
    }
}

/// One line.
impl fmt::Display for SyncItem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict(conflict) => write!(f, "conflict in {}", conflict.object),
            Self::HeldWrite(HeldWrite { object, action, people }) => {
                let (action, people) = (action.past(), people.join(", "));
                write!(f, "{object} is not {action} on the server yet, which may notify {people}")
            }
            Self::HeldDeletions(side, objects) => {
                let gone_from = if *side == Side::Local { "the server" } else { "the files" };
                let count = counted(objects.len(), "item");
                write!(f, "{count} gone from {gone_from} would be deleted {}", side.place())
            }
            Self::Failure(note) | Self::Note(note) => note.fmt(f),
            Self::Error(text) | Self::Offline(text) => f.write_str(text),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    KeepMine,
    TakeServers,
    Send,
    AllowDeletions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decision {
    /// As the user saw it.
    pub(crate) item: SyncItem,
    pub(crate) answer: Answer,
}

impl Decision {
    pub(super) fn add_to(&self, options: &mut SyncOptions) {
        let selection = match self.answer {
            Answer::KeepMine => &mut options.prefer_local,
            Answer::TakeServers => &mut options.prefer_server,
            Answer::Send => &mut options.send,
            Answer::AllowDeletions => &mut options.allow_deletions,
        };
        let uids = self.item.objects().iter().map(|object| object.uid.clone());
        match selection {
            Selection::Only(chosen) => chosen.extend(uids),
            _ => *selection = Selection::Only(uids.collect()),
        }
    }

    /// Whether the run that was given this decision got through, and failed on none of its objects.
    pub(super) fn is_carried_out_by(&self, report: &SyncReport) -> bool {
        let mut failed = report.failures.iter().filter_map(|failure| failure.object.as_ref());
        report.error.is_none()
            && !failed.any(|object| self.item.objects().iter().any(|own| own.uid == object.uid))
    }

    pub(super) fn dropped_because(&self, reason: &str) -> ObjectNote {
        let object = match self.item.objects() {
            [object] => Some(object.clone()),
            _ => None,
        };
        ObjectNote { object, text: format!("your answer was not carried out, because {reason}") }
    }
}
