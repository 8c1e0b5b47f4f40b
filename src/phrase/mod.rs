//! Human dates and quick-add phrases.
//!
//! A phrase is read in three steps: [`scan`] finds everything that could be a date, time, length,
//! repeat or marker; [`doubt`] gives back to the title what belongs there; [`meaning`] puts the rest
//! together, or refuses it with a reason.

mod clock;
mod day;
mod disambiguate;
mod length;
mod meaning;
mod part;
mod record;
mod repeat;
mod scan;
mod words;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
pub(crate) use record::Assumptions;

use crate::calendar::rule::Rule;
use crate::calendar::{EntryKind, Priority};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};
use crate::time::{CalendarDuration, DateOrder, Zone};

/// What relative words are relative to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    /// On the viewer's clock.
    pub(crate) now: NaiveDateTime,
    pub(crate) viewer: Zone,
    /// Where `+3d` and `-1h` count from.
    pub(crate) origin: NaiveDateTime,
    /// The day of a phrase that names none.
    pub(crate) selected: NaiveDate,
    pub(crate) date_order: Option<DateOrder>,
}

impl Context {
    pub(crate) fn new(now: NaiveDateTime, viewer: Zone, date_order: Option<DateOrder>) -> Self {
        Self { now, viewer, origin: now, selected: now.date(), date_order }
    }
}

/// What a stretch of a phrase was understood as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Date,
    Time,
    Length,
    Repeat,
    Marker,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repeat {
    /// Explicit: it takes nothing more from its first day.
    pub(crate) rule: Rule,
    pub(crate) until: Option<NaiveDate>,
    pub(crate) count: Option<u32>,
    pub(crate) except: Vec<NaiveDate>,
}

/// What a phrase says. Whatever it leaves out is `None` or empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Phrase {
    pub(crate) is_todo: bool,
    pub(crate) title: String,
    /// With a repeat, its first occurrence.
    pub(crate) date: Option<NaiveDate>,
    pub(crate) last_day: Option<NaiveDate>,
    pub(crate) start: Option<NaiveTime>,
    pub(crate) end: Option<NaiveTime>,
    pub(crate) length: Option<CalendarDuration>,
    pub(crate) is_all_day: bool,
    pub(crate) zone: Option<Zone>,
    pub(crate) repeat: Option<Repeat>,
    pub(crate) tags: Vec<String>,
    pub(crate) alarms: Vec<CalendarDuration>,
    pub(crate) place: Option<String>,
    pub(crate) priority: Option<Priority>,
    pub(crate) understood: Vec<(Span, Role)>,
}

impl Phrase {
    /// A quick-add phrase. Its title may still be empty.
    pub(crate) fn parse(text: &str, context: &Context, kind: EntryKind) -> Result<Self, Diagnostic> {
        let mut pieces = scan::scan(text, false)?;
        if kind == EntryKind::Todo {
            pieces.insert(0, scan::Piece { span: Span::at(0), part: part::Part::Todo });
        }
        disambiguate::settle(text, &mut pieces)?;
        meaning::gather(text, &pieces, context)
    }

    /// A phrase without a title, in which every word must be understood.
    pub(crate) fn parse_when(text: &str, context: &Context) -> Result<Self, Diagnostic> {
        let pieces = scan::scan(text, true)?;
        if let Some(stray) =
            pieces.iter().find(|piece| piece.part.role().is_none_or(|role| role == Role::Marker))
        {
            let problem = Diagnostic::error(
                DiagnosticKind::UnexpectedText,
                stray.span,
                format!("cannot read `{}` as a date or time", excerpt(stray.span.text(text))),
            );
            return Err(problem.help("try `friday`, `jun 3`, `2026-03-02`, `+3d` or `3pm`"));
        }
        meaning::gather(text, &pieces, context)
    }

    pub(crate) fn kind(&self) -> EntryKind {
        if self.is_todo { EntryKind::Todo } else { EntryKind::Event }
    }
}

/// One day. A month or year alone means its first day. `friday` and `jun 3` are the first on or after `from`.
pub(crate) fn parse_day(text: &str, context: &Context, from: NaiveDate) -> Result<NaiveDate, Diagnostic> {
    let whole = Span::new(0, text.len());
    match day::alone(&text.trim().to_ascii_lowercase()) {
        Some(day) => day
            .resolve(context, from)
            .map_err(|reason| Diagnostic::error(DiagnosticKind::InvalidValue, whole, reason.to_string())),
        None => Phrase::parse_when(text, context)?.date.ok_or_else(|| {
            Diagnostic::error(
                DiagnosticKind::UnexpectedText,
                whole,
                "expected a date, such as `friday` or `2026-03-02`",
            )
        }),
    }
}
