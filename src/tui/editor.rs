//! Opening the user's editor at a line.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

/// `$VISUAL` or `$EDITOR` may have arguments, but no shell sees the file's name.
pub(super) fn command(path: &Path, line: usize) -> Result<Command, String> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|editor| !editor.trim().is_empty());
    let chosen = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let words =
        if Path::new(&chosen).is_file() { Ok(vec![chosen.clone()]) } else { shell_words::split(&chosen) };
    let words = words.map_err(|cause| format!("cannot read the editor command `{chosen}`: {cause}"))?;
    let (program, arguments) = words.split_first().ok_or("the editor command is empty")?;
    let mut command = Command::new(program);
    command.args(arguments).args(place(
        program,
        &std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
        line,
    ));
    Ok(command)
}

fn place(program: &str, path: &Path, line: usize) -> Vec<OsString> {
    let mut with_line = path.as_os_str().to_owned();
    with_line.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|name| name.to_str()).unwrap_or_default() {
        "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), with_line],
        "hx" | "helix" | "subl" | "zed" => vec![with_line],
        "notepad" | "open" => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        let told = ["/usr/bin/vim", "code", "hx"]
            .map(|program| place(program, Path::new("/a b.cal"), 7).join(" | ".as_ref()));
        assert_eq!(told, ["+7 | /a b.cal", "--goto | /a b.cal:7", "/a b.cal:7"]);
    }
}
