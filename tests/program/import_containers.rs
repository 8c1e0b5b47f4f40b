//! Calendars inside mail and ZIP archives.

use std::fs::File;
use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::sandbox::{Output, Sandbox, ics};

const HEADER: &str = "From: ida@example.org\nSubject: Invitation\nMIME-Version: 1.0\n";
const PLAIN: &str = "BEGIN:VEVENT\nUID:m\nSUMMARY:Büro\nDTSTART:20260305\nEND:VEVENT\n";
/// The same as `PLAIN`.
const BASE64: &str =
    "QkVHSU46VkVWRU5UClVJRDptClNVTU1BUlk6QsO8cm8KRFRTVEFSVDoyMDI2\nMDMwNQpFTkQ6VkVWRU5UCg==\n";

fn multipart(boundary: &str, parts: &[&str]) -> String {
    let parts: String = parts.iter().map(|part| format!("--{boundary}\n{part}\n")).collect();
    format!("Content-Type: multipart/mixed; boundary=\"{boundary}\"\n\n{parts}--{boundary}--\n")
}

fn holding(name: &str, bytes: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put(name, bytes);
    sandbox
}

#[test]
fn a_mail_imports_however_its_calendar_is_wrapped() {
    let inline = format!("Content-Type: text/calendar; charset=utf-8\n\n{PLAIN}");
    let attached = format!(
        "Content-Type: application/octet-stream; name=\"invite.ICS\"\nContent-Transfer-Encoding: base64\n\n{BASE64}"
    );
    let quoted = |charset: &str, u_umlaut: &str| {
        let text = PLAIN.replace('ü', u_umlaut);
        format!(
            "Content-Type: text/calendar; charset={charset}\nContent-Transfer-Encoding: Quoted-Printable\n\n{text}"
        )
    };
    let forwarded = format!("Content-Type: message/rfc822\n\n{HEADER}{}", multipart("c", &[&attached]));
    let bodies = [
        inline.clone(),
        attached.clone(),
        format!("Content-Type: application/ics\nContent-Transfer-Encoding: base64\n\n{BASE64}"),
        quoted("iso-8859-1", "=\n=FC"),
        quoted("utf-8", "=C3\n =BC"),
        multipart("a", &[&multipart("b", &["\nFrom here on, see inside.", &inline]), &attached]),
        multipart("a", &["\nSee below.", &forwarded]),
    ];
    for body in bodies {
        let mail = format!("{HEADER}{body}");
        let mbox = format!("From ida@example.org Thu Mar  5 10:00:00 2026\n{mail}");
        for text in [mail.replace('\n', "\r\n"), mail.replace('\n', "\r"), mail, mbox] {
            let sandbox = holding("in.eml", &text);
            let input = File::open(sandbox.path("in.eml")).unwrap();
            let output = Output::of(sandbox.command(&["import", "-"]).stdin(input));
            assert_eq!(output.out + &output.err, "1 added, 0 updated, 0 unchanged, 0 skipped\n", "{text}");
            assert_eq!(sandbox.march(), ["03-05 Büro"], "{text}");
        }
    }
}

#[test]
fn quoted_printable_in_a_mail_is_undone_before_parameters_are_read() {
    let event = "<|UID:m|SUMMARY:B=C3=BCro|DTSTART;TZID=3DEurope/London:20260305T100000|DURATION:PT1H
        LOCATION:https://meet.example/j?id=3D42|>";
    let part =
        format!("Content-Type: text/calendar\nContent-Transfer-Encoding: quoted-printable\n\n{}", ics(event));
    let sandbox = holding("in.eml", format!("{HEADER}{}", multipart("b", &[&part])));
    sandbox.ok(&["import", "in.eml"]);
    assert_eq!(sandbox.march(), ["03-05 11:00-12:00 Büro"]);
    assert_eq!(sandbox.first()["location"], "https://meet.example/j?id=42");
}

