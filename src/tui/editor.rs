//! Opens the user's text editor at a line of a file. The entry point is [`open`].

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};

const DEFAULT_EDITOR: &str = if cfg!(windows) { "notepad" } else { "vi" };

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
/// `$VISUAL` or `$EDITOR` may include arguments. No shell is involved, so the file's name needs no quoting.
pub(super) fn open(path: &Path, line: usize) -> Result<(), EditorError> {
    let words = split_command_line(editor_command_line())?;
    let Some((program, arguments)) = words.split_first() else { return Err(EditorError::EmptyCommand) };
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let status = Command::new(program)
        .args(arguments)
        .args(location_arguments(program, &path, line))
        .status()
        .map_err(|cause| EditorError::CannotStart { program: program.clone(), cause })?;
    if status.success() { Ok(()) } else { Err(EditorError::Failed(status)) }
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

/// Splits as a shell would, except that the path of an existing file stays whole even if it has spaces.
fn split_command_line(command_line: String) -> Result<Vec<String>, EditorError> {
    if Path::new(&command_line).is_file() {
        return Ok(vec![command_line]);
    }
    shell_words::split(&command_line).map_err(|cause| EditorError::BadQuoting { command_line, cause })
}

/// The arguments that name a file and a line, in the syntax that this editor understands.
fn location_arguments(program: &str, path: &Path, line: usize) -> Vec<OsString> {
    let mut path_with_line = path.as_os_str().to_owned();
    path_with_line.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|name| name.to_str()).unwrap_or_default() {
        "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), path_with_line],
        "hx" | "helix" | "subl" | "zed" => vec![path_with_line],
        "notepad" | "open" => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        let arguments = ["/usr/bin/vim", "code", "hx"]
            .map(|program| location_arguments(program, Path::new("/a b.cal"), 7).join(" | ".as_ref()));
        assert_eq!(arguments, ["+7 | /a b.cal", "--goto | /a b.cal:7", "/a b.cal:7"]);
    }
}
