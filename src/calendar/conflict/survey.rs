//! Finding all of a calendar's conflicts, with their rivals and problems. Enter at [`Conflicts::find`].

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::copy_difference::Difference;
use super::copy_warning::problems_of_copy;
use super::git_conflict::{GitConflict, stray_marker};
use super::rival::{Comparison, EntriesBySignature};
use super::{ConflictMark, original_of};
use crate::calendar::compiled_file::{CompiledFile, FileDefaults};
use crate::calendar::{Calendar, DeclarationIndex, EntryRef};
use crate::diagnostic::{DiagnosticKind, FileName, Problem, Source, Span};
use crate::syntax::{Markers, Side};

#[derive(Clone, Debug, Default)]
pub(in crate::calendar) struct Conflicts {
    pub(in crate::calendar) rivals: Vec<Calendar>,
    /// The calendar's own entries that the other side of some markers lacks, or has otherwise.
    pub(super) disputed: FxHashSet<DeclarationIndex>,
    pub(super) in_git: Arc<[GitConflict]>,
    pub(in crate::calendar) problems: Vec<Problem>,
    /// The places of problems with overrides that are sound in another version.
    excused: FxHashSet<(FileName, Span)>,
}

impl Conflicts {
    /// `None` if there are none. Finding that out reads no entry.
    pub(in crate::calendar) fn find(calendar: &Calendar) -> Option<Self> {
        let marked: Vec<(&CompiledFile, &Markers)> =
            calendar.files.iter().filter_map(|file| Some((&**file, file.markers.as_ref()?))).collect();
        let copies: Vec<(&Arc<Source>, FileName)> =
            calendar.sources().filter_map(|source| Some((source, original_of(&source.name)?))).collect();
        if marked.is_empty() && copies.is_empty() {
            return None;
        }
        let own = EntriesBySignature::of(calendar.entries());
        let mut survey = Survey { calendar, own, found: Self::default() };
        survey.add_markers(&marked);
        for (source, original) in copies {
            survey.add_copy(source, &original);
        }
        Some(survey.found)
    }

    /// Whether the problem arises only because the calendar itself holds just one version.
    pub(in crate::calendar) fn excuses(&self, problem: &Problem) -> bool {
        self.excused.contains(&place_of(problem))
    }
}

fn place_of(problem: &Problem) -> (FileName, Span) {
    (problem.source.name.clone(), problem.diagnostic.span)
}

struct Survey<'a> {
    calendar: &'a Calendar,
    own: EntriesBySignature<'a>,
    found: Conflicts,
}

impl Survey<'_> {
    fn compile(&self, source: &Arc<Source>, reading: Option<String>) -> Arc<CompiledFile> {
        let defaults = FileDefaults::Inherited(&self.calendar.header.defaults);
        Arc::new(CompiledFile::compile_reading(source, reading, defaults))
    }

    /// One merge has left the markers in all files, so each reading is taken of all of them together.
    fn add_markers(&mut self, marked: &[(&CompiledFile, &Markers)]) {
        for (file, markers) in marked {
            self.found.problems.extend(stray_marker(markers).map(|error| error.within(&file.source)));
        }
        let own_problems = marked.iter().flat_map(|(file, _)| {
            file.problems.iter().map(|problem| (file.source.name.clone(), problem.span))
        });
        let mut reported: FxHashSet<_> =
            own_problems.chain(self.calendar.links.problems.iter().map(place_of)).collect();
        for reading in 1..marked.iter().map(|(_, markers)| markers.reading_count()).max().unwrap_or(0) {
            let compile = |&(mine, markers): &(&CompiledFile, &Markers)| {
                self.compile(&mine.source, Some(markers.reading(mine.source.text(), reading)))
            };
            let versions: Vec<_> = marked.iter().map(compile).collect();
            if reading == 1 {
                let pairs = marked.iter().zip(&versions);
                self.found.in_git = pairs
                    .flat_map(|((mine, markers), theirs)| GitConflict::all_in(markers, mine, theirs))
                    .collect();
            }
            let comparison = Comparison::of(self.calendar, versions.clone());
            self.found.disputed.extend(comparison.disputed_entries());
            for problem in self.problems_of_other_side(&versions, &comparison.other) {
                if reported.insert(place_of(&problem)) {
                    self.found.problems.push(problem);
                }
            }
            let mark = match Markers::side_in(reading, 0) {
                Side::Mine => ConflictMark::Mine,
                Side::Theirs => ConflictMark::Theirs,
            };
            self.add_rival(&comparison, mark);
        }
        self.found.problems.extend(self.found.in_git.iter().map(GitConflict::problem));
    }

    /// The mistakes between markers, which may keep an entry out of the views.
    fn problems_of_other_side(&self, versions: &[Arc<CompiledFile>], other: &Calendar) -> Vec<Problem> {
        let in_files = versions
            .iter()
            .flat_map(|file| file.problems.iter().map(|problem| problem.clone().within(&file.source)));
        let is_about_known_name = |problem: &Problem| {
            let name = problem.diagnostic.span.text(problem.source.text()).trim_start_matches('@');
            problem.diagnostic.kind == DiagnosticKind::UnknownName && self.calendar.is_name_taken(name)
        };
        let in_links =
            other.links.problems.iter().filter(|each| each.is_error() && !is_about_known_name(each));
        let is_in_conflict = |problem: &Problem| self.found.in_git.iter().any(|each| each.contains(problem));
        in_files.chain(in_links.cloned()).filter(is_in_conflict).collect()
    }

    fn add_copy(&mut self, source: &Arc<Source>, original: &FileName) {
        let readings: Vec<Option<String>> = match Markers::find(source.text()) {
            Some(markers) => {
                (0..markers.reading_count()).map(|each| Some(markers.reading(source.text(), each))).collect()
            }
            None => vec![None],
        };
        let versions: Vec<_> = readings.into_iter().map(|reading| self.compile(source, reading)).collect();
        let mut differences = Vec::new();
        for version in &versions {
            let comparison = Comparison::of(self.calendar, vec![Arc::clone(version)]);
            // Another copy may show it already, and it is a difference all the same.
            let alone = comparison.rival(&self.own, &Conflicts::default(), ConflictMark::Copy);
            differences.extend(alone.entries().map(|entry| Difference::of(self.calendar, entry, source)));
            self.add_rival(&comparison, ConflictMark::Copy);
        }
        if let Some(copy) = versions.first() {
            self.found.problems.extend(problems_of_copy(self.calendar, copy, original, &differences));
        }
    }

    fn add_rival(&mut self, comparison: &Comparison<'_>, mark: ConflictMark) {
        self.excuse_overrides_that_apply_in(&comparison.other);
        let rival = comparison.rival(&self.own, &self.found, mark);
        if rival.entries().next().is_some() {
            self.found.rivals.push(rival);
        }
    }

    fn excuse_overrides_that_apply_in(&mut self, other: &Calendar) {
        let faulty: FxHashSet<_> = other.links.problems.iter().map(place_of).collect();
        for (source, declared) in other.entries().flat_map(EntryRef::overrides) {
            let places = [declared.name_span, declared.selector_span].map(|span| (source.name.clone(), span));
            self.found.excused.extend(places.into_iter().filter(|place| !faulty.contains(place)));
        }
    }
}
