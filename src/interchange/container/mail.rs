//! The calendars in a mail (RFC 6047, iMIP) or in an mbox of them. Enter at [`as_sent`], then [`documents_in`].

use std::borrow::Cow;

use mail_parser::mailbox::mbox::MessageIterator;
use mail_parser::{Message, MessageParser, MessagePart, MimeHeaders, PartType};
use memchr::memmem;
use rustc_hash::FxHashSet;

use super::{Document, has_calendar_ending};
use crate::interchange::ical::{Charset, TransferEncoding, Unfolded};
use crate::syntax::utf16_flavour;

/// The parser frees nested mails recursively, so the number of parts must be bounded before it runs.
const MOST_PARTS: usize = 1000;

#[derive(Debug, thiserror::Error)]
pub(crate) enum MailError {
    #[error("this email has no calendar in it: no invitation, and no .ics attachment")]
    NoCalendar,
    #[error("the calendar in this email is damaged: it is not valid base64")]
    Damaged,
    #[error("this email has more than the limit of {MOST_PARTS} parts")]
    TooManyParts,
}

/// `None` if the file is no mail. Undoes what saving it as text may have done: UTF-16, or lines that end in CR.
pub(super) fn as_sent(file: &[u8]) -> Option<Cow<'_, [u8]>> {
    let mut bytes = match utf16_flavour(file) {
        Some(encoding) => Cow::Owned(encoding.decode_with_bom_removal(file).0.into_owned().into_bytes()),
        None => Cow::Borrowed(file),
    };
    if !bytes.trim_ascii_end().contains(&b'\n') {
        bytes = bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    }
    is_mail(&bytes).then_some(bytes)
}

/// Whether the bytes begin with a mail's header. Content lines look much the same, but for their names.
fn is_mail(bytes: &[u8]) -> bool {
    const TELLING: [&[u8]; 6] =
        [b"from:", b"mime-version:", b"content-type:", b"received:", b"return-path:", b"message-id:"];
    let starts =
        |line: &[u8], name: &[u8]| line.get(..name.len()).is_some_and(|own| own.eq_ignore_ascii_case(name));
    let mut has_telling_field = false;
    for (index, line) in without_lead(bytes).split(|&byte| byte == b'\n').enumerate() {
        let is_field = line.iter().take_while(|byte| byte.is_ascii_graphic()).any(|&byte| byte == b':');
        match line {
            [] | [b'\r'] => break,
            [b' ' | b'\t', ..] => {}
            _ if index == 0 && line.starts_with(b"From ") => {}
            _ if starts(line, b"begin:") || (index == 0 && !is_field) => return false,
            _ => has_telling_field |= TELLING.iter().any(|name| starts(line, name)),
        }
    }
    has_telling_field
}

fn without_lead(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start()
}

pub(super) fn documents_in(file: &Document, mail: &[u8]) -> Result<Vec<Document>, MailError> {
    let (bytes, mut parts) = (without_lead(mail), Vec::new());
    if bytes.starts_with(b"From ") {
        for mail in mails_in_mbox(bytes) {
            parts.extend(calendar_parts(&mail)?);
        }
    } else {
        parts = calendar_parts(bytes)?;
    }
    if parts.is_empty() {
        return Err(MailError::NoCalendar);
    }
    let is_alone = parts.len() == 1;
    let into_document = |(part, number): (Part, usize)| {
        let name = part.name.as_deref().unwrap_or("invitation");
        let name = if is_alone { name.to_owned() } else { format!("{number}-{name}") };
        let mut document = file.inner(&name, part.bytes);
        if document.charset == Charset::Unknown {
            document.charset = part.charset;
        }
        document
    };
    Ok(parts.into_iter().zip(1..).map(into_document).collect())
}

/// A single saved mail does not escape the lines of its text that begin with `From `, so a piece that has
/// no header belongs to the one before it.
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

struct Part {
    name: Option<String>,
    bytes: Vec<u8>,
    charset: Charset,
}

