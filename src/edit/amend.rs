//! Changing an entry's own declaration.

use chrono::{Datelike, NaiveDate, NaiveDateTime};

use super::lines::{comments_above, is_comment, line_start, newline, own_lines, removal};
use super::naming::alias_for;
use super::placement::month_of;
use super::reschedule::Carry;
use super::rewrite::rewrite;
use super::{Draft, Refusal, month_file, override_defaults};
use crate::calendar::{
    Entry, EntryKind, EntryRef, fold_literals, join_due, merge_override, read_alone, split_due, split_start,
};
use crate::diagnostic::{FileName, Span};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{DateExt, DateRange, FIRST_DAY, Zone, month_name};

impl Draft<'_> {
    /// With `like`, a `date` in the patch is where that occurrence goes, and all others go likewise.
    /// Returns the instance that it has become.
    pub(super) fn amend(
        &mut self,
        item: EntryRef<'_>,
        like: Option<NaiveDateTime>,
        patch: &Record,
    ) -> Result<Option<NaiveDateTime>, Refusal> {
        let (before, mut patch) = (item.fields(), patch.clone());
        split_start(&mut patch, &mut Vec::new());
        item.defaults().fill_in_year(&mut patch);
        let mut meant = before.clone();
        if let (None, Some(start)) =
            (&item.series, item.timing.start().filter(|_| !item.modified_instances().is_empty()))
        {
            // A one-off's overrides become part of it.
            meant = item.occurrence_fields(&before, start);
            meant.fields.extend(
                before
                    .fields
                    .iter()
                    .filter(|field| matches!(field.key.as_str(), key::NAME | key::ALIAS))
                    .cloned(),
            );
            item.overrides().for_each(|(source, declared)| self.remove(source, declared.span));
        }
        let moved_to = like.and_then(|like| take_new_day(item.kind, &mut patch, like));
        apply(item.entry(), &mut meant, patch, like);
        let carry = match &item.series {
            Some(series) => Some(Carry::plan(item, series, &mut meant, like.zip(moved_to))?),
            None => None,
        };
        let entry = read_alone(item.kind, meant.clone())?;
        keep_identity(item, &entry, &mut meant);
        let file = self.write_meaning(item, &before, &meant, &entry)?;
        let instance = carry.as_ref().zip(like).and_then(|(carry, like)| carry.instance(like));
        if let Some(carry) = carry {
            carry.move_overrides(item, &meant, self)?;
        } else if entry.name() != item.name() && item.modified_instances().is_empty() {
            item.overrides().for_each(|(source, declared)| self.remove(source, declared.span));
        }
        self.apply_checked()?;
        let identity = if let Some(file) = file { self.last_written(&file)? } else { item.identity() };
        let first = entry.series.as_ref().and_then(|series| series.instances(DateRange::ALL).next());
        self.focus = Some((identity, instance.or(first)));
        Ok(instance)
    }

    /// Makes the entry mean exactly these fields. For a one-off that may be in another file.
    /// Returns the file that was written, if any.
    pub(crate) fn write_meaning(
        &mut self,
        item: EntryRef<'_>,
        before: &Record,
        meant: &Record,
        entry: &Entry,
    ) -> Result<Option<FileName>, Refusal> {
        let source = item.source();
        let is_moving = item.kind == EntryKind::Event
            && entry.timing.date.map(DateExt::first_of_month)
                != item.timing.date.map(DateExt::first_of_month);
        let file = match (month_of(&source.name), entry.timing.date) {
            (Some(month), Some(date))
                if is_moving && entry.series.is_none() && month != date.first_of_month() =>
            {
                month_file(date)
            }
            _ => source.name.clone(),
        };
        let mut written = restated(item, before, meant);
        override_defaults(item.kind, &mut written, meant, item.calendar.defaults_in(&file));
        let text = rewrite(item.text(), &written, newline(source.text()))?;
        if file == source.name {
            let is_changed = text != item.text();
            self.replace(source, item.span, text);
            return Ok(is_changed.then_some(file));
        }
        let (whole, span) = (source.text(), item.span);
        let taken = with_its_comments(item);
        let lines =
            [&whole[taken.start().min(span.start())..span.start()], &text, &whole[span.end()..taken.end()]]
                .concat();
        self.splice(source, taken, "");
        self.append(&file, lines.trim_end());
        Ok(Some(file))
    }
}

