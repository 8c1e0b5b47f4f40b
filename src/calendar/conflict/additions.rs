//! Telling two plain additions from a conflict that needs a person. Enter at [`Additions::of`].

use chrono::NaiveDate;
use rustc_hash::FxHashMap;

use super::both_sides::{Content, Declared, Version};
use super::git_conflict::Region;
use crate::calendar::{Entry, Signature, are_similar_titles};
use crate::syntax::Side;

/// Every load looks for likenesses, so a larger conflict without a base section is left to the user.
const MAX_COMPARED_PAIRS: usize = 10_000;

/// How sure it is that each side has added entries or overrides of its own at one place, and changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Additions {
    /// The base section is empty.
    Proven,
    /// There is no base section, and two sides that have each deleted the other's line look just the same.
    Presumed,
}

impl Additions {
    /// `None` if the conflict needs a person.
    pub(super) fn of(region: &Region<'_>, versions: &[Version<'_>; 2]) -> Option<Self> {
        let has_base = region.sets.iter().all(|set| set.base.is_some());
        let certainty = if has_base { Self::Proven } else { Self::Presumed };
        are_plain_additions(region, versions, has_base).then_some(certainty)
    }
}

/// Without a base section, the sides may be two edits of one entry, so any likeness counts against them.
fn are_plain_additions(region: &Region<'_>, versions: &[Version<'_>; 2], has_base: bool) -> bool {
    let is_base_empty =
        region.sets.iter().flat_map(|set| set.base).all(|base| base.text(region.text).trim().is_empty());
    if region.is_tangled
        || !is_base_empty
        || !versions.iter().all(|version| only_adds(region, version, has_base))
    {
        return false;
    }
    let [mine, theirs] = versions.each_ref().map(|version| version.within(region));
    let mut claimed: FxHashMap<Claim<'_>, Vec<&Declared<'_>>> = FxHashMap::default();
    for declared in mine {
        claims(declared).into_iter().for_each(|claim| claimed.entry(claim).or_default().push(declared));
    }
    let is_uncontested = |other: &Declared<'_>| {
        let owners = |claim| claimed.get(claim).into_iter().flatten();
        claims(other).iter().flat_map(owners).all(|own| own.can_stand_for(other))
    };
    let shares_lines = mine.iter().any(|own| !region.is_in_side(Side::Mine, own.span.start()));
    theirs.iter().all(is_uncontested) && ((has_base && !shares_lines) || are_all_unlike(mine, theirs))
}

fn are_all_unlike(mine: &[Declared<'_>], theirs: &[Declared<'_>]) -> bool {
    let are_unlike = |own: &Declared<'_>, other: &Declared<'_>| match (own.content, other.content) {
        (Content::Entry(a), Content::Entry(b)) => !may_be_one_entry(a, b) || own.can_stand_for(other),
        _ => true,
    };
    mine.len().saturating_mul(theirs.len()) <= MAX_COMPARED_PAIRS
        && mine.iter().all(|own| theirs.iter().all(|other| are_unlike(own, other)))
}

/// An empty side may be a deletion, and a declaration that starts outside the markers was there before.
///
/// But git also moves a first line that both sides have added, such as `event {`, out of the markers. An entry
/// cannot have been there without its title, so that is new if it stands between markers with an empty base.
fn only_adds(region: &Region<'_>, version: &Version<'_>, has_base: bool) -> bool {
    let declarations = version.within(region);
    let is_in_side = |offset| region.is_in_side(version.side, offset);
    let is_added = |declared: &Declared<'_>| {
        !matches!(declared.content, Content::Other)
            && (is_in_side(declared.span.start())
                || (has_base && declared.title_offset().is_some_and(is_in_side)))
    };
    let has_comments =
        || region.sets.iter().any(|set| !set.side(version.side).text(region.text).trim().is_empty());
    declarations.iter().all(is_added) && (!declarations.is_empty() || (has_base && has_comments()))
}

/// What two declarations share only if they are about one thing.
#[derive(PartialEq, Eq, Hash)]
enum Claim<'a> {
    /// A name, an alias or a signature, as text. An alias may be any of them.
    Identity(String),
    /// The UID that it came with.
    Origin(&'a str),
    Occurrence(&'a str, NaiveDate),
}

fn claims<'a>(declared: &Declared<'a>) -> Vec<Claim<'a>> {
    match declared.content {
        Content::Entry(entry) => {
            let details = entry.details();
            let names = details.name.iter().chain(&details.alias).map(ToString::to_string);
            let identities = names.chain([Signature::of(entry).to_string()]).map(Claim::Identity);
            identities.chain(details.origin.as_deref().map(Claim::Origin)).collect()
        }
        Content::Override(each) => vec![Claim::Occurrence(&each.name, each.selector.date())],
        Content::Other => Vec::new(),
    }
}

/// Whether one may be the other after a move or a change of title.
fn may_be_one_entry(a: &Entry, b: &Entry) -> bool {
    let (details, other) = (a.details(), b.details());
    let is_at_same_time =
        a.timing.date.is_some() && (a.timing.date, a.timing.time) == (b.timing.date, b.timing.time);
    (a.kind == b.kind && is_at_same_time)
        || are_similar_titles(&a.title, &b.title)
        || (details.description.is_some() && details.description == other.description)
        || (details.url.is_some() && details.url == other.url)
}
