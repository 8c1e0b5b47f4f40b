//! Text in code pages, quoted-printable and base64.

use encoding_rs::Encoding;

use crate::sandbox::{Sandbox, ics};

/// An event on 3 March for each of these lines, in order of time.
fn events(lines: &[&[u8]]) -> Vec<u8> {
    let event = |(line, hour): (&&[u8], u8)| {
        let start = format!("BEGIN:VEVENT\r\nUID:{hour}\r\nDTSTART:20260303T{hour}0000\r\n");
        [start.as_bytes(), line, b"\r\nEND:VEVENT\r\n"].concat()
    };
    lines.iter().zip(10..).flat_map(event).collect()
}

fn summary_in(label: &str, title: &str) -> Vec<u8> {
    Encoding::for_label(label.as_bytes()).unwrap().encode(&format!("SUMMARY:{title}")).0.into_owned()
}

/// The titles after an import that says each of the words, or nothing if there are none.
#[track_caller]
fn titles(bytes: impl AsRef<[u8]>, flags: &[&str], words: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.put("in.ics", bytes);
    let said = sandbox.run(&[&["import", "in.ics"], flags].concat()).expect(0, words).err;
    assert!(!words.is_empty() || said.is_empty(), "{said}");
    let rows = sandbox.is_clean().rows("2026-03-01", "2026-03-31");
    rows.iter().map(|row| row["title"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_few_words_are_enough_to_guess_a_code_page() {
    let samples = [
        ("windows-1251", "Call Дату Лугуве"),
        ("windows-1251", "Врач"),
        ("windows-1251", "Лікар о десятій"),
        ("windows-1251", "Обед"),
        ("windows-1251", "Рожден ден"),
        ("windows-1250", "Večeře s přáteli"),
        ("koi8-r", "Встреча с врачом"),
        ("windows-1250", "Wyjazd do Łodzi, później obiad"),
        ("windows-1250", "Přednáška"),
        ("windows-1253", "Συνάντηση"),
        ("windows-1254", "Doğum günü kutlaması"),
        ("windows-1255", "פגישה עם דני"),
        ("shift_jis", "会議の予定"),
        ("gbk", "明天下午开会"),
        ("euc-kr", "회의 일정"),
        ("windows-1252", "Café"),
        ("windows-1252", "naïve"),
        ("windows-1252", "Größe"),
        ("windows-1252", "Reunião à tarde"),
        ("windows-1252", "Ida’s party – £5, 10 €"),
    ];
    for (label, title) in samples {
        let file = events(&[&summary_in(label, title)]);
        assert_eq!(titles(file, &[], &["not UTF-8", "--encoding"]), [title], "{label}");
    }
}

#[test]
fn one_stray_byte_spoils_no_other_text() {
    let lines: [&[u8]; 3] = [b"SUMMARY:Gr\xc3\xbcn", b"SUMMARY:Caf\xe9", b"SUMMARY:Gr\xc3\xbcnes Caf\xe9"];
    assert_eq!(titles(events(&lines[..2]), &[], &["windows-1252"]), ["Grün", "Café"]);
    assert_eq!(titles(events(&lines[2..]), &[], &["windows-1252"]), ["Grünes Café"]);
    let russian = ["SUMMARY:Обед".as_bytes(), b"\x96", "ужин".as_bytes()].concat();
    assert_eq!(titles(events(&[&russian]), &[], &["some of the file"]), ["Обед–ужин"]);
}

#[test]
fn a_named_encoding_replaces_the_guess() {
    let file = events(&[&summary_in("iso-8859-2", "Schůzka")]);
    assert_eq!(titles(&file, &["--encoding", "latin2"], &[]), ["Schůzka"]);
    assert_eq!(titles(&file, &["--encoding", "CP1251"], &[]), ["Schщzka"]);
    assert_eq!(titles(&file, &["--encoding", "latin-1"], &[]), ["Schùzka"]);
    assert_eq!(titles(&file, &["--encoding", "utf-8"], &["replaced"]), ["Sch\u{fffd}zka"]);
    let labelled = events(&[b"SUMMARY;CHARSET=ISO-8859-1;QUOTED-PRINTABLE:Caf=E9"]);
    assert_eq!(titles(labelled, &["--encoding", "cp1251"], &[]), ["Café"]);
    let lookalike = events(&[&summary_in("gbk", "小学")]);
    assert_eq!(titles(lookalike, &["--encoding", "gbk"], &["seems to be UTF-8"]), ["小学"]);
    let shifting = events(&[&summary_in("iso-2022-jp", "会議")]);
    assert_eq!(titles(shifting, &["--encoding", "iso-2022-jp"], &[]), ["会議"]);
    Sandbox::new()
        .run(&["import", "--encoding", "klingon", "in.ics"])
        .expect(2, &["klingon", "windows-1252"]);
}

#[test]
fn encoded_properties_are_decoded() {
    let samples: [(&[u8], &str); 10] = [
        (b"SUMMARY;QUOTED-PRINTABLE:Gr=C3= \r\n=BCn", "Grün"),
        (b"SUMMARY;ENCODING=QUOTED-PRINTABLE;CHARSET=UTF-8:Gr=C3=BCn=\r\nschnitt", "Grünschnitt"),
        (b"SUMMARY;CHARSET=ISO-8859-2;ENCODING=QUOTED-PRINTABLE:=A3=F3d=BC", "Łódź"),
        (b"summary;quoted-printable:Gr=c3=\r\n=bcn=\r\n und 1 = 1=", "Grün und 1 = 1"),
        (b"SUMMARY;ENCODING=QUOTED-PRINTABLE:Gr=\r\n C3=B\r\n Cn", "Grün"),
        (b"SUMMARY;ENCODING=QUOTED-PRINTABLE:A=\r\n\r\nLOCATION:B", "A"),
        (b"SUMMARY;ENCODING=QUOTED-PRINTABLE;CHARSET=SHIFT_JIS:=95=5Cn", "表n"),
        (b"SUMMARY;ENCODING=BASE64:R3LDvG4=", "Grün"),
        (b"SUMMARY;CHARSET=\"windows-1251\":\xc4\xe0", "Да"),
        (b"SUMMARY:a=3D=\r\nLOCATION:B", "a=3D="),
    ];
    for (line, title) in samples {
        assert_eq!(titles(events(&[line]), &[], &[]), [title]);
    }
    let unknown = events(&[b"SUMMARY;QUOTED-PRINTABLE;CHARSET=X-OWN:Caf=E9"]);
    assert_eq!(titles(unknown, &[], &["in.ics:4", "`X-OWN` is unknown"]), ["Café"]);
    assert_eq!(titles(events(&[b"SUMMARY;ENCODING=BASE64:a, b"]), &[], &["not valid base64"]), ["a, b"]);
}

#[test]
fn line_breaks_are_decoded_and_attachments_are_not() {
    let sandbox = Sandbox::new();
    let lines =
        "DESCRIPTION;ENCODING=QUOTED-PRINTABLE:one=0D=0AEND:VEVENT|ATTACH;ENCODING=BASE64;VALUE=BINARY:AAEC";
    sandbox.put("in.ics", ics(&format!("<|DTSTART:20260303|{lines}|>")));
    sandbox.ok(&["import", "in.ics"]);
    sandbox.exports(&["DESCRIPTION:one\\nEND:VEVENT"]);
    assert!(sandbox.exported().iter().any(|line| line.starts_with("ATTACH") && line.ends_with(":AAEC")));
}
