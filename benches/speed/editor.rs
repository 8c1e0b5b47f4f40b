//! The language server: from a keystroke to its diagnostics.

use std::fs;
use std::io::{BufReader, Write};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value as Json, json};

use crate::calendars::{in_one_file, ordinary, write};
use crate::figures::{median, milliseconds};
use crate::{Result, program};

/// It passes through many kinds of error before it is valid.
const TYPED_LINE: &str =
    "event 2026-03-13 15:00 45m \"Dentist\" { location: \"Main Street 3\", tag: health }";

pub(crate) fn keystrokes(scratch: &Path) -> Result {
    write(&scratch.join("months"), "\n", ordinary(50_000))?;
    write(&scratch.join("file"), "\n", in_one_file(ordinary(50_000)))?;
    println!("| Typing in | Opening | Median | Worst |\n|---|--:|--:|--:|");
    for (label, file) in [
        ("a month file", "months/2026-03.cal"),
        ("`recurring.cal`, with 1,000 series", "months/recurring.cal"),
        ("one file with all 50,000 events", "file/all.cal"),
    ] {
        let (opening, times) = type_line(scratch, &scratch.join(file))?;
        let worst = times.iter().max().copied().unwrap_or_default();
        let [opening, median, worst] = [opening, median(times), worst].map(milliseconds);
        println!("| {label} | {opening} | {median} | {worst} |");
    }
    Ok(())
}

/// The time from opening the file to its diagnostics, and the same for each character of a new last line.
fn type_line(scratch: &Path, file: &Path) -> Result<(Duration, Vec<Duration>)> {
    let mut server = program(scratch, &["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut input = server.stdin.take().ok_or("no input")?;
    let mut output = BufReader::new(server.stdout.take().ok_or("no output")?);
    Message::from(Request::new(1.into(), "initialize".into(), json!({ "capabilities": {} })))
        .write(&mut input)?;
    Message::read(&mut output)?;

    let mut time_to_diagnostics = |method: &str, params: Json| -> Result<Duration> {
        let version = params["textDocument"]["version"].clone();
        let mut bytes = Vec::new();
        Message::from(Notification::new(method.into(), params)).write(&mut bytes)?;
        let began = Instant::now();
        input.write_all(&bytes)?;
        loop {
            let message = Message::read(&mut output)?.ok_or("the server has ended")?;
            if matches!(message, Message::Notification(report) if report.params["version"] == version) {
                return Ok(began.elapsed());
            }
        }
    };
    let (uri, text) = (format!("file://{}", file.display()), fs::read_to_string(file)?);
    let document = json!({ "uri": uri, "languageId": "sundial", "version": 0, "text": text });
    let opening = time_to_diagnostics("textDocument/didOpen", json!({ "textDocument": document }))?;
    let (line, mut times) = (text.lines().count(), Vec::new());
    for (column, character) in TYPED_LINE.char_indices() {
        let position = json!({ "line": line, "character": column });
        let change = json!({ "range": { "start": position, "end": position }, "text": character });
        let params =
            json!({ "textDocument": { "uri": uri, "version": column + 1 }, "contentChanges": [change] });
        times.push(time_to_diagnostics("textDocument/didChange", params)?);
    }

    Message::from(Request::new(2.into(), "shutdown".into(), ())).write(&mut input)?;
    drop(input);
    server.wait()?;
    Ok((opening, times))
}
