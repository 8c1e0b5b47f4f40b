//! The weekday after each date. Enter at [`within`].

use chrono::NaiveDate;
use lsp_types::InlayHint;

use super::document::Document;
use super::fields::{field_at, item_type};
use super::outline::{Outline, Part, Role};
use crate::calendar::InstanceSelector;
use crate::diagnostic::Span;
use crate::syntax::key::ValueType;
use crate::syntax::{TokenKind, parse_literal};

pub(super) fn within(document: &Document<'_>, span: Span) -> Vec<InlayHint> {
    let mut outline = Outline::new(document.text());
    let mut hints = Vec::new();
    while let Some(part) = outline.next().filter(|part| part.span.end() <= span.end()) {
        if part.span.end() >= span.start()
            && let Some(date) = date_of(document, part, &outline)
        {
            hints.push(InlayHint {
                position: document.positions.position(part.span.end()),
                label: date.format("%a").to_string().into(),
                kind: None,
                text_edits: None,
                tooltip: None,
                padding_left: Some(true),
                padding_right: None,
                data: None,
            });
        }
    }
    hints
}

/// The day that the part names, with the file's default year if that applies.
fn date_of(document: &Document<'_>, part: Part<'_>, outline: &Outline<'_>) -> Option<NaiveDate> {
    if part.kind != TokenKind::Word {
        return None;
    }
    let mut value = parse_literal(part.text)?;
    // The `07-09` of a yearly series is in no one year.
    let takes_default_year = match part.role {
        Role::Head => !outline.head().contains(&"every"),
        Role::Value => field_at(outline.keyword(), outline.path()).is_some_and(|spec| {
            matches!(item_type(spec), ValueType::Date | ValueType::DateOrDateTime | ValueType::DateOrTime)
        }),
        _ => return None,
    };
    if takes_default_year {
        document.defaults().give_year(&mut value);
    }
    InstanceSelector::of(&value).map(InstanceSelector::date)
}
