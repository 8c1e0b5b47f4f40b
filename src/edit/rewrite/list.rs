//! Adds and removes the items between braces or brackets, following the layout that they already have.
//! [`DelimitedList`] serves both blocks and list values; [`next_replacement`] rewrites a list value.

use super::equivalence::is_equivalent;
use crate::diagnostic::Span;
use crate::edit::lines::{contains_comment, is_comment, line_end, line_start, next_line_start, starts_line};
use crate::edit::replacement::Replacement;
use crate::syntax::{Field, Node, Value, is_multiline_list, multiline_list};

/// Each step parses the declaration again. If more items than this may differ, and there is no comment to
/// lose, the list is replaced in one step.
const MAX_STEPWISE_ITEMS: usize = 200;

/// Items between a pair of braces or brackets, separated by commas or line breaks.
pub(super) struct DelimitedList<'a> {
    /// The whole declaration.
    pub(super) text: &'a str,
    /// From the opening to the closing delimiter, both included.
    pub(super) span: Span,
    pub(super) items: Vec<Span>,
}

impl DelimitedList<'_> {
    /// Whether there is a comment before, between or after the items.
    pub(super) fn has_comment(&self) -> bool {
        let mut previous_end = self.span.start();
        for item in self.items.iter().copied().chain([Span::at(self.span.end())]) {
            if contains_comment(&self.text[previous_end..item.start()]) {
                return true;
            }
            previous_end = item.end();
        }
        false
    }

    /// Adds an item at the end: on a new line if the last item has its own line, and otherwise after a comma.
    pub(super) fn addition(&self, item: &str, newline: &str) -> Replacement {
        let text = self.text;
        let Some(&last) = self.items.last() else { return self.first_addition(item) };
        let last_has_own_line =
            starts_line(text, last.start()) && line_end(text, last.end()) <= self.closing_offset();
        if !last_has_own_line {
            return Replacement::insertion(last.end(), format!(", {item}"));
        }
        let indent = &text[line_start(text, last.start())..last.start()];
        let comma = if self.end_of_comma_after(last).is_some() { "," } else { "" };
        Replacement::insertion(line_end(text, last.end()), format!("{newline}{indent}{item}{comma}"))
    }

    fn first_addition(&self, item: &str) -> Replacement {
        let padding = if self.text[self.span.start()..].starts_with('{') { " " } else { "" };
        let inside = Span::new(self.span.start() + 1, self.closing_offset());
        let is_blank = inside.text(self.text).chars().all(|c| c == ' ');
        let replaced = if is_blank { inside } else { Span::at(inside.start()) };
        Replacement::new(replaced, format!("{padding}{item}{padding}"))
    }

    /// The next step in removing an item and one comma. A comment beside the item stays.
    pub(super) fn removal(&self, index: usize) -> Replacement {
        let (text, item) = (self.text, self.items[index]);
        let end = match self.end_of_comma_after(item) {
            Some(end) => end,
            None => match self.comma_on_later_line(index) {
                // One replacement cannot take both and keep what is between. The next step takes the item.
                Some(comma) => return Replacement::deletion(Span::new(comma, comma + 1)),
                None => item.end(),
            },
        };
        let rest_of_line = &text[end..line_end(text, end)];
        let ends_line = rest_of_line.trim().is_empty();
        if ends_line && starts_line(text, item.start()) {
            return Replacement::deletion(Span::new(
                line_start(text, item.start()),
                next_line_start(text, end),
            ));
        }
        // The last item on a line takes the comma before it along, and any other item the comma after it.
        let is_last_on_line = index + 1 == self.items.len() || ends_line || is_comment(rest_of_line);
        if is_last_on_line
            && let Some(previous) = self.items[..index].last()
            && !text[previous.end()..item.start()].contains('\n')
        {
            return Replacement::deletion(Span::new(previous.end(), item.end()));
        }
        let spaces = rest_of_line.len() - rest_of_line.trim_start().len();
        Replacement::deletion(Span::new(item.start(), end + spaces))
    }

    fn closing_offset(&self) -> usize {
        self.span.end() - 1
    }

    /// The offset just past the item's comma, if it has one on its line.
    fn end_of_comma_after(&self, item: Span) -> Option<usize> {
        let after_comma = self.text[item.end()..].trim_start_matches([' ', '\t']).strip_prefix(',')?;
        Some(self.text.len() - after_comma.len())
    }

    /// The offset of a comma that starts a line between this item and the next.
    fn comma_on_later_line(&self, index: usize) -> Option<usize> {
        let next_item = self.items.get(index + 1).map_or(self.closing_offset(), |next| next.start());
        let mut offset = self.items[index].end();
        for line in self.text[offset..next_item].split_inclusive('\n') {
            let content = line.trim_start();
            if content.starts_with(',') {
                return Some(offset + line.len() - content.len());
            }
            offset += line.len();
        }
        None
    }
}

/// The next step from the list value written at `span` to the wanted one, or `None` if they are equivalent.
pub(super) fn next_replacement(
    text: &str,
    span: Span,
    written: &[Node],
    wanted: &[Node],
    newline: &str,
) -> Option<Replacement> {
    let matches = |written: &Node, wanted: &Node| is_equivalent(&written.value, &wanted.value);
    let first_difference =
        written.iter().zip(wanted).take_while(|(written, wanted)| matches(written, wanted)).count();
    let list = DelimitedList { text, span, items: written.iter().map(|item| item.span).collect() };
    let remaining_items = written.len().max(wanted.len()) - first_difference;
    if remaining_items > MAX_STEPWISE_ITEMS && !list.has_comment() {
        return Some(Replacement::new(span, Value::List(wanted.to_vec()).to_string()));
    }
    match (written.get(first_difference), wanted.get(first_difference)) {
        (None, None) => None,
        (None, Some(wanted_item)) => Some(list.addition(&wanted_item.value.to_string(), newline)),
        (Some(_), None) => Some(list.removal(first_difference)),
        (Some(written_item), Some(wanted_item)) => {
            let is_surplus = written.len() > wanted.len()
                && !wanted[first_difference..].iter().any(|later| matches(written_item, later));
            if is_surplus {
                Some(list.removal(first_difference))
            } else {
                Some(Replacement::new(written_item.span, wanted_item.value.to_string()))
            }
        }
    }
}

/// Gives each item of the field's list a line, if we would print it so and it is now all on one line.
pub(super) fn one_item_per_line(text: &str, field: &Field, newline: &str) -> Option<Replacement> {
    let span = field.node.span;
    if !is_multiline_list(field) || span.text(text).contains('\n') {
        return None;
    }
    let line = &text[line_start(text, span.start())..];
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    Some(Replacement::new(span, multiline_list(field.value(), indent, newline)))
}
