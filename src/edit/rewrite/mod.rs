//! Making a declaration say something else by changing as few of its bytes as possible.

mod block;
mod head;
mod list;

use super::Refusal;
use crate::diagnostic::Span;
use crate::syntax::{Declaration, Field, Keyword, Record, Value, key, parse_declaration};

/// One replacement in the declaration's text.
type Splice = (Span, String);

/// The declaration with exactly the wanted fields; for an override, those of its block.
///
/// It takes one step at a time and parses again, so that each step sees real text.
pub(super) fn rewrite(text: &str, wanted: &Record, newline: &str) -> Result<String, Refusal> {
    let mut text = text.to_owned();
    let declaration = parse(&text)?;
    let mut for_block = wanted.clone();
    let attendees_before = attendees(&declaration).map(|field| field.value().clone());
    let is_short = declaration.positional > 0 && declaration.keyword != Keyword::Override;
    let head = if is_short { Some(head::take(&declaration, &mut for_block)?) } else { None };
    let most_steps = 64 + 4 * (text.len() + wanted.to_string().len());
    if let Some(head) = head {
        // The head may be invalid between two of its steps, so those are made all at once.
        for (span, replacement) in head::differences(&text, &declaration, &head).into_iter().rev() {
            text.replace_range(span.range(), &replacement);
        }
    }
    for _ in 0..most_steps {
        let declaration = parse(&text)?;
        match block::next_difference(&text, &declaration, &for_block, newline) {
            Some((span, replacement)) => text.replace_range(span.range(), &replacement),
            None => {
                if let Some(list) = attendees(&declaration)
                    && Some(list.value()) != attendees_before.as_ref()
                    && let Some((span, lines)) = list::spread(&text, list, newline)
                {
                    text.replace_range(span.range(), &lines);
                }
                return Ok(text);
            }
        }
    }
    Refusal::because("this change cannot be written into the entry as it is spelled; edit the file by hand")
}

fn attendees(declaration: &Declaration) -> Option<&Field> {
    declaration.body().iter().find(|field| field.key == key::ATTENDEES)
}

fn parse(text: &str) -> Result<Declaration, Refusal> {
    parse_declaration(text).map_err(|problem| problem.in_typed("entry", text).into())
}

/// The override, pointed at another name or date.
pub(super) fn retarget(text: &str, name: &str, instance: &Value) -> Result<String, Refusal> {
    let (declaration, mut text) = (parse(text)?, text.to_owned());
    if let [target, date] = declaration.head() {
        text.replace_range(date.node.span.range(), &instance.to_string());
        text.replace_range(target.node.span.range(), &format!("@{name}"));
    }
    Ok(text)
}
