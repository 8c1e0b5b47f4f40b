//! A key press, and its name in the configuration and on the screen, such as `Ctrl-r` or `PgDn`.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// A key that has two names here is shown by the first.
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

/// With Ctrl, the characters of each group send one and the same byte. crossterm reports the first.
const CONTROL_ALIASES: [&str; 5] = [" 2@`", "4\\|", "5]}", "6^~", "7_/-"];

/// What happens when a key is pressed that terminals have no code for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unsendable {
    ArrivesAs(Key),
    StartsEscapeSequence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key {
    pub(super) code: KeyCode,
    /// Only Ctrl and Alt. Shift shows in the code itself, as `A` or `BackTab`.
    pub(super) modifiers: KeyModifiers,
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        Self { code: event.code, modifiers: event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) }
    }
}

impl Key {
    /// Reads `a`, `Enter` or `F5`, after any modifiers such as `Ctrl-`, `alt+`, or Emacs's `C-` and `M-`.
    pub(super) fn parse(mut text: &str) -> Option<Self> {
        let mut modifiers = KeyModifiers::NONE;
        while let Some((prefix, rest)) = text.split_once(['-', '+'])
            && !rest.is_empty()
        {
            modifiers |= match prefix.to_ascii_lowercase().as_str() {
                "ctrl" | "c" => KeyModifiers::CONTROL,
                "alt" | "m" => KeyModifiers::ALT,
                _ => break,
            };
            text = rest;
        }
        let code = match parse_code(text)? {
            // With Ctrl, a terminal sends the same byte for both cases of a letter.
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::CONTROL) => {
                KeyCode::Char(letter.to_ascii_lowercase())
            }
            code => code,
        };
        Some(Self { code, modifiers })
    }

    /// Whether a terminal sends the same for both, as it does for `Ctrl-]` and `Ctrl-5`.
    pub(super) fn is_same_as(self, other: Self) -> bool {
        self == other
            || (self.modifiers == other.modifiers
                && self.aliases().is_some_and(|own| other.aliases() == Some(own)))
    }

    fn aliases(self) -> Option<&'static str> {
        let character = self.code.as_char().filter(|_| self.modifiers.contains(KeyModifiers::CONTROL))?;
        CONTROL_ALIASES.into_iter().find(|group| cfg!(unix) && group.contains(character))
    }

    /// `None` if a terminal can send the key. The Windows console reports every key as it is.
    pub(super) fn unsendable(self) -> Option<Unsendable> {
        let arrives_as = |code, modifiers| Some(Unsendable::ArrivesAs(Self { code, modifiers }));
        let alt = self.modifiers & KeyModifiers::ALT;
        match (self.modifiers.contains(KeyModifiers::CONTROL), self.code) {
            _ if cfg!(windows) || self.aliases().is_some() => None,
            (true, KeyCode::Char('i')) => arrives_as(KeyCode::Tab, alt),
            (true, KeyCode::Char('m')) => arrives_as(KeyCode::Enter, alt),
            (true, KeyCode::Char('[' | '{' | '3')) => arrives_as(KeyCode::Esc, KeyModifiers::NONE),
            (true, KeyCode::Char('?' | '8')) => arrives_as(KeyCode::Backspace, alt),
            (true, KeyCode::Char('a'..='z')) => None,
            (true, KeyCode::Backspace) => arrives_as(KeyCode::Char('h'), self.modifiers),
            (_, KeyCode::Esc | KeyCode::BackTab) if !self.modifiers.is_empty() => {
                arrives_as(self.code, KeyModifiers::NONE)
            }
            (true, KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab) => arrives_as(self.code, alt),
            (false, KeyCode::Char('[' | 'O')) if !alt.is_empty() => Some(Unsendable::StartsEscapeSequence),
            _ => None,
        }
    }

    pub(super) fn is_control(self, letter: char) -> bool {
        self.modifiers == KeyModifiers::CONTROL && self.code == KeyCode::Char(letter)
    }

    /// The row of a numbered list that this key chooses: 0 for the key `1`, up to 8 for the key `9`.
    pub(super) fn numbered_row(self) -> Option<usize> {
        match self.code {
            KeyCode::Char(digit @ '1'..='9') => Some(digit as usize - '1' as usize),
            _ => None,
        }
    }
}

fn parse_code(text: &str) -> Option<KeyCode> {
    if let Some(&(_, code)) = NAMED_KEYS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Some(code);
    }
    if let Ok(character) = text.parse::<char>() {
        return Some(KeyCode::Char(character));
    }
    match text.strip_prefix(['F', 'f'])?.parse() {
        Ok(number @ 1..=24) => Some(KeyCode::F(number)),
        _ => None,
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.modifiers.contains(KeyModifiers::CONTROL) {
            f.write_str("Ctrl-")?;
        }
        if self.modifiers.contains(KeyModifiers::ALT) {
            f.write_str("Alt-")?;
        }
        match NAMED_KEYS.iter().find(|&&(_, code)| code == self.code) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{}", self.code),
        }
    }
}
