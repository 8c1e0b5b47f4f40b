//! Parsing the arguments, with two rules that clap cannot express. Enter at [`parse_process_arguments`].

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use super::arguments::{Arguments, CliCommand};

/// Exits with status 2 on wrong usage.
pub(super) fn parse_process_arguments() -> Arguments {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    // Nothing after `--` is an option.
    let options_end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    complete_bare_color(&mut words[..options_end]);
    let mut arguments = Arguments::parse_from(&words);
    restore_leading_calendars(&mut arguments, &words[..options_end]);
    arguments
}

/// A bare `--color` means `--color=always`. If its value were merely optional, clap would take the next
/// word for it, even if that is a command or a path.
fn complete_bare_color(words: &mut [OsString]) {
    let is_choice = |word: &OsString| word == "auto" || word == "always" || word == "never";
    for index in 0..words.len() {
        if words[index] == "--color" && !words.get(index + 1).is_some_and(is_choice) {
            words[index].push("=always");
        }
    }
}

/// In `-c a agenda -c b`, clap keeps only `b`. This puts `a` back in front of it.
fn restore_leading_calendars(arguments: &mut Arguments, words: &[OsString]) {
    /// The program's name, `-c` and a path come before the command.
    const FIRST_POSSIBLE_INDEX: usize = 3;
    let is_command = |word: &OsString| CliCommand::has_subcommand(&word.to_string_lossy());
    let Some(command_index) = words.iter().position(is_command) else { return };
    let given_count = words.iter().filter(|word| is_calendar_option(word)).count();
    if command_index >= FIRST_POSSIBLE_INDEX
        && arguments.global.calendar.len() < given_count
        && let Ok(leading) = Arguments::try_parse_from(&words[..command_index])
    {
        arguments.global.calendar.splice(0..0, leading.global.calendar);
    }
}

fn is_calendar_option(word: &OsString) -> bool {
    word.as_encoded_bytes().starts_with(b"-c") || word.as_encoded_bytes().starts_with(b"--calendar")
}
