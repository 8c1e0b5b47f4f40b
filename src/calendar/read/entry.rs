use compact_str::CompactString;
use rustc_hash::FxHashSet;

use super::Reader;
use super::timing::Written;
use crate::calendar::entry::Details;
use crate::calendar::{Entry, EntryKind, OriginPart, Priority};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Field, Record, Value, key};
use crate::time::Zone;

/// The fields of an entry, each checked on its own.
#[derive(Default)]
struct Gathered {
    title: Option<CompactString>,
    is_cancelled: bool,
    is_done: bool,
    when: Written,
    details: Option<Box<Details>>,
}

/// `zone` is the one to inherit. `start` must have been split already, if it holds a date.
pub(crate) fn read_entry(
    kind: EntryKind,
    record: Record,
    zone: Option<Zone>,
    reader: &mut Reader<'_>,
) -> Option<Entry> {
    let mut gathered = Gathered { when: Written { zone, ..Written::default() }, ..Gathered::default() };
    let has_title = record.has(key::TITLE);
    for field in record.fields {
        // These are checked on either kind, but mean something only on the other.
        let is_foreign = match kind {
            EntryKind::Event => field.key == key::DUE,
            EntryKind::Todo => field.key == key::DURATION || field.key == key::END,
        };
        if is_foreign && field.node.value != Value::Undefined {
            gathered.details().unknown.set(&field.key, field.value().folded());
        }
        gathered.add(field, reader);
    }
    if !has_title {
        reader.report(
            Diagnostic::error(
                DiagnosticKind::MissingField,
                Span::NONE,
                format!("this {} has no title", kind.as_str()),
            )
            .suggest("title: \"…\""),
        );
    }
    // Judging the whole with a part missing would only repeat that part's error.
    if reader.errors > 0 {
        return None;
    }
    if kind == EntryKind::Todo
        && let Some(begins) = gathered.when.take_beginning()
    {
        gathered.details().unknown.set(key::BEGINS, begins);
    }
    let Gathered { title, is_cancelled, is_done, when, details } = gathered;
    let (timing, series) = when.resolve(kind, reader)?;
    Some(Entry {
        kind,
        title: title?,
        timing,
        is_cancelled,
        is_done,
        span: reader.declaration,
        series,
        details,
    })
}

/// Checks a field of `defaults`, and tells whether it is sound.
pub(crate) fn check_field(field: &Field, reader: &mut Reader<'_>) -> bool {
    let errors = reader.errors;
    let mut field = field.clone();
    if field.key == key::DATE
        && let Value::Record(parts) = &mut field.node.value
    {
        // A default may be part of a date.
        let mut whole = Record::EMPTY.with(key::YEAR, 2000).with(key::MONTH, 1).with(key::DAY, 1);
        whole.merge(std::mem::take(parts));
        *parts = whole;
    }
    Gathered::default().add(field, reader);
    reader.errors == errors
}

impl Gathered {
    fn details(&mut self) -> &mut Details {
        self.details.get_or_insert_with(|| Box::new(Details::NONE))
    }

    fn add(&mut self, field: Field, reader: &mut Reader<'_>) {
        let (name, span) = (field.key.as_str(), field.node.span);
        let when = &mut self.when;
        match name {
            key::TZ => when.zone = reader.zone(&field.node).flatten(),
            _ if matches!(field.node.value, Value::Undefined) => {}
            key::TITLE => self.title = reader.text(name, field.node),
            key::DATE => when.date = reader.date(name, &field.node).map(|date| (date, span)),
            key::START => when.start = reader.time(name, &field.node).map(|time| (time, span)),
            key::DURATION => when.duration = reader.length(name, &field.node).map(|length| (length, span)),
            key::END => when.end = reader.end(&field.node).map(|end| (end, span)),
            key::DUE => when.due = reader.pick(name, &field.node).map(|due| (due, span)),
            key::RECURS => when.recurs = reader.recurs(field.node).map(Box::new),
            key::CANCELLED => self.is_cancelled = reader.truth(name, &field.node).unwrap_or(false),
            key::DONE => self.is_done = reader.truth(name, &field.node).unwrap_or(false),
            _ => self.add_detail(field, reader),
        }
    }

    fn add_detail(&mut self, mut field: Field, reader: &mut Reader<'_>) {
        let (name, details) = (field.key.as_str(), self.details());
        match name {
            key::NAME => details.name = reader.name(name, field.node),
            key::ALIAS if matches!(field.node.value, Value::Text(_)) => {
                details.alias = reader.text(name, field.node)
            }
            key::ALIAS => details.alias = reader.name(name, field.node),
            key::ORIGIN => details.origin = reader.text(name, field.node),
            key::ORIGIN_PART => {
                details.origin_part = OriginPart::read(field.value());
                if details.origin_part.is_none() {
                    let problem = Diagnostic::warning(
                        DiagnosticKind::InvalidValue,
                        field.node.span,
                        "this `origin-part` names no part",
                    );
                    reader.report(problem.help("an import writes it, as in `{ from: 2026-03-23 }`"));
                    details.unknown.fields.push(field);
                }
            }
            key::LOCATION => details.location = reader.text(name, field.node),
            key::DESCRIPTION => details.description = reader.text(name, field.node),
            key::URL => details.url = reader.text(name, field.node),
            key::COLOR => details.color = reader.text(name, field.node),
            key::PRIORITY => {
                details.priority = reader.choice(name, &field.node, &Priority::ALL, Priority::as_str)
            }
            key::ALARMS => (details.alarms, details.silent_alarms) = reader.alarms(field.node),
            key::TAG if matches!(field.node.value, Value::List(_)) => {
                let problem = Diagnostic::error(
                    DiagnosticKind::WrongType,
                    field.span(),
                    "`tag` takes one tag; a list goes in `tags`",
                );
                reader.report(problem.suggest(format!("tags: {}", field.node.value)));
            }
            key::TAG => {
                if let Some(tag) = reader.text(name, field.node) {
                    details.tags.retain(|other| *other != tag);
                    details.tags.insert(0, tag);
                }
            }
            key::TAGS => {
                let mut seen: FxHashSet<_> = details.tags.iter().cloned().collect();
                let tags = reader.list(name, field.node, |reader, tag| reader.text(key::TAGS, tag));
                details.tags.extend(tags.into_iter().filter(|tag| seen.insert(tag.clone())));
            }
            _ => {
                reader.unknown(&field, &key::OF_ENTRY);
                if let Value::Record(inner) = &mut field.node.value {
                    inner.drop_merge_markers();
                }
                details.unknown.fields.push(Field { replaces: false, ..field });
            }
        }
    }
}