/// The written fields, changed where the meaning is to change and spelled as before.
pub(super) fn restated(item: EntryRef<'_>, before: &Record, meant: &Record) -> Record {
    let original = item.written();
    let differs = |name: &str| before.get(name) != meant.get(name);
    let mut written = original.clone();
    let is_retimed = [key::DATE, key::START, key::DUE, key::TZ].into_iter().any(differs);
    if is_retimed {
        split_start(&mut written, &mut Vec::new());
    }
    for field in before.fields.iter().chain(&meant.fields).filter(|field| differs(&field.key)) {
        let name = field.key.as_str();
        match (written.record_mut(name), before.record(name), meant.record(name)) {
            (Some(own), Some(before), Some(meant)) => {
                for leaf in before
                    .fields
                    .iter()
                    .chain(&meant.fields)
                    .filter(|leaf| before.get(&leaf.key) != meant.get(&leaf.key))
                {
                    own.set_some(&leaf.key, meant.get(&leaf.key).cloned());
                }
            }

            _ => written.set_some(name, meant.get(name).cloned()),
        }
    }
    if let (Some(Value::MonthDay { .. }), Some(&Value::Date(date))) =
        (original.get(key::DATE), written.get(key::DATE))
    {
        // If the file's year no longer fits, pinning spells the date out again.
        written.set(key::DATE, Value::MonthDay { month: date.month(), day: date.day() });
    }
    let had_datetime = is_retimed
        && !original.mentions(key::DATE)
        && original.get(key::START).is_some_and(|start| matches!(start.folded(), Value::DateTime(_)));
    if let (true, Some(Value::Date(date)), Some(Value::Time(time))) =
        (had_datetime, meant.get(key::DATE), meant.get(key::START))
    {
        written.remove(key::DATE);
        written.set(key::START, date.and_time(*time));
    }
    written
}

/// Takes the day out of a patch that is meant for the occurrence at `like`.
fn take_new_day(kind: EntryKind, patch: &mut Record, like: NaiveDateTime) -> Option<NaiveDate> {
    if kind == EntryKind::Todo {
        split_due(patch);
    }
    let mut day = Record::EMPTY.with(key::DATE, like.date());
    day.merge(Record { fields: vec![patch.field(key::DATE)?.clone()] });
    let Value::Date(day) = day.get(key::DATE)?.folded() else { return None };
    patch.remove(key::DATE);
    Some(day)
}

/// Merges the patch into an entry's effective fields.
fn apply(entry: &Entry, fields: &mut Record, mut patch: Record, like: Option<NaiveDateTime>) {
    let had_due = entry.kind == EntryKind::Todo
        && (fields.has(key::DUE) || patch.has(key::DUE) || entry.timing.date.is_none());
    let beginning: Vec<_> = [key::DATE, key::START]
        .iter()
        .filter(|_| entry.details().unknown.has(key::BEGINS))
        .filter_map(|name| fields.remove(name))
        .collect();
    if entry.kind == EntryKind::Todo {
        split_due(fields);
        split_due(&mut patch);
    }
    reconcile_series(entry, fields, &mut patch, like);
    if entry.timing.time.is_none() && patch.has(key::START) && fields.remove(key::END).is_some() {
        // A last day cannot end a timed event, but the number of days can.
        fields.set(key::DURATION, entry.timing.length());
    }
    let keeps_length = fields.has(key::END) && !patch.mentions(key::END) && !patch.has(key::DURATION);
    let is_moved = [key::DATE, key::START, key::RECURS].iter().any(|name| patch.mentions(name));
    let old_end = fields.get(key::END).cloned();
    merge_override(entry.kind, fields, patch);
    if !fields.has(key::TZ) {
        fields.set(key::TZ, Value::zone(None));
    }
    fields.drop_merge_markers();
    fold_literals(fields);
    if keeps_length && is_moved && fields.has(key::END) {
        move_end(entry, fields, old_end);
    }
    if had_due && (!fields.has(key::RECURS) || fields.has(key::DATE)) {
        join_due(fields);
    }
    fields.fields.extend(beginning);
}

