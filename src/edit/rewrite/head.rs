//! The positional values of the short syntax.

use super::Splice;
use crate::calendar::DEFAULT_FROM;
use crate::diagnostic::Span;
use crate::edit::Refusal;
use crate::syntax::{Declaration, Record, Slot, key, take_head};

/// Takes from the record what goes into the head. What is in the block now stays there.
pub(super) fn take(declaration: &Declaration, wanted: &mut Record) -> Result<Vec<(Slot, String)>, Refusal> {
    let mut block = Record { fields: declaration.body().to_vec() };
    block.normalize(&mut Vec::new());
    // With `date: 07-14` in the head, `date.year` can be in the block, and yet the head needs a date.
    block.fields.retain(|held| {
        held.key == key::RECURS || declaration.head().iter().all(|field| field.key != held.key)
    });
    let head = take_head(declaration.keyword, wanted, &block).or_else(|| {
        // A pattern that `every` cannot spell leaves the head to the first day, which may have been implied.
        wanted.record_mut(key::RECURS)?.set(key::FROM, DEFAULT_FROM);
        take_head(declaration.keyword, wanted, &block)
    });
    head.ok_or_else(|| {
        let missing = if wanted.get(key::TITLE).is_some_and(|title| title.as_str().is_some()) {
            "a date, such as `2026-03-02`"
        } else {
            "a title in quotes"
        };
        Refusal::Because(format!("the {} needs {missing}", declaration.keyword.as_str()))
    })
}

/// The replacements that give the head these spellings, in order. A value that means the same stays as it is.
pub(super) fn differences(text: &str, declaration: &Declaration, wanted: &[(Slot, String)]) -> Vec<Splice> {
    let mut present = Record { fields: declaration.head().to_vec() };
    let spelled = take_head(declaration.keyword, &mut present, &Record::EMPTY).unwrap_or_default();
    let spelling = |head: &[(Slot, String)], slot| {
        head.iter().find(|(own, _)| *own == slot).map(|(_, spelling)| spelling.clone())
    };
    let mut previous_end = declaration.span.start() + declaration.keyword.as_str().len();
    let mut splices = Vec::new();
    for slot in [Slot::Name, Slot::When, Slot::Start, Slot::End, Slot::Duration, Slot::Title, Slot::Alarms] {
        let span =
            declaration.head().iter().find(|field| Slot::of(field) == slot).map(|field| field.node.span);
        match (span, spelling(wanted, slot)) {
            (Some(span), Some(new)) if Some(&new) != spelling(&spelled, slot).as_ref() => {
                splices.push((span, new))
            }
            (Some(span), None) => {
                let between = &text[previous_end..span.start()];
                // A comment between two values stays, and only the hyphen of a range goes.
                let hyphen = between
                    .trim_end()
                    .strip_suffix('-')
                    .filter(|_| slot == Slot::End)
                    .map(|kept| previous_end + kept.len());
                let start =
                    if between.contains('\n') { hyphen.unwrap_or(span.start()) } else { previous_end };
                splices.push((Span::new(start, span.end()), String::new()));
            }
            (None, Some(new)) => {
                let needs_gap = text[previous_end..].starts_with(|c: char| c.is_ascii_alphanumeric());
                splices.push((
                    Span::at(previous_end),
                    format!("{}{new}{}", slot.separator(), if needs_gap { " " } else { "" }),
                ));
            }
            _ => {}
        }
        previous_end = span.map_or(previous_end, Span::end);
    }
    splices
}
