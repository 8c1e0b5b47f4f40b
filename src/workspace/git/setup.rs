//! Telling a repository to merge `.cal` files with this program. Enter at [`set_up`].

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::command::{GitError, git};
use crate::calendar::HEADER_FILE;
use crate::workspace::is_same_file;

const PATTERN: &str = "*.cal";
const ATTRIBUTE: &str = "merge=sundial";
const NAME_KEY: &str = "merge.sundial.name";
const DRIVER_KEY: &str = "merge.sundial.driver";
const PROGRAM: &str = "sundial-tui";

/// What [`set_up`] has found and done.
#[derive(Debug)]
pub(crate) struct Setup {
    pub(crate) attributes_file: PathBuf,
    pub(crate) wrote_attributes: bool,
    pub(crate) registered_driver: bool,
    /// The value of `merge` that another rule gives the calendar's files, if that one wins over ours.
    pub(crate) overruled_by: Option<String>,
}

/// Adds to `.gitattributes` in the directory and to the repository's own configuration whatever they lack.
pub(crate) fn set_up(directory: &Path) -> Result<Setup, GitError> {
    if !directory.is_dir() {
        return Err(GitError::NoFolder(directory.to_owned()));
    }
    if git(directory, &["rev-parse", "--is-inside-work-tree"])? != "true" {
        return Err(GitError::NoRepository(directory.to_owned()));
    }
    let command = driver_command(&program());
    let registered_driver =
        git(directory, &["config", "--local", "--get", DRIVER_KEY]).ok().as_ref() != Some(&command);
    if registered_driver {
        // Git refuses to merge with a driver that has a name but no command, so the command comes first.
        git(directory, &["config", "--local", "--replace-all", DRIVER_KEY, &command])?;
        git(
            directory,
            &["config", "--local", "--replace-all", NAME_KEY, "Sundial calendars, by entry and field"],
        )?;
    }
    let attributes_file = directory.join(".gitattributes");
    let wrote_attributes =
        add_attribute(&attributes_file).map_err(GitError::file("write", &attributes_file))?;
    let in_force = git(directory, &["check-attr", "merge", "--", HEADER_FILE])?;
    let value = in_force.rsplit(": ").next().unwrap_or_default();
    let overruled_by = (format!("merge={value}") != ATTRIBUTE).then(|| value.to_owned());
    Ok(Setup { attributes_file, wrote_attributes, registered_driver, overruled_by })
}

/// The shell command that git runs. A driver that crashes or is gone would leave only our side in the file,
/// without a marker, so git's own merge then takes over.
fn driver_command(program: &str) -> String {
    let program = shell_words::quote(program).replace('%', "%%");
    format!(
        "{program} merge-driver --base-label=%S --our-label=%X --their-label=%Y -- %O %A %B %L %P; \
         status=$?; test $status -le 1 && exit $status; \
         git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B"
    )
}

/// An absolute path, because a graphical git client may have another `PATH`. A link on the `PATH` is preferred to
/// the file behind it, which a package manager moves with each version.
fn program() -> String {
    let Ok(running) = std::env::current_exe() else { return PROGRAM.to_owned() };
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let mut installed = std::env::split_paths(&search_path).map(|directory| directory.join(PROGRAM));
    let path = installed.find(|path| path.is_absolute() && is_same_file(path, &running)).unwrap_or(running);
    path.into_os_string().into_string().unwrap_or_else(|_| PROGRAM.to_owned())
}

/// Returns whether the line was missing.
fn add_attribute(file: &Path) -> io::Result<bool> {
    let present = match fs::read(file) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
        read => read?,
    };
    let Some(addition) = missing_line(&String::from_utf8_lossy(&present)) else { return Ok(false) };
    OpenOptions::new().append(true).create(true).open(file)?.write_all(addition.as_bytes())?;
    Ok(true)
}

/// What to append to these attributes, if anything.
fn missing_line(attributes: &str) -> Option<String> {
    let is_ours = |line: &str| {
        let mut words = line.trim_start_matches('\u{feff}').split_whitespace();
        words.next() == Some(PATTERN) && words.any(|word| word == ATTRIBUTE)
    };
    let newline = if attributes.contains("\r\n") { "\r\n" } else { "\n" };
    let separator = if attributes.is_empty() || attributes.ends_with('\n') { "" } else { newline };
    (!attributes.lines().any(is_ours)).then(|| format!("{separator}{PATTERN} {ATTRIBUTE}{newline}"))
}

#[cfg(test)]
mod tests {
    use super::{driver_command, missing_line};

    #[test]
    fn the_attribute_is_added_once_on_a_line_of_its_own() {
        let cases = [
            ("", Some("*.cal merge=sundial\n")),
            ("*.png binary", Some("\n*.cal merge=sundial\n")),
            ("# *.cal merge=sundial\r\n", Some("*.cal merge=sundial\r\n")),
            ("*.png binary\r\n*.cal\ttext merge=sundial\r\n", None),
        ];
        for (present, addition) in cases {
            assert_eq!(missing_line(present).as_deref(), addition, "{present:?}");
        }
    }

    #[test]
    fn the_program_is_quoted_for_the_shell_and_for_git() {
        assert!(
            driver_command("/opt/100%A b/sundial-tui")
                .starts_with("'/opt/100%%A b/sundial-tui' merge-driver ")
        );
    }
}
