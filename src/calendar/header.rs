//! The header: the one `calendar` declaration of a directory. Enter at [`CalendarHeader::find`].

use std::sync::Arc;

use compact_str::CompactString;
use uuid::Uuid;

use super::Defaults;
use super::check::{Checker, no_check_for};
use super::conflict::original_of;
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Source, Span};
use crate::syntax::key::{ValueType, schema};
use crate::syntax::{Field, Keyword, Markers, Parsed, Parser, Record, Value, key};
use crate::time::Zone;

/// The file that usually holds the header.
pub(crate) const HEADER_FILE: &str = "calendar.cal";

/// The text of a new calendar's `calendar.cal`.
pub(crate) fn header_text(title: &str, id: Uuid, zone: Option<Zone>) -> String {
    format!("calendar {} {{\n  id: {id},\n  tz: {},\n}}\n", Value::text(title), Value::zone(zone))
}

/// What the `calendar` declaration says. The default value stands for a calendar that has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct CalendarHeader {
    pub(crate) title: CompactString,
    /// The namespace of every UID. It is nil if `id` is missing or invalid, which is an error.
    pub(crate) id: Uuid,
    pub(crate) email: Option<CompactString>,
    /// All its fields, as they are written.
    pub(crate) record: Record,
    /// What every file inherits: the calendar's `tz`, and the `defaults` in the header's file.
    pub(crate) defaults: Arc<Defaults>,
    pub(super) location: Option<HeaderLocation>,
    pub(super) problems: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct HeaderLocation {
    /// An index into the calendar's files.
    pub(super) file: usize,
    pub(super) span: Span,
}

impl CalendarHeader {
    /// Reads the header in `calendar.cal`, or else the first in any file. `source_of` takes an index into `names`.
    /// A conflict copy is asked last.
    pub(super) fn find<'a>(names: &[FileName], source_of: impl Fn(usize) -> &'a Arc<Source>) -> Self {
        let usual_file = names.iter().position(|name| name.as_str() == HEADER_FILE);
        let is_copy = |file: &usize| original_of(&names[*file]).is_some();
        let other_files = (0..names.len()).filter(|file| Some(*file) != usual_file && !is_copy(file));
        let mut files = usual_file.into_iter().chain(other_files).chain((0..names.len()).filter(is_copy));
        files.find_map(|file| Self::in_any_reading(file, source_of(file).text())).unwrap_or_default()
    }

    /// If git has left two versions of the header, mine holds.
    fn in_any_reading(file: usize, text: &str) -> Option<Self> {
        let Some(markers) = Markers::find(text) else { return Self::first_in(file, text) };
        (0..markers.reading_count()).find_map(|reading| Self::first_in(file, &markers.reading(text, reading)))
    }

    fn first_in(file: usize, text: &str) -> Option<Self> {
        // Most files lack the keyword, and this spares them a second parse.
        memchr::memmem::find(text.as_bytes(), Keyword::Calendar.as_str().as_bytes())?;
        let mut problems = Vec::new();
        let mut header = Parser::new(text).find_map(|parsed| match parsed {
            Parsed::Valid(declaration) | Parsed::Recovered(declaration)
                if declaration.keyword == Keyword::Calendar =>
            {
                let location = HeaderLocation { file, span: declaration.span };
                let record = declaration.into_record(&mut problems);
                Some(Self::check(record, location, &mut problems))
            }
            Parsed::Failed(error_node) if error_node.keyword == Some(Keyword::Calendar) => {
                // The syntax error is reported when the file is compiled, and is the only one worth showing.
                let location = HeaderLocation { file, span: error_node.span };
                Some(Self::check(error_node.salvage(text), location, &mut Vec::new()))
            }
            _ => None,
        })?;
        if let Some(defaults) = header.defaults.extended_by_file(text, &mut problems) {
            header.defaults = Arc::new(defaults);
        }
        header.problems = problems;
        Some(header)
    }

    fn check(record: Record, location: HeaderLocation, problems: &mut Vec<Diagnostic>) -> Self {
        let mut header = Self { location: Some(location), ..Self::default() };
        let mut checker = Checker::new(problems, location.span);
        for field in record.fields.iter().filter(|field| *field.value() != Value::Undefined) {
            header.add_field(field, &mut checker);
        }
        header.id = check_id(&record, location.span, &mut checker).unwrap_or_default();

        let mut defaults = Defaults::default();
        if let Some(zone) = record.field(key::TZ) {
            defaults.extend(Record { fields: vec![zone.clone()] }, location.span, problems);
        }
        Self { record, defaults: Arc::new(defaults), ..header }
    }

    fn add_field(&mut self, field: &Field, checker: &mut Checker<'_>) {
        let Some(spec) = schema::CALENDAR.field(&field.key) else {
            return checker.unknown_field(field, &schema::CALENDAR);
        };
        let (name, node) = (spec.name, field.node.clone());
        match (spec.value_type, name) {
            (ValueType::Text, key::TITLE) => self.title = checker.text(name, node).unwrap_or_default(),
            (ValueType::Text, key::EMAIL) => self.email = checker.text(name, node),
            // Those who need such a field read it from `record`.
            (ValueType::Text, _) => drop(checker.text(name, node)),
            // The caller checks these two, because they matter even when they are `undefined`.
            (ValueType::Uuid, key::ID) | (ValueType::Zone, key::TZ) => {}
            _ => no_check_for(spec),
        }
    }
}

fn check_id(record: &Record, declaration_span: Span, checker: &mut Checker<'_>) -> Option<Uuid> {
    const HOW_TO_MAKE_ONE: &str = "`uuidgen` makes one; every exported UID is derived from it";
    let Some(field) = record.field(key::ID) else {
        let problem =
            Diagnostic::error(DiagnosticKind::MissingField, declaration_span, "the calendar has no `id`");
        return checker.reject(problem.help(format!("add `id:` and a random UUID: {HOW_TO_MAKE_ONE}")));
    };
    let span = field.node.span;
    let Some(id) = field.value().as_str().and_then(|text| Uuid::try_parse(text).ok()) else {
        let problem = Diagnostic::error(DiagnosticKind::InvalidId, span, "the calendar's `id` is not a UUID");
        return checker.reject(problem.help(HOW_TO_MAKE_ONE));
    };
    let version = id.get_version_num();
    if version != 4 {
        let message = format!("the calendar's `id` should be a version 4 UUID, and is version {version}");
        let problem = Diagnostic::warning(DiagnosticKind::InvalidId, span, message);
        checker.report(problem.help("it works as it is; changing it would change every UID"));
    }
    Some(id)
}
