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

/// Whether one title may be a correction or an extension of the other.
pub(super) fn are_titles_similar(one: &Entry, other: &Entry) -> bool {
    const LEAST_SIMILARITY: f64 = 0.6;
    let (one, other) = (one.title.to_lowercase(), other.title.to_lowercase());
    let is_extended = !one.is_empty()
        && !other.is_empty()
        && (one.contains(other.as_str()) || other.contains(one.as_str()));
    is_extended || strsim::sorensen_dice(&one, &other) >= LEAST_SIMILARITY
}

impl Likeness {
    /// Whether entries that are alike in this way may still have nothing to do with each other. All undated
    /// todos have the same date and time, and a new meeting may take an old one's slot.
    pub(super) fn may_be_chance(self) -> bool {
        matches!(self, Self::DateAndTime | Self::DetailsAndDate | Self::DetailsAndTime)
    }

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
