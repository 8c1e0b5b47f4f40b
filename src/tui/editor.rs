//! Opens the user's text editor at a line of a file. The entry point is [`open`].

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use crate::workspace::expand_home;

const DEFAULT_EDITOR: &str = if cfg!(windows) { "notepad" } else { "vi" };
/// The status with which a shell says that there is no such program.
const NOT_FOUND: i32 = 127;
const ENV_OPTIONS_WITH_VALUE: [&str; 5] = ["-u", "--unset", "-C", "--chdir", "-P"];

/// How an editor is told the line.
#[derive(Clone, Copy)]
enum LineSyntax {
    /// `+7 file`
    Plus,
    /// `file:7`
    Colon,
    /// `--goto file:7`
    Goto,
    /// `--line 7 file`
    LineOption,
}

/// Any other editor gets only the file, because it could take the line for the name of another.
const EDITORS: [(LineSyntax, &str); 6] = [
    (
        LineSyntax::Plus,
        "vi vim nvim gvim mvim vimx lvim nvi view vis elvis kak nano rnano pico micro ne ee mcedit",
    ),
    (LineSyntax::Plus, "emacs emacsclient xemacs mg zile jed jove joe jmacs jpico jstar"),
    (LineSyntax::Plus, "gedit pluma xed geany bbedit"),
    (LineSyntax::Colon, "hx helix subl sublime_text zed zeditor"),
    (LineSyntax::Goto, "code code-insiders code-oss codium vscodium cursor"),
    (LineSyntax::LineOption, "kate kwrite mate idea"),
];

#[derive(Debug, thiserror::Error)]
pub(super) enum EditorError {
    #[error("cannot read the editor command `{command_line}`: {cause}")]
    BadQuoting { command_line: String, cause: shell_words::ParseError },
    #[error("the editor command is empty")]
    EmptyCommand,
    #[error("cannot start `{program}`: {cause}; set $EDITOR")]
    CannotStart { program: String, cause: io::Error },
    #[error("the editor failed ({0})")]
    Failed(ExitStatus),
}

/// Runs the editor and waits for it to exit.
///
/// `$VISUAL` or `$EDITOR` may include arguments, `~` and variables. The file's name is always an argument of its
/// own, which no shell interprets.
pub(super) fn open(path: &Path, line: usize) -> Result<(), EditorError> {
    let command_line = editor_command_line();
    let words = split_command_line(&command_line)?;
    let Some((program, arguments)) = words.split_first() else { return Err(EditorError::EmptyCommand) };
    let sets_variables = is_assignment(program);
    let needs_shell = cfg!(unix)
        && (sets_variables || command_line.contains(['~', '$']))
        && whole_path(&command_line).is_none();
    let mut command =
        Command::new(if needs_shell { "/bin/sh".into() } else { expand_home(program.as_ref()) });
    if needs_shell {
        // `exec` would take an assignment for the program.
        let exec = if sets_variables { "" } else { "exec " };
        command.args(["-c", &format!("{exec}{} \"$@\"", command_line.trim()), "sh"]);
    } else {
        command.args(arguments);
    }
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let cannot_start = |cause| EditorError::CannotStart {
        program: editor_among(&words).unwrap_or_else(|| program.clone()),
        cause,
    };
    match command.args(location_arguments(&words, &path, line)).status().map_err(cannot_start)? {
        status if status.success() => Ok(()),
        status if needs_shell && status.code() == Some(NOT_FOUND) => {
            Err(cannot_start(io::ErrorKind::NotFound.into()))
        }
        status => Err(EditorError::Failed(status)),
    }
}

fn editor_command_line() -> String {
    for variable in ["VISUAL", "EDITOR"] {
        if let Ok(command_line) = std::env::var(variable)
            && !command_line.trim().is_empty()
        {
            return command_line;
        }
    }
    DEFAULT_EDITOR.to_owned()
}

/// The file that the whole command line names, if it does.
fn whole_path(command_line: &str) -> Option<PathBuf> {
    Some(expand_home(command_line.as_ref())).filter(|path| path.is_file())
}

