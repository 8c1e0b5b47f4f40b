//! Extracts the calendars from an email (iMIP, RFC 6047) or from an mbox of emails.
//! Enter at [`detect_mail`], then [`documents_in`].

use std::borrow::Cow;

use mail_parser::mailbox::mbox::MessageIterator;
use mail_parser::{Message, MessageParser, MessagePart, MimeHeaders, PartType};
use memchr::memmem;
use rustc_hash::FxHashSet;

use super::document::{Document, has_calendar_extension};
use crate::interchange::ical::{Charset, TransferEncoding, Unfolded};
use crate::syntax::detect_utf16;

/// The parser frees nested mails recursively, so the number of parts must be bounded before it runs.
const MAX_PARTS: usize = 1000;

/// In an mbox, each email follows a line that starts with this.
const MBOX_SEPARATOR: &[u8] = b"From ";

#[derive(Debug, thiserror::Error)]
pub(crate) enum MailError {
    #[error("this email has no calendar in it: no invitation, and no .ics attachment")]
    NoCalendar,
    #[error("the calendar in this email is damaged: it is not valid base64")]
    Damaged,
    #[error("this email has more than the limit of {MAX_PARTS} parts")]
    TooManyParts,
}

/// Returns the file as the mail parser needs it, or `None` if it is not an email. An email that was saved as
/// text may be in UTF-16 or have lines that end in CR alone, and both are undone.
pub(super) fn detect_mail(file: &[u8]) -> Option<Cow<'_, [u8]>> {
    let mut bytes = match detect_utf16(file) {
        Some(encoding) => Cow::Owned(encoding.decode_with_bom_removal(file).0.into_owned().into_bytes()),
        None => Cow::Borrowed(file),
    };
    if !bytes.trim_ascii_end().contains(&b'\n') {
        bytes = bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    }
    is_mail(&bytes).then_some(bytes)
}

/// Whether the bytes begin with the header of an email. iCalendar's content lines have much the same syntax,
/// so the header must have a field that only an email would have.
fn is_mail(bytes: &[u8]) -> bool {
    const MAIL_FIELDS: [&[u8]; 6] =
        [b"from:", b"mime-version:", b"content-type:", b"received:", b"return-path:", b"message-id:"];
    let mut has_mail_field = false;
    for (index, line) in trim_start(bytes).split(|&byte| byte == b'\n').enumerate() {
        let is_end_of_header = matches!(line, [] | [b'\r']);
        if is_end_of_header {
            break;
        }
        let is_continuation = matches!(line, [b' ' | b'\t', ..]);
        if is_continuation || (index == 0 && line.starts_with(MBOX_SEPARATOR)) {
            continue;
        }
        if starts_with_ignoring_case(line, b"begin:") || (index == 0 && !is_header_field(line)) {
            return false;
        }
        has_mail_field |= MAIL_FIELDS.iter().any(|name| starts_with_ignoring_case(line, name));
    }
    has_mail_field
}

fn is_header_field(line: &[u8]) -> bool {
    line.iter().take_while(|byte| byte.is_ascii_graphic()).any(|&byte| byte == b':')
}

