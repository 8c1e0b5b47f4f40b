//! The command line.

mod arguments;
mod changing;
mod check;
mod failure;
mod interactive;
mod listing;
mod manual;
mod notify;
mod output;
mod plain;
mod session;
mod target;
mod transfer;

use std::process::ExitCode;

use self::arguments::{Arguments, Command};
use self::failure::Failure;
use self::session::Session;
use crate::edit::Action;

pub(crate) fn run() -> ExitCode {
    let arguments = Arguments::from_environment();
    arguments.common.apply_color();
    dispatch(arguments).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(Arguments { paths, common, command }: Arguments) -> Result<(), Failure> {
    let Some(command) = command else { return interactive::run(paths, &common) };
    let open = || Session::open(&common, paths);
    match command {
        Command::Init { directory, title } => changing::init(&directory, title.as_deref(), &common),
        Command::Check { strict, fix } => check::run(&mut open()?, strict, fix),
        Command::Agenda { from, to, selection } => {
            listing::agenda(&open()?, from.as_deref(), to.as_deref(), &selection)
        }
        Command::Todos { selection } => listing::todos(&open()?, &selection),
        Command::Search { text, shape } => listing::search(&open()?, &text.join(" "), &shape),
        Command::Add { dry_run, text } => changing::add(&mut open()?, &text.join(" "), dry_run),
        Command::Edit { target, record } => {
            let patch = crate::syntax::parse_record(&record)
                .map_err(|problem| problem.in_typed("record", &record))?;
            changing::edit(&mut open()?, &target, Action::Change(patch))
        }
        Command::Remove { target } => changing::edit(&mut open()?, &target, Action::Remove),
        Command::Export { format, output } => transfer::export(&open()?, format, output.as_deref()),
        Command::Import { dry_run, force, paths } => transfer::import(&mut open()?, &paths, dry_run, force),
        Command::Compile { json } => listing::compile(&open()?, json),
        Command::Notify => notify::run(open()?),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
    }
}