/// Splits as a shell would, except that the path of an existing file stays whole even if it has spaces.
fn split_command_line(command_line: &str) -> Result<Vec<String>, EditorError> {
    if whole_path(command_line).is_some() {
        return Ok(vec![command_line.to_owned()]);
    }
    shell_words::split(command_line)
        .map_err(|cause| EditorError::BadQuoting { command_line: command_line.to_owned(), cause })
}

fn is_assignment(word: &str) -> bool {
    word.split_once('=').is_some_and(|(name, _)| !name.is_empty() && name.chars().all(is_in_variable_name))
}

fn is_in_variable_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The word that names the editor, after any assignments and `env` with its options.
fn editor_among(words: &[String]) -> Option<String> {
    let mut words = words.iter().filter(|word| !is_assignment(word)).flat_map(|word| expand_variable(word));
    while let Some(word) = words.next() {
        if ENV_OPTIONS_WITH_VALUE.contains(&word.as_str()) {
            words.next();
        } else if !(word.starts_with('-') || is_assignment(&word) || Path::new(&word).ends_with("env")) {
            return Some(word);
        }
    }
    None
}

/// The words that `$NAME`, `${NAME}` or `${NAME:-default}` stands for. Any other word stays as it is.
fn expand_variable(word: &str) -> Vec<String> {
    let Some(name) = word.strip_prefix('$') else { return vec![word.to_owned()] };
    let name = name.strip_prefix('{').and_then(|name| name.strip_suffix('}')).unwrap_or(name);
    let (name, default) = name.split_once(":-").unwrap_or((name, ""));
    if !name.chars().all(is_in_variable_name) {
        return vec![word.to_owned()];
    }
    match std::env::var(name) {
        Ok(value) if !value.is_empty() => split_command_line(&value).unwrap_or_default(),
        _ if default.is_empty() => Vec::new(),
        _ => expand_variable(default),
    }
}

/// The arguments that name a file and a line, in the syntax that this editor understands.
fn location_arguments(words: &[String], path: &Path, line: usize) -> Vec<OsString> {
    let mut path_with_line = path.as_os_str().to_owned();
    path_with_line.push(format!(":{line}"));
    let editor = editor_among(words);
    match editor
        .as_deref()
        .map(Path::new)
        .and_then(|program| line_syntax(program).or_else(|| line_syntax(&behind_links(program)?)))
    {
        Some(LineSyntax::Plus) => vec![format!("+{line}").into(), path.into()],
        Some(LineSyntax::Colon) => vec![path_with_line],
        Some(LineSyntax::Goto) => vec!["--goto".into(), path_with_line],
        Some(LineSyntax::LineOption) => vec!["--line".into(), line.to_string().into(), path.into()],
        None => vec![path.into()],
    }
}

/// The stem counts, so `vim.tiny` and `code.cmd` are known too.
fn line_syntax(program: &Path) -> Option<LineSyntax> {
    let name = program.file_stem()?;
    EDITORS.iter().find(|(_, names)| names.split(' ').any(|known| name == known)).map(|&(syntax, _)| syntax)
}

/// A name such as `editor` is a link to the real one.
fn behind_links(program: &Path) -> Option<PathBuf> {
    let program = expand_home(program);
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&search_path).find_map(|directory| directory.join(&program).canonicalize().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(command_line: &str) -> OsString {
        let words = split_command_line(command_line).unwrap();
        location_arguments(&words, Path::new("/a b.cal"), 7).join(" | ".as_ref())
    }

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        assert_eq!(
            ["/usr/bin/vim", "env A=b nano", "code -w", "hx", "kate"].map(arguments),
            ["+7 | /a b.cal", "+7 | /a b.cal", "--goto | /a b.cal:7", "/a b.cal:7", "--line | 7 | /a b.cal"]
        );
    }

    #[cfg(unix)]
    #[test]
    fn an_unknown_editor_gets_only_the_file_unless_it_is_a_link_to_a_known_one() {
        let folder = tempfile::tempdir().unwrap();
        let editor = folder.path().join("editor");
        assert_eq!(arguments(editor.to_str().unwrap()), "/a b.cal");
        std::fs::write(folder.path().join("vim.tiny"), "").unwrap();
        std::os::unix::fs::symlink("vim.tiny", &editor).unwrap();
        assert_eq!(arguments(editor.to_str().unwrap()), "+7 | /a b.cal");
    }
}
