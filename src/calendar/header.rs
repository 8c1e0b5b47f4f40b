//! The `calendar` declaration.

use std::sync::Arc;

use compact_str::CompactString;
use uuid::Uuid;

use super::Defaults;
use super::read::Reader;
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Source, Span};
use crate::syntax::{Keyword, Parsed, Parser, Record, Value, key};
use crate::time::Zone;

pub(crate) const HEADER_FILE: &str = "calendar.cal";

/// The text of a new calendar's `calendar.cal`.
pub(crate) fn header_text(title: &str, id: Uuid, zone: Option<Zone>) -> String {
    format!("calendar {} {{\n  id: {id},\n  tz: {},\n}}\n", Value::text(title), Value::zone(zone))
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub(crate) title: CompactString,
    /// The root of every UID. Nil while it is missing or unreadable, which is an error.
    pub(crate) id: Uuid,
    pub(crate) email: Option<CompactString>,
    pub(crate) record: Record,
    /// The calendar's zone with the `defaults` of its file.
    pub(crate) defaults: Arc<Defaults>,
    /// The file's index and the declaration's span.
    pub(super) place: Option<(usize, Span)>,
    pub(super) problems: Vec<Diagnostic>,
}

impl Header {
    /// Reads the one in `calendar.cal`, or else the first there is.
    pub(super) fn find<'a>(names: &[FileName], source: impl Fn(usize) -> &'a Arc<Source>) -> Self {
        let usual = names.iter().position(|name| name.as_str() == HEADER_FILE);
        let others = (0..names.len()).filter(|&index| Some(index) != usual);
        usual
            .into_iter()
            .chain(others)
            .find_map(|index| Self::read(index, source(index).text()))
            .unwrap_or_default()
    }

    fn read(index: usize, text: &str) -> Option<Self> {
        memchr::memmem::find(text.as_bytes(), Keyword::Calendar.as_str().as_bytes())?;
        let mut problems = Vec::new();
        let (record, span, is_salvaged) = Parser::new(text).find_map(|parsed| match parsed {
            Parsed::Sound(found) | Parsed::Faulty(found) if found.keyword == Keyword::Calendar => {
                let span = found.span;
                Some((found.into_record(&mut problems), span, false))
            }
            Parsed::Broken(error_node) if error_node.keyword == Some(Keyword::Calendar) => {
                Some((error_node.salvage(text), error_node.span, true))
            }
            _ => None,
        })?;
        let mut header = Self { place: Some((index, span)), ..Self::default() };
        header.check(&record, span, &mut problems);
        let mut defaults = Defaults::default();
        defaults.adopt(
            Record { fields: record.field(key::TZ).into_iter().cloned().collect() },
            span,
            &mut problems,
        );
        if is_salvaged {
            // Its syntax error is reported with the rest of the file's, and is the one to fix.
            problems.clear();
        }
        let defaults = Arc::new(defaults.under_file(text, &mut problems).unwrap_or(defaults));
        Some(Self { record, defaults, problems, ..header })
    }

    fn check(&mut self, record: &Record, span: Span, problems: &mut Vec<Diagnostic>) {
        let mut reader = Reader::new(problems, span);
        for field in record.fields.iter().filter(|field| *field.value() != Value::Undefined) {
            match field.key.as_str() {
                key::TITLE => self.title = reader.text(key::TITLE, field.node.clone()).unwrap_or_default(),
                key::EMAIL => self.email = reader.text(key::EMAIL, field.node.clone()),
                name @ (key::COLOR | key::DESCRIPTION) => drop(reader.text(name, field.node.clone())),
                key::ID | key::TZ => {}
                _ => reader.unknown(field, &key::OF_CALENDAR),
            }
        }
        let how = "`uuidgen` makes one; every exported UID is derived from it";
        let Some(field) = record.field(key::ID) else {
            return reader.report(
                Diagnostic::error(DiagnosticKind::MissingField, span, "the calendar has no `id`")
                    .help(format!("add `id:` and a random UUID: {how}")),
            );
        };
        match field.value().as_str().and_then(|id| Uuid::try_parse(id).ok()) {
            None => reader.report(
                Diagnostic::error(
                    DiagnosticKind::InvalidId,
                    field.node.span,
                    "the calendar's `id` is not a UUID",
                )
                .help(how),
            ),
            Some(id) => {
                self.id = id;
                if id.get_version_num() != 4 {
                    let message = format!(
                        "the calendar's `id` should be a version 4 UUID, and is version {}",
                        id.get_version_num()
                    );
                    reader.report(
                        Diagnostic::warning(DiagnosticKind::InvalidId, field.node.span, message)
                            .help("it works as it is; changing it would change every UID"),
                    );
                }
            }
        }
    }
}
