//! An entry that is yet to be added. [`NewEntry::parse`] and [`NewEntry::copy_of`] make one, and
//! [`NewEntry::place`] works out its text and its file.

use super::lines::{newline, with_newlines};
use super::naming::Namer;
use super::placement::{file_for, month_file, override_defaults};
use super::refusal::Refusal;
use super::rewrite::rewrite;
use crate::calendar::{
    Calendar, Entry, EntryKind, InstanceSelector, check_standalone_entry, fold_literals, join_due,
    merge_override, split_due, split_start,
};
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Span};
use crate::phrase::{Assumptions, Phrase, PhraseContext};
use crate::schedule::Occurrence;
use crate::syntax::{
    Declaration, Keyword, Record, Value, compose, key, parse_declaration, starts_declaration,
};
use crate::time::CalendarDuration;

/// The fields that tell an entry's identity or its progress, which a copy does not share.
const NOT_COPIED: [&str; 8] = [
    key::NAME,
    key::ALIAS,
    key::ORIGIN,
    key::ORIGIN_PART,
    key::CANCELLED,
    key::DONE,
    key::SEQUENCE,
    "completed",
];

#[derive(Clone, Debug)]
pub(crate) enum NewEntry {
    /// A declaration, to be written as it was typed.
    Typed(String),
    /// The fields that the user asked for. They alone say when the entry is; the calendar's defaults may add
    /// others, such as tags.
    Fields(EntryKind, Record),
}

/// The text of a new declaration, and the file that it goes into.
#[derive(Clone, Debug)]
pub(crate) struct NewDeclaration {
    pub(crate) file: FileName,
    pub(crate) text: String,
    /// What the text reads as. `None` for an override.
    pub(crate) entry: Option<Entry>,
}

impl NewEntry {
    /// Reads quick-add text as a declaration if it is one. Otherwise it is a phrase, which is returned too.
    /// The defaults apply to a phrase that gives no length, or does not say `todo`.
    pub(crate) fn parse(
        text: &str,
        context: &PhraseContext,
        calendar: &Calendar,
        default_length: CalendarDuration,
        default_kind: EntryKind,
    ) -> Result<(Self, Option<Phrase>), Diagnostic> {
        match parse_declaration(text) {
            Ok(_) => return Ok((Self::Typed(text.trim().to_owned()), None)),
            Err(error) if is_meant_as_declaration(text) => return Err(error),
            Err(_) => {}
        }
        let phrase = Phrase::parse(text, context, default_kind)?;
        // The user means the viewer's zone, unless the calendar's times float.
        let zone = calendar.header.defaults.zone.map(|_| context.viewer);
        let fields = phrase.to_record(Assumptions { day: context.selected, length: default_length, zone })?;
        Ok((Self::Fields(phrase.kind(), fields), Some(phrase)))
    }

    /// A one-off like the occurrence, but neither done nor cancelled, with the patch merged into it. It has
    /// all its effective fields, and so can go into any calendar.
    pub(crate) fn copy_of(occurrence: &Occurrence<'_>, patch: &Record) -> Self {
        let entry = occurrence.entry_ref;
        let mut fields = entry.fields();
        if let Some(instance) = occurrence.original() {
            fields = entry.occurrence_fields(&fields, instance);
        }
        fields = fields.without(&NOT_COPIED);
        if entry.kind == EntryKind::Todo {
            split_due(&mut fields);
        }
        merge_override(entry.kind, &mut fields, patch.clone());
        fields.drop_merge_markers();
        fold_literals(&mut fields);
        if entry.kind == EntryKind::Todo {
            join_due(&mut fields);
        }
        Self::Fields(entry.kind, fields)
    }

    /// What adding the entry would write, and where. No file is compiled, so this can run on every keystroke.
    pub(crate) fn to_declaration(&self, calendar: &Calendar) -> Result<NewDeclaration, Refusal> {
        if !calendar.has_header() {
            return Err(Refusal::NoCalendar { directory: calendar.directory().to_owned() });
        }
        match self {
            Self::Typed(text) => place_typed(text, calendar),
            Self::Fields(kind, asked) => {
                let effective = calendar.header.defaults.complete(*kind, asked);
                place_fields(*kind, asked.clone(), effective, calendar)
            }
        }
    }

    /// The declaration for a file that the user has chosen, under that file's defaults and with its line ending.
    pub(crate) fn text_in(&self, calendar: &Calendar, file: &FileName) -> Result<String, Refusal> {
        let text = match self {
            Self::Typed(text) => text.clone(),
            Self::Fields(kind, asked) => {
                let effective = calendar.defaults_in(file).complete(*kind, asked);
                compose_fields(*kind, asked.clone(), effective, calendar, |_| file.clone())?.text
            }
        };
        Ok(with_newlines(&text, newline(calendar.source(file).map_or("", |source| source.text()))))
    }
}