/// Makes room for what the patch says about a series: one way to give its start, its end and its pattern.
fn reconcile_series(entry: &Entry, fields: &mut Record, patch: &mut Record, like: Option<NaiveDateTime>) {
    if entry.series.is_some()
        && patch.mentions(key::RECURS)
        && !patch.has(key::RECURS)
        && !patch.has(key::DATE)
    {
        patch.set_some(key::DATE, like.map(|like| like.date()).or(entry.timing.date));
    }
    if let Some(from) =
        patch.record_mut(key::RECURS).and_then(|new| fields.has(key::DATE).then(|| new.remove(key::FROM))?)
    {
        patch.set(key::DATE, from.node.value);
    }
    let is_still_series = !patch.mentions(key::RECURS) || patch.has(key::RECURS);
    let Some(old) = fields.record_mut(key::RECURS).filter(|_| is_still_series) else { return };
    if old.has(key::FROM)
        && let Some(date) = patch.remove(key::DATE)
    {
        old.merge(Record { fields: vec![Field { key: key::FROM.into(), ..date }] });
    }
    let Some(new) = patch.record(key::RECURS) else { return };
    let new_frequency =
        new.get(key::FREQ).filter(|&frequency| Some(frequency) != old.get(key::FREQ)).and_then(Value::as_str);
    let displaced: [(bool, &[&str]); 7] = [
        (new.has(key::UNTIL), &[key::COUNT]),
        (new.has(key::COUNT), &[key::UNTIL]),
        (new.has(key::RULE), &key::OF_PATTERN),
        (new.has(key::FREQ), &[key::RULE]),
        (matches!(new_frequency, Some("weekly" | "biweekly")), &[key::ORD, key::DATE]),
        (matches!(new_frequency, Some("daily" | "yearly")), &[key::ORD, key::DAY, key::DATE]),
        (new_frequency.is_some() && new.has(key::DATE), &[key::ORD, key::DAY, key::DATE]),
    ];
    for (_, names) in displaced.into_iter().filter(|(applies, _)| *applies) {
        *old = std::mem::take(old).without(names);
    }
    // A bare weekday would go on matching every week.
    let lacks_place = old.has(key::DAY) && !old.has(key::ORD) && !new.has(key::DAY) && !new.has(key::DATE);
    if let (Some("monthly"), true, Some(first)) = (new_frequency, lacks_place, entry.timing.date) {
        let nth = first.day().div_ceil(7);
        old.set(key::ORD, if nth < 5 { nth.into() } else { Value::ident("last") });
    }
}

/// Gives a moved event the `end` that keeps its length, in the form that it had.
fn move_end(entry: &Entry, fields: &mut Record, old_end: Option<Value>) {
    let length = entry.timing.length();
    let date = fields.get(key::DATE).or_else(|| fields.record(key::RECURS)?.get(key::FROM));
    let end_at = |date: NaiveDate, time| Zone::UTC.after(date.and_time(time), length).utc();
    let end = match (old_end, date, fields.get(key::START)) {
        (Some(Value::Time(_)), _, Some(&Value::Time(time))) => Some(end_at(FIRST_DAY, time).time().into()),
        (_, _, _) if fields.has(key::RECURS) => None,
        (Some(Value::DateTime(_)), Some(&Value::Date(date)), Some(&Value::Time(time))) => {
            Some(end_at(date, time).into())
        }
        (Some(Value::Date(_)), Some(&Value::Date(date)), None) => {
            Some(Value::Date(date.plus_days(length.calendar_days() - 1)))
        }
        _ => None,
    };
    fields.set_some(key::DURATION, end.is_none().then_some(length));
    fields.set_some(key::END, end);
}

/// Gives a series or a named entry the alias that keeps its UID, if the change would alter it.
fn keep_identity(item: EntryRef<'_>, entry: &Entry, meant: &mut Record) {
    let identity = item.identity();
    let has_own_alias = entry.details().alias != item.details().alias;
    let is_anonymous_one_off = item.series.is_none() && item.name().is_none() && entry.name().is_none();
    if has_own_alias || is_anonymous_one_off {
        return;
    }
    let same_signature = (entry.timing.date, entry.timing.time, &entry.title)
        == (item.timing.date, item.timing.time, &item.title);
    let is_kept = match entry.name() {
        Some(name) => name == identity.to_string(),
        None => item.name().is_none() && item.details().alias.is_none() && same_signature,
    };
    if is_kept && entry.name() != item.name() {
        meant.remove(key::ALIAS);
    } else if !is_kept && !meant.has(key::ALIAS) {
        meant.set(key::ALIAS, alias_for(&identity));
    }
}

/// The entry's lines with the comments that are about it: one after it, and those right above.
fn with_its_comments(item: EntryRef<'_>) -> Span {
    let text = item.source().text();
    let Some(lines) = own_lines(text, item.span) else { return removal(text, item.span) };
    let above = comments_above(text, lines.start());
    let comments = text[above..lines.start()].to_lowercase();
    // At the top of a file a comment may be its heading: surely so if it names the month, and likely if the entry has its own.
    let names_month = month_of(&item.source().name).is_some_and(|month| {
        comments.contains(&month_name(month.month()).to_lowercase())
            || comments.contains(&month.format("%Y-%m").to_string())
    });
    let is_heading = above == line_start(text, 0).max(text.len() - text.trim_start_matches('\u{feff}').len())
        && (names_month || is_comment(&text[item.span.end()..lines.end()]));
    if is_heading { lines } else { Span::new(above, lines.end()) }
}
