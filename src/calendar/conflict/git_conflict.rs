//! One conflict as the user sees it, with the texts that would settle it. Enter at [`GitConflict::all_in`].
//!
//! git compares lines, so its markers may cut through a declaration. A conflict here is widened to whole
//! declarations, and sets of markers that cut through the same one are one conflict.

use std::sync::Arc;

use super::additions::Additions;
use super::both_sides::{Version, both_sides};
use crate::calendar::compiled_file::CompiledFile;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fix, Help, Problem, Source, Span};
use crate::syntax::{MarkedLines, Markers, Side};

/// What is to remain of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Settlement {
    Only(Side),
    Both,
}

#[derive(Clone, Debug)]
pub(crate) struct GitConflict {
    pub(crate) source: Arc<Source>,
    /// Whole lines, which a settlement replaces.
    pub(crate) span: Span,
    first_marker: usize,
    my_label: Span,
    their_label: Span,
    /// `None` if the last marker is missing, so that nobody knows where the second side ends.
    texts: Option<Arc<Texts>>,
}

#[derive(Debug)]
struct Texts {
    mine: String,
    theirs: String,
    both: String,
    /// `None` if keeping both takes a person's decision.
    additions: Option<Additions>,
}

/// The lines of one conflict, and the outermost sets of markers in them.
pub(super) struct Region<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
    pub(super) sets: Vec<MarkedLines>,
    /// Whether there are further markers among them.
    pub(super) is_tangled: bool,
}

impl Region<'_> {
    pub(super) fn is_in_side(&self, side: Side, offset: usize) -> bool {
        self.sets.iter().any(|set| set.side(side).range().contains(&offset))
    }

    /// The text of a part of the region, with only these sides.
    pub(super) fn keeping(&self, sides: &[Side], part: Span) -> String {
        let mut kept = String::new();
        let mut start = part.start();
        for hidden in self.sets.iter().flat_map(|set| set.all_but(sides)) {
            kept.push_str(Span::new(start, hidden.start().min(part.end())).text(self.text));
            start = start.max(hidden.end());
        }
        kept + Span::new(start, part.end()).text(self.text)
    }
}

