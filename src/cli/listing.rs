//! The commands that only read: `agenda`, `todos`, `search` and `compile`.

use std::io::{self, Write};

use super::arguments::{AgendaArguments, CompileArguments, DayArguments, ListingOptions, OutputOptions};
use super::failure::Failure;
use super::output;
use super::session::Session;
use super::table::Table;
use crate::calendar::Calendar;
use crate::diagnostic::Diagnostic;
use crate::phrase::{parse_day, parse_days};
use crate::schedule::{self, CSV_HEADER, Filter, Occurrence, OverflowPolicy, Query, Template};
use crate::syntax::Pretty;
use crate::time::{DateExt, DateRange};

const DEFAULT_AGENDA_DAYS: i64 = 7;

pub(super) fn agenda(session: &Session, arguments: &AgendaArguments) -> Result<(), Failure> {
    let days = days_named(session, &arguments.days)?;
    let is_listed = listing_predicate(session, &arguments.options)?;
    let query = Query { days, viewer: session.settings.viewer, overflow_policy: OverflowPolicy::Refuse };
    let mut result = query.run(session.workspace.calendars())?;
    result.occurrences.retain(is_listed);
    print(session, &result.occurrences, &arguments.options.output, |table| table.write_by_day(&result, days))
}

/// A phrase in `--to`, such as `friday`, counts from the first day.
pub(super) fn days_named(session: &Session, arguments: &DayArguments) -> Result<DateRange, Failure> {
    let context = session.settings.phrase_context();
    let today = context.selected;
    if !arguments.day.is_empty() {
        let text = &arguments.day.join(" ");
        return Ok(parse_days(text, &context).map_err(|problem| problem.in_typed_text("day", text))?);
    }
    let first = match &arguments.from {
        Some(text) => {
            parse_day(text, &context, today).map_err(|problem| problem.in_typed_text("--from", text))?
        }
        None => today,
    };
    let last = match &arguments.to {
        Some(text) => {
            parse_day(text, &context, first).map_err(|problem| problem.in_typed_text("--to", text))?
        }
        None => first.plus_days(DEFAULT_AGENDA_DAYS - 1),
    };
    if last < first {
        return Err(Failure::Message(format!("the last day, {last}, is before the first, {first}")));
    }
    Ok(DateRange::new(first, last))
}

pub(super) fn todos(session: &Session, options: &ListingOptions) -> Result<(), Failure> {
    let today = session.settings.now().date();
    let mut todos = schedule::todos(session.workspace.calendars(), today, session.settings.viewer);
    todos.retain(listing_predicate(session, options)?);
    print(session, &todos, &options.output, |table| table.write_with_dates(&todos))
}

pub(super) fn search(session: &Session, text: &str, options: &OutputOptions) -> Result<(), Failure> {
    let present = (session.settings.now().date(), session.settings.viewer);
    let mut found = schedule::search(session.workspace.calendars(), text, present, usize::MAX).nearest;
    found.sort_by_cached_key(|occurrence| occurrence.time.order());
    print(session, &found, options, |table| table.write_with_dates(&found))
}

/// Returns the test that `--all` and `--where` describe.
fn listing_predicate(
    session: &Session,
    options: &ListingOptions,
) -> Result<impl Fn(&Occurrence<'_>) -> bool, Failure> {
    let filter = match &options.filter {
        Some(text) => Some(Filter::parse(text).map_err(|problem| problem.in_typed_text("--where", text))?),
        None => None,
    };
    if let Some(filter) = &filter {
        warn(session, |calendars| filter.warnings(calendars));
    }
    Ok(move |occurrence: &Occurrence<'_>| {
        (options.all || occurrence.entry.is_open())
            && filter.as_ref().is_none_or(|filter| filter.accepts(occurrence))
    })
}

fn warn(session: &Session, warnings_in: impl FnOnce(&[&Calendar]) -> Vec<Diagnostic>) {
    let calendars: Vec<&Calendar> = session.workspace.calendars().collect();
    for warning in warnings_in(&calendars) {
        output::warning(&warning.summary());
    }
}

/// Prints by a template, as CSV or JSON, or else with `write_table`. Valid entries are listed even if others have
/// errors, but the command then fails.
fn print(
    session: &Session,
    occurrences: &[Occurrence<'_>],
    options: &OutputOptions,
    write_table: impl FnOnce(&mut Table<'_>) -> io::Result<()>,
) -> Result<(), Failure> {
    let printed = match &options.format {
        Some(text) => {
            let template =
                Template::parse(text).map_err(|problem| problem.in_typed_text("--format", text))?;
            warn(session, |calendars| template.warnings(calendars));
            output::raw(|out| {
                occurrences.iter().try_for_each(|occurrence| writeln!(out, "{}", template.fill(occurrence)))
            })
        }
        None if options.csv => output::raw(|out| {
            out.write_all(CSV_HEADER.as_bytes())?;
            occurrences.iter().try_for_each(|occurrence| out.write_all(occurrence.csv_record().as_bytes()))
        }),
        None if options.json => output::raw(|out| write_json(out, occurrences)),
        None => output::styled(|out| write_table(&mut Table::new(out, session, occurrences))),
    };
    session.warn_of_omissions();
    // This comes first, so that a closed pipe cannot hide the errors.
    session.require_no_errors()?;
    Ok(printed?)
}

/// Writes an array with each object on a line of its own.
fn write_json(out: &mut dyn Write, occurrences: &[Occurrence<'_>]) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, occurrence) in occurrences.iter().enumerate() {
        let separator = if index == 0 { "" } else { "," };
        let object = output::escape_json_controls(serde_json::to_string(&occurrence.row())?);
        write!(out, "{separator}\n  {object}")?;
    }
    out.write_all(if occurrences.is_empty() { b"]\n" } else { b"\n]\n" })
}

pub(super) fn compile(session: &Session, arguments: &CompileArguments) -> Result<(), Failure> {
    session.require_no_errors()?;
    session.warn_of_omissions();
    for record in session.workspace.calendars().map(|calendar| calendar.desugared()) {
        let text = if arguments.json {
            output::escape_json_controls(format!("{:#}", record.to_json()))
        } else {
            Pretty(&record).to_string()
        };
        output::document(&(text + "\n"))?;
    }
    Ok(())
}
