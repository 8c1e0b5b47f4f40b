//! Which key runs which command: the defaults of the command table, with the user's configuration over them.

use std::sync::Arc;

use super::command::{COMMANDS, Command};
use super::key::{Key, Unsendable};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, closest};
use crate::workspace::{Config, KeyBinding};

#[derive(Clone, Copy, Debug)]
struct Shortcut {
    key: Key,
    command: Command,
}

#[derive(Clone, Debug)]
pub(crate) struct Keymap {
    shortcuts: Vec<Shortcut>,
}

impl Keymap {
    /// A command that the configuration names loses its default keys. A key that the configuration uses
    /// loses its default command.
    pub(crate) fn new(config: &Config) -> Result<Self, Problem> {
        let mut defaults = default_shortcuts();
        let mut configured = Vec::new();
        for binding in config.key_bindings() {
            let source = config.source.clone().unwrap_or_else(|| Arc::new(Source::new("configuration", "")));
            let command = bound_command(&binding).map_err(|error| error.within(&source))?;
            let keys = bound_keys(&binding, &configured).map_err(|error| error.within(&source))?;
            defaults.retain(|default| default.command != command && !keys.contains(&default.key));
            configured.extend(keys.into_iter().map(|key| Shortcut { key, command }));
        }
        Ok(Self { shortcuts: [configured, defaults].concat() })
    }

    pub(super) fn command(&self, key: Key) -> Option<Command> {
        self.shortcuts.iter().find(|shortcut| shortcut.key.is_same_as(key)).map(|shortcut| shortcut.command)
    }

    /// The names of all keys that run the command.
    pub(super) fn keys(&self, command: Command) -> impl Iterator<Item = String> {
        let shortcuts = self.shortcuts.iter().filter(move |shortcut| shortcut.command == command);
        shortcuts.map(|shortcut| shortcut.key.to_string())
    }

    /// The name of the key to mention in a hint or message. It is empty if the command has no key.
    pub(super) fn key(&self, command: Command) -> String {
        self.keys(command).next().unwrap_or_default()
    }
}

fn default_shortcuts() -> Vec<Shortcut> {
    let mut shortcuts = Vec::new();
    for info in COMMANDS {
        let keys = info.default_keys.split(' ').filter_map(Key::parse);
        shortcuts.extend(keys.map(|key| Shortcut { key, command: info.command }));
    }
    shortcuts
}

fn bound_command(binding: &KeyBinding) -> Result<Command, Diagnostic> {
    if let Some(info) = COMMANDS.iter().find(|info| info.name == binding.command) {
        return Ok(info.command);
    }
    let message = format!("there is no command `{}`", binding.command);
    let suggestion = closest(&binding.command, COMMANDS.iter().map(|info| info.name));
    Err(Diagnostic::error(DiagnosticKind::Configuration, binding.command_span, message)
        .did_you_mean(suggestion))
}

/// Fails if a key cannot be read or pressed, or if an earlier binding of the configuration has taken it.
fn bound_keys(binding: &KeyBinding, earlier: &[Shortcut]) -> Result<Vec<Key>, Diagnostic> {
    let error =
        |message: String| Diagnostic::error(DiagnosticKind::Configuration, binding.keys_span, message);
    let mut keys = Vec::new();
    for text in &binding.keys {
        let Some(key) = Key::parse(text).filter(|_| !text.contains(char::is_control)) else {
            return Err(error(format!("`{text}` is not a key"))
                .help("keys look like `a`, `Ctrl-n`, `Alt-x`, `Enter`, `PgDn` or `F5`"));
        };
        if let Some(unsendable) = key.unsendable() {
            return Err(error(format!("a terminal cannot send `{text}`")).help(match unsendable {
                Unsendable::ArrivesAs(other) => {
                    format!("pressing it sends `{other}`; bind that, or another key")
                }
                Unsendable::StartsEscapeSequence => {
                    "it sends what starts the code of an arrow key".to_owned()
                }
            }));
        }
        if let Some(taken) = earlier.iter().find(|shortcut| shortcut.key.is_same_as(key)) {
            return Err(error(format!("`{key}` is given to `{}` too", taken.command.info().name)));
        }
        keys.push(key);
    }
    Ok(keys)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::testing::settings;

    fn keymap(key: &str) -> Result<Keymap, String> {
        Keymap::new(&settings(&format!("keys.add = '{key}'")).config).map_err(|problem| problem.render())
    }

    #[test]
    fn a_key_that_cannot_be_sent_is_refused_with_what_is_sent_instead() {
        let cases = [
            ("Ctrl-i", "`Tab`"),
            ("Ctrl-M", "`Enter`"),
            ("Ctrl-[", "`Esc`"),
            ("Ctrl-Enter", "`Enter`"),
            ("Ctrl-Alt-Tab", "`Alt-Tab`"),
            ("Ctrl-Backspace", "`Ctrl-h`"),
            ("Ctrl-1", "`1`"),
            ("Ctrl-é", "`é`"),
            ("Alt-[", "what starts"),
        ];
        for (key, instead) in cases {
            let message = keymap(key).unwrap_err();
            assert!(
                message.contains("cannot send") && message.contains(&format!("sends {instead}")),
                "{message}"
            );
        }
        for key in
            ["Ctrl-h", "Ctrl-j", "Ctrl-Space", "Ctrl-4", "Ctrl-Up", "Ctrl-F5", "Alt-Enter", "Alt-1", "é"]
        {
            assert!(keymap(key).is_ok(), "{key}");
        }
        assert!(default_shortcuts().iter().all(|shortcut| shortcut.key.unsendable().is_none()));
    }

    #[test]
    fn a_key_works_under_the_name_that_it_arrives_with() {
        for (bound, received) in [("Ctrl-]", "Ctrl-5"), ("Ctrl-/", "Ctrl-7"), ("Ctrl-@", "Ctrl-Space")] {
            let keymap = keymap(bound).unwrap();
            assert_eq!(keymap.command(Key::parse(received).unwrap()), Some(Command::Add));
            assert_eq!(keymap.key(Command::Add), bound);
        }
    }
}
