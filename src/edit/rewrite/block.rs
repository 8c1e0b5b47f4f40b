//! Rewrites the fields between a declaration's braces. Enter at [`next_replacement`].
//!
//! A nested value can be written in braces, `recurs: { count: 3 }`, or as a *dotted path*, `recurs.count: 3`.
//! A literal can also be written as a record of its *parts*: `09:00` as `{ hour: 9 }`. Each keeps its form.

use super::equivalence::is_equivalent;
use super::list::{self, DelimitedList};
use crate::diagnostic::Span;
use crate::edit::replacement::Replacement;
use crate::syntax::{Declaration, Field, FieldText, Keyword, Record, Value, written_paths};

/// The next step towards a block with the wanted fields, or `None` if it has them.
pub(super) fn next_replacement(
    text: &str,
    declaration: &Declaration,
    wanted: &Record,
    newline: &str,
) -> Option<Replacement> {
    let Some(braces) = declaration.block else {
        let (path, field) = first_path(wanted.fields.first()?);
        return Some(Replacement::insertion(
            declaration.span.end(),
            format!(" {{ {} }}", FieldText(&path, field)),
        ));
    };
    let diff = BlockDiff { text, newline, is_override: declaration.keyword == Keyword::Override };
    let block = WrittenRecord { braces, fields: declaration.body() };
    let is_block_optional = declaration.positional > 0 && !diff.is_override;
    if wanted.is_empty()
        && !block.fields.is_empty()
        && is_block_optional
        && !block.as_list(text).has_comment()
    {
        return Some(block_removal(text, declaration, braces));
    }
    let mut present = Record { fields: block.fields.to_vec() };
    present.normalize(&mut Vec::new());
    // Adding before removing lets a new field take its indentation from the one that it supersedes.
    diff.first_wrong_field(block, wanted, UnwantedFields::Keep)
        .or_else(|| diff.first_missing_field(block, &present, wanted, ""))
        .or_else(|| diff.first_wrong_field(block, wanted, UnwantedFields::Remove))
}

/// Removes the whole block, with the space before it unless a comment stands there.
fn block_removal(text: &str, declaration: &Declaration, braces: Span) -> Replacement {
    let head_end = declaration.head().last().map_or(braces.start(), |last| last.node.span.end());
    let start = if text[head_end..braces.start()].trim().is_empty() { head_end } else { braces.start() };
    Replacement::deletion(Span::new(start, braces.end()))
}

/// The first path under which we would write the field, such as `recurs.from`, and the field at its end.
fn first_path(field: &Field) -> (String, &Field) {
    written_paths(field).into_iter().next().unwrap_or_else(|| (field.key.to_string(), field))
}

/// A pair of braces in the text, and the fields between them as they were parsed.
#[derive(Clone, Copy)]
struct WrittenRecord<'a> {
    braces: Span,
    fields: &'a [Field],
}

impl WrittenRecord<'_> {
    fn as_list(self, text: &str) -> DelimitedList<'_> {
        DelimitedList { text, span: self.braces, items: self.fields.iter().map(Field::span).collect() }
    }
}

/// What a pass over the written fields does with those that are not wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum UnwantedFields {
    Keep,
    Remove,
}

/// Compares a written block with the wanted fields.
struct BlockDiff<'a> {
    text: &'a str,
    newline: &'a str,
    /// In an override a literal replaces the series' value, but a record of its parts is merged into it.
    is_override: bool,
}

