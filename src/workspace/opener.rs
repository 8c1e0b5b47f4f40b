//! Handing a link to the user's browser. Enter at [`Opener::new`].

use std::io;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};

use super::config::Config;
use super::external_command::ExternalCommand;
use crate::notes::Link;

/// Where the link goes in a command, by the custom of `$BROWSER`.
const PLACEHOLDER: &str = "%s";
const TERMINAL_BROWSERS: [&str; 7] = ["w3m", "lynx", "links", "links2", "elinks", "browsh", "cha"];

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot start `{}` to open the link: {cause}; set `open_command` or $BROWSER", program.display())]
    CannotStart { program: PathBuf, cause: io::Error },
    #[error("`{}` could not open the link ({status})", program.display())]
    Failed { program: PathBuf, status: ExitStatus },
}

/// The program that opens links. No shell runs it.
#[derive(Clone, Debug)]
pub(crate) struct Opener(ExternalCommand);

impl Opener {
    /// It is `open_command`, or else `$BROWSER`, or else the system's.
    pub(crate) fn new(config: &Config) -> Self {
        let from_environment = || browser_in(&std::env::var("BROWSER").ok()?);
        Self(config.open_command.clone().or_else(from_environment).unwrap_or_else(system_opener))
    }

    /// Whether it is a browser that takes over the terminal.
    pub(crate) fn needs_terminal(&self) -> bool {
        self.0.program.file_stem().is_some_and(|name| TERMINAL_BROWSERS.iter().any(|known| name == *known))
    }

    /// For a click on the desktop, which has no terminal to give.
    pub(crate) fn without_terminal(self) -> Self {
        if self.needs_terminal() { Self(system_opener()) } else { self }
    }

    /// Returns when the program ends, which a browser may do only hours later.
    pub(crate) fn open(&self, link: &Link) -> Result<(), OpenError> {
        let program = self.0.program.clone();
        let mut command = Command::new(&program);
        command.args(self.arguments(link));
        if !self.needs_terminal() {
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
            // A browser is to outlive the terminal that it was started from.
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        match command.status() {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(OpenError::Failed { program, status }),
            Err(cause) => Err(OpenError::CannotStart { program, cause }),
        }
    }

    /// The link replaces a word that is just `%s`, or else comes last. It never becomes part of a longer word,
    /// which could be a script or an option.
    fn arguments<'a>(&'a self, link: &'a Link) -> Vec<&'a str> {
        let mut arguments: Vec<&str> = self.0.arguments.iter().map(String::as_str).collect();
        match arguments.iter_mut().find(|word| **word == PLACEHOLDER) {
            Some(word) => *word = link.as_str(),
            None => arguments.push(link.as_str()),
        }
        arguments
    }
}

/// The variable is a list like `PATH`, of which the first that is installed counts.
fn browser_in(variable: &str) -> Option<ExternalCommand> {
    let command_of = |item: PathBuf| {
        if item.is_file() {
            return Some(ExternalCommand { program: item, arguments: Vec::new() });
        }
        ExternalCommand::parse(item.to_str()?).ok()
    };
    let commands: Vec<ExternalCommand> = std::env::split_paths(variable).filter_map(command_of).collect();
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed = |command: &&ExternalCommand| {
        std::env::split_paths(&search_path).any(|directory| directory.join(&command.program).is_file())
    };
    commands.iter().find(is_installed).or(commands.first()).cloned()
}

fn system_opener() -> ExternalCommand {
    let (program, arguments) = match std::env::consts::OS {
        "macos" => ("open", Vec::new()),
        // `start` would need the shell.
        "windows" => ("rundll32", vec!["url.dll,FileProtocolHandler".to_owned()]),
        _ => ("xdg-open", Vec::new()),
    };
    ExternalCommand { program: program.into(), arguments }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_link_is_always_a_word_of_its_own() {
        let link = Link::parse("https://example.org/$(x);y").unwrap();
        let arguments = |variable: &str| Opener(browser_in(variable).unwrap()).arguments(&link).join("|");
        assert_eq!(arguments("./absent --new-tab"), "--new-tab|https://example.org/$(x);y");
        assert_eq!(arguments("./absent %s --kiosk:./other"), "https://example.org/$(x);y|--kiosk");
        assert_eq!(arguments("./absent -c 'open %s'"), "-c|open %s|https://example.org/$(x);y");
        assert!(browser_in("").is_none());
    }
}
