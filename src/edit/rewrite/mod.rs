//! Gives a declaration other fields while changing as few of its bytes as possible, so that the user's
//! layout, order, spelling and comments survive. Enter at [`rewrite`].
//!
//! A declaration has a *head* of positional values, and a *block* of fields in braces. In
//! `event 2026-03-02 09:00 "Tea" { tag: home }`, the head holds the date, the start and the title.

mod block;
mod equivalence;
mod head;
mod list;

use super::refusal::Refusal;
use crate::calendar::InstanceSelector;
use crate::syntax::{Declaration, Field, Keyword, Record, Value, key, parse_declaration};

/// The text of the declaration with exactly the wanted fields. For an override, they are those of its block.
pub(crate) fn rewrite(text: &str, wanted: &Record, newline: &str) -> Result<String, Refusal> {
    let original = parse(text)?;
    let mut rewritten = text.to_owned();
    let mut block_fields = wanted.clone();
    if original.positional > 0 && original.keyword != Keyword::Override {
        let wanted_head = head::take_head_values(&original, &mut block_fields)?;
        // The head need not parse between two of its replacements, so they are all made at once.
        for replacement in head::replacements(text, &original, &wanted_head).iter().rev() {
            replacement.apply_to(&mut rewritten);
        }
    }
    // The block is changed one replacement at a time and parsed again, so that each step sees true spans.
    // The limit is far above what any rewrite needs, and only stops one that does not converge.
    let max_steps = 64 + 4 * (text.len() + wanted.to_string().len());
    for _ in 0..max_steps {
        let current = parse(&rewritten)?;
        let Some(replacement) = block::next_replacement(&rewritten, &current, &block_fields, newline) else {
            lay_out_changed_attendees(&mut rewritten, &original, &current, newline);
            return Ok(rewritten);
        };
        replacement.apply_to(&mut rewritten);
    }
    Err(Refusal::CannotRewrite)
}

/// The text of the override, pointed at this name and occurrence.
pub(crate) fn retarget(text: &str, name: &str, selector: InstanceSelector) -> Result<String, Refusal> {
    let declaration = parse(text)?;
    let mut text = text.to_owned();
    if let [name_field, date_field] = declaration.head() {
        text.replace_range(date_field.node.span.range(), &Value::from(selector).to_string());
        text.replace_range(name_field.node.span.range(), &format!("@{name}"));
    }
    Ok(text)
}

fn parse(text: &str) -> Result<Declaration, Refusal> {
    parse_declaration(text).map_err(|error| error.in_typed_text("entry", text).into())
}

/// Gives each attendee a line, if the rewrite has changed the list. `current` is the parse of `text`.
fn lay_out_changed_attendees(
    text: &mut String,
    original: &Declaration,
    current: &Declaration,
    newline: &str,
) {
    if let Some(field) = attendees(current)
        && attendees(original).map(Field::value) != Some(field.value())
        && let Some(replacement) = list::one_item_per_line(text, field, newline)
    {
        replacement.apply_to(text);
    }
}

fn attendees(declaration: &Declaration) -> Option<&Field> {
    declaration.body().iter().find(|field| field.key == key::ATTENDEES)
}
