//! One file, compiled as far as it can be without the others.

use std::sync::{Arc, OnceLock};

use compact_str::CompactString;

use super::check::{Checker, check_entry};
use super::text_index::TextIndex;
use super::{Defaults, Entry, EntryKind, Override, identity, split_start};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::syntax::{Declaration, Keyword, Parsed, Parser, Value, key};
use crate::time::DateRange;

#[derive(Debug)]
pub(crate) struct CompiledFile {
    pub(super) source: Arc<Source>,
    pub(super) defaults: Arc<Defaults>,
    pub(super) entries: Vec<Entry>,
    /// For each entry without a name or alias, a hash of its signature.
    pub(super) signatures: Vec<(u64, usize)>,
    /// The entries with a name or alias. Only they can have overrides.
    pub(super) named: Vec<usize>,
    /// Each with the days outside which it has nothing, unless through an override.
    pub(super) series: Vec<(usize, DateRange)>,
    pub(super) todos: Vec<usize>,
    /// The days on which one-offs start, and how many more the longest may last: enough for a query to skip the file.
    pub(super) starts: Option<DateRange>,
    pub(super) longest_days: i64,
    pub(super) overrides: Vec<Override>,
    pub(super) headers: Vec<Span>,
    /// The names of entries that failed, whose overrides are not to blame.
    pub(super) lost_names: Vec<CompactString>,
    /// The declarations that failed.
    pub(super) unloaded: Vec<Span>,
    pub(super) problems: Vec<Diagnostic>,
    pub(super) text_index: OnceLock<TextIndex>,
}

impl CompiledFile {
    /// The file that holds the calendar's declaration has its `defaults` in `inherited` already.
    pub(super) fn compile(source: Arc<Source>, inherited: &Arc<Defaults>, holds_header: bool) -> Self {
        let text = source.text();
        let mut problems: Vec<Diagnostic> = source.flaw.iter().cloned().collect();
        let own = if holds_header { None } else { inherited.extended_by_file(text, &mut problems) };
        let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count().min(text.len() / 32);
        let mut unit = Self {
            source: Arc::clone(&source),
            defaults: own.map_or_else(|| Arc::clone(inherited), Arc::new),
            entries: Vec::with_capacity(lines),
            signatures: Vec::with_capacity(lines),
            named: Vec::new(),
            series: Vec::new(),
            todos: Vec::new(),
            starts: None,
            longest_days: 0,
            overrides: Vec::new(),
            headers: Vec::new(),
            lost_names: Vec::new(),
            unloaded: Vec::new(),
            text_index: OnceLock::new(),
            problems,
        };
        let mut parser = Parser::new(text);
        for parsed in parser.by_ref() {
            match parsed {
                Parsed::Sound(declaration) => unit.add(declaration, true),
                Parsed::Faulty(declaration) => unit.add(declaration, false),
                Parsed::Broken(error_node) => {
                    unit.lost_names.extend(error_node.names(text).map(CompactString::from));
                    unit.unloaded.push(error_node.span);
                }
            }
        }
        // Bytes that could not be decoded have their error already.
        let is_garbled =
            |problem: &Diagnostic| source.flaw.is_some() && problem.span.text(text).contains('\u{fffd}');
        unit.problems.extend(parser.into_problems().into_iter().filter(|problem| !is_garbled(problem)));
        unit.entries.shrink_to_fit();
        unit
    }

    fn add(&mut self, declaration: Declaration, is_sound: bool) {
        match (EntryKind::of(declaration.keyword), declaration.keyword) {
            (Some(kind), _) => self.add_entry(kind, declaration, is_sound),
            (_, Keyword::Override) => {
                let parsed = Override::check(declaration, &self.defaults, &mut self.problems);
                self.overrides.extend(parsed.filter(|_| is_sound));
            }
            (_, Keyword::Calendar) => self.headers.push(declaration.span),
            _ => {}
        }
    }

    fn add_entry(&mut self, kind: EntryKind, declaration: Declaration, is_sound: bool) {
        let (span, known) = (declaration.span, self.problems.len());
        let has_block = declaration.block.is_some();
        let mut written = declaration.into_record(&mut self.problems);
        if has_block {
            split_start(&mut written, &mut self.problems);
        }
        let name = match written.get(key::NAME) {
            Some(Value::Name(name) | Value::Ident(name) | Value::Text(name)) => Some(name.clone()),
            _ => None,
        };
        let is_sound = is_sound && self.problems.len() == known;
        let entry = (!self.defaults.would_pass_on_invalid(kind, &written)).then(|| {
            let record = self.defaults.apply(kind, written);
            check_entry(kind, record, self.defaults.zone, &mut Checker::new(&mut self.problems, span))
        });
        let Some(entry) = entry.flatten().filter(|_| is_sound) else {
            self.unloaded.push(span);
            return self.lost_names.extend(name);
        };
        let index = self.entries.len();
        if name.is_some() || entry.details().alias.is_some() {
            self.named.push(index);
        } else {
            self.signatures
                .push((identity::signature_hash(entry.timing.date, entry.timing.time, &entry.title), index));
        }
        if kind == EntryKind::Todo {
            self.todos.push(index);
        }
        if let Some(series) = &entry.series {
            self.series.push((index, series.outer_bounds().widened(0, entry.timing.days_after_start())));
        } else if let Some(start) = entry.timing.date.map(DateRange::one) {
            self.starts = Some(self.starts.map_or(start, |so_far| so_far.spanning(start)));
            self.longest_days = self.longest_days.max(entry.timing.days_after_start());
        }
        self.entries.push(entry);
    }
}