fn starts_with_ignoring_case(line: &[u8], prefix: &[u8]) -> bool {
    line.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// Removes a UTF-8 byte order mark and leading white space.
fn trim_start(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start()
}

/// One document for each calendar in `mail`, which is what [`detect_mail`] made of `file`.
pub(super) fn documents_in(file: &Document, mail: &[u8]) -> Result<Vec<Document>, MailError> {
    let bytes = trim_start(mail);
    let mut parts = Vec::new();
    if bytes.starts_with(MBOX_SEPARATOR) {
        for mail in mails_in_mbox(bytes) {
            parts.extend(calendar_parts(&mail)?);
        }
    } else {
        parts = calendar_parts(bytes)?;
    }
    if parts.is_empty() {
        return Err(MailError::NoCalendar);
    }
    let is_only_part = parts.len() == 1;
    let mut documents = Vec::new();
    for (number, part) in (1_usize..).zip(parts) {
        let name = part.file_name.as_deref().unwrap_or("invitation");
        let name = if is_only_part { name.to_owned() } else { format!("{number}-{name}") };
        let mut document = file.nested(&name, part.bytes);
        if document.charset == Charset::Unknown {
            document.charset = part.charset;
        }
        documents.push(document);
    }
    Ok(documents)
}

/// Splits an mbox into emails. A single saved email does not escape the lines of its body that begin with
/// `From `, so a piece without a header is joined to the one before it.
fn mails_in_mbox(bytes: &[u8]) -> Vec<Vec<u8>> {
    let mut mails: Vec<Vec<u8>> = Vec::new();
    for piece in MessageIterator::new(bytes).flatten() {
        match mails.last_mut() {
            Some(mail) if !is_mail(piece.contents()) => mail.extend_from_slice(piece.contents()),
            _ => mails.push(piece.unwrap_contents()),
        }
    }
    mails
}

/// A MIME part whose transfer encoding has been undone.
struct DecodedPart {
    /// The file name of an attachment, or `None` for an inline part.
    file_name: Option<String>,
    bytes: Vec<u8>,
    charset: Charset,
}

/// The parts that are labelled as calendars, or if there are none, those that look like one.
fn calendar_parts(mail: &[u8]) -> Result<Vec<DecodedPart>, MailError> {
    if memmem::find_iter(&mail.to_ascii_lowercase(), "\ncontent-type").count() > MAX_PARTS {
        return Err(MailError::TooManyParts);
    }
    let Some(message) = MessageParser::default().parse(mail) else { return Ok(Vec::new()) };
    let leaves = leaf_parts(&message);
    let mut parts = Vec::new();
    for (message, part) in leaves.iter().filter(|(_, part)| is_labelled_calendar(part)) {
        parts.push(decode_part(message, part).ok_or(MailError::Damaged)?);
    }
    parts.retain(|part| !part.bytes.trim_ascii().is_empty());
    if parts.is_empty() {
        // A calendar may be pasted into the body, or attached under a generic name and media type.
        let others = leaves.iter().filter(|(_, part)| !part.is_text_html());
        parts.extend(
            others.filter_map(|(message, part)| decode_part(message, part)).filter(has_calendar_line),
        );
    }
    Ok(without_duplicates(parts))
}

/// The parts that contain no others, in order. Each comes with its own email, which may be a forwarded one.
fn leaf_parts<'a>(message: &'a Message<'a>) -> Vec<(&'a Message<'a>, &'a MessagePart<'a>)> {
    let mut leaves = Vec::new();
    for part in &message.parts {
        match &part.body {
            PartType::Multipart(_) => {}
            PartType::Message(enclosed) => leaves.extend(leaf_parts(enclosed)),
            _ => leaves.push((message, part)),
        }
    }
    leaves
}

fn is_labelled_calendar(part: &MessagePart<'_>) -> bool {
    let media_types = [("text", "calendar"), ("text", "x-vcalendar"), ("application", "ics")];
    media_types.iter().any(|(kind, subtype)| part.is_content_type(kind, subtype))
        || part.attachment_name().is_some_and(has_calendar_extension)
}

fn has_calendar_line(part: &DecodedPart) -> bool {
    let begin_lines = [&b"BEGIN:VCALENDAR"[..], b"BEGIN:VEVENT", b"BEGIN:VTODO"];
    let mut lines = part.bytes.split(|&byte| byte == b'\n');
    lines
        .any(|line| begin_lines.iter().any(|begin| trim_start(line).trim_ascii().eq_ignore_ascii_case(begin)))
}

/// Decodes the part from its raw bytes, because the parser's own text loses any character that an iCalendar
/// line fold cuts in two. Returns `None` if the encoding is invalid.
fn decode_part(message: &Message<'_>, part: &MessagePart<'_>) -> Option<DecodedPart> {
    let raw =
        message.raw_message.get(part.offset_body as usize..part.offset_end as usize).unwrap_or_default();
    let encoding = part.content_transfer_encoding().and_then(|name| TransferEncoding::named(name.as_bytes()));
    let label = part.content_type().and_then(|media_type| media_type.attribute("charset"));
    Some(DecodedPart {
        file_name: part.attachment_name().map(str::to_owned),
        bytes: encoding.unwrap_or(TransferEncoding::Identity).decode(raw)?,
        charset: label.map_or(Charset::Unknown, |label| Charset::declared(label.as_bytes())),
    })
}

/// Removes duplicates. An invitation often comes twice: inline for the mail program, and attached for people.
fn without_duplicates(mut parts: Vec<DecodedPart>) -> Vec<DecodedPart> {
    if parts.len() < 2 {
        return parts;
    }
    // The inline one declares its charset and its METHOD, so it is the one to keep.
    parts.sort_by_key(|part| part.file_name.is_some());
    let (mut seen_bytes, mut seen_lines) = (FxHashSet::default(), FxHashSet::default());
    parts.retain(|part| {
        let unfolded = Unfolded::new(&part.bytes, part.charset);
        let may_differ_between_copies =
            |line: &&str| ["DTSTAMP", "PRODID", "METHOD"].iter().any(|name| line.starts_with(name));
        let lines: String = unfolded
            .lines()
            .map(|(_, line)| line.trim_end())
            .filter(|line| !may_differ_between_copies(line))
            .collect();
        seen_bytes.insert(part.bytes.trim_ascii().to_vec()) && seen_lines.insert(lines)
    });
    parts
}
