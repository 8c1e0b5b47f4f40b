//! The commands and flags, as clap declarations. Enter at [`Arguments`].
//!
//! Scripts depend on these names: add to them, but never change or remove one. The doc comments in this
//! file are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::connect::{self, ConnectArguments};
use super::fmt::{self, FormatArguments};
use super::free::{self, FreeArguments};
use super::git::{self, DriverArguments, SetupArguments};
use super::global_options::GlobalOptions;
use super::moving::{self, MoveArguments};
use super::reply::{self, ReplyArguments};
use super::show::{self, ShowArguments};
use super::sync::SyncArguments;
use super::target::TargetArguments;
use super::undo::{self, UndoArguments};
use super::writing::WritingOptions;
use crate::interchange::Charset;
use crate::store::ExportFormat;

const EXAMPLES: &str = "\
Examples:
  sundial-tui --demo                      look around a sample calendar
  sundial-tui ~/cal/personal ~/cal/work   open two calendars side by side
  sundial-tui add Dentist fri 3pm 45m     add to the default calendar
  sundial-tui agenda --to +2w             list the next two weeks
  sundial-tui import invitation.ics       bring in iCalendar

Exit status: 0 if all is well, 1 if the data or the request is at fault, 2 for wrong usage.";

/// A terminal calendar kept in plain-text files
#[derive(Debug, Parser)]
#[command(name = "sundial-tui", version, after_help = EXAMPLES, subcommand_precedence_over_arg = true, max_term_width = 100)]
pub(super) struct Arguments {
    /// Calendars to open: directories of .cal files, or .ics files, folders and URLs to show read-only
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) global: GlobalOptions,
    #[command(subcommand)]
    pub(super) command: Option<CliCommand>,
}

