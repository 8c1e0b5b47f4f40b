//! The fix for series that share a name, as they do after a merge of two clones that each added `@standup`.
//! Enter at [`NameClashes::with_remedy`].

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::{DeclarationIndex, Entry, Override, Signature};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fix, FurtherEdit, Span};
use crate::syntax::{Keyword, Parsed, Parser, Value, key, parse_declaration};

/// Each is compared with all the others, and nobody merges this many clones at once.
const MAX_CLAIMANTS: usize = 16;

/// What uses each name in a calendar in which some name is taken twice.
pub(super) struct NameClashes<'a> {
    files: &'a [Arc<CompiledFile>],
    entries: FxHashMap<&'a str, Vec<DeclarationIndex>>,
    overrides: FxHashMap<&'a str, Vec<DeclarationIndex>>,
    /// Every name and alias that anything mentions, and those that fixes hand out.
    taken: FxHashSet<CompactString>,
    /// Those in text with errors, which a fix would miss.
    in_unloaded_text: FxHashSet<&'a str>,
}

impl<'a> NameClashes<'a> {
    pub(super) fn new(files: &'a [Arc<CompiledFile>]) -> Self {
        let (entries, overrides, taken, in_unloaded_text) = Default::default();
        let mut clashes = Self { files, entries, overrides, taken, in_unloaded_text };
        for (file, compiled) in files.iter().enumerate() {
            for &index in &compiled.named {
                let details = compiled.entries[index].details();
                clashes.taken.extend(details.name.iter().chain(&details.alias).cloned());
                if let Some(name) = &details.name {
                    clashes.entries.entry(name).or_default().push(DeclarationIndex { file, index });
                }
            }
            for (index, declaration) in compiled.overrides.iter().enumerate() {
                clashes.taken.insert(declaration.name.clone());
                clashes
                    .overrides
                    .entry(&declaration.name)
                    .or_default()
                    .push(DeclarationIndex { file, index });
            }
            clashes.taken.extend(compiled.unloaded_names.iter().cloned());
            clashes.in_unloaded_text.extend(names_in_unloaded_text(compiled));
        }
        clashes
    }

    /// Gives the error about the later of two series with one name its fix, or the reason why there is none.
    pub(super) fn with_remedy(
        &mut self,
        problem: Diagnostic,
        name: &str,
        later: DeclarationIndex,
    ) -> Diagnostic {
        let (files, entry) = (self.files, later.entry_in(self.files));
        let claimants = self.entries.get(name).cloned().unwrap_or_default();
        let are_series = (2..=MAX_CLAIMANTS).contains(&claimants.len())
            && claimants.contains(&later)
            && claimants.iter().all(|claimant| claimant.entry_in(files).series.is_some());
        if !are_series {
            return problem;
        }
        let mut earlier = claimants.iter().copied().take_while(|&other| other != later);
        if let Some(original) = earlier.find(|other| is_same_series(other.entry_in(files), entry)) {
            return self.with_removal(problem, original, later);
        }
        if self.in_unloaded_text.contains(name) || files.iter().any(|file| file.source.read_problem.is_some())
        {
            return problem
                .help("text with an error may use the name too; once that is corrected, one can be renamed");
        }
        let overrides = match self.overrides_of(name, later, &claimants) {
            Ok(overrides) => overrides,
            Err(reason) => return problem.help(reason),
        };
        let Some(span) = span_of_name_field(entry, later.source_in(files).text()) else { return problem };
        let text = format!("@{}", self.free_name(name));
        let edit = |index: &DeclarationIndex| FurtherEdit {
            file: index.source_in(files).name.clone(),
            span: index.override_in(files).name_span,
            text: text.clone(),
        };
        let advice = match overrides.len() {
            0 => format!("this one can become `{text}`"),
            1 => format!("this one can become `{text}`, with its override"),
            count => format!("this one can become `{text}`, with its {count} overrides"),
        };
        let further = overrides.iter().map(edit).collect();
        Diagnostic { fix: Some(Box::new(Fix { span, text, further })), ..problem.help(advice) }
    }

    /// One series that was added twice is not two. An exact copy can go.
    fn with_removal(
        &self,
        problem: Diagnostic,
        original: DeclarationIndex,
        copy: DeclarationIndex,
    ) -> Diagnostic {
        let content = |index: DeclarationIndex| {
            let (file, entry) = (&self.files[index.file], index.entry_in(self.files));
            (entry.span.text(file.source.text()), file.effective_fields(entry))
        };
        if content(original) != content(copy) {
            return problem.help("if they are two versions of one series, as it seems, keep only one");
        }
        let span = with_own_line(copy.entry_in(self.files).span, copy.source_in(self.files).text());
        let fix = Fix { span, text: String::new(), further: Vec::new() };
        Diagnostic {
            fix: Some(Box::new(fix)),
            ..problem.help("this one is an exact copy, and can be removed")
        }
    }

