//! Questions to whoever is at the terminal. Enter at [`Terminal::if_present`].

use std::io::{self, IsTerminal, Write};

use super::error::ConnectError;
use crate::diagnostic::printable;

/// Proof that someone can see a question and answer it.
#[derive(Clone, Copy)]
pub(super) struct Terminal(());

impl Terminal {
    pub(super) fn if_present() -> Option<Self> {
        (io::stdin().is_terminal() && io::stderr().is_terminal()).then_some(Self(()))
    }

    /// The trimmed answer. The end of input cancels.
    pub(super) fn ask(self, question: &str) -> Result<String, ConnectError> {
        write!(io::stderr(), "{} ", printable(question)).map_err(ConnectError::Input)?;
        let mut answer = String::new();
        if io::stdin().read_line(&mut answer).map_err(ConnectError::Input)? == 0 {
            writeln!(io::stderr()).map_err(ConnectError::Input)?;
            return Err(ConnectError::Cancelled);
        }
        Ok(answer.trim().to_owned())
    }

    pub(super) fn ask_until_answered(self, question: &str) -> Result<String, ConnectError> {
        loop {
            let answer = self.ask(question)?;
            if !answer.is_empty() {
                return Ok(answer);
            }
        }
    }

    pub(super) fn ask_unseen(self, question: &str) -> Result<String, ConnectError> {
        rpassword::prompt_password(format!("{} ", printable(question))).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::Interrupted => ConnectError::Cancelled,
            _ => ConnectError::Input(cause),
        })
    }

    pub(super) fn confirm(self, question: &str) -> Result<bool, ConnectError> {
        loop {
            match self.ask(&format!("{question} [y/n]"))?.to_lowercase().as_str() {
                "y" | "yes" => return Ok(true),
                "n" | "no" => return Ok(false),
                _ => {}
            }
        }
    }
}
