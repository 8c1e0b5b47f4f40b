//! Times the real program and prints the tables of docs/performance.md.
//!
//! `cargo bench` runs every group, and `cargo bench -- shapes` only the one named.

mod calendars;
mod commands;
mod editor;
mod figures;
mod screen;

use std::path::Path;
use std::process::Command;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Group = fn(&Path) -> Result;

const PROGRAM: &str = env!("CARGO_BIN_EXE_sundial-tui");
const COMMON_OPTIONS: [&str; 4] = ["--tz", "Europe/Zurich", "--now", "2026-03-11T10:00"];
/// Pointing these into the scratch folder keeps the user's own configuration and state out of it.
const HOMES: [&str; 4] = ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"];

const GROUPS: [(&str, Group); 6] = [
    ("growth", commands::growth),
    ("commands", commands::commands),
    ("screen", screen::keys),
    ("editor", editor::keystrokes),
    ("shapes", commands::shapes),
    ("limits", commands::limits),
];

fn program(scratch: &Path, words: &[&str]) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(scratch).envs(HOMES.map(|name| (name, scratch))).args(COMMON_OPTIONS).args(words);
    command
}

fn main() -> Result {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, group) in GROUPS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            group(tempfile::tempdir()?.path())?;
        }
    }
    Ok(())
}
