//! Finding the next declaration after one that failed.

use winnow::stream::Stream;

use super::input::{self, Input, InputExt, trivia};
use super::string::starts_string;
use super::{ErrorNode, identifier, is_space, record};
use crate::diagnostic::Span;
use crate::syntax::{Keyword, Record, Value, key};

pub(super) const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

pub(super) fn starts_with_keyword(text: &str) -> bool {
    identifier(&mut &*text).is_ok_and(|word| Keyword::named(word).is_some())
}

/// Whether a keyword is next and is used as one, not as a field's name or a word of a title.
pub(crate) fn starts_declaration(mut text: &str) -> bool {
    if !identifier(&mut text).is_ok_and(|word| Keyword::named(word).is_some()) {
        return false;
    }
    let next = text.trim_start_matches([' ', '\t', '\u{a0}']);
    next.starts_with(|c: char| c == '@' || c == '{' || c.is_ascii_digit() || starts_string(c))
        || next.starts_with("every ")
}

/// Moves past the declaration that began at `start` and failed after `known` earlier problems.
pub(super) fn skip(input: &mut Input<'_>, start: usize, known: usize) -> ErrorNode {
    let source = input.state.source;
    let end = start + extent(&source[start..]);
    // What was reported beyond the wreck will be found again.
    let mut found = input.state.problems.split_off(known);
    let fatal = found.pop();
    input.state.problems.extend(found.into_iter().filter(|problem| problem.span.start() < end).chain(fatal));
    input.input.reset_to_start();
    input.next_slice(end);
    trivia(input);
    let keyword = identifier(&mut &source[start..]).ok().and_then(Keyword::named);
    ErrorNode { keyword, span: Span::new(start, end) }
}

/// How many bytes belong to the failed declaration at the start of the text.
fn extent(text: &str) -> usize {
    let (mut depth, mut is_quoted, mut has_open_quote, mut is_comment, mut is_conflict) =
        (0_usize, false, false, false, false);
    let (mut previous, mut is_line_start, mut is_escaped) = ('\n', true, false);
    for (at, c) in text.char_indices() {
        let rest = &text[at..];
        if previous == '\n' && rest.starts_with(CONFLICT_MARKERS[0]) {
            if at > 0 && depth == 0 {
                return at;
            }
            is_conflict = rest.contains(CONFLICT_MARKERS[3]);
        } else if previous == '\n' && is_conflict {
            is_conflict = !rest.starts_with(CONFLICT_MARKERS[3]);
        } else if at > 0 && !is_conflict && !is_quoted && !is_comment && is_space(previous) {
            let is_fresh_line =
                previous == '\n' && depth == 0 && !has_open_quote && (c.is_alphabetic() || "#/".contains(c));
            if is_fresh_line || ((is_line_start || depth == 0) && starts_declaration(rest)) {
                return at;
            }
        }
        match c {
            '\n' => (has_open_quote, is_quoted, is_comment) = (has_open_quote || is_quoted, false, false),
            _ if is_comment || is_escaped => {}
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            ';' => is_comment = true,
            '-' if previous == '-' => is_comment = true,
            '{' | '[' if !is_conflict => depth += 1,
            '}' | ']' if !is_conflict => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = is_quoted && c == '\\' && !is_escaped;
        is_line_start = c == '\n' || (is_line_start && is_space(c));
        previous = c;
    }
    text.len()
}

impl ErrorNode {
    /// The names it may have declared.
    pub(crate) fn names<'a>(&self, source: &'a str) -> impl Iterator<Item = &'a str> {
        let text = if self.keyword == Some(Keyword::Override) { "" } else { self.span.text(source) };
        let is_part = |c: char| c.is_ascii_alphanumeric() || "_-.".contains(c);
        text.split('@').skip(1).filter_map(move |rest| rest.split(|c| !is_part(c)).next())
    }

    /// The settings that decide times and identity, as far as they can be picked out.
    /// One that is there but unreadable has an empty list for its value, which no check accepts.
    pub(crate) fn salvage(&self, source: &str) -> Record {
        let text = self.span.text(source);
        let mut record = Record::EMPTY;
        for key in [key::ID, key::TZ, key::DURATION, key::START] {
            let Some((at, _)) = text
                .match_indices(key)
                .find(|&(at, _)| text[..at].ends_with(|c| is_space(c) || c == '{' || c == ','))
            else {
                continue;
            };
            let value = text[at + key.len()..]
                .trim_start()
                .strip_prefix(':')
                .map(|rest| rest.trim_start().trim_start_matches('"'));
            let mut input = input::new(value.unwrap_or_default());
            let node = (!input.peek_word().is_empty()).then(|| record::bare(&mut input, key));
            record.set(
                key,
                node.filter(|_| !input.state.is_unreadable)
                    .map_or(Value::List(Vec::new()), |node| node.value),
            );
        }
        record
    }
}
