//! Recognising a declaration that has been edited. Two are alike if [`Likeness::key`] gives both the same.

use chrono::{NaiveDate, NaiveTime};

use super::item::CheckedDeclaration;
use crate::calendar::{Entry, EntryKind, Identity, InstanceSelector, Origin, Signature, are_similar_titles};
use crate::syntax::{Field, Keyword, Record, Value, key};

/// What two versions of a declaration may have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    /// Both are the header, or both are `defaults`.
    Keyword,
    /// Overrides of one occurrence of one series.
    Target,
    Name,
    /// The same UID: a renamed entry has its old name or signature as its alias.
    Identity,
    Origin,
    Signature,
    NameAndSignature,
    TitleAndDate,
    TitleAndTime,
    /// Entries that differ in their titles alone.
    AllButTitle,
    Title,
    DateAndTime,
    Description,
    /// Overrides of a series that was renamed.
    PatchAndOccurrence,
    /// Overrides of a series that was moved.
    PatchAndName,
}

/// Enough to merge fields, if no other candidate has the same and [`may_be_replacement`] has no doubt.
/// The strongest come first.
pub(super) const CONCLUSIVE: [Likeness; 12] = [
    Likeness::Keyword,
    Likeness::Target,
    Likeness::Name,
    Likeness::Identity,
    Likeness::Origin,
    Likeness::Signature,
    Likeness::TitleAndDate,
    Likeness::TitleAndTime,
    Likeness::Title,
    Likeness::AllButTitle,
    Likeness::PatchAndOccurrence,
    Likeness::PatchAndName,
];

/// Enough to suspect an edit, even among several candidates. If the other side has made one too, it is a conflict.
pub(super) const SUGGESTIVE: [Likeness; 7] = [
    Likeness::Keyword,
    Likeness::Target,
    Likeness::Name,
    Likeness::TitleAndDate,
    Likeness::Title,
    Likeness::DateAndTime,
    Likeness::Description,
];

/// What makes one thing of two declarations that each side has added.
pub(super) const OF_ADDITIONS: [Likeness; 4] =
    [Likeness::Keyword, Likeness::Target, Likeness::Origin, Likeness::NameAndSignature];

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct LikenessKey {
    keyword: &'static str,
    identity: Option<Identity>,
    origin: Option<(String, String)>,
    name: Option<String>,
    text: String,
    date: Option<NaiveDate>,
    time: Option<NaiveTime>,
    selector: Option<InstanceSelector>,
}

impl Likeness {
    /// `None` if the declaration lacks what is compared.
    pub(super) fn key(self, declared: &CheckedDeclaration) -> Option<LikenessKey> {
        let blank = LikenessKey { keyword: declared.keyword.as_str(), ..LikenessKey::default() };
        match declared.keyword {
            Keyword::Calendar | Keyword::Defaults => (self == Self::Keyword).then_some(blank),
            Keyword::Override => self.key_of_override(declared, blank),
            Keyword::Event | Keyword::Todo => self.key_of_entry(declared, blank),
        }
    }

    fn key_of_override(self, declared: &CheckedDeclaration, blank: LikenessKey) -> Option<LikenessKey> {
        let (name, selector) = declared.target.clone()?;
        let (name, selector, text) = (Some(name), Some(selector), declared.written.to_string());
        match self {
            Self::Target => Some(LikenessKey { name, selector, ..blank }),
            Self::PatchAndOccurrence => Some(LikenessKey { text, selector, ..blank }),
            Self::PatchAndName => Some(LikenessKey { text, name, ..blank }),
            _ => None,
        }
    }

