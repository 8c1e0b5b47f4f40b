//! Notifications, against a stand-in for the session bus and the desktop behind it.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};

use crate::sandbox::{Sandbox, items};
use crate::terminal::{Terminal, eventually};

const NOTIFICATION_ID: u32 = 7;
const METHOD_RETURN: u8 = 2;
const SIGNAL: u8 = 4;

fn number(value: usize) -> [u8; 4] {
    u32::try_from(value).unwrap().to_ne_bytes()
}

fn string(text: &str) -> Vec<u8> {
    [&number(text.len())[..], text.as_bytes(), b"\0"].concat()
}

/// A header field has a code, a type and a value.
fn message(kind: u8, fields: &[(u8, u8, &[u8])], signature: &str, body: &[u8]) -> Vec<u8> {
    let signature = [&[u8::try_from(signature.len()).unwrap()], signature.as_bytes(), b"\0"].concat();
    let mut header = Vec::new();
    for &(code, value_type, value) in fields.iter().chain([&(8, b'g', &signature[..])]) {
        header.resize(header.len().next_multiple_of(8), 0);
        header.extend([&[code, 1, value_type, 0], value].concat());
    }
    let byte_order = if cfg!(target_endian = "little") { b'l' } else { b'B' };
    let mut bytes = [[byte_order, kind, 0, 1], number(body.len()), number(1), number(header.len())].concat();
    bytes.extend(header);
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    [&bytes, body].concat()
}

/// Serves one client until it has sent a notification. Returns the connection and that call as text.
fn take_notification(listener: &UnixListener) -> (UnixStream, String) {
    let (mut stream, _) = listener.accept().unwrap();
    let mut input = BufReader::new(stream.try_clone().unwrap());
    for line in input.by_ref().lines().map(Result::unwrap).take_while(|line| line != "BEGIN") {
        let answer = if line.contains("AUTH") {
            format!("OK {}\r\n", "1".repeat(32))
        } else {
            "AGREE_UNIX_FD\r\n".into()
        };
        stream.write_all(answer.as_bytes()).unwrap();
    }
    loop {
        let mut start = [[0; 4]; 4];
        input.read_exact(start.as_flattened_mut()).unwrap();
        let [_, body_length, _, header_length] = start.map(|bytes| u32::from_ne_bytes(bytes) as usize);
        let mut call = vec![0; header_length.next_multiple_of(8) + body_length];
        input.read_exact(&mut call).unwrap();
        let call = String::from_utf8_lossy(&call).into_owned();
        let reply = |signature, body: &[u8]| message(METHOD_RETURN, &[(5, b'u', &start[2])], signature, body);
        if call.contains("Notify\0") {
            stream.write_all(&reply("u", &NOTIFICATION_ID.to_ne_bytes())).unwrap();
            return (stream, call);
        }
        let reply = if call.contains("Hello\0") { reply("s", &string(":1.1")) } else { reply("", b"") };
        stream.write_all(&reply).unwrap();
    }
}

const MEETING: &str = r#"event 2026-03-11 10:15 1h "Call" !15m { conference: "https://a.example/1" }"#;

/// Listens where the sandbox's programs look for the bus.
fn start_desktop(sandbox: &Sandbox) -> UnixListener {
    UnixListener::bind(sandbox.path("no-bus")).unwrap()
}

#[test]
fn a_desktop_that_starts_late_gets_the_alarm_and_its_button_joins() {
    let sandbox = items(MEETING);
    sandbox.put("browser", "echo \"$1\" > opened");
    let mut terminal = Terminal::open(&sandbox, &["notify", "-c", "cal"], &[("BROWSER", "sh browser")]);
    terminal.shows("no desktop");
    let listener = start_desktop(&sandbox);
    let desktop = std::thread::spawn(move || take_notification(&listener));
    eventually(|| "the alarm was not tried again".to_owned(), || desktop.is_finished());
    let (mut bus, call) = desktop.join().unwrap();
    assert!(["Call", "Join", "susssasa{sv}i"].iter().all(|word| call.contains(word)), "{call:?}");
    let [path, interface, member] =
        ["/org/freedesktop/Notifications", "org.freedesktop.Notifications", "ActionInvoked"].map(string);
    let fields = [(1, b'o', &path[..]), (2, b's', &interface), (3, b's', &member)];
    let pressed = [&NOTIFICATION_ID.to_ne_bytes()[..], &string("join")].concat();
    bus.write_all(&message(SIGNAL, &fields, "us", &pressed)).unwrap();
    let opened = || std::fs::read_to_string(sandbox.path("opened")).unwrap_or_default();
    eventually(opened, || opened() == "https://a.example/1\n");
}

#[test]
fn a_bus_that_fails_after_a_notification_with_a_button_causes_no_panic() {
    let sandbox = items(format!("{MEETING}\nevent 2026-03-11 10:15:02 1h \"Later\" !15m"));
    let listener = start_desktop(&sandbox);
    let mut terminal = Terminal::open(&sandbox, &["notify", "-c", "cal"], &[]);
    drop(take_notification(&listener));
    drop(listener);
    assert!(!terminal.shows("Later").shows("no desktop").text().contains("panicked"), "{}", terminal.text());
}
