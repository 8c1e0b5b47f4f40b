//! How a conflict copy differs from the calendar in one entry. Enter at [`Difference::of`].

use std::collections::{BTreeMap, BTreeSet};

use chrono::{NaiveDate, NaiveDateTime};

use super::rival::{has_same_fields, is_same_override};
use crate::calendar::{Calendar, Entry, EntryRef, Override, Series};
use crate::diagnostic::{Source, Span, excerpt};
use crate::time::DateRange;

/// Two rules that differ nearly always do so within this many of their days.
const COMPARED_DAYS: usize = 64;
const MAX_LISTED_DAYS: usize = 3;

pub(super) struct Difference {
    pub(super) place: Span,
    /// What the copy takes away, as sentences. A listing has no row that could be marked for that.
    pub(super) omissions: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Omission {
    Cancelled,
    Done,
    LeftOut,
}

impl Omission {
    fn between(own: &Entry, in_copy: &Entry) -> Option<Self> {
        let kind = if in_copy.is_cancelled { Self::Cancelled } else { Self::Done };
        (own.is_open() && !in_copy.is_open()).then_some(kind)
    }

    fn verb(self) -> &'static str {
        match self {
            Self::Cancelled => "cancels",
            Self::Done => "ticks off",
            Self::LeftOut => "leaves out",
        }
    }
}

impl Difference {
    /// `entry` is from the copy's rival.
    pub(super) fn of(calendar: &Calendar, entry: EntryRef<'_>, copy: &Source) -> Self {
        let own = calendar.find(&entry.identity());
        let omissions = own.map(|own| omissions(own, entry, copy)).unwrap_or_default();
        Self { place: place_in_copy(own, entry, copy), omissions }
    }
}

/// The first declaration of `entry` in the copy that `own`, the calendar's version, does not have too.
pub(super) fn place_in_copy(own: Option<EntryRef<'_>>, entry: EntryRef<'_>, copy: &Source) -> Span {
    let is_shared = |declared: &Override| {
        own.is_some_and(|own| own.overrides().any(|(_, other)| is_same_override(other, declared)))
    };
    let declaration = (entry.source(), entry.span, own.is_some_and(|own| has_same_fields(own, entry)));
    let overrides = entry.overrides().map(|(source, declared)| (source, declared.span, is_shared(declared)));
    let places = [declaration].into_iter().chain(overrides).filter(|(source, ..)| source.name == copy.name);
    places.min_by_key(|&(.., is_shared)| is_shared).map_or(Span::NONE, |(_, span, _)| span)
}

fn omissions(own: EntryRef<'_>, entry: EntryRef<'_>, copy: &Source) -> Vec<String> {
    let in_copy = |source: &Source, span: Span| (source.name == copy.name).then_some(span);
    let declaration = in_copy(entry.source(), entry.span);
    let sentence = |span: Span, omission: Omission| {
        format!(
            "line {} of the copy {} \"{}\"",
            copy.line(span.start()),
            omission.verb(),
            excerpt(&own.title)
        )
    };
    if let Some((span, omission)) = declaration.zip(Omission::between(&own, &entry)) {
        return vec![sentence(span, omission)];
    }
    let (Some(own_series), Some(series)) = (&own.series, &entry.series) else { return Vec::new() };
    let mut days: BTreeMap<(Span, Omission), BTreeSet<NaiveDate>> = BTreeMap::new();
    for day in days_that_may_differ(own_series, entry, series) {
        let is_left_out = series.instances(DateRange::one(day)).next().is_none();
        for instance in own_series.instances(DateRange::one(day)) {
            let before = occurrence(own, instance);
            let is_excepted = series.except.iter().any(|selector| selector.matches(instance));
            let omitted = if is_left_out || is_excepted {
                declaration.filter(|_| before.is_open()).zip(Some(Omission::LeftOut))
            } else {
                let mut overrides = entry.overrides_of(instance).rev();
                let last = overrides.find_map(|(source, declared)| in_copy(source, declared.span));
                last.zip(Omission::between(before, occurrence(entry, instance)))
            };
            if let Some(omitted) = omitted {
                days.entry(omitted).or_default().insert(day);
            }
        }
    }
    let sentences = days.into_iter();
    sentences
        .map(|((span, omission), days)| format!("{} on {}", sentence(span, omission), listed(&days)))
        .collect()
}

fn occurrence(entry: EntryRef<'_>, instance: NaiveDateTime) -> &Entry {
    entry.modified_instance(instance).map_or(entry.entry(), |modified| &modified.entry)
}

/// A series may be endless, so these are the days that either version names, the first ones, and those after the
/// end of the copy's.
fn days_that_may_differ(own: &Series, entry: EntryRef<'_>, series: &Series) -> BTreeSet<NaiveDate> {
    let from_end = DateRange { first: series.rule_bound().date().min(DateRange::ALL.last), ..DateRange::ALL };
    let first_days = |range| own.days(range).map(|(day, _)| day).take(COMPARED_DAYS);
    (entry.modified_instances().iter().map(|modified| modified.instance.date()))
        .chain(series.except.iter().map(|selector| selector.date()))
        .chain(own.also.iter().map(NaiveDateTime::date))
        .chain([DateRange::ALL, from_end].into_iter().flat_map(first_days))
        .collect()
}

fn listed(days: &BTreeSet<NaiveDate>) -> String {
    let first: Vec<String> = days.iter().take(MAX_LISTED_DAYS).map(ToString::to_string).collect();
    first.join(", ") + if days.len() > MAX_LISTED_DAYS { " and later days" } else { "" }
}
