//! Which comments are about a declaration, and so go where it goes. Enter at [`span_with_comments`].

use chrono::{Datelike, NaiveDate};

use super::lines::{
    BYTE_ORDER_MARK, is_comment, next_line_start, own_lines, previous_line_start, removal_span,
    start_of_comments_above,
};
use super::placement::month_of;
use crate::diagnostic::{Source, Span};
use crate::time::month_name;

/// A comment runs on from the declaration above it if it is indented by this much more. One space may be a slip.
pub(crate) const RUN_ON_INDENT: usize = 2;
/// A longer comment that names the month is a sentence about something.
const MAX_HEADING_WORDS: usize = 4;

/// The declaration's lines with the comments right above it, beside it, and indented right below it.
pub(super) fn span_with_comments(source: &Source, span: Span) -> Span {
    let text = source.text();
    let Some(lines) = own_lines(text, span) else { return removal_span(text, span) };
    let indent = indent_width(&text[lines.start()..]);
    let after_run_on = |mut offset: usize, limit: usize| {
        while offset < limit && is_run_on(text, offset, indent) {
            offset = next_line_start(text, offset);
        }
        offset
    };
    let mut start = start_of_comments_above(text, lines.start());
    let is_below_code =
        previous_line_start(text, start).is_some_and(|above| !text[above..start].trim().is_empty());
    if is_below_code {
        start = after_run_on(start, lines.start());
    } else if text[..start].trim_start_matches(BYTE_ORDER_MARK).is_empty() {
        let comments: Vec<&str> = text[start..lines.start()].split_inclusive('\n').collect();
        start += comments[..heading_length(&comments, month_of(&source.name))].concat().len();
    }
    Span::new(start, after_run_on(lines.end(), text.len()))
}

fn is_run_on(text: &str, offset: usize, code_indent: usize) -> bool {
    is_comment(&text[offset..next_line_start(text, offset)])
        && indent_width(&text[offset..]) >= code_indent + RUN_ON_INDENT
}

/// Of the line that the text starts with. A tab counts as one level.
pub(crate) fn indent_width(line: &str) -> usize {
    let indentation = line.chars().take_while(|c| matches!(c, ' ' | '\t'));
    indentation.map(|c| if c == '\t' { RUN_ON_INDENT } else { 1 }).sum()
}

/// How many of the comments that open a file are about the file, and not about the declaration right below them:
/// those up to the last that names the file's month, speaks to an editor or is a ruled line.
pub(crate) fn heading_length(comments: &[&str], month: Option<NaiveDate>) -> usize {
    let is_heading = |comment: &&str| {
        let is_modeline = comment.contains("-*-") || comment.contains(" vim:");
        let is_ruled_line = !comment.contains(char::is_alphanumeric) && comment.trim().len() >= ";;;".len();
        is_modeline || is_ruled_line || month.is_some_and(|month| names_month(comment, month))
    };
    comments.iter().rposition(is_heading).map_or(0, |last| last + 1)
}

/// `March`, `März 2026` and `2026-03` name the month, but `moved from 3 March` names a day.
fn names_month(comment: &str, month: NaiveDate) -> bool {
    let (name, year, numbers) =
        (month_name(month.month()), month.year().to_string(), month.format("%Y-%m").to_string());
    let pieces = comment.split(|c: char| !c.is_alphanumeric() && c != '-').map(|word| word.trim_matches('-'));
    let words: Vec<&str> = pieces.filter(|word| !word.is_empty()).collect();
    let is_month = |word: &&str| *word == numbers || (word.eq_ignore_ascii_case(name) && *word != "may");
    let is_other_number =
        |word: &&str| word.starts_with(char::is_numeric) && *word != year && *word != numbers;
    let is_in_another_language = matches!(words[..], [_, last] if last == year);
    (words.iter().any(is_month) || is_in_another_language)
        && words.len() <= MAX_HEADING_WORDS
        && !words.iter().any(is_other_number)
}