    /// An override belongs to the one series that has its occurrence. The error says why that cannot be told.
    fn overrides_of(
        &self,
        name: &str,
        series: DeclarationIndex,
        claimants: &[DeclarationIndex],
    ) -> Result<Vec<DeclarationIndex>, String> {
        let mut own = Vec::new();
        for &index in self.overrides.get(name).into_iter().flatten() {
            let (declaration, source) = (index.override_in(self.files), index.source_in(self.files));
            let has_it =
                |claimant: &&DeclarationIndex| has_occurrence(claimant.entry_in(self.files), declaration);
            let owners: Vec<_> = claimants.iter().filter(has_it).copied().collect();
            let how_many = match owners[..] {
                [owner] if owner == series => {
                    own.push(index);
                    continue;
                }
                [] => "none",
                _ if owners.contains(&series) => "more than one",
                _ => continue,
            };
            return Err(format!(
                "it cannot be told whose the override at {}:{} is: {how_many} of them occurs on {}",
                source.name,
                source.line(declaration.span.start()),
                Value::from(declaration.selector),
            ));
        }
        Ok(own)
    }

    /// `standup` gives `standup-2`, and that gives `standup-3`.
    fn free_name(&mut self, name: &str) -> CompactString {
        let numbered = name.rsplit_once('-').filter(|(_, number)| matches!(number.parse(), Ok(2..100_u8)));
        let stem = numbered.map_or(name, |(stem, _)| stem);
        let mut candidates = (2_usize..).map(|number| CompactString::from(format!("{stem}-{number}")));
        candidates.find(|candidate| self.taken.insert(candidate.clone())).unwrap_or_default()
    }
}

/// The words after each `@` in what could not be loaded. A file with one of git's conflicts counts as a whole.
fn names_in_unloaded_text(file: &CompiledFile) -> impl Iterator<Item = &str> {
    let text = file.source.text();
    let mut spans = file.unloaded_spans.clone();
    if file.problems.iter().any(|problem| problem.kind == DiagnosticKind::MergeConflict) {
        spans.push(Span::new(0, text.len()));
    } else if file.problems.iter().any(Diagnostic::is_error) {
        spans.extend(broken_overrides(file));
    }
    let is_name_character = |c: char| c.is_ascii_alphanumeric() || "_-.".contains(c);
    spans
        .into_iter()
        .flat_map(|span| span.text(text).split('@').skip(1))
        .filter_map(move |after_sign| after_sign.split(|c| !is_name_character(c)).next())
}

fn broken_overrides(file: &CompiledFile) -> impl Iterator<Item = Span> {
    let spans = Parser::new(file.source.text()).filter_map(|parsed| match parsed {
        Parsed::Valid(declaration) | Parsed::Recovered(declaration)
            if declaration.keyword == Keyword::Override =>
        {
            Some(declaration.span)
        }
        _ => None,
    });
    spans.filter(|span| file.overrides.binary_search_by_key(span, |loaded| loaded.span).is_err())
}

fn is_same_series(one: &Entry, other: &Entry) -> bool {
    let has_same_alias = one.details().alias.is_some() && one.details().alias == other.details().alias;
    let has_same_origin = one.details().origin.is_some() && one.details().origin == other.details().origin;
    has_same_alias || has_same_origin || Signature::of(one) == Signature::of(other)
}

fn has_occurrence(entry: &Entry, declaration: &Override) -> bool {
    entry.series.as_ref().is_some_and(|series| series.selected(declaration.selector).next().is_some())
}

/// Where the name is written, in the head or in the block.
fn span_of_name_field(entry: &Entry, text: &str) -> Option<Span> {
    let declaration = parse_declaration(entry.span.text(text)).ok()?;
    let span = declaration.fields.iter().find(|field| field.key == key::NAME)?.node.span;
    Some(Span::new(entry.span.start() + span.start(), entry.span.start() + span.end()))
}

/// The span with its line ending, if it fills its lines.
fn with_own_line(span: Span, text: &str) -> Span {
    let starts_line = span.start() == 0 || text[..span.start()].ends_with('\n');
    let ending =
        ["\r\n", "\n"].into_iter().find(|ending| starts_line && text[span.end()..].starts_with(ending));
    Span::new(span.start(), span.end() + ending.map_or(0, str::len))
}