/// Whether text that does not parse is a declaration with a mistake, such as `event 2026-03-02 9:00 "A"`,
/// and not a phrase, such as `todo "Pay rent" friday`.
fn is_meant_as_declaration(text: &str) -> bool {
    let text = text.trim();
    let has_declaration_syntax = text.contains('{')
        || (text.contains(['"', '“']) && !text.starts_with("todo"))
        || text.starts_with("override @");
    starts_declaration(text) && has_declaration_syntax
}

/// Composes a declaration from `written`, plus whatever it needs to have the `effective` fields in its file.
/// A series gets a name, so that overrides can refer to it.
pub(super) fn place_fields(
    kind: EntryKind,
    written: Record,
    effective: Record,
    calendar: &Calendar,
) -> Result<NewDeclaration, Refusal> {
    compose_fields(kind, written, effective, calendar, file_for)
}

fn compose_fields(
    kind: EntryKind,
    mut written: Record,
    mut effective: Record,
    calendar: &Calendar,
    choose_file: impl FnOnce(&Entry) -> FileName,
) -> Result<NewDeclaration, Refusal> {
    if effective.has(key::RECURS) && !effective.has(key::NAME) {
        let title = effective.get(key::TITLE).map(Value::display_text).unwrap_or_default();
        effective.set(key::NAME, Value::Name(Namer::default().for_title(&title, calendar).into()));
    }
    let entry = check_standalone_entry(kind, effective.clone())?;
    let file = choose_file(&entry);
    // The zone is written only if it differs from the file's default.
    written.remove(key::TZ);
    override_defaults(kind, &mut written, &effective, calendar.defaults_in(&file));
    Ok(NewDeclaration { file, text: compose(kind.keyword(), written), entry: Some(entry) })
}

fn place_typed(text: &str, calendar: &Calendar) -> Result<NewDeclaration, Refusal> {
    let text = with_newlines(text, "\n");
    let declaration = parse_declaration(&text).map_err(|error| error.in_typed_text("text", &text))?;
    match EntryKind::of(declaration.keyword) {
        Some(kind) => place_typed_entry(kind, text, declaration, calendar),
        None if declaration.keyword == Keyword::Override => {
            place_typed_override(text, &declaration, calendar)
        }
        None => Err(Refusal::CannotAdd(declaration.keyword)),
    }
}

/// The text is read under the calendar's defaults. It is changed only if its file has other defaults.
fn place_typed_entry(
    kind: EntryKind,
    mut text: String,
    declaration: Declaration,
    calendar: &Calendar,
) -> Result<NewDeclaration, Refusal> {
    let span = declaration.span;
    let mut duplicate_fields = Vec::new();
    let typed = declaration.into_record(&mut duplicate_fields);
    // A `start` that holds a date can duplicate `date`, which shows only once it is split.
    split_start(&mut typed.clone(), &mut duplicate_fields);
    if let Some(error) = duplicate_fields.into_iter().next() {
        return Err(error.in_typed_text("text", &text).into());
    }
    let effective = calendar.header.defaults.effective(kind, typed.clone());
    let entry = check_standalone_entry(kind, effective.clone())
        .map_err(|error| Diagnostic { span: error.span.or(span), ..error }.in_typed_text("text", &text))?;
    let file = file_for(&entry);
    let mut written = typed.clone();
    override_defaults(kind, &mut written, &effective, calendar.defaults_in(&file));
    if written != typed {
        text.replace_range(span.range(), &rewrite(span.text(&text), &written, "\n")?);
    }
    Ok(NewDeclaration { file, text, entry: Some(entry) })
}

/// The override's date is written with its year, since its file may have another default year.
fn place_typed_override(
    mut text: String,
    declaration: &Declaration,
    calendar: &Calendar,
) -> Result<NewDeclaration, Refusal> {
    let missing_year = || {
        Diagnostic::error(DiagnosticKind::MissingYear, Span::NONE, "an override needs a date with its year")
    };
    let [name_field, date_field] = declaration.head() else { return Err(missing_year().into()) };
    let mut date = date_field.value().clone();
    calendar.header.defaults.give_year(&mut date);
    let selector = InstanceSelector::of(&date).ok_or_else(missing_year)?;
    if let Value::Name(name) = name_field.value()
        && let Some(entry) = calendar.entry_named(name)
        && let Some(series) = &entry.series
        && series.selected(selector).next().is_none()
    {
        return Err(Refusal::UnmatchedOverride { name: name.to_string(), selector });
    }
    text.replace_range(date_field.node.span.range(), &date.to_string());
    Ok(NewDeclaration { file: month_file(selector.date()), text, entry: None })
}