#[derive(Debug, Subcommand)]
pub(super) enum CliCommand {
    /// Make a new calendar
    #[command(after_help = "Example:\n  sundial-tui init ~/cal/personal --title Personal")]
    Init {
        /// Where it goes; nothing there is overwritten
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        directory: PathBuf,
        /// Its title [default: the directory's name]
        #[arg(long)]
        title: Option<String>,
    },
    /// Report every error and warning in the files
    #[command(after_help = "Examples:\n  sundial-tui check --strict -c .\n  sundial-tui check --fix")]
    Check(CheckArguments),
    /// Tidy the layout of the files, and put month files in date order
    #[command(after_help = fmt::EXAMPLES)]
    Fmt(FormatArguments),
    /// List what is on some days
    #[command(
        after_help = "Examples:\n  sundial-tui agenda --from monday --to friday\n  sundial-tui agenda --where 'tag == work && duration >= 1h' --json\n  sundial-tui agenda --to today --format '${time} ${title}'"
    )]
    Agenda(AgendaArguments),
    /// List the gaps between events, ready to paste into a message
    #[command(after_help = free::EXAMPLES)]
    Free(FreeArguments),
    /// List open todos, undated ones too
    #[command(after_help = "Example:\n  sundial-tui todos --where 'priority == high'")]
    Todos {
        #[command(flatten)]
        options: ListingOptions,
    },
    /// List the entries that mention all of some words, ignoring case and accents
    #[command(after_help = "Example:\n  sundial-tui search dentist")]
    Search {
        /// What to look for
        #[arg(required = true)]
        text: Vec<String>,
        #[command(flatten)]
        output: OutputOptions,
    },
    /// Print an invitation or an entry to read, with its clashes
    #[command(after_help = show::EXAMPLES)]
    Show(ShowArguments),
    /// Add an event or todo, from a phrase or a Sundial declaration
    #[command(
        after_help = "Examples:\n  sundial-tui add Dentist fri 3pm 45m\n  sundial-tui add 'Gym every mon and thu 7am #sport !15m @ Main hall'\n  sundial-tui add todo Renew passport jun 3"
    )]
    Add(AddArguments),
    /// Merge a record into an entry, one occurrence, or one and all later
    #[command(
        after_help = "Examples:\n  sundial-tui edit @standup '{ location: \"Room 5\" }'\n  sundial-tui edit @standup --on 2026-03-16 '{ start: 10:00 }'\n  sundial-tui edit 3f2a9c1d '{ done: true }'"
    )]
    Edit {
        #[command(flatten)]
        target: TargetArguments,
        /// The fields to set; `undefined` removes one
        record: String,
    },
    /// Give an entry, one occurrence, or one and all later a new day or time
    #[command(after_help = moving::EXAMPLES)]
    Move(MoveArguments),
    /// Delete an entry, cancel one occurrence, or end a series
    #[command(
        after_help = "Examples:\n  sundial-tui remove 3f2a9c1d\n  sundial-tui remove @standup --on 'next monday'\n  sundial-tui remove @class --on 2026-06-01 --following"
    )]
    Remove {
        #[command(flatten)]
        target: TargetArguments,
    },
    /// Take back the last edit, import or sync, from any command or view
    #[command(after_help = undo::EXAMPLES)]
    Undo(UndoArguments),
    /// Write iCalendar, JSCalendar or a vdir
    #[command(
        after_help = "Examples:\n  sundial-tui export -o personal.ics\n  sundial-tui export --format vdir -o ~/.calendars/personal"
    )]
    Export(ExportArguments),
    /// Bring in iCalendar, or update what was brought in before
    #[command(
        after_help = "Examples:\n  sundial-tui import --dry-run google.ics\n  sundial-tui import --only Family takeout.zip\n  calcurse --export | sundial-tui import -"
    )]
    Import(ImportArguments),
    /// Answer an invitation, and tell its organiser
    #[command(after_help = reply::EXAMPLES)]
    Reply(ReplyArguments),
    /// Bring connected calendars and their servers in step, and refresh feeds
    #[command(
        after_help = "Examples:\n  sundial-tui sync --dry-run\n  sundial-tui sync --prefer server @choir"
    )]
    Sync(SyncArguments),
    /// Find a calendar on a CalDAV server, and start syncing with it
    #[command(after_help = connect::EXAMPLES)]
    Connect(ConnectArguments),
    /// Follow a read-only calendar at a URL, such as holidays or Google's secret address
    #[command(after_help = connect::subscribe::EXAMPLES)]
    Subscribe(connect::subscribe::SubscribeArguments),
    /// Make git merge a calendar's files by entry and field
    #[command(after_help = git::SETUP_EXAMPLES)]
    SetupGit(SetupArguments),
    /// Merge three versions of a .cal file; git runs this after setup-git
    #[command(after_help = git::DRIVER_EXAMPLES)]
    MergeDriver(DriverArguments),
    /// Print the whole calendar as one desugared record
    #[command(after_help = "Example:\n  sundial-tui compile --json")]
    Compile(CompileArguments),
    /// Stay in the foreground and ring alarms
    #[command(after_help = "Example:\n  sundial-tui notify -c ~/cal/personal")]
    Notify,
    /// Serve a text editor as the language server for .cal files
    #[command(after_help = "Example, as the command in an editor's settings:\n  sundial-tui lsp")]
    Lsp {
        /// Talk on standard input and output, as it does anyway; some editors pass this
        #[arg(long)]
        stdio: bool,
    },
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  sundial-tui completions fish > ~/.config/fish/completions/sundial-tui.fish"
    )]
    Completions {
        /// Which shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  sundial-tui man | man -l -")]
    Man,
}

#[derive(Debug, Args)]
pub(super) struct CheckArguments {
    /// Fail on warnings too
    #[arg(long)]
    pub(super) strict: bool,
    /// Apply the corrections that have only one reading
    #[arg(long)]
    pub(super) fix: bool,
}

#[derive(Debug, Args)]
pub(super) struct AgendaArguments {
    #[command(flatten)]
    pub(super) days: DayArguments,
    #[command(flatten)]
    pub(super) options: ListingOptions,
}

