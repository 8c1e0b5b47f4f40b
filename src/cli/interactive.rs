//! Starting the TUI, which happens when no command is given.

use std::io::{self, IsTerminal, stdin, stdout};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::feeds::FeedUse;
use super::global_options::GlobalOptions;
use super::output;
use super::session::{self, Session};
use crate::caldav::FeedUrl;
use crate::store::{Store, StoreError, create};
use crate::time::Zone;
use crate::tui;
use crate::workspace::Location;

pub(super) fn run(paths: &[PathBuf], global: &GlobalOptions) -> Result<(), Failure> {
    if !stdin().is_terminal() || !stdout().is_terminal() {
        return Err(no_terminal(paths));
    }
    let settings = session::load_settings(global)?;
    let Session { settings, workspace } = if global.demo {
        Session::demo(settings)?
    } else {
        let locations = session::locations(FeedUse::AsTheyAre, global, paths, &settings)?;
        for path in locations.iter().filter_map(Location::path).filter(|path| could_become_calendar(path)) {
            offer_to_create(path, settings.viewer)?;
        }
        Session::with_calendars(locations, settings)?
    };
    let keymap = tui::Keymap::new(&settings.config)?;
    tui::run(workspace, settings, keymap, output::stdout_has_colour(), output::remark)
        .map_err(terminal_failure)
}

fn no_terminal(paths: &[PathBuf]) -> Failure {
    let advice = "there is no terminal to open the calendar in; `sundial-tui agenda` lists it, and `--help` shows the other commands";
    // A mistyped command is parsed as a path.
    Failure::Message(
        match paths.iter().find(|path| !path.exists() && !FeedUrl::is_meant_by(&path.to_string_lossy())) {
            Some(path) => format!("`{}` is neither a command nor a calendar, and {advice}", path.display()),
            None => advice.to_owned(),
        },
    )
}

/// Whether the path is a directory without a calendar, or is missing and does not look like a file's name.
fn could_become_calendar(path: &Path) -> bool {
    if path.exists() {
        return Store::is_vacant_directory(path);
    }
    let extension = path.extension().unwrap_or_default();
    !extension.eq_ignore_ascii_case("ics") && !extension.eq_ignore_ascii_case("cal")
}

fn offer_to_create(path: &Path, zone: Zone) -> Result<(), Failure> {
    let question = format!("There is no calendar at {}. Create one?", path.display());
    if !tui::confirm(&question).map_err(terminal_failure)? {
        return Err(StoreError::Missing { path: path.to_owned() }.into());
    }
    create(path, None, zone)?;
    Ok(())
}

fn terminal_failure(cause: io::Error) -> Failure {
    Failure::Message(format!("cannot use the terminal: {cause}"))
}
