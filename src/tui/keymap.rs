use std::fmt;
use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::command::{COMMANDS, Command};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, closest};
use crate::workspace::{Config, KeyBinding};

const NAMED_KEYS: [(&str, KeyCode); 17] = [
    ("Enter", KeyCode::Enter),
    ("Esc", KeyCode::Esc),
    ("Tab", KeyCode::Tab),
    ("Shift-Tab", KeyCode::BackTab),
    ("BackTab", KeyCode::BackTab),
    ("Space", KeyCode::Char(' ')),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("PgUp", KeyCode::PageUp),
    ("PgDn", KeyCode::PageDown),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
];

/// A key with Ctrl and Alt. Shift is in the character itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key {
    pub(super) code: KeyCode,
    pub(super) modifiers: KeyModifiers,
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        Self { code: event.code, modifiers: event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) }
    }
}

impl Key {
    pub(super) fn parse(mut text: &str) -> Option<Self> {
        let mut modifiers = KeyModifiers::NONE;
        while let Some((prefix, rest)) = text.split_once(['-', '+']).filter(|(_, rest)| !rest.is_empty()) {
            modifiers |= match prefix.to_ascii_lowercase().as_str() {
                "ctrl" | "c" => KeyModifiers::CONTROL,
                "alt" | "m" => KeyModifiers::ALT,
                _ => break,
            };
            text = rest;
        }
        let named =
            NAMED_KEYS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, code)| code);
        let function = || {
            text.strip_prefix(['F', 'f'])?
                .parse()
                .ok()
                .filter(|number| (1..=24).contains(number))
                .map(KeyCode::F)
        };
        // A terminal sends the same for Ctrl with either case.
        let character = text.parse::<char>().ok().map(|c| {
            KeyCode::Char(if modifiers.contains(KeyModifiers::CONTROL) { c.to_ascii_lowercase() } else { c })
        });
        Some(Self { code: named.or(character).or_else(function)?, modifiers })
    }

    pub(super) fn is_control(self, letter: char) -> bool {
        self.modifiers == KeyModifiers::CONTROL && self.code == KeyCode::Char(letter)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (modifier, prefix) in [(KeyModifiers::CONTROL, "Ctrl-"), (KeyModifiers::ALT, "Alt-")] {
            f.write_str(if self.modifiers.contains(modifier) { prefix } else { "" })?;
        }
        match NAMED_KEYS.iter().find(|&&(_, code)| code == self.code) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{}", self.code),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Keymap(Vec<(Key, Command)>);

impl Keymap {
    /// A command that the configuration names has only the keys given there, and takes them from any other.
    pub(crate) fn new(config: &Config) -> Result<Self, Problem> {
        let defaults = COMMANDS.iter().flat_map(|info| {
            info.default_keys.split(' ').filter_map(Key::parse).map(|key| (key, info.command))
        });
        let (mut defaults, mut chosen): (Vec<_>, Vec<(Key, Command)>) = (defaults.collect(), Vec::new());
        for binding in config.key_bindings() {
            let source = config.source.clone().unwrap_or_else(|| Arc::new(Source::new("configuration", "")));
            let (command, keys) = read(&binding, &chosen).map_err(|problem| problem.within(&source))?;
            defaults.retain(|(key, own)| *own != command && !keys.contains(key));
            chosen.extend(keys.into_iter().map(|key| (key, command)));
        }
        Ok(Self([chosen, defaults].concat()))
    }

    pub(super) fn command(&self, key: Key) -> Option<Command> {
        self.0.iter().find(|&&(own, _)| own == key).map(|&(_, command)| command)
    }

    pub(super) fn keys(&self, command: Command) -> impl Iterator<Item = String> {
        self.0.iter().filter(move |&&(_, own)| own == command).map(|(key, _)| key.to_string())
    }

    /// The key to mention for a command. Empty if it has none.
    pub(super) fn key(&self, command: Command) -> String {
        self.keys(command).next().unwrap_or_default()
    }
}

fn read(binding: &KeyBinding, chosen: &[(Key, Command)]) -> Result<(Command, Vec<Key>), Diagnostic> {
    let Some(info) = COMMANDS.iter().find(|info| info.name == binding.command) else {
        let problem = Diagnostic::error(
            DiagnosticKind::Configuration,
            binding.command_span,
            format!("there is no command `{}`", binding.command),
        );
        return Err(problem.did_you_mean(closest(&binding.command, COMMANDS.iter().map(|info| info.name))));
    };
    let key = |text: &String| match Key::parse(text)
        .map(|key| (key, chosen.iter().find(|&&(other, _)| other == key)))
    {
        Some((key, None)) => Ok(key),
        Some((key, Some((_, rival)))) => Err(Diagnostic::error(
            DiagnosticKind::Configuration,
            binding.keys_span,
            format!("`{key}` is given to `{}` too", rival.info().name),
        )),
        None => Err(Diagnostic::error(
            DiagnosticKind::Configuration,
            binding.keys_span,
            format!("`{text}` is not a key"),
        )
        .help("keys look like `a`, `Ctrl-n`, `Alt-x`, `Enter`, `PgDn` or `F5`")),
    };
    Ok((info.command, binding.keys.iter().map(key).collect::<Result<_, _>>()?))
}