#[derive(Debug, Args)]
pub(super) struct DayArguments {
    /// Only this day or these days, such as tomorrow, fri-sun or next week
    #[arg(value_name = "DAY", conflicts_with_all = ["from", "to"], value_parser = word_of_day)]
    pub(super) day: Vec<String>,
    /// The first day, as a date or a phrase [default: today]
    #[arg(long, value_name = "DAY", allow_hyphen_values = true)]
    pub(super) from: Option<String>,
    /// The last day [default: six days after the first]
    #[arg(long, value_name = "DAY", allow_hyphen_values = true)]
    pub(super) to: Option<String>,
}

/// A path or a feed's address is wrong usage. The latter may be a password, which a phrase's error would quote.
fn word_of_day(word: &str) -> Result<String, &'static str> {
    if word.contains('/') && word.contains(char::is_alphabetic) {
        return Err("this is no day; put -c before a calendar");
    }
    Ok(word.to_owned())
}

#[derive(Debug, Args)]
pub(super) struct AddArguments {
    #[command(flatten)]
    pub(super) writing: WritingOptions,
    /// The phrase; quote it if it has # or ! in it
    #[arg(required = true)]
    pub(super) text: Vec<String>,
}

#[derive(Debug, Args)]
pub(super) struct ExportArguments {
    /// What to write
    #[arg(long, default_value = "ics")]
    pub(super) format: FormatArgument,
    /// The file, or for a vdir the folder [default: standard output]
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::AnyPath, required_if_eq("format", "vdir"))]
    pub(super) output: Option<PathBuf>,
    /// Write imported entries under the UIDs that they came with
    #[arg(long)]
    pub(super) keep_origin: bool,
}

#[derive(Debug, Args)]
pub(super) struct ImportArguments {
    #[command(flatten)]
    pub(super) writing: WritingOptions,
    /// Take every imported value, even from an older version or another organiser, or over your own
    #[arg(long)]
    pub(super) force: bool,
    #[command(flatten)]
    pub(super) input: ImportInput,
}

#[derive(Debug, Args)]
pub(super) struct CompileArguments {
    /// As JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum FormatArgument {
    /// iCalendar (RFC 5545)
    Ics,
    /// JSCalendar (RFC 8984)
    Jscalendar,
    /// A folder with one iCalendar file for each UID, as vdirsyncer and khal keep
    Vdir,
}

impl From<FormatArgument> for ExportFormat {
    fn from(argument: FormatArgument) -> Self {
        match argument {
            FormatArgument::Ics => Self::Ics,
            FormatArgument::Jscalendar => Self::Jscalendar,
            FormatArgument::Vdir => Self::Vdir,
        }
    }
}

#[derive(Debug, Args)]
pub(super) struct ImportInput {
    /// Read the text in this encoding, such as windows-1251, instead of guessing
    #[arg(long, value_name = "NAME", value_parser = Charset::chosen)]
    pub(super) encoding: Option<Charset>,
    /// Take this calendar of a ZIP archive; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) only: Vec<String>,
    /// Take every calendar of a ZIP archive
    #[arg(long, conflicts_with = "only")]
    pub(super) all: bool,
    /// .ics or .vcs files, emails, ZIP archives, folders of .ics files, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) paths: Vec<PathBuf>,
}

#[derive(Debug, Args)]
pub(super) struct ListingOptions {
    /// Also cancelled and done entries
    #[arg(long)]
    pub(super) all: bool,
    /// Only what passes a filter, such as 'tag == work && duration >= 1h'
    #[arg(long = "where", value_name = "EXPR")]
    pub(super) filter: Option<String>,
    #[command(flatten)]
    pub(super) output: OutputOptions,
}

#[derive(Debug, Args)]
pub(super) struct OutputOptions {
    /// Print JSON
    #[arg(long, conflicts_with = "format")]
    pub(super) json: bool,
    /// Print CSV, for a timesheet
    #[arg(long, conflicts_with_all = ["format", "json"])]
    pub(super) csv: bool,
    /// Print a line for each from a template, such as '${start} ${title}'
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    pub(super) format: Option<String>,
}
