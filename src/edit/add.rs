//! New declarations.

use super::lines::with_newlines;
use super::rewrite::rewrite;
use super::{Draft, Namer, Refusal, file_for, month_file, override_defaults};
use crate::calendar::{Calendar, Entry, EntryKind, InstanceSelector, read_alone, split_start};
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Span};
use crate::phrase::{Assumptions, Context, Phrase};
use crate::syntax::{
    Declaration, Keyword, Record, Value, compose, key, parse_declaration, starts_declaration,
};
use crate::time::{CalendarDuration, DateRange};

#[derive(Clone, Debug)]
pub(crate) enum NewEntry {
    /// A declaration, to be written as it was typed.
    Typed(String),
    /// Fields that are all that was asked for; the calendar's defaults add the likes of tags.
    Asked(EntryKind, Record),
}

impl NewEntry {
    /// Reads quick-add text: a declaration if it is one, else a phrase, which is returned too.
    /// `kind` is what a phrase makes that does not say `todo`.
    pub(crate) fn parse(
        text: &str,
        context: &Context,
        calendar: &Calendar,
        length: CalendarDuration,
        kind: EntryKind,
    ) -> Result<(Self, Option<Phrase>), Diagnostic> {
        match parse_declaration(text) {
            Ok(_) => return Ok((Self::Typed(text.trim().to_owned()), None)),
            Err(problem) if is_meant_as_declaration(text) => return Err(problem),
            Err(_) => {}
        }
        let phrase = Phrase::parse(text, context, kind)?;
        let zone = calendar.header.defaults.zone.map(|_| context.viewer);
        let record = phrase.to_record(Assumptions { day: context.selected, length, zone })?;
        Ok((Self::Asked(phrase.kind(), record), Some(phrase)))
    }
}

/// `todo "Pay rent" friday` is a phrase, but `event 2026-03-02 9:00 "A"` is a declaration with a mistake.
fn is_meant_as_declaration(text: &str) -> bool {
    let text = text.trim();
    let is_sundial = text.contains('{')
        || (text.contains(['"', '“']) && !text.starts_with("todo"))
        || text.starts_with("override @");
    starts_declaration(text) && is_sundial
}

/// A new declaration, and the file that it is for.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub(crate) file: FileName,
    pub(crate) text: String,
    /// `None` for an override.
    pub(crate) entry: Option<Entry>,
}

impl NewEntry {
    /// What adding it would write. Nothing is compiled, so this is cheap enough for every keystroke.
    pub(crate) fn place(&self, calendar: &Calendar) -> Result<Placed, Refusal> {
        if !calendar.has_header() {
            return Refusal::because(format!(
                "there is no calendar in {0}; `sundial-tui init {0}` makes one",
                calendar.directory().display()
            ));
        }
        match self {
            Self::Typed(text) => place_typed(text, calendar),
            Self::Asked(kind, asked) => {
                place_record(*kind, asked.clone(), calendar.header.defaults.complete(*kind, asked), calendar)
            }
        }
    }
}

/// Spells the written fields so that they mean `meant`, and names a series.
pub(super) fn place_record(
    kind: EntryKind,
    mut written: Record,
    mut meant: Record,
    calendar: &Calendar,
) -> Result<Placed, Refusal> {
    if meant.has(key::RECURS) && !meant.has(key::NAME) {
        let title = meant.get(key::TITLE).map(Value::plain).unwrap_or_default();
        meant.set(key::NAME, Value::Name(Namer::default().for_title(&title, calendar).into()));
    }
    let entry = read_alone(kind, meant.clone())?;
    let file = file_for(&entry);
    written.remove(key::TZ);
    override_defaults(kind, &mut written, &meant, calendar.defaults_in(&file));
    Ok(Placed { file, text: compose(kind.keyword(), written), entry: Some(entry) })
}

fn place_typed(text: &str, calendar: &Calendar) -> Result<Placed, Refusal> {
    let mut text = with_newlines(text, "\n");
    let typed = |problem: Diagnostic| Refusal::from(problem.in_typed("text", &text));
    let declaration = parse_declaration(&text).map_err(typed)?;
    let (span, mut problems) = (declaration.span, Vec::new());
    let kind = match (EntryKind::of(declaration.keyword), declaration.keyword) {
        (Some(kind), _) => kind,
        (None, Keyword::Override) => return place_override(text, &declaration, calendar),
        (None, other) => {
            return Refusal::because(format!(
                "only an event, a todo or an override can be added; write `{}` in the file itself",
                other.as_str()
            ));
        }
    };
    let written = declaration.into_record(&mut problems);
    split_start(&mut written.clone(), &mut problems);
    if let Some(twice) = problems.into_iter().next() {
        return Err(typed(twice));
    }
    let meant = calendar.header.defaults.effective(kind, written.clone());
    let entry = read_alone(kind, meant.clone())
        .map_err(|problem| typed(Diagnostic { span: problem.span.or(span), ..problem }))?;
    let (file, mut pinned) = (file_for(&entry), written.clone());
    override_defaults(kind, &mut pinned, &meant, calendar.defaults_in(&file));
    if pinned != written {
        text.replace_range(span.range(), &rewrite(span.text(&text), &pinned, "\n")?);
    }
    Ok(Placed { file, text, entry: Some(entry) })
}

fn place_override(
    mut text: String,
    declaration: &Declaration,
    calendar: &Calendar,
) -> Result<Placed, Refusal> {
    let lacks_date = || {
        Diagnostic::error(DiagnosticKind::MissingYear, Span::NONE, "an override needs a date with its year")
    };
    let [target, instance] = declaration.head() else { return Err(lacks_date().into()) };
    let mut date = instance.value().clone();
    calendar.header.defaults.give_year(&mut date);
    let pick = InstanceSelector::of(&date).ok_or_else(lacks_date)?;
    if let Value::Name(name) = target.value()
        && calendar.entry_named(name).is_some_and(|item| {
            item.series.as_ref().is_some_and(|series| series.selected(pick).next().is_none())
        })
    {
        return Refusal::because(format!("`@{name}` has no occurrence on {date}"));
    }
    text.replace_range(instance.node.span.range(), &date.to_string());
    Ok(Placed { file: month_file(pick.date()), text, entry: None })
}

impl Draft<'_> {
    pub(super) fn add(&mut self, entry: &NewEntry) -> Result<(), Refusal> {
        self.write_new(&entry.place(&self.calendar())?)
    }

    pub(super) fn write_new(&mut self, placed: &Placed) -> Result<(), Refusal> {
        self.append(&placed.file, &placed.text);
        self.apply_checked()?;
        if let Some(entry) = &placed.entry {
            let first = entry.series.as_ref().and_then(|series| series.instances(DateRange::ALL).next());
            self.focus = Some((self.last_written(&placed.file)?, first));
        }
        Ok(())
    }
}
