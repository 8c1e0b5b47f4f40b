//! Recognising an entry that has been edited. Two entries are alike if [`Likeness::key`] gives both the same.

use chrono::{NaiveDate, NaiveTime};
use compact_str::CompactString;

use crate::calendar::{Entry, EntryKind, Signature};

/// What an entry may have in common with an earlier version of itself, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    Name,
    Signature,
    TitleAndDate,
    TitleAndTime,
    /// The details are a description, or else a location.
    DetailsAndStart,
    DateAndTime,
    Title,
    DetailsAndDate,
    DetailsAndTime,
}

pub(super) const STRONG: [Likeness; 2] = [Likeness::Name, Likeness::Signature];
pub(super) const WEAK: [Likeness; 7] = [
    Likeness::TitleAndDate,
    Likeness::TitleAndTime,
    Likeness::DetailsAndStart,
    Likeness::DateAndTime,
    Likeness::Title,
    Likeness::DetailsAndDate,
    Likeness::DetailsAndTime,
];

#[derive(PartialEq, Eq, Hash)]
pub(super) struct LikenessKey {
    kind: EntryKind,
    /// A newly imported entry is no edit of one that had another origin, or none.
    origin: Option<CompactString>,
    text: CompactString,
    date: Option<NaiveDate>,
    time: Option<NaiveTime>,
}

impl Likeness {
    /// `None` if the entry lacks what is compared. An `origin` that is `own_uid` counts as none.
    pub(super) fn key(self, entry: &Entry, own_uid: Option<&str>) -> Option<LikenessKey> {
        let Signature { kind, date, time, title } = Signature::of(entry);
        let details = entry.details();
        let detail = || details.description.as_deref().or(details.location.as_deref());
        let (text, date, time) = match self {
            Self::Name => (details.alias.as_deref().or(entry.name())?, None, None),
            Self::Signature => (&*title, date, time),
            Self::TitleAndDate => (&*title, date, None),
            Self::TitleAndTime => (&*title, None, time),
            Self::DetailsAndStart => (detail()?, date, time),
            Self::DateAndTime => ("", date, time),
            Self::Title => (&*title, None, None),
            Self::DetailsAndDate => (detail()?, date, None),
            Self::DetailsAndTime => (detail()?, None, Some(time?)),
        };
        let origin =
            details.origin.as_deref().filter(|&origin| Some(origin) != own_uid).map(CompactString::from);
        Some(LikenessKey { kind, origin, text: text.into(), date, time })
    }
}
