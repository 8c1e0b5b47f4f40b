//! Adding to and taking from the items between braces or brackets, in the layout that they have.

use super::Splice;
use super::block::means_the_same;
use crate::diagnostic::Span;
use crate::edit::lines::{is_comment, line_end, line_start, next_line, starts_line};
use crate::syntax::{Field, Node, Value, line_each, wants_line_each};

/// Whether anything between the items is a comment.
pub(super) fn has_comment(text: &str, outer: Span, items: impl Iterator<Item = Span>) -> bool {
    let mut from = outer.start();
    items.chain([Span::at(outer.end())]).any(|item| {
        let between = &text[std::mem::replace(&mut from, item.end())..item.start()];
        between.contains(';') || between.contains("--")
    })
}

/// Just past the item's comma, if it has one on its line.
fn past_comma(text: &str, item: Span) -> Option<usize> {
    let after = text[item.end()..].trim_start_matches([' ', '\t']);
    after.starts_with(',').then(|| text.len() - after.len() + 1)
}

pub(super) fn addition(text: &str, outer: Span, items: &[Span], new: &str, newline: &str) -> Splice {
    let close = outer.end() - 1;
    let Some(&last) = items.last() else {
        let pad = if text[outer.start()..].starts_with('{') { " " } else { "" };
        let is_blank = text[outer.start() + 1..close].chars().all(|c| c == ' ');
        return (
            Span::new(outer.start() + 1, if is_blank { close } else { outer.start() + 1 }),
            format!("{pad}{new}{pad}"),
        );
    };
    if !starts_line(text, last.start()) || line_end(text, last.end()) > close {
        return (Span::at(last.end()), format!(", {new}"));
    }
    let indent = &text[line_start(text, last.start())..last.start()];
    let comma = if past_comma(text, last).is_some() { "," } else { "" };
    (Span::at(line_end(text, last.end())), format!("{newline}{indent}{new}{comma}"))
}

/// Takes out an item with one comma. A comment beside it stays.
pub(super) fn removal(text: &str, outer: Span, items: &[Span], index: usize) -> Splice {
    let item = items[index];
    let next = items.get(index + 1).map_or(outer.end() - 1, |next| next.start());
    // The comma may stand on a later line, even behind a comment.
    let mut lines_after = text[item.end()..next]
        .split_inclusive('\n')
        .scan(item.end(), |at, line| Some((std::mem::replace(at, *at + line.len()), line)));
    if past_comma(text, item).is_none()
        && let Some((at, line)) = lines_after.find(|(_, line)| line.trim_start().starts_with(','))
    {
        let comma = at + line.find(',').unwrap_or(0);
        return (Span::new(comma, comma + 1), String::new());
    }
    let end = past_comma(text, item).unwrap_or(item.end());
    let rest_of_line = &text[end..line_end(text, end)];
    let spaces = rest_of_line.len() - rest_of_line.trim_start().len();
    let previous = index
        .checked_sub(1)
        .map(|previous| items[previous].end())
        .filter(|&previous| !text[previous..item.start()].contains('\n'));
    let span = match previous {
        _ if starts_line(text, item.start()) && rest_of_line.trim().is_empty() => {
            Span::new(line_start(text, item.start()), next_line(text, end))
        }
        Some(previous)
            if index + 1 == items.len() || rest_of_line.trim().is_empty() || is_comment(rest_of_line) =>
        {
            Span::new(previous, item.end())
        }
        _ => Span::new(item.start(), end + spaces),
    };
    (span, String::new())
}

/// The next step from the written list to the wanted one.
pub(super) fn difference(
    text: &str,
    outer: Span,
    old: &[Node],
    new: &[Node],
    newline: &str,
) -> Option<Splice> {
    /// Past this, stepping item by item would be slow, and nobody has commented on each.
    const LONG: usize = 200;
    let index = old.iter().zip(new).take_while(|(old, new)| means_the_same(&old.value, &new.value)).count();
    let spans: Vec<Span> = old.iter().map(|item| item.span).collect();
    let whole = || (outer, Value::List(new.to_vec()).to_string());
    let is_kept = |item: &Node| new[index..].iter().any(|wanted| means_the_same(&item.value, &wanted.value));
    Some(match (old.get(index), new.get(index)) {
        (None, None) => return None,
        _ if old.len().max(new.len()) - index > LONG && !has_comment(text, outer, spans.iter().copied()) => {
            whole()
        }
        (None, Some(wanted)) => addition(text, outer, &spans, &wanted.value.to_string(), newline),
        (Some(item), Some(wanted)) if old.len() <= new.len() || is_kept(item) => {
            (item.span, wanted.value.to_string())
        }
        (Some(_), _) => removal(text, outer, &spans, index),
    })
}

/// Gives each item a line, if the list is of the kind that wants that and is all on one.
pub(super) fn spread(text: &str, field: &Field, newline: &str) -> Option<Splice> {
    let span = field.node.span;
    if !wants_line_each(field) || span.text(text).contains('\n') {
        return None;
    }
    let line = &text[line_start(text, span.start())..];
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    Some((span, line_each(field.value(), indent, newline)))
}
