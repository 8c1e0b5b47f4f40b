//! A small editor. It starts the server, opens buffers, and applies the edits that it is given.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value as Json, json};

use crate::sandbox::Sandbox;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-');
/// Marks the cursor in the text of a buffer.
const CURSOR: char = '‸';

pub(super) struct Editor {
    pub(super) sandbox: Sandbox,
    /// What the server has sent of its own accord, other than diagnostics.
    pub(super) unasked: Vec<Json>,
    server: Child,
    input: ChildStdin,
    output: Receiver<Json>,
    last_number: i32,
    buffers: BTreeMap<String, String>,
    diagnostics: BTreeMap<String, Vec<Json>>,
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

impl Editor {
    pub(super) fn new(sandbox: Sandbox) -> Self {
        Self::with_capabilities(sandbox, json!({}))
    }

    pub(super) fn with_capabilities(sandbox: Sandbox, capabilities: Json) -> Self {
        let mut editor = Self::uninitialized(sandbox);
        editor.ask("initialize", json!({ "capabilities": capabilities }));
        editor.notify("initialized", json!({}));
        editor
    }

    pub(super) fn uninitialized(sandbox: Sandbox) -> Self {
        let mut command = sandbox.bare_command(&["lsp", "--stdio"]);
        let mut server =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (input, mut reader) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut reader)).try_for_each(|it| sender.send(it))
        });
        let (buffers, diagnostics) = Default::default();
        Self { sandbox, unasked: Vec::new(), server, input, output, last_number: 0, buffers, diagnostics }
    }

    pub(super) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub(super) fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(super) fn notify(&mut self, method: &str, params: Json) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub(super) fn request(&mut self, method: &str, params: Json) -> Json {
        self.last_number += 1;
        let id = self.last_number;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        loop {
            if let Some(response) = self.receive() {
                assert_eq!(response["id"], id);
                return response;
            }
        }
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub(super) fn ask(&mut self, method: &str, params: Json) -> Json {
        let response = self.request(method, params);
        assert!(response.get("error").is_none(), "{response}");
        response["result"].clone()
    }

    /// Takes one message, and returns it if it is a response.
    fn receive(&mut self) -> Option<Json> {
        let message = self.output.recv_timeout(PATIENCE).unwrap();
        match message["method"].as_str() {
            Some("textDocument/publishDiagnostics") => {
                let Json::Array(list) = message["params"]["diagnostics"].clone() else { return None };
                self.diagnostics.insert(file_name(&message["params"]["uri"]), list);
            }
            None if !message["id"].is_null() => return Some(message),
            _ => self.unasked.push(message),
        }
        None
    }

    pub(super) fn exit_status(mut self) -> Option<i32> {
        self.notify("exit", Json::Null);
        self.server.wait().unwrap().code()
    }

    /// The name may be a URI already.
    pub(super) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = self.sandbox.path("cal").join(name).to_string_lossy().replace('\\', "/");
        format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
    }

    /// Opens a buffer, and returns the parameters of any request about its cursor.
    pub(super) fn open(&mut self, name: &str, marked_text: &str) -> Json {
        let (text, uri) = (marked_text.replace(CURSOR, ""), self.uri(name));
        let item = json!({ "uri": uri, "languageId": "sundial", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.buffers.insert(name.to_owned(), text);
        let before = marked_text.split(CURSOR).next().unwrap();
        let line_start = before.rsplit('\n').next().unwrap();
        let position =
            json!({ "line": before.matches('\n').count(), "character": line_start.encode_utf16().count() });
        json!({
            "textDocument": { "uri": uri },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 },
            "options": { "tabSize": 2, "insertSpaces": true },
        })
    }

    pub(super) fn change(&mut self, name: &str, changes: Json) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub(super) fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// The server publishes before it answers, so any request brings the diagnostics up to date.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<Json> {
        self.request("test/catchUp", Json::Null);
        self.diagnostics.get(name).cloned().unwrap_or_default()
    }

    /// Each as `line:column-line:column message`.
    pub(super) fn problems(&mut self, name: &str) -> Vec<String> {
        let in_words = |it: &Json| format!("{} {}", place(&it["range"]), it["message"].as_str().unwrap());
        self.diagnostics(name).iter().map(in_words).collect()
    }

    /// Waits, without sending anything, until the file has this many diagnostics.
    pub(super) fn await_diagnostics(&mut self, name: &str, count: usize) {
        while self.diagnostics.get(name).map(Vec::len) != Some(count) {
            self.receive();
        }
    }

    /// The text of the buffer, or else of the file, after the edits.
    pub(super) fn edited(&self, name: &str, edits: &[Json]) -> String {
        let on_disk = || self.sandbox.text(name).trim_start_matches('\u{feff}').to_owned();
        let mut text = self.buffers.get(name).cloned().unwrap_or_else(on_disk);
        for edit in edits.iter().rev() {
            let [start, end] = ["start", "end"].map(|side| offset(&text, &edit["range"][side]));
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        text
    }

    /// The new text of each file that a workspace edit changes.
    pub(super) fn applied(&self, edit: &Json) -> BTreeMap<String, String> {
        let apply = |(uri, edits): (&String, &Json)| {
            let name = file_name(&json!(uri));
            let text = self.edited(&name, edits.as_array().unwrap());
            (name, text)
        };
        edit["changes"].as_object().unwrap().iter().map(apply).collect()
    }
}

pub(super) fn range(start: (u32, u32), end: (u32, u32)) -> Json {
    json!({ "start": { "line": start.0, "character": start.1 }, "end": { "line": end.0, "character": end.1 } })
}

pub(super) fn place(range: &Json) -> String {
    ["start", "end"].map(|side| format!("{}:{}", range[side]["line"], range[side]["character"])).join("-")
}

pub(super) fn file_name(uri: &Json) -> String {
    percent_decode_str(uri.as_str().unwrap().rsplit('/').next().unwrap()).decode_utf8_lossy().into_owned()
}

/// The same text field of each item.
pub(super) fn each<'a>(list: &'a Json, field: &str) -> Vec<&'a str> {
    list.as_array().into_iter().flatten().map(|item| item[field].as_str().unwrap_or_default()).collect()
}

fn offset(text: &str, position: &Json) -> usize {
    let [line, column] = ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
    let line_start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[line_start..].encode_utf16().take(column).collect();
    line_start + String::from_utf16(&units).unwrap().len()
}

fn read_message(reader: &mut impl BufRead) -> Option<Json> {
    let mut header = String::new();
    reader.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    reader.read_line(&mut header).ok()?;
    serde_json::from_reader(Read::take(reader, length)).ok()
}
