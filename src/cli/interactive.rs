//! Starting the TUI.

use std::io::{IsTerminal, stdin, stdout};
use std::path::{Path, PathBuf};

use super::Failure;
use super::arguments::Common;
use super::session::{self, Session};
use crate::store::{Store, StoreError, create};
use crate::tui;

pub(super) fn run(paths: Vec<PathBuf>, common: &Common) -> Result<(), Failure> {
    if !stdin().is_terminal() || !stdout().is_terminal() {
        let stray = paths
            .iter()
            .find(|path| !path.exists())
            .map(|path| format!("`{}` is neither a command nor a calendar, and ", path.display()));
        let advice = "there is no terminal to open the calendar in; `sundial-tui agenda` lists it, and `--help` shows the other commands";
        return Err(Failure::Message(stray.unwrap_or_default() + advice));
    }
    let settings = session::settings(common)?;
    let paths = session::calendar_paths(common, paths, &settings)?;
    for path in paths.iter().filter(|path| awaits_calendar(path)) {
        if !tui::confirm(&format!("There is no calendar at {}. Create one?", path.display()))
            .map_err(terminal_failure)?
        {
            return Err(StoreError::Missing { path: path.clone() }.into());
        }
        create(path, None, settings.viewer)?;
    }
    let Session { settings, workspace } = Session::at(&paths, settings)?;
    let is_coloured = anstream::AutoStream::choice(&stdout()) != anstream::ColorChoice::Never;
    let keymap = tui::Keymap::new(&settings.config)?;
    tui::run(workspace, settings, keymap, is_coloured).map_err(terminal_failure)
}

fn terminal_failure(cause: std::io::Error) -> Failure {
    Failure::Message(format!("cannot use the terminal: {cause}"))
}

fn awaits_calendar(path: &Path) -> bool {
    let is_file_name = path
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("ics") || ending.eq_ignore_ascii_case("cal"));
    if path.exists() { Store::is_vacant_directory(path) } else { !is_file_name }
}
