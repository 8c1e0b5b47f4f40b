//! Error recovery: finding the next declaration after one that failed, and what can still be learned from the
//! text between. Enter at [`skip_declaration`].

use winnow::stream::Stream;

use super::input::{Input, InputExt, new_input, skip_trivia};
use super::record::unquoted_value;
use crate::diagnostic::Span;
use crate::syntax::lexical::{CONFLICT_END, CONFLICT_START, is_space, leading_keyword, starts_declaration};
use crate::syntax::{Keyword, Record, Value, key};

/// A declaration that did not parse. Its methods guess at its content, so that one syntax error does not cause
/// further errors in the declarations that depend on it.
pub(crate) struct ErrorNode {
    pub(crate) keyword: Option<Keyword>,
    pub(crate) span: Span,
}

impl ErrorNode {
    /// The `@name`s that it may have declared. An override only refers to a name, so it has none.
    pub(crate) fn names<'a>(&self, source: &'a str) -> impl Iterator<Item = &'a str> {
        let text = if self.keyword == Some(Keyword::Override) { "" } else { self.span.text(source) };
        let is_name_character = |c: char| c.is_ascii_alphanumeric() || "_-.".contains(c);
        text.split('@')
            .skip(1)
            .filter_map(move |after_sign| after_sign.split(|c| !is_name_character(c)).next())
    }

    /// The fields of a broken `calendar` or `defaults` that decide the times and identities of entries.
    ///
    /// A field that is present but unreadable gets an empty list as its value. No check accepts that, so the
    /// entries that inherit it are not loaded with a wrong value.
    pub(crate) fn salvage(&self, source: &str) -> Record {
        let text = self.span.text(source);
        let mut record = Record::EMPTY;
        for key in [key::ID, key::TZ, key::DURATION, key::START] {
            if let Some(after_key) = text_after_key(text, key) {
                record.set(key, salvage_value(after_key, key).unwrap_or(Value::List(Vec::new())));
            }
        }
        record
    }
}

/// The text after the first mention of the key at a position where a field could start.
fn text_after_key<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let can_start_field = |offset: usize| text[..offset].ends_with(|c| is_space(c) || c == '{' || c == ',');
    let (offset, _) = text.match_indices(key).find(|&(offset, _)| can_start_field(offset))?;
    Some(&text[offset + key.len()..])
}

/// Reads `: value`, ignoring any quotes around the value.
fn salvage_value(after_key: &str, key: &str) -> Option<Value> {
    let after_colon = after_key.trim_start().strip_prefix(':')?;
    let mut input = new_input(after_colon.trim_start().trim_start_matches('"'));
    if input.peek_word().is_empty() {
        return None;
    }
    let node = unquoted_value(&mut input, key);
    if input.state.has_skipped_value { None } else { Some(node.value) }
}

/// Moves the input past the failed declaration that began at offset `start`.
/// `first_problem` is the index of the first problem that was reported while parsing it.
pub(super) fn skip_declaration(input: &mut Input<'_>, start: usize, first_problem: usize) -> ErrorNode {
    let text = &input.state.source[start..];
    let end = start + failed_declaration_length(text);

    // The parser may have run beyond `end`. What it reported there will be found again, so it is dropped,
    // except for the last problem, which is the reason for the failure.
    let mut problems = input.state.problems.split_off(first_problem);
    let fatal_problem = problems.pop();
    problems.retain(|problem| problem.span.start() < end);
    input.state.problems.extend(problems.into_iter().chain(fatal_problem));

    input.input.reset_to_start();
    input.next_slice(end);
    skip_trivia(input);
    ErrorNode { keyword: leading_keyword(text), span: Span::new(start, end) }
}

/// How many bytes belong to the failed declaration at the start of the text.
///
/// A git conflict is skipped as a whole, from `<<<<<<<` to `>>>>>>>`, so that it gives one error.
fn failed_declaration_length(text: &str) -> usize {
    let mut scanner = RecoveryScanner::new();
    for (offset, c) in text.char_indices() {
        let rest = &text[offset..];
        let is_first_column = scanner.previous == '\n';
        if is_first_column && rest.starts_with(CONFLICT_START) {
            if offset > 0 && scanner.depth == 0 {
                return offset;
            }
            scanner.is_in_conflict = rest.contains(CONFLICT_END);
        } else if scanner.is_in_conflict {
            if is_first_column && rest.starts_with(CONFLICT_END) {
                scanner.is_in_conflict = false;
            }
        } else if offset > 0 && scanner.can_resume_at(rest) {
            return offset;
        }
        scanner.consume(c);
    }
    text.len()
}

/// What kind of text a [`RecoveryScanner`] is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ScanMode {
    Code,
    String,
    /// In a string, right after a backslash.
    Escape,
    Comment,
}

/// Follows the strings, comments and brackets of text that does not parse, one character at a time.
struct RecoveryScanner {
    mode: ScanMode,
    /// The number of open braces and brackets. Those in a conflict are not counted, since both sides repeat them.
    depth: usize,
    previous: char,
    /// Whether the current line has had only whitespace so far.
    is_in_indentation: bool,
    /// Whether some line ended inside a string. The lines after it may be the rest of that string.
    has_unclosed_string: bool,
    is_in_conflict: bool,
}

impl RecoveryScanner {
    fn new() -> Self {
        Self {
            mode: ScanMode::Code,
            depth: 0,
            previous: '\n',
            is_in_indentation: true,
            has_unclosed_string: false,
            is_in_conflict: false,
        }
    }

    /// Whether `rest`, the text from the current position on, is likely to start something new.
    fn can_resume_at(&self, rest: &str) -> bool {
        if self.mode != ScanMode::Code || !is_space(self.previous) {
            return false;
        }
        // An unindented word may be a misspelled keyword, and `#` or `/` a faulty comment. Each needs its own error.
        let is_unindented_line = self.previous == '\n' && self.depth == 0 && !self.has_unclosed_string;
        if is_unindented_line && rest.starts_with(|c: char| c.is_alphabetic() || c == '#' || c == '/') {
            return true;
        }
        (self.is_in_indentation || self.depth == 0) && starts_declaration(rest)
    }

    fn consume(&mut self, c: char) {
        match (self.mode, c) {
            (ScanMode::String | ScanMode::Escape, '\n') => {
                self.has_unclosed_string = true;
                self.mode = ScanMode::Code;
            }
            (ScanMode::Comment, '\n') | (ScanMode::String, '"') => self.mode = ScanMode::Code,
            (ScanMode::String, '\\') => self.mode = ScanMode::Escape,
            (ScanMode::Escape, _) | (ScanMode::Code, '"') => self.mode = ScanMode::String,
            (ScanMode::Code, ';') => self.mode = ScanMode::Comment,
            (ScanMode::Code, '-') if self.previous == '-' => self.mode = ScanMode::Comment,
            (ScanMode::Code, '{' | '[') if !self.is_in_conflict => self.depth += 1,
            (ScanMode::Code, '}' | ']') if !self.is_in_conflict => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        self.is_in_indentation = c == '\n' || (self.is_in_indentation && is_space(c));
        self.previous = c;
    }
}
