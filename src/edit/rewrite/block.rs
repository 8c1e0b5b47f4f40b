//! The fields between a declaration's braces.

use super::{Splice, list};
use crate::diagnostic::Span;
use crate::syntax::{Declaration, Field, FieldText, Keyword, Record, Value, written_paths};
use crate::time::weekday_named;

/// The next step towards a block with the wanted fields, or `None` if it has them.
pub(super) fn next_difference(
    text: &str,
    declaration: &Declaration,
    wanted: &Record,
    newline: &str,
) -> Option<Splice> {
    let editor = Editor { text, newline, is_patch: declaration.keyword == Keyword::Override };
    let Some(span) = declaration.block else {
        let first = wanted.fields.first()?;
        let (path, field) = first_leaf(first);
        return Some((Span::at(declaration.span.end()), format!(" {{ {} }}", FieldText(&path, field))));
    };
    let (body, is_optional) = (declaration.body(), declaration.positional > 0 && !editor.is_patch);
    let has_comment = || list::has_comment(text, span, body.iter().map(Field::span));
    if wanted.is_empty() && !body.is_empty() && is_optional && !has_comment() {
        let start = declaration.head().last().map_or(span.start(), |last| last.node.span.end());
        return Some((
            Span::new(
                if text[start..span.start()].trim().is_empty() { start } else { span.start() },
                span.end(),
            ),
            String::new(),
        ));
    }
    let mut present = Record { fields: body.to_vec() };
    present.normalize(&mut Vec::new());
    // Adding before removing keeps the new field beside the old one's comments and indentation.
    editor
        .changed(span, body, wanted, false)
        .or_else(|| editor.missing(span, body, &present, wanted, ""))
        .or_else(|| editor.changed(span, body, wanted, true))
}

struct Editor<'a> {
    text: &'a str,
    newline: &'a str,
    /// In an override, a literal and a record of its parts do not mean the same.
    is_patch: bool,
}

fn first_leaf(field: &Field) -> (String, &Field) {
    written_paths(field).into_iter().next().unwrap_or_else(|| (field.key.to_string(), field))
}

impl Editor<'_> {
    /// The wanted value as a record, if one that is written as a record can stay so.
    fn as_parts(&self, wanted: &Field) -> Option<Record> {
        match wanted.value() {
            Value::Record(record) => Some(record.clone()),
            literal => literal.parts().filter(|_| !self.is_patch),
        }
    }

    /// The first written field whose value is wrong or, with `removes`, that is not wanted.
    fn changed(&self, braces: Span, fields: &[Field], wanted: &Record, removes: bool) -> Option<Splice> {
        fields.iter().enumerate().find_map(|(index, field)| {
            let spans: Vec<Span> = fields.iter().map(Field::span).collect();
            let removal = || list::removal(self.text, braces, &spans, index);
            let (mut written, mut target) = (field, wanted.field(&field.key).cloned());
            while written.is_dotted {
                let parts = target
                    .as_ref()
                    .filter(|target| !target.replaces)
                    .and_then(|target| self.as_parts(target));
                if parts.is_none() && target.is_some() {
                    // The whole value has another shape now, and is added once its dot paths are gone.
                    return Some(removal());
                }
                written = written.value().as_record()?.fields.first()?;
                target = parts.and_then(|parts| parts.field(&written.key).cloned());
            }
            match target {
                None => removes.then(removal),
                Some(target) => self.changed_value(written, &target, removes),
            }
        })
    }

    fn changed_value(&self, written: &Field, wanted: &Field, removes: bool) -> Option<Splice> {
        let (span, new) = (written.node.span, wanted.value());
        if written.replaces != wanted.replaces {
            return Some((written.span(), FieldText(&written.key, wanted).to_string()));
        }
        match (written.value(), new) {
            (Value::Record(inner), _)
                if let Some(parts) = self.as_parts(wanted).filter(|parts| fits_parts(inner, parts, new)) =>
            {
                self.changed(span, &inner.fields, &parts, removes)
            }
            (Value::List(old), Value::List(new)) => list::difference(self.text, span, old, new, self.newline),
            (old, new) => (!means_the_same(old, new)).then(|| (span, new.to_string())),
        }
    }

    /// The first wanted leaf that is not written, added to the innermost braces on its path.
    fn missing(
        &self,
        braces: Span,
        fields: &[Field],
        present: &Record,
        wanted: &Record,
        prefix: &str,
    ) -> Option<Splice> {
        wanted.fields.iter().find_map(|field| {
            let Some(have) = present.field(&field.key) else {
                let (path, leaf) =
                    if prefix.is_empty() { first_leaf(field) } else { (field.key.to_string(), field) };
                let spans: Vec<Span> = fields.iter().map(Field::span).collect();
                return Some(list::addition(
                    self.text,
                    braces,
                    &spans,
                    &FieldText(&format!("{prefix}{path}"), leaf).to_string(),
                    self.newline,
                ));
            };
            let (have, mut parts) = (have.value().as_record()?, self.as_parts(field)?);
            if field.value().as_record().is_none() {
                parts.fields.retain(|part| *part.value() != Value::Int(0));
            }
            let braced =
                fields.iter().find(|own| prefix.is_empty() && own.key == field.key && !own.is_dotted);
            match braced.and_then(|own| Some((own.node.span, own.value().as_record()?))) {
                Some((span, inner)) => self.missing(span, &inner.fields, have, &parts, ""),
                None => self.missing(braces, fields, have, &parts, &format!("{prefix}{}.", field.key)),
            }
        })
    }
}

/// Whether a written record is the same sort of thing as the wanted value: not a time that is to become a date.
fn fits_parts(written: &Record, parts: &Record, wanted: &Value) -> bool {
    wanted.as_record().is_some() || written.fields.iter().all(|field| parts.mentions(&field.key))
}

/// Whether rewriting one as the other would only change the spelling.
pub(super) fn means_the_same(old: &Value, new: &Value) -> bool {
    let is_weekday = |word: &str| weekday_named(word).is_some();
    match (old, new) {
        (Value::Ident(old), Value::Ident(new)) if is_weekday(old) => old.eq_ignore_ascii_case(new),
        (Value::Record(old), Value::Record(_)) => {
            let mut joined = old.clone();
            joined.normalize(&mut Vec::new());
            Value::Record(joined) == *new
        }
        (Value::List(old), Value::List(new)) => {
            old.len() == new.len()
                && old.iter().zip(new).all(|(old, new)| means_the_same(&old.value, &new.value))
        }
        _ => old == new || old.as_literal().as_ref() == Some(new),
    }
}
