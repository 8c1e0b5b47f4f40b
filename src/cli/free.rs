//! The `free` command, which lists the gaps between events.

use clap::Args;
use serde_json::json;

use super::arguments::DayArguments;
use super::failure::Failure;
use super::listing::days_named;
use super::output;
use super::session::Session;
use super::writing::print_json;
use crate::schedule::{FreeTimeQuery, Gap, WorkingHours};
use crate::syntax::{Value, parse_literal};
use crate::time::{CalendarDuration, UnixTime};
use crate::workspace::Settings;

pub(super) const EXAMPLES: &str = "\
Examples:
  sundial-tui free next week --length 1h
  sundial-tui free --to friday --between 13:00-18:00 --tz America/New_York";
/// Nobody proposes to meet at 10:07, so today's first gap starts at the next multiple of this.
const ROUNDING_MINUTES: i64 = 5;

#[derive(Debug, Args)]
pub(super) struct FreeArguments {
    #[command(flatten)]
    days: DayArguments,
    /// The hours of each day [default: the setting working_hours, or 09:00-17:00]
    #[arg(long, value_name = "FROM-TO")]
    between: Option<WorkingHours>,
    /// The shortest gap to list
    #[arg(long, default_value = "15m", value_parser = length)]
    length: CalendarDuration,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn length(text: &str) -> Result<CalendarDuration, &'static str> {
    match parse_literal(text) {
        Some(Value::Duration(length)) => Ok(length),
        _ => Err("expected a length, such as 45m or 1h30m"),
    }
}

pub(super) fn run(session: &Session, arguments: &FreeArguments) -> Result<(), Failure> {
    // An entry with an error might fill any of the gaps.
    session.require_no_errors()?;
    session.warn_of_omissions();
    let settings = &session.settings;
    let days = days_named(session, &arguments.days)?;
    let today = settings.now().date();
    let query = FreeTimeQuery {
        days,
        weekdays: &settings.config.working_days,
        hours: arguments.between.unwrap_or(settings.config.working_hours),
        min_seconds: arguments.length.nominal_seconds(),
        // Whoever asks only about earlier days wants to know how they were.
        not_before: (days.last >= today).then(|| rounded_up(settings.clock.now())),
        viewer: settings.viewer,
    };
    let shown = session.workspace.members.iter().filter(|member| member.is_shown);
    let found = query.run(shown.map(|member| member.store.calendar()))?;
    if arguments.json {
        let object = |gap: &Gap| json!({ "start": gap.start.to_string(), "end": gap.end.to_string() });
        print_json(&found.gaps.iter().map(object).collect())?;
    } else {
        print_for_a_message(&found.gaps, settings)?;
    }
    for event in &found.not_counted {
        let when = event.time.in_words(today, settings.config.hours);
        let reason = if event.time.is_all_day() {
            "is all day, and blocks only with `transp: opaque`"
        } else {
            "has no length, and blocks nothing"
        };
        output::remark(&format!("note: {} ({when}) {reason}", event.entry.title));
    }
    Ok(())
}

fn rounded_up(now: UnixTime) -> UnixTime {
    let whole_minute = now.plus(-now.unix().rem_euclid(60));
    whole_minute.plus((-whole_minute.unix()).rem_euclid(60 * ROUNDING_MINUTES))
}

/// A line for each day, and then the zone, since the reader may be in another.
fn print_for_a_message(gaps: &[Gap], settings: &Settings) -> std::io::Result<()> {
    if gaps.is_empty() {
        return output::line("no free time");
    }
    let hours = settings.config.hours;
    let times =
        |gap: &Gap| format!("{}–{}", hours.spell(gap.start.wall.time()), hours.spell(gap.end.wall.time()));
    for of_day in gaps.chunk_by(|one, next| one.start.wall.date() == next.start.wall.date()) {
        let day = of_day[0].start.wall.format("%a %-d %b");
        output::line(&format!("{day}: {}", of_day.iter().map(times).collect::<Vec<_>>().join(", ")))?;
    }
    output::line(&format!("({} time)", settings.viewer))
}