fn calendar_parts(mail: &[u8]) -> Result<Vec<Part>, MailError> {
    if memmem::find_iter(&mail.to_ascii_lowercase(), "\ncontent-type").count() > MOST_PARTS {
        return Err(MailError::TooManyParts);
    }
    let Some(message) = MessageParser::default().parse(mail) else { return Ok(Vec::new()) };
    let leaves = leaves_of(&message);
    let mut parts = Vec::new();
    for (message, part) in leaves.iter().filter(|(_, part)| is_labelled_calendar(part)) {
        parts.push(read_part(message, part).ok_or(MailError::Damaged)?);
    }
    parts.retain(|part| !part.bytes.trim_ascii().is_empty());
    if parts.is_empty() {
        // It may be pasted into the text, or attached under a name that says nothing.
        let others = leaves.iter().filter(|(_, part)| !part.is_text_html());
        parts.extend(others.filter_map(|(message, part)| read_part(message, part)).filter(has_calendar_line));
    }
    Ok(without_copies(parts))
}

/// The parts that hold no others, in order, each with the mail that it is in.
fn leaves_of<'a>(message: &'a Message<'a>) -> Vec<(&'a Message<'a>, &'a MessagePart<'a>)> {
    let mut leaves = Vec::new();
    for part in &message.parts {
        match &part.body {
            PartType::Multipart(_) => {}
            PartType::Message(enclosed) => leaves.extend(leaves_of(enclosed)),
            _ => leaves.push((message, part)),
        }
    }
    leaves
}

fn is_labelled_calendar(part: &MessagePart<'_>) -> bool {
    let media_types = [("text", "calendar"), ("text", "x-vcalendar"), ("application", "ics")];
    media_types.iter().any(|(kind, subtype)| part.is_content_type(kind, subtype))
        || part.attachment_name().is_some_and(has_calendar_ending)
}

fn has_calendar_line(part: &Part) -> bool {
    let starts = [&b"BEGIN:VCALENDAR"[..], b"BEGIN:VEVENT", b"BEGIN:VTODO"];
    let mut lines = part.bytes.split(|&byte| byte == b'\n');
    lines.any(|line| starts.iter().any(|start| without_lead(line).trim_ascii().eq_ignore_ascii_case(start)))
}

/// From the raw bytes: the parser's own text has lost any character that a fold cuts in two.
fn read_part(message: &Message<'_>, part: &MessagePart<'_>) -> Option<Part> {
    let raw =
        message.raw_message.get(part.offset_body as usize..part.offset_end as usize).unwrap_or_default();
    let encoding = part.content_transfer_encoding().and_then(|name| TransferEncoding::named(name.as_bytes()));
    let label = part.content_type().and_then(|media_type| media_type.attribute("charset"));
    Some(Part {
        name: part.attachment_name().map(str::to_owned),
        bytes: encoding.unwrap_or(TransferEncoding::Identity).decode(raw)?,
        charset: label.map_or(Charset::Unknown, |label| Charset::declared(label.as_bytes())),
    })
}

/// An invitation often comes twice: inline for the mail program, and attached for people.
fn without_copies(mut parts: Vec<Part>) -> Vec<Part> {
    if parts.len() < 2 {
        return parts;
    }
    // The inline one declares its charset and its METHOD, so it is the one to keep.
    parts.sort_by_key(|part| part.name.is_some());
    let (mut seen_bytes, mut seen_lines) = (FxHashSet::default(), FxHashSet::default());
    parts.retain(|part| {
        let unfolded = Unfolded::new(&part.bytes, part.charset);
        let is_incidental =
            |line: &&str| ["DTSTAMP", "PRODID", "METHOD"].iter().any(|name| line.starts_with(name));
        let lines: String =
            unfolded.lines().map(|(_, line)| line.trim_end()).filter(|line| !is_incidental(line)).collect();
        seen_bytes.insert(part.bytes.trim_ascii().to_vec()) && seen_lines.insert(lines)
    });
    parts
}
