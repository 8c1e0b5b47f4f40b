//! The arguments of `reply`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use crate::calendar::MailAddress;

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  sundial-tui reply invitation.ics yes
  sundial-tui reply @standup no --on friday --comment 'At the dentist'
  sundial-tui reply - maybe --print < mail.eml";

#[derive(Debug, Args)]
pub(in crate::cli) struct ReplyArguments {
    /// An .ics file or a mail, - for standard input, or an entry's @name or the start of its uid
    #[arg(value_name = "FILE|-|TARGET", value_hint = ValueHint::FilePath)]
    pub(super) invitation: PathBuf,
    /// Whether you take part
    pub(super) answer: AnswerArgument,
    /// Only for the occurrence that was originally on this day
    #[arg(long, value_name = "DAY", allow_hyphen_values = true)]
    pub(super) on: Option<String>,
    /// A remark for the organiser, if the answer goes by mail
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(super) comment: Option<String>,
    /// Answer under this address of yours, as when a mailing list is invited
    #[arg(long = "as", value_name = "ADDRESS", value_parser = parse_address)]
    pub(super) address: Option<MailAddress>,
    /// Record the answer, and print the mail instead of sending anything
    #[arg(long)]
    pub(super) print: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum AnswerArgument {
    #[value(alias = "accept")]
    Yes,
    #[value(alias = "decline")]
    No,
    #[value(alias = "tentative")]
    Maybe,
}

fn parse_address(text: &str) -> Result<MailAddress, &'static str> {
    MailAddress::parse(text).ok_or("expected a mail address, such as me@example.org")
}
