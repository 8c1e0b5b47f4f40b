//! Which occurrences of its object an entry stands for. Enter at [`Entry::origin`].

use chrono::NaiveDateTime;

use super::entry::Entry;
use super::origin::{Origin, OriginPart, Segment, Uid};
use crate::time::DateExt;

impl Entry {
    /// What the entry was imported from.
    pub(crate) fn origin(&self) -> Option<Origin> {
        let details = self.details();
        let text = details.origin.as_deref()?;
        Some(match details.origin_part {
            Some(part) => Origin { uid: Uid::new(text), part },
            None => Origin::from_suffixed(text)
                .unwrap_or_else(|| Origin { uid: Uid::new(text), part: OriginPart::WHOLE }),
        })
    }

    /// The text of `origin` as one UID, if [`Entry::origin`] takes its end, such as `#2`, for the number of a part.
    /// A real UID may end like that by chance.
    pub(crate) fn origin_as_literal_uid(&self) -> Option<Uid> {
        let text = self.details().origin.as_deref().filter(|_| self.details().origin_part.is_none())?;
        Origin::from_suffixed(text).map(|_| Uid::new(text))
    }
}

impl Segment {
    /// A split is known by its day alone, so that it stays the same split when the series changes its time.
    /// Only a series with several times a day needs more.
    pub(crate) fn normalized(self, entry: &Entry) -> Self {
        let pattern = entry.series.as_ref().and_then(|series| series.pattern.as_ref());
        let has_several_times = pattern.is_some_and(|(pattern, _)| pattern.rule().sets_times());
        match self {
            Self::Rule { number, from: Some(from) } if !has_several_times => {
                Self::Rule { number, from: Some(from.date().midnight()) }
            }
            other => other,
        }
    }

    /// The segment that begins where `entry`, which stands for this one, is split at `instance`.
    pub(crate) fn after_split(self, entry: &Entry, instance: NaiveDateTime) -> Option<Self> {
        let Self::Rule { number, .. } = self else { return None };
        let original = instance.date().plus_days(-self.days_moved(entry)).and_time(instance.time());
        Some(Self::Rule { number, from: Some(original) }.normalized(entry))
    }

    /// How far the entry starts from the occurrence at which it was split off.
    pub(crate) fn days_moved(self, entry: &Entry) -> i64 {
        match (self, entry.timing.date) {
            (Self::Rule { from: Some(from), .. }, Some(first)) => first.days_since(from.date()),
            _ => 0,
        }
    }
}