#[test]
fn a_mail_saved_as_utf16_is_still_a_mail() {
    let mail =
        format!("\u{feff}{HEADER}Content-Type: text/calendar\nContent-Transfer-Encoding: base64\n\n{BASE64}");
    let sandbox = holding("in.eml", mail.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    sandbox.ok(&["import", "in.eml"]);
    assert_eq!(sandbox.march(), ["03-05 Büro"]);
}

#[test]
fn every_mail_of_an_mbox_is_read() {
    let mail = |event: &str| {
        format!("From ida Thu Mar  5 10:00:00 2026\n{HEADER}Content-Type: text/calendar\n\n{event}\n")
    };
    let sandbox = holding("mbox", mail(PLAIN) + &mail(&ics("<|UID:n|SUMMARY:B|DTSTART:20260306|>")));
    sandbox.ok(&["import", "mbox"]);
    assert_eq!(sandbox.march(), ["03-05 Büro", "03-06 B"]);
}

#[test]
fn a_mail_that_cannot_be_used_says_why() {
    let mails = [
        ("\nLunch?\n".to_owned(), "has no calendar"),
        ("Content-Type: text/calendar\nContent-Transfer-Encoding: base64\n\n???\n".to_owned(), "damaged"),
        ("Content-Type: message/rfc822\n\n".repeat(999), "has no calendar"),
        ("Content-Type: message/rfc822\n\n".repeat(100_000), "limit of 1000 parts"),
    ];
    for (body, reason) in mails {
        holding("in.eml", format!("{HEADER}{body}")).refuses(&["import", "in.eml"], reason);
    }
}

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn calendar(name: &str, titles: &[&str]) -> String {
    let events: String =
        titles.iter().map(|title| format!("<|UID:{title}|SUMMARY:{title}|DTSTART:20260305|>|")).collect();
    ics(&format!("X-WR-CALNAME:{name}|{events}"))
}

fn takeout() -> Sandbox {
    let files = [
        ("Takeout/Calendar/family.ics", &*calendar("Family", &["A", "B"])),
        ("Takeout/Calendar/ida@example.org.ics", &calendar("Ida Lund", &["C"])),
        ("Takeout/Calendar/work.ics", &calendar("Work", &["D"])),
        ("Takeout/archive_browser.html", "<html>"),
        ("__MACOSX/Takeout/Calendar/._work.ics", "\0\u{5}"),
    ];
    holding("in.zip", zipped(&files))
}

#[test]
fn an_archive_of_several_calendars_needs_a_choice() {
    let sandbox = takeout();
    for said in ["1  Family (2 items)", "2  Ida Lund (1 item)", "3  Work", "--only", "--all"] {
        sandbox.refuses(&["import", "in.zip"], said);
    }
    sandbox.refuses(&["import", "in.zip", "--only", "Work", "--only", "Play"], "is called `Play`");
    sandbox.ok(&["import", "in.zip", "--only", "work", "--only", "ida@example.org.ics"]);
    assert_eq!(sandbox.march(), ["03-05 C", "03-05 D"]);
    assert!(sandbox.ok(&["import", "in.zip", "--all"]).starts_with("2 added"));
}

#[cfg(unix)]
#[test]
fn on_a_terminal_the_choice_is_asked_for() {
    let sandbox = takeout();
    let terminal = portable_pty::native_pty_system().openpty(portable_pty::PtySize::default()).unwrap();
    let mut command = portable_pty::CommandBuilder::new(crate::sandbox::PROGRAM);
    command.env_clear();
    sandbox.environment().into_iter().for_each(|(name, value)| command.env(name, value));
    command.cwd(sandbox.path(""));
    command.args(["-c", "cal", "import", "in.zip"]);
    let mut child = terminal.slave.spawn_command(command).unwrap();
    let mut screen = terminal.master.try_clone_reader().unwrap();
    std::thread::spawn(move || std::io::copy(&mut screen, &mut std::io::sink()));
    let mut keyboard = terminal.master.take_writer().unwrap();
    keyboard.write_all(b"7\n2, 3\n").unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.march(), ["03-05 C", "03-05 D"]);
}

#[test]
fn an_archive_of_one_calendar_or_one_vdir_needs_none() {
    let (whole, named, unnamed) =
        (calendar("Work", &["A", "B"]), calendar("Work", &["A"]), calendar("", &["B"]));
    for files in
        [&[("work.ics", &*whole)][..], &[("v/a.ics", &named), ("v/b.ics", &unnamed), ("v/displayname", "V")]]
    {
        let sandbox = holding("in.zip", zipped(files));
        sandbox.ok(&["import", "in.zip"]);
        assert_eq!(sandbox.march(), ["03-05 A", "03-05 B"]);
    }
}

#[test]
fn mail_and_archives_open_read_only() {
    let sandbox = takeout();
    sandbox.put(
        "in.eml",
        format!("{HEADER}Content-Type: text/calendar\nContent-Transfer-Encoding: base64\n\n{BASE64}"),
    );
    let listed = sandbox.json(&["-c", "in.zip", "-c", "in.eml", "agenda", "--from", "2026-03-05", "--json"]);
    assert_eq!(listed.as_array().unwrap().len(), 5);
}

#[test]
fn an_archive_that_cannot_be_used_says_why() {
    let sound = zipped(&[("a.ics", PLAIN)]);
    // Offsets are those of the file's entry in the central directory.
    let patched = |archive: &[u8], offset: usize, bytes: &[u8]| {
        let at = memchr::memmem::rfind(archive, b"PK\x01\x02").unwrap() + offset;
        [&archive[..at], bytes, &archive[at + bytes.len()..]].concat()
    };
    let half = " ".repeat(33 << 20);
    let archives = [
        (zipped(&[]), "no .ics files"),
        (zipped(&[("notes.txt", PLAIN)]), "no .ics files"),
        (zipped(&[("a.ics", "%PDF")]), "in.zip/a.ics: this is not an iCalendar file"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (patched(&sound, 16, b"crc!"), "damaged"),
        (patched(&sound, 8, &[1]), "encrypted"),
        (patched(&sound, 10, &[14]), "cannot be read"),
        (zipped(&[("a.ics", &half), ("b.ics", &half)]), "limit of 64 MiB"),
    ];
    for (bytes, reason) in archives {
        holding("in.zip", bytes).refuses(&["import", "in.zip"], reason);
    }
    let understated = patched(&zipped(&[("a.ics", &half.repeat(2))]), 24, &[9, 0, 0, 0]);
    holding("in.zip", understated).refuses(&["import", "in.zip"], "ZIP archive");
}
