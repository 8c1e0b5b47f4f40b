//! The options that every command takes. Their doc comments are the text of `--help`.

use std::path::PathBuf;

use chrono::NaiveDateTime;
use clap::{Args, ColorChoice, ValueHint};

use crate::syntax::{Value, parse_literal};
use crate::time::{DateExt, Zone};

#[derive(Debug, Args)]
#[command(next_help_heading = "Options for all commands")]
pub(super) struct GlobalOptions {
    /// A calendar, or the URL of a feed; repeat for several, of which the first is written to [default: SUNDIAL_CALENDAR, then the configuration]
    #[arg(short, long, global = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) calendar: Vec<PathBuf>,
    /// Use a scratch copy of a sample calendar, dated around today
    #[arg(long, global = true, conflicts_with = "calendar")]
    pub(super) demo: bool,
    /// The zone that times are shown and typed in [default: the configuration, then the system's]
    #[arg(long, global = true, value_name = "ZONE", value_parser = Zone::parse)]
    pub(super) tz: Option<Zone>,
    /// Act as if it were this time, such as 2026-03-11T10:00
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_wall_time)]
    pub(super) now: Option<NaiveDateTime>,
    /// The configuration file to use instead of the usual one
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) config: Option<PathBuf>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(super) color: ColorChoice,
}

#[derive(Debug, thiserror::Error)]
#[error("expected a time such as 2026-03-11T10:00")]
struct InvalidWallTime;

fn parse_wall_time(text: &str) -> Result<NaiveDateTime, InvalidWallTime> {
    match parse_literal(&text.replacen(' ', "T", 1)) {
        Some(Value::DateTime(wall)) => Ok(wall),
        Some(Value::Date(day)) => Ok(day.midnight()),
        _ => Err(InvalidWallTime),
    }
}
