//! Rewrites a declaration's head. [`take_head_values`] decides what the head should hold, and
//! [`replacements`] turns the written head into that.

use crate::calendar::DEFAULT_FROM;
use crate::diagnostic::Span;
use crate::edit::refusal::Refusal;
use crate::edit::replacement::Replacement;
use crate::syntax::{Declaration, HeadSlot, Record, key, take_head};

const SLOTS_IN_ORDER: [HeadSlot; 7] = [
    HeadSlot::Name,
    HeadSlot::DateOrPattern,
    HeadSlot::Start,
    HeadSlot::End,
    HeadSlot::Duration,
    HeadSlot::Title,
    HeadSlot::Alarms,
];

/// The filled slots of a head, each with its value in our standard spelling.
type HeadValues = Vec<(HeadSlot, String)>;

/// Takes out of `wanted` what goes into the head. A field that is written in the block now stays there.
pub(super) fn take_head_values(
    declaration: &Declaration,
    wanted: &mut Record,
) -> Result<HeadValues, Refusal> {
    let mut in_block = Record { fields: declaration.body().to_vec() };
    in_block.normalize(&mut Vec::new());
    // A field can be in both, such as `07-14` in the head with `date.year` in the block. The head keeps it.
    let is_in_head = |key: &str| declaration.head().iter().any(|field| field.key == key);
    in_block.fields.retain(|field| field.key == key::RECURS || !is_in_head(&field.key));
    if let Some(head) = take_head(declaration.keyword, wanted, &in_block) {
        return Ok(head);
    }
    // If `every` cannot spell the pattern, the head needs the first day instead, which was only implied.
    if let Some(recurs) = wanted.record_mut(key::RECURS) {
        recurs.set(key::FROM, DEFAULT_FROM);
        if let Some(head) = take_head(declaration.keyword, wanted, &in_block) {
            return Ok(head);
        }
    }
    if wanted.get(key::TITLE).is_some_and(|title| title.as_str().is_some()) {
        Err(Refusal::MissingDate(declaration.keyword))
    } else {
        Err(Refusal::MissingTitle(declaration.keyword))
    }
}

/// The replacements that give the head these values, in ascending order. A written value stays as it is if
/// its standard spelling is the wanted one.
pub(super) fn replacements(text: &str, declaration: &Declaration, wanted: &HeadValues) -> Vec<Replacement> {
    let mut written_fields = Record { fields: declaration.head().to_vec() };
    let written = take_head(declaration.keyword, &mut written_fields, &Record::EMPTY).unwrap_or_default();
    let mut previous_end = declaration.span.start() + declaration.keyword.as_str().len();
    let mut replacements = Vec::new();
    for slot in SLOTS_IN_ORDER {
        let written_span =
            declaration.head().iter().find(|field| HeadSlot::of(field) == slot).map(|field| field.node.span);
        match (written_span, value_in(wanted, slot)) {
            (Some(span), Some(value)) if value_in(&written, slot) != Some(value) => {
                replacements.push(Replacement::new(span, value));
            }
            (Some(span), None) => replacements.push(value_removal(text, slot, span, previous_end)),
            (None, Some(value)) => replacements.push(value_insertion(text, slot, value, previous_end)),
            (Some(_), Some(_)) | (None, None) => {}
        }
        if let Some(span) = written_span {
            previous_end = span.end();
        }
    }
    replacements
}

fn value_in(head: &HeadValues, wanted_slot: HeadSlot) -> Option<&str> {
    head.iter().find(|(slot, _)| *slot == wanted_slot).map(|(_, value)| value.as_str())
}

/// Removes a value with what separates it from the previous one.
fn value_removal(text: &str, slot: HeadSlot, span: Span, previous_end: usize) -> Replacement {
    let separator = &text[previous_end..span.start()];
    // A separator with a line break may hold a comment, so it stays, apart from the hyphen of a time range.
    let start = if !separator.contains('\n') {
        previous_end
    } else if slot == HeadSlot::End
        && let Some(before_hyphen) = separator.trim_end().strip_suffix('-')
    {
        previous_end + before_hyphen.len()
    } else {
        span.start()
    };
    Replacement::deletion(Span::new(start, span.end()))
}

fn value_insertion(text: &str, slot: HeadSlot, value: &str, previous_end: usize) -> Replacement {
    let touches_next_value = text[previous_end..].starts_with(|c: char| c.is_ascii_alphanumeric());
    let padding = if touches_next_value { " " } else { "" };
    Replacement::insertion(previous_end, format!("{}{value}{padding}", slot.separator()))
}
