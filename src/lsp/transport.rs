//! Messages on standard input and output. Enter at [`read_input`] and [`send`].
//!
//! lsp-server's own reader stops for good at the first message that it cannot read, so the frames are split here.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use lsp_types::Notification;
use serde_json::json;

pub(super) enum Input {
    Message(Message),
    Unreadable { cause: serde_json::Error, body: String },
    Closed,
}

pub(super) fn read_input(input: &mut impl BufRead) -> Input {
    let Ok(Some(body)) = read_body(input) else { return Input::Closed };
    match serde_json::from_slice(&body) {
        Ok(message) => Input::Message(message),
        Err(cause) => Input::Unreadable { cause, body: String::from_utf8_lossy(&body).into_owned() },
    }
}

/// Skips whatever stands before the next header with a length. Returns `None` at the end of the input.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty()
            && let Some(length) = length
        {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

pub(super) fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

pub(super) fn notify<N: Notification>(params: N::Params) -> io::Result<()> {
    send(lsp_server::Notification::new(N::METHOD.as_str().to_owned(), params))
}

/// JSON-RPC answers an unreadable message with the id `null`, which [`Message`] cannot hold.
pub(super) fn send_parse_error(cause: &serde_json::Error) -> io::Result<()> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": cause.to_string() });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
