//! `agenda`, `todos`, `search` and `compile`.

use std::io::{self, Write};

use super::arguments::{Selection, Shape};
use super::plain::Table;
use super::session::Session;
use super::{Failure, output};
use crate::phrase::parse_day;
use crate::schedule::{self, Filter, FloodPolicy, Occurrence, Query, Template};
use crate::syntax::Pretty;
use crate::time::{DateExt, DateRange};

const DEFAULT_DAYS: i64 = 7;

pub(super) fn agenda(
    session: &Session,
    from: Option<&str>,
    to: Option<&str>,
    selection: &Selection,
) -> Result<(), Failure> {
    let context = session.settings.phrase_context();
    let day = |option, text, after| {
        parse_day(text, &context, after).map_err(|problem| problem.in_typed(option, text))
    };
    let first = from.map_or(Ok(context.selected), |text| day("--from", text, context.selected))?;
    let last = to.map_or(Ok(first.plus_days(DEFAULT_DAYS - 1)), |text| day("--to", text, first))?;
    if last < first {
        return Err(Failure::Message(format!("the last day, {last}, is before the first, {first}")));
    }
    let (days, keeps) = (DateRange::new(first, last), selector(selection)?);
    let mut listing = Query { days, viewer: session.settings.viewer, flood_policy: FloodPolicy::Refuse }
        .run(session.workspace.calendars())?;
    listing.occurrences.retain(keeps);
    print(session, &listing.occurrences, &selection.shape, |table| table.days(&listing, days))
}

pub(super) fn todos(session: &Session, selection: &Selection) -> Result<(), Failure> {
    let mut todos = schedule::todos(
        session.workspace.calendars(),
        session.settings.now().date(),
        session.settings.viewer,
    );
    todos.retain(selector(selection)?);
    print(session, &todos, &selection.shape, |table| table.dated(&todos))
}

pub(super) fn search(session: &Session, text: &str, shape: &Shape) -> Result<(), Failure> {
    let present = (session.settings.now().date(), session.settings.viewer);
    let mut found = schedule::search(session.workspace.calendars(), text, present, usize::MAX).nearest;
    found.sort_by_cached_key(|occurrence| occurrence.when.order());
    print(session, &found, shape, |table| table.dated(&found))
}

fn selector(selection: &Selection) -> Result<impl Fn(&Occurrence<'_>) -> bool, Failure> {
    let parse = |text: &str| Filter::parse(text).map_err(|problem| problem.in_typed("--where", text));
    let filter = selection.filter.as_deref().map(parse).transpose()?;
    Ok(move |occurrence: &Occurrence<'_>| {
        (selection.all || occurrence.entry.is_open())
            && filter.as_ref().is_none_or(|filter| filter.accepts(occurrence))
    })
}

/// The sound entries are listed even if others have errors, which then decide the exit status.
fn print(
    session: &Session,
    occurrences: &[Occurrence<'_>],
    shape: &Shape,
    plain: impl FnOnce(&mut Table<'_>) -> io::Result<()>,
) -> Result<(), Failure> {
    let printed = match &shape.format {
        Some(text) => {
            let template = Template::parse(text).map_err(|problem| problem.in_typed("--format", text))?;
            output::raw(|out| {
                occurrences.iter().try_for_each(|occurrence| writeln!(out, "{}", template.fill(occurrence)))
            })
        }
        None if shape.json => output::raw(|out| write_json(out, occurrences)),
        None => {
            output::styled(|out, is_coloured| plain(&mut Table::new(out, is_coloured, session, occurrences)))
        }
    };
    session.mention_omissions();
    session.require_sound().and(Ok(printed?))
}

/// One object to a line.
fn write_json(out: &mut dyn Write, occurrences: &[Occurrence<'_>]) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, occurrence) in occurrences.iter().enumerate() {
        write!(
            out,
            "{}\n  {}",
            if index == 0 { "" } else { "," },
            output::harmless_json(serde_json::to_string(&occurrence.row())?)
        )?;
    }
    out.write_all(if occurrences.is_empty() { b"]\n" } else { b"\n]\n" })
}

pub(super) fn compile(session: &Session, is_json: bool) -> Result<(), Failure> {
    session.require_sound()?;
    session.mention_omissions();
    for record in session.workspace.calendars().map(|calendar| calendar.desugared()) {
        let text = if is_json {
            output::harmless_json(format!("{:#}", record.to_json()))
        } else {
            Pretty(&record).to_string()
        };
        output::document(&(text + "\n"))?;
    }
    Ok(())
}
