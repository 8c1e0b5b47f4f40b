//! Changing one occurrence of a series, through its override.

use chrono::NaiveDateTime;

use super::lines::{is_comment, line_end, newline, with_padding};
use super::rewrite::{retarget, rewrite};
use super::{Draft, Namer, Refusal, month_file};
use crate::calendar::{
    EntryKind, EntryRef, InstanceSelector, Override, fold_literals, merge_override, occurrence_base,
    read_alone, split_due, split_start,
};
use crate::diagnostic::{Source, Span};
use crate::syntax::{Record, Value, compose_override, key, parse_declaration};

impl Draft<'_> {
    pub(super) fn change_occurrence(
        &mut self,
        item: EntryRef<'_>,
        instance: NaiveDateTime,
        patch: &Record,
    ) -> Result<(), Refusal> {
        self.focus = Some((item.identity(), Some(instance)));
        let pick = item
            .series
            .as_ref()
            .map_or(InstanceSelector::Date(instance.date()), |series| series.selector_for(instance));
        let mut overrides: Vec<_> = item.overrides_of(instance).collect();
        let last_file = overrides.last().map(|(source, _)| source.name.clone());
        // One that covers several occurrences of the day is not ours to change.
        let own = overrides
            .pop_if(|(_, last)| last.pick == pick || matches!(last.pick, InstanceSelector::DateTime(_)));
        let mut below = occurrence_base(&item.fields(), item.entry(), instance);
        overrides
            .iter()
            .for_each(|(_, earlier)| merge_override(item.kind, &mut below, earlier.patch.clone()));
        let written = match own {
            Some((source, declared)) => {
                parse_declaration(declared.span.text(source.text()))?.into_record(&mut Vec::new())
            }
            None => Record::EMPTY,
        };
        let wanted = combined(item.kind, &below, written, patch.clone());
        match own {
            Some((source, declared)) => self.restate_override(source, declared, &wanted),
            None if wanted.is_empty() => Ok(()),
            None => {
                let name = self.name(item, &mut Namer::default())?;
                // Overrides apply in the order of their files, and this one must win.
                let file = last_file.into_iter().fold(month_file(instance.date()), Ord::max);
                self.append(&file, &compose_override(&name, pick, &wanted));
                Ok(())
            }
        }
    }

    /// Gives an override these fields, or removes it if there are none. A comment beside it stays.
    pub(crate) fn restate_override(
        &mut self,
        source: &Source,
        declared: &Override,
        wanted: &Record,
    ) -> Result<(), Refusal> {
        self.restate_override_of(&declared.name, source, declared, wanted)
    }

    /// Like [`Draft::restate_override`], and points the override at the series of this name.
    pub(crate) fn restate_override_of(
        &mut self,
        name: &str,
        source: &Source,
        declared: &Override,
        wanted: &Record,
    ) -> Result<(), Refusal> {
        let (text, span) = (source.text(), declared.span);
        let mut rewritten = rewrite(span.text(text), wanted, newline(text))?;
        if name != declared.name {
            rewritten = retarget(&rewritten, name, &declared.pick.into())?;
        }
        let has_inner_comment = rewritten.contains(';')
            || rewritten.split_once('{').is_some_and(|(_, block)| block.contains("--"));
        if !wanted.is_empty() || has_inner_comment {
            self.replace(source, span, rewritten);
        } else {
            self.remove_but_comment(source, span);
        }
        Ok(())
    }

    /// For a declaration that the user did not ask to delete.
    pub(crate) fn remove_but_comment(&mut self, source: &Source, span: Span) {
        let text = source.text();
        if is_comment(&text[span.end()..line_end(text, span.end())]) {
            self.remove_span(source, with_padding(text, span));
        } else {
            self.remove(source, span);
        }
    }
}

/// One override that does what the written one and then the patch do to `below`, less what changes nothing.
fn combined(kind: EntryKind, below: &Record, mut written: Record, mut patch: Record) -> Record {
    split_start(&mut patch, &mut Vec::new());
    let touches_time = [key::DATE, key::START, key::DUE, key::TZ].iter().any(|name| patch.mentions(name));
    if touches_time {
        split_start(&mut written, &mut Vec::new());
    }
    if touches_time && kind == EntryKind::Todo {
        split_due(&mut written);
        split_due(&mut patch);
    }
    let result = |written: &Record| {
        let mut record = below.clone();
        merge_override(kind, &mut record, written.clone());
        record.drop_merge_markers();
        record.fields.retain(|field| {
            !(matches!(field.key.as_str(), key::CANCELLED | key::DONE)
                && *field.value() == Value::Bool(false))
        });
        fold_literals(&mut record);
        record
    };
    let keys: Vec<_> = patch.fields.iter().map(|field| field.key.clone()).collect();
    let changes_kind =
        patch.mentions(key::START) && patch.has(key::START) != result(&written).has(key::START);
    if patch.has(key::END) || changes_kind {
        written.remove(key::DURATION);
    }
    if patch.has(key::DURATION) || changes_kind {
        written.remove(key::END);
    }
    if patch.has(key::START)
        && !patch.mentions(key::END)
        && matches!(written.get(key::END), Some(Value::Time(_) | Value::DateTime(_)))
        || patch.has(key::DATE)
            && !patch.mentions(key::END)
            && matches!(written.get(key::END), Some(Value::Date(_) | Value::DateTime(_)))
    {
        // Moving keeps the length.
        let length = read_alone(kind, result(&written)).map(|entry| entry.timing.length());
        written.remove(key::END);
        written.set_some(key::DURATION, length.ok());
    }
    let was_literal = |name: &str| written.get(name).is_some_and(|value| value.parts().is_some());
    let literals: Vec<_> = keys.iter().filter(|name| was_literal(name)).cloned().collect();
    let unset: Vec<_> =
        keys.iter().filter(|name| written.mentions(name) && !written.has(name)).cloned().collect();
    written.merge(patch);
    for field in &mut written.fields {
        if literals.contains(&field.key) {
            field.node.value = field.value().folded();
        }
        field.replaces |= unset.contains(&field.key) && field.value().as_record().is_some();
    }
    let meaning = result(&written);
    for name in keys {
        let shorter = written.clone().without(&[&name]);
        if result(&shorter) == meaning {
            written = shorter;
        }
    }
    written
}