impl BlockDiff<'_> {
    /// The wanted value as a record, if it may be written as one.
    fn as_record(&self, wanted: &Field) -> Option<Record> {
        match wanted.value() {
            Value::Record(record) => Some(record.clone()),
            _ if self.is_override => None,
            literal => literal.parts(),
        }
    }

    /// The replacement for the first written field that is not as it should be.
    fn first_wrong_field(
        &self,
        written: WrittenRecord<'_>,
        wanted: &Record,
        unwanted: UnwantedFields,
    ) -> Option<Replacement> {
        (0..written.fields.len()).find_map(|index| self.correct_field(written, index, wanted, unwanted))
    }

    fn correct_field(
        &self,
        record: WrittenRecord<'_>,
        index: usize,
        wanted: &Record,
        unwanted: UnwantedFields,
    ) -> Option<Replacement> {
        let removal = || record.as_list(self.text).removal(index);
        let mut written = &record.fields[index];
        let mut counterpart = wanted.field(&written.key).cloned();
        // Descend a dotted path to its last key, in the written and the wanted field alike.
        while written.is_dotted {
            let wanted_inner = match &counterpart {
                Some(field) => match self.as_record(field) {
                    Some(inner) if !field.replaces => inner,
                    // Dotted paths cannot spell the wanted value. It is added whole once they are gone.
                    _ => return Some(removal()),
                },
                None => Record::EMPTY,
            };
            written = written.value().as_record()?.fields.first()?;
            counterpart = wanted_inner.field(&written.key).cloned();
        }
        match counterpart {
            Some(counterpart) => self.correct_value(written, &counterpart, unwanted),
            None if unwanted == UnwantedFields::Remove => Some(removal()),
            None => None,
        }
    }

    fn correct_value(
        &self,
        written: &Field,
        wanted: &Field,
        unwanted: UnwantedFields,
    ) -> Option<Replacement> {
        if written.replaces != wanted.replaces {
            // `:` must become `=` or the reverse, so the whole field is written anew.
            return Some(Replacement::new(written.span(), FieldText(&written.key, wanted).to_string()));
        }
        let span = written.node.span;
        if let Value::Record(written_inner) = written.value()
            && let Some(wanted_inner) = self.as_record(wanted)
            && can_edit_in_place(written_inner, &wanted_inner, wanted.value())
        {
            let inner = WrittenRecord { braces: span, fields: &written_inner.fields };
            return self.first_wrong_field(inner, &wanted_inner, unwanted);
        }
        match (written.value(), wanted.value()) {
            (Value::List(old), Value::List(new)) => {
                list::next_replacement(self.text, span, old, new, self.newline)
            }
            (old, new) if is_equivalent(old, new) => None,
            (_, new) => Some(Replacement::new(span, new.to_string())),
        }
    }

    /// The insertion of the first wanted field that is not written, into the innermost braces on its path.
    ///
    /// `prefix` is the dotted path from those `braces` to the record being compared, such as `recurs.`.
    /// `present` is what that record has so far, with its dotted paths joined.
    fn first_missing_field(
        &self,
        braces: WrittenRecord<'_>,
        present: &Record,
        wanted: &Record,
        prefix: &str,
    ) -> Option<Replacement> {
        wanted.fields.iter().find_map(|field| match present.field(&field.key) {
            Some(present) => self.first_missing_inner_field(braces, present, field, prefix),
            None => {
                let (path, field) = if prefix.is_empty() {
                    first_path(field)
                } else {
                    (format!("{prefix}{}", field.key), field)
                };
                Some(braces.as_list(self.text).addition(&FieldText(&path, field).to_string(), self.newline))
            }
        })
    }

    /// Continues [`Self::first_missing_field`] inside a field that is written, if it is written as a record.
    fn first_missing_inner_field(
        &self,
        braces: WrittenRecord<'_>,
        present: &Field,
        wanted: &Field,
        prefix: &str,
    ) -> Option<Replacement> {
        let present_inner = present.value().as_record()?;
        let mut wanted_inner = self.as_record(wanted)?;
        if wanted.value().as_record().is_none() {
            // A literal's parts that are zero need not be written.
            wanted_inner.fields.retain(|part| *part.value() != Value::Int(0));
        }
        if prefix.is_empty()
            && let Some(braced) =
                braces.fields.iter().find(|field| field.key == wanted.key && !field.is_dotted)
            && let Some(inner) = braced.value().as_record()
        {
            let inner_braces = WrittenRecord { braces: braced.node.span, fields: &inner.fields };
            return self.first_missing_field(inner_braces, present_inner, &wanted_inner, "");
        }
        self.first_missing_field(braces, present_inner, &wanted_inner, &format!("{prefix}{}.", wanted.key))
    }
}

/// Whether a written record can become the wanted value field by field. The parts of a time, for example,
/// cannot become those of a date.
fn can_edit_in_place(written: &Record, wanted_parts: &Record, wanted: &Value) -> bool {
    wanted.as_record().is_some() || written.fields.iter().all(|field| wanted_parts.mentions(&field.key))
}
