//! Handing a mail to the user's `sendmail_command`. Enter at [`ExternalCommand::send_mail`].

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{ExitStatus, Stdio};
use std::time::Instant;

use super::external_command::{ExternalCommand, Prompts, wait_until};
use crate::diagnostic::excerpt;

const MAX_COMPLAINT_BYTES: u64 = 4096;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SendmailError {
    #[error("cannot run `{}` ({cause}); check `sendmail_command`", program.display())]
    CannotRun { program: PathBuf, cause: io::Error },
    #[error("`{}` has not taken the mail ({status}){complaint}", program.display())]
    Failed { program: PathBuf, status: ExitStatus, complaint: String },
    #[error("`{}` did not end in time, so the mail may not have left", program.display())]
    TimedOut { program: PathBuf },
}

impl ExternalCommand {
    /// The program reads the recipient from the mail's header. Nothing is added to its arguments.
    pub(super) fn send_mail(&self, mail: &[u8], prompts: Prompts) -> Result<(), SendmailError> {
        let program = || self.program.clone();
        match self.run_with_input(mail, prompts) {
            Ok((Some(status), _)) if status.success() => Ok(()),
            Ok((Some(status), errors)) => {
                Err(SendmailError::Failed { program: program(), status, complaint: complaint_in(errors) })
            }
            Ok((None, _)) => Err(SendmailError::TimedOut { program: program() }),
            Err(cause) => Err(SendmailError::CannotRun { program: program(), cause }),
        }
    }

    /// Unlike pipes, unnamed files cannot block either side, whatever the program reads or leaves running.
    fn run_with_input(&self, input: &[u8], prompts: Prompts) -> io::Result<(Option<ExitStatus>, File)> {
        let (mut input_file, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        input_file.write_all(input)?;
        input_file.rewind()?;
        let mut child = self
            .command(prompts)
            .stdin(input_file)
            .stdout(Stdio::null())
            .stderr(errors.try_clone()?)
            .spawn()?;
        Ok((wait_until(&mut child, Instant::now() + prompts.time_limit())?, errors))
    }
}

/// What the program has written to standard error, as the end of a sentence.
fn complaint_in(mut errors: File) -> String {
    let mut bytes = Vec::new();
    // Without it, the exit status is still reported.
    let _ = errors.rewind().and_then(|()| errors.take(MAX_COMPLAINT_BYTES).read_to_end(&mut bytes));
    let text = String::from_utf8_lossy(&bytes).split_whitespace().collect::<Vec<_>>().join(" ");
    if text.is_empty() { text } else { format!(": {}", excerpt(&text)) }
}
