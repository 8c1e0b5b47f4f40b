//! Recognising common files that are not iCalendar, so that an error can say what to do instead.

use crate::syntax::starts_declaration;

const SNIFFED_BYTES: usize = 2048;

/// Says what the file seems to be, as a clause that follows "this is not an iCalendar file: ".
pub(crate) fn describe_file_type(bytes: &[u8]) -> &'static str {
    by_magic_number(bytes).unwrap_or_else(|| by_text(&bytes[..bytes.len().min(SNIFFED_BYTES)]))
}

fn by_magic_number(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [b'P', b'K', 3 | 5, ..] => {
            "it seems to be a ZIP archive inside another file; save it, and import that"
        }
        [0x1f, 0x8b, ..] => "it seems to be compressed with gzip; unpack it first",
        // These are .msg and .pst.
        [0xd0, 0xcf, 0x11, 0xe0, ..] | [b'!', b'B', b'D', b'N', ..] => {
            "it seems to be an Outlook data file; in Outlook, save the calendar as iCalendar"
        }
        // These are PNG and JPEG.
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => "it seems to be an image",
        _ => return None,
    })
}

fn by_text(bytes: &[u8]) -> &'static str {
    let lower_case = String::from_utf8_lossy(bytes).to_lowercase();
    let text = lower_case.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let first_line = text.lines().next().unwrap_or_default();
    let starts_with_any = |prefixes: &[&str]| prefixes.iter().any(|prefix| text.starts_with(prefix));
    if text.is_empty() {
        "it is empty"
    } else if text.starts_with("%pdf") {
        "it seems to be a PDF document"
    } else if text.starts_with("begin:vcard") {
        "it seems to be a vCard of contacts"
    } else if text.starts_with("<!doctype html") || (text.starts_with('<') && text.contains("<html")) {
        "it seems to be an HTML page; perhaps the download needed a login"
    } else if text.starts_with('<') {
        "it seems to be XML"
    } else if text.starts_with(['{', '[']) {
        "it seems to be JSON; JSCalendar and jCal cannot be imported"
    } else if text.lines().any(starts_declaration) {
        "it seems to be Sundial already; copy it into the calendar's directory as a .cal file"
    } else if starts_with_any(&["http://", "https://", "webcal://"]) {
        "it seems to be a link; download what it points to"
    } else if text.contains("mime-version:")
        || starts_with_any(&["from:", "from ", "received:", "return-path:"])
    {
        "it seems to be an email; save its .ics attachment, and import that"
    } else if text.contains('\0') {
        "it seems to be a binary file"
    } else if first_line.matches([',', ';', '\t']).count() >= 2 {
        "it seems to be a CSV table; export the calendar as iCalendar instead"
    } else {
        "it seems to be plain text, with no BEGIN:VCALENDAR or BEGIN:VEVENT"
    }
}