    fn key_of_entry(self, declared: &CheckedDeclaration, blank: LikenessKey) -> Option<LikenessKey> {
        let written = |key| declared.written.get(key).map(Value::display_text);
        let name = written(key::NAME).map(|name| name.trim_start_matches('@').to_owned());
        let entry = declared.entry.as_ref();
        let origin = entry.and_then(Entry::origin).map(origin_key);
        let (date, time) = entry.map_or((None, None), |entry| (entry.timing.date, entry.timing.time));
        let text = written(key::TITLE).unwrap_or_default();
        // Entries with different names or origins are not alike, whatever else they share.
        let kin = LikenessKey { name: name.clone(), origin: origin.clone(), ..blank };
        let blank = LikenessKey { keyword: kin.keyword, ..LikenessKey::default() };
        Some(match self {
            Self::Name => LikenessKey { name: Some(name?), ..LikenessKey::default() },
            Self::Identity => LikenessKey { identity: Some(identity_of(entry?)), ..blank },
            Self::Origin => LikenessKey { origin: Some(origin?), ..blank },
            Self::Signature => entry.map(|_| LikenessKey { text, date, time, ..blank })?,
            Self::NameAndSignature => entry.map(|_| LikenessKey { name, text, date, time, ..blank })?,
            Self::TitleAndDate => LikenessKey { text, date: Some(date?), ..kin },
            Self::TitleAndTime => LikenessKey { text, time: Some(time?), ..kin },
            Self::Title => LikenessKey { text, ..kin },
            Self::AllButTitle => LikenessKey { text: all_but_title(declared)?.to_string(), ..kin },
            Self::DateAndTime => LikenessKey { date: Some(date?), time: Some(time?), ..kin },
            Self::Description => LikenessKey { text: written(key::DESCRIPTION)?, ..kin },
            Self::Keyword | Self::Target | Self::PatchAndOccurrence | Self::PatchAndName => return None,
        })
    }
}

fn origin_key(origin: Origin) -> (String, String) {
    (origin.uid.to_string(), origin.part.to_value().to_string())
}

fn identity_of(entry: &Entry) -> Identity {
    match entry.details().alias.as_deref().or(entry.name()) {
        Some(alias_or_name) => Identity::of_alias(alias_or_name),
        None => Identity::Signature { signature: Signature::of(entry).into_owned(), duplicate_number: 1 },
    }
}

/// `None` for a todo with no more than a tag or a priority. There are many, and they are not each other's edits.
fn all_but_title(declared: &CheckedDeclaration) -> Option<Record> {
    let mut rest = declared.written.clone().without(&[key::TITLE, key::ALIAS]);
    rest.fields.sort_by(|one, other| one.key.cmp(&other.key));
    let is_telling = EntryKind::of(declared.keyword) == Some(EntryKind::Event)
        || [key::DUE, key::RECURS, key::DESCRIPTION, key::URL].iter().any(|key| rest.has(key));
    is_telling.then_some(rest)
}

/// Whether the edited entry is on the same day, and either has a similar title or is at the same time with
/// every other field that it had.
pub(super) fn is_retitled(before: &CheckedDeclaration, edited: &CheckedDeclaration) -> bool {
    let (Some(old), Some(new)) = (&before.entry, &edited.entry) else { return false };
    let is_kept =
        |field: &Field| field.key == key::TITLE || edited.written.get(&field.key) == Some(field.value());
    let keeps_the_rest = || old.timing.time.is_some() && before.written.fields.iter().all(is_kept);
    old.kind == new.kind
        && old.timing.date == new.timing.date
        && old.name() == new.name()
        && old.details().origin == new.details().origin
        && (keeps_the_rest() || are_similar_titles(&old.title, &new.title))
}

/// Whether one side's entry may be a new one in place of the old, so that the other side's edit is not meant for it.
pub(super) fn may_be_replacement(
    base: &CheckedDeclaration,
    edited: &CheckedDeclaration,
    other_side: &CheckedDeclaration,
) -> bool {
    let (Some(old), Some(new), Some(other)) = (&base.entry, &edited.entry, &other_side.entry) else {
        return false;
    };
    let is_identified = [Likeness::Name, Likeness::Identity, Likeness::Origin, Likeness::Description]
        .iter()
        .any(|likeness| likeness.key(base).is_some_and(|key| Some(key) == likeness.key(edited)));
    if is_identified || Signature::of(new) == Signature::of(other) {
        return false;
    }
    let is_on_another_day = |entry: &Entry| old.timing.date.is_some() && entry.timing.date != old.timing.date;
    let is_called_off = other.is_cancelled && !old.is_cancelled;
    if old.title == new.title || are_similar_titles(&old.title, &new.title) {
        is_on_another_day(new) && (new.timing.time != old.timing.time || is_called_off)
    } else {
        // A day has room for many entries, and a time is free for another once its entry is off or elsewhere.
        old.timing.time.is_none() || is_called_off || is_on_another_day(other)
    }
}
