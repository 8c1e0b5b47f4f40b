//! The command line.

mod arguments;
mod changing;
mod check;
mod choosing;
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

pub(crate) fn run() -> ExitCode {
    let arguments = Arguments::from_environment();
    arguments.common.apply_color();
    dispatch(arguments).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(Arguments { paths, common, command }: Arguments) -> Result<(), Failure> {
    let with_session = |run: &dyn Fn(&mut Session) -> Result<(), Failure>| {
        let mut session = Session::open(&common, paths.clone())?;
        let result = run(&mut session);
        session.close();
        result
    };
    match &command {
        None => interactive::run(paths.clone(), &common),
        Some(Command::Init { directory, title }) => changing::init(directory, title.as_deref(), &common),
        Some(Command::Check { strict, fix }) => with_session(&|session| check::run(session, *strict, *fix)),
        Some(Command::Agenda { from, to, selection }) => {
            with_session(&|session| listing::agenda(session, from.as_deref(), to.as_deref(), selection))
        }
        Some(Command::Todos { selection }) => with_session(&|session| listing::todos(session, selection)),
        Some(Command::Search { text, shape }) => {
            with_session(&|session| listing::search(session, &text.join(" "), shape))
        }
        Some(Command::Add { dry_run, text }) => {
            with_session(&|session| changing::add(session, &text.join(" "), *dry_run))
        }
        Some(Command::Edit { target, record }) => {
            with_session(&|session| changing::edit(session, target, record))
        }
        Some(Command::Remove { target }) => with_session(&|session| changing::remove(session, target)),
        Some(Command::Export { format, output, keep_origin }) => with_session(&|session| {
            transfer::export(session, (*format).into(), output.as_deref(), *keep_origin)
        }),
        Some(Command::Import { dry_run, force, input }) => {
            with_session(&|session| transfer::import(session, input, *dry_run, *force))
        }
        Some(Command::Compile { json }) => with_session(&|session| listing::compile(session, *json)),
        Some(Command::Notify) => with_session(&notify::run),
        Some(Command::Completions { shell }) => manual::completions(*shell),
        Some(Command::Man) => manual::man(),
    }
}