impl GitConflict {
    /// `mine` and `theirs` are the first two readings of the file with these markers.
    pub(super) fn all_in(markers: &Markers, mine: &CompiledFile, theirs: &CompiledFile) -> Vec<Self> {
        let source = &mine.source;
        let versions = [Version::of(Side::Mine, mine), Version::of(Side::Theirs, theirs)];
        let conflict = |region: &Region<'_>| {
            let first = region.sets.first()?;
            let texts = region.sets.iter().all(|set| set.is_finished).then(|| Texts {
                mine: region.keeping(&[Side::Mine], region.span),
                theirs: region.keeping(&[Side::Theirs], region.span),
                both: both_sides(region, &versions),
                additions: Additions::of(region, &versions),
            });
            Some(Self {
                source: Arc::clone(source),
                span: region.span,
                first_marker: first.span.start(),
                my_label: first.my_label,
                their_label: first.their_label,
                texts: texts.map(Arc::new),
            })
        };
        regions(source.text(), markers, &versions).iter().filter_map(conflict).collect()
    }

    /// What follows the side's marker, such as `HEAD` or `Stashed changes`. It may be empty.
    pub(crate) fn label(&self, side: Side) -> &str {
        let label = match side {
            Side::Mine => self.my_label,
            Side::Theirs => self.their_label,
        };
        label.text(self.source.text())
    }

    /// Such as `mine (HEAD)`.
    pub(crate) fn side_in_words(&self, side: Side) -> String {
        let word = match side {
            Side::Mine => "mine",
            Side::Theirs => "theirs",
        };
        match self.label(side) {
            "" => word.to_owned(),
            label => format!("{word} ({label})"),
        }
    }

    /// Its lines as they are in the file.
    pub(crate) fn text(&self) -> &str {
        self.span.text(self.source.text())
    }

    /// What replaces those lines. `None` if the conflict is unfinished.
    pub(crate) fn settled_text(&self, settlement: Settlement) -> Option<&str> {
        let texts = self.texts.as_ref()?;
        Some(match settlement {
            Settlement::Only(Side::Mine) => &texts.mine,
            Settlement::Only(Side::Theirs) => &texts.theirs,
            Settlement::Both => &texts.both,
        })
    }

    pub(crate) fn is_reported_by(&self, problem: &Problem) -> bool {
        Arc::ptr_eq(&self.source, &problem.source)
            && problem.diagnostic.kind == DiagnosticKind::MergeConflict
            && problem.diagnostic.span.start() == self.first_marker
    }

    pub(super) fn overlaps(&self, source: &Source, span: Span) -> bool {
        span.start() < self.span.end() && self.span.start() < span.end() && self.source.name == source.name
    }

    pub(super) fn contains(&self, problem: &Problem) -> bool {
        let start = problem.diagnostic.span.start();
        self.overlaps(&problem.source, Span::new(start, start + 1))
    }

    pub(super) fn problem(&self) -> Problem {
        let span = Span::new(self.first_marker, self.span.end());
        let error = |message: String| Diagnostic::error(DiagnosticKind::MergeConflict, span, message);
        let diagnostic = match &self.texts {
            None => error("a git conflict that no `>>>>>>>` ends".to_owned()).help(BY_HAND),
            Some(texts) => {
                let [mine, theirs] = [Side::Mine, Side::Theirs].map(|side| self.side_in_words(side));
                let error = error(format!("unresolved git conflict between {mine} and {theirs}"));
                let keep_both = Fix { span: self.span, text: texts.both.clone(), further: Vec::new() };
                let error = Diagnostic { fix: texts.additions.map(|_| Box::new(keep_both)), ..error };
                match texts.additions {
                    Some(Additions::Proven) => error.help("each side has only added lines, so keep both"),
                    Some(Additions::Presumed) => error
                        .help("the sides look like additions, but there is no base section to prove it")
                        .with_help(Help::Caveat(DELETIONS_COME_BACK.to_owned())),
                    None => error
                        .help(BY_HAND)
                        .help("after a rebase or `git stash pop`, your own change is theirs"),
                }
            }
        };
        diagnostic.within(&self.source)
    }
}

const DELETIONS_COME_BACK: &str =
    "the correction keeps both sides, so an entry that one of them deleted comes back";
const BY_HAND: &str = "keep the lines you want, then delete the markers and any `|||||||` section";

/// One error for all of a file's markers that belong to no set.
pub(super) fn stray_marker(markers: &Markers) -> Option<Diagnostic> {
    let message = "a marker is left over from a git conflict";
    Some(Diagnostic::error(DiagnosticKind::MergeConflict, *markers.strays.first()?, message).help(BY_HAND))
}

fn regions<'a>(text: &'a str, markers: &Markers, versions: &[Version<'_>; 2]) -> Vec<Region<'a>> {
    let declarations = versions.iter().flat_map(|version| &version.declarations).map(|each| each.lines);
    let mut spans: Vec<Span> = markers.sets.iter().map(|set| set.span).chain(declarations).collect();
    spans.sort_unstable();
    spans.dedup_by(|next, joined| {
        let overlaps = next.start() < joined.end();
        if overlaps {
            *joined = Span::new(joined.start(), joined.end().max(next.end()));
        }
        overlaps
    });
    let mut regions = Vec::new();
    let mut later_sets = &markers.sets[..];
    for span in spans {
        let (sets, later) =
            later_sets.split_at(later_sets.partition_point(|set| set.span.start() < span.end()));
        later_sets = later;
        if !sets.is_empty() {
            let has_strays = markers.strays.iter().any(|stray| span.range().contains(&stray.start()));
            let is_tangled = has_strays || sets.iter().any(|set| set.depth > 0);
            let sets = sets.iter().copied().filter(|set| set.depth == 0).collect();
            regions.push(Region { text, span, sets, is_tangled });
        }
    }
    regions
}
