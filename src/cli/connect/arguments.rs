//! The arguments of `connect`. Scripts depend on these names.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueHint};

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  sundial-tui connect cloud.example.org
  sundial-tui connect cloud.example.org ~/cal/personal --create Personal
  sundial-tui connect cloud.example.org ~/cal/work --name Work \\
      --user me --password-command 'pass show caldav' --yes";

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("secret").args(["password_command", "password_file", "password_stdin", "token_command"]))]
pub(in crate::cli) struct ConnectArguments {
    /// The server's name, or the address of the server or of one calendar
    #[arg(value_hint = ValueHint::Url)]
    pub(super) server: String,
    /// The calendar to sync with it, which is made if need be [default: a new one]
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(super) directory: Option<PathBuf>,
    /// Your user name on the server
    #[arg(long, value_name = "NAME")]
    pub(super) user: Option<String>,
    /// A command that prints the password
    #[arg(long, value_name = "COMMAND")]
    pub(super) password_command: Option<String>,
    /// A file whose first line is the password
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) password_file: Option<PathBuf>,
    /// Read the password from standard input, and keep it in a private file
    #[arg(long)]
    pub(super) password_stdin: bool,
    /// A command that prints an access token, in place of a user and password
    #[arg(long, value_name = "COMMAND")]
    pub(super) token_command: Option<String>,
    /// Trust the certificates in this PEM file, in place of the system's
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) ca_file: Option<PathBuf>,
    /// Send the login over plain HTTP, where the network can read it
    #[arg(long)]
    pub(super) allow_http: bool,
    /// Which of the server's calendars
    #[arg(long, conflicts_with = "create")]
    pub(super) name: Option<String>,
    /// Make a new calendar on the server
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub(super) create: Option<String>,
    /// Go ahead without asking
    #[arg(short, long)]
    pub(super) yes: bool,
    /// Show what would happen, and change nothing
    #[arg(long)]
    pub(super) dry_run: bool,
}
