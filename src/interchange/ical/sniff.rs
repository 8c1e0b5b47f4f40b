use crate::syntax::starts_declaration;

/// What a file that is not iCalendar seems to be, and what to do about it.
pub(crate) fn seems_to_be(bytes: &[u8]) -> &'static str {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_lowercase();
    let text = head.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let first_line = text.lines().next().unwrap_or_default();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| text.starts_with(prefix));
    match bytes {
        _ if text.is_empty() => "it is empty",
        [b'P', b'K', 3 | 5, ..] => {
            "it seems to be a ZIP archive inside another file; save it, and import that"
        }
        [0x1f, 0x8b, ..] => "it seems to be compressed with gzip; unpack it first",
        [0xd0, 0xcf, 0x11, 0xe0, ..] | [b'!', b'B', b'D', b'N', ..] => {
            "it seems to be an Outlook data file; in Outlook, save the calendar as iCalendar"
        }
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => "it seems to be an image",
        _ if starts(&["%pdf"]) => "it seems to be a PDF document",
        _ if starts(&["begin:vcard"]) => "it seems to be a vCard of contacts",
        _ if starts(&["<!doctype html", "<html"]) || (starts(&["<"]) && text.contains("<html")) => {
            "it seems to be an HTML page; perhaps the download needed a login"
        }
        _ if starts(&["<"]) => "it seems to be XML",
        _ if starts(&["{", "["]) => "it seems to be JSON; JSCalendar and jCal cannot be imported",
        _ if text.lines().any(starts_declaration) => {
            "it seems to be Sundial already; copy it into the calendar's directory as a .cal file"
        }
        _ if starts(&["http://", "https://", "webcal://"]) => {
            "it seems to be a link; download what it points to"
        }
        _ if text.contains("mime-version:") || starts(&["from:", "from ", "received:", "return-path:"]) => {
            "it seems to be an email; save its .ics attachment, and import that"
        }
        _ if head.contains('\0') => "it seems to be a binary file",
        _ if first_line.matches([',', ';', '\t']).count() >= 2 => {
            "it seems to be a CSV table; export the calendar as iCalendar instead"
        }
        _ => "it seems to be plain text, with no BEGIN:VCALENDAR or BEGIN:VEVENT",
    }
}
