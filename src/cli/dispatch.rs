//! From the parsed arguments to the function of each command. Enter at [`run`].

use std::process::ExitCode;

use super::arguments::{Arguments, CliCommand};
use super::failure::Failure;
use super::feeds::{self, FeedUse};
use super::session::{Session, load_settings};
use super::{
    argument_fixes, check, connect, editing, export, fmt, free, git, import, interactive, listing, manual,
    moving, notify, output, reply, show, sync, undo,
};

pub(crate) fn run() -> ExitCode {
    feeds::refuse_misplaced_address();
    let arguments = argument_fixes::parse_process_arguments();
    output::set_colour_choice(arguments.global.color);
    match dispatch(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn dispatch(Arguments { paths, global, command }: &Arguments) -> Result<(), Failure> {
    let Some(command) = command else { return interactive::run(paths, global) };
    let with_session = |run: &dyn Fn(&mut Session) -> Result<(), Failure>| {
        let mut session = Session::open_for(FeedUse::of(command), global, paths)?;
        let result = feeds::run_with_feeds(&mut session, FeedUse::of(command), run);
        session.close();
        result
    };
    match command {
        CliCommand::Init { directory, title } => editing::init(directory, title.as_deref(), global),
        CliCommand::Check(arguments) => with_session(&|session| check::run(session, arguments)),
        CliCommand::Fmt(arguments) => fmt::run(arguments, global, paths),
        CliCommand::Agenda(arguments) => with_session(&|session| listing::agenda(session, arguments)),
        CliCommand::Free(arguments) => with_session(&|session| free::run(session, arguments)),
        CliCommand::Todos { options } => with_session(&|session| listing::todos(session, options)),
        CliCommand::Search { text, output } => {
            with_session(&|session| listing::search(session, &text.join(" "), output))
        }
        CliCommand::Show(arguments) => show::run(arguments, global, paths),
        CliCommand::Add(arguments) => with_session(&|session| editing::add(session, arguments)),
        CliCommand::Edit { target, record } => {
            with_session(&|session| editing::edit(session, target, record))
        }
        CliCommand::Move(arguments) => with_session(&|session| moving::run(session, arguments)),
        CliCommand::Remove { target } => with_session(&|session| editing::remove(session, target)),
        CliCommand::Undo(arguments) => with_session(&|session| undo::run(session, arguments, global, paths)),
        CliCommand::Export(arguments) => with_session(&|session| export::run(session, arguments)),
        CliCommand::Import(arguments) => with_session(&|session| import::run(session, arguments)),
        CliCommand::Reply(arguments) => with_session(&|session| reply::run(session, arguments)),
        CliCommand::Connect(arguments) => connect::run(arguments, global),
        CliCommand::Subscribe(arguments) => connect::subscribe::run(arguments, global),
        CliCommand::SetupGit(arguments) => git::set_up(arguments, global, paths),
        CliCommand::MergeDriver(arguments) => git::merge(arguments),
        CliCommand::Compile(arguments) => with_session(&|session| listing::compile(session, arguments)),
        CliCommand::Sync(arguments) => with_session(&|session| sync::run(session, arguments)),
        CliCommand::Notify => with_session(&notify::run),
        CliCommand::Lsp { stdio: _ } => {
            crate::lsp::serve(load_settings(global)?).map_err(|error| Failure::Message(error.to_string()))
        }
        CliCommand::Completions { shell } => manual::completions(*shell),
        CliCommand::Man => manual::man(),
    }
}
