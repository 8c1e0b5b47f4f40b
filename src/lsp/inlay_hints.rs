//! The weekday after each date. Enter at [`within`].

use chrono::NaiveDate;
use lsp_types::InlayHint;

use super::document::Document;
use super::fields::{field_at, item_type};
use super::outline::{Expectation, Outline, Part, Role};
use crate::calendar::InstanceSelector;
use crate::diagnostic::Span;
use crate::syntax::key::ValueType;
use crate::syntax::{Keyword, TokenKind, Value, key, parse_literal};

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

/// The day that the part names, in the year that its entry or else the file's defaults give it.
fn date_of(document: &Document<'_>, part: Part<'_>, outline: &Outline<'_>) -> Option<NaiveDate> {
    if part.kind != TokenKind::Word {
        return None;
    }
    let mut value = parse_literal(part.text)?;
    // The `07-09` of a yearly series is in no one year.
    let takes_year = match part.role {
        Role::Head => !outline.head().contains(&"every"),
        Role::Value => field_at(outline.keyword(), outline.path()).is_some_and(|spec| {
            matches!(item_type(spec), ValueType::Date | ValueType::DateOrDateTime | ValueType::DateOrTime)
        }),
        _ => return None,
    };
    if takes_year && matches!(value, Value::MonthDay { .. }) {
        if let Some(year) = own_year(document, part, outline) {
            value = Value::Record(value.parts()?.with(key::YEAR, parse_literal(year)?));
        }
        document.defaults().give_year(&mut value);
    }
    InstanceSelector::of(&value).map(InstanceSelector::date)
}

/// The year that the declaration gives this date in another field, such as `date.year`.
fn own_year<'a>(document: &Document<'a>, date: Part<'_>, at_date: &Outline<'_>) -> Option<&'a str> {
    let date_path = match (date.role, at_date.keyword()?) {
        (Role::Head, Keyword::Event) => &[key::DATE],
        (Role::Head, Keyword::Todo) => &[key::DUE],
        (Role::Value, _) if at_date.expectation() != Some(Expectation::ListItem) => at_date.path(),
        _ => return None,
    };
    let start = at_date.declaration_start();
    let mut outline = Outline::new(&document.text()[start..]);
    while let Some(part) = outline.next_in_first_declaration() {
        // All alarms have one path.
        let is_other_alarm = date_path.starts_with(&[key::ALARMS])
            && outline.bracket_start().map(|bracket| start + bracket) != at_date.bracket_start();
        if part.role == Role::Value
            && outline.path().split_last() == Some((&key::YEAR, date_path))
            && !is_other_alarm
        {
            return Some(part.text);
        }
    }
    None
}
