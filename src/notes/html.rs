//! HTML as plain text, with its paragraphs, lists and links. Enter at [`to_text`].
//!
//! html5gum reads the tags and characters. No tree is built, so nesting costs neither time nor stack.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::markup::{HIDING, escape_plain_parts};
use super::{LabelledLink, Link};

/// Lists that are nested deeper are not indented further.
const MAX_INDENTS: usize = 5;
/// What is struck out stands between this and `]`.
pub(super) const STRUCK_OUT: &str = "[struck out: ";
/// These read the same when they are not raised.
const PLAIN_SUPERSCRIPTS: [&str; 7] = ["", "st", "nd", "rd", "th", "®", "™"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineBreaks {
    /// As in a browser.
    AreSpaces,
    /// As in Google Calendar, which mixes tags with lines of plain text.
    AreKept,
}

/// Returns the text, which stops soon after `max_bytes`, and each link with the words that it was on.
pub(super) fn to_text(html: &str, line_breaks: LineBreaks, max_bytes: usize) -> (String, Vec<LabelledLink>) {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let escaped = escape_plain_parts(html);
    let mut writer =
        TextWriter { keeps_line_breaks: line_breaks == LineBreaks::AreKept, ..Default::default() };
    for Ok(token) in Tokenizer::new_with_emitter(escaped.as_str(), emitter) {
        match token {
            Token::StartTag(tag) => writer.start(&tag),
            Token::EndTag(tag) => writer.end(&tag.name),
            Token::String(text) => writer.write(&String::from_utf8_lossy(&text)),
            Token::Comment(_) | Token::Doctype(_) | Token::Error(_) => {}
        }
        if writer.text.len() > max_bytes {
            break;
        }
    }
    writer.end_anchor();
    (writer.text, writer.links)
}

enum List {
    Bulleted,
    Numbered { next: u64 },
}

struct Anchor {
    address: String,
    words: String,
}

#[derive(Default)]
struct TextWriter {
    text: String,
    links: Vec<LabelledLink>,
    keeps_line_breaks: bool,
    /// The open lists, the innermost last.
    lists: Vec<List>,
    /// The bullet or number that the next word follows.
    marker: Option<String>,
    /// How far the later lines of the current item are indented.
    indent: usize,
    anchor: Option<Anchor>,
    is_space_due: bool,
    /// A tag has just ended the line, so a line break in the source adds nothing.
    is_after_break: bool,
    is_preformatted: bool,
    is_hidden: bool,
    /// How many elements that strike out are open.
    strikes: usize,
    /// Where the last struck word ends, with its `]`.
    struck_end: Option<usize>,
    /// Where the open superscript or subscript starts.
    script_start: Option<usize>,
    row: TableRow,
}

#[derive(Default)]
struct TableRow {
    has_cell: bool,
    has_text: bool,
    /// A bar parts two cells. It waits for a word, so that a row without any is left out.
    bars_due: usize,
}

fn attribute(tag: &StartTag<()>, name: &str) -> Option<String> {
    Some(String::from_utf8_lossy(tag.attributes.get(name.as_bytes())?).trim().to_owned())
}

impl TextWriter {
    fn start(&mut self, tag: &StartTag<()>) {
        match tag.name.as_slice() {
            b"br" => {
                self.text.push('\n');
                self.is_after_break = true;
            }
            b"a" => {
                self.end_anchor();
                self.anchor = attribute(tag, "href").map(|address| Anchor { address, words: String::new() });
            }
            b"ul" => self.start_list(List::Bulleted),
            b"ol" => {
                let next = attribute(tag, "start").and_then(|start| start.parse().ok()).unwrap_or(1);
                self.start_list(List::Numbered { next });
            }
            b"li" => self.start_item(),
            b"img" => self.write(&attribute(tag, "alt").unwrap_or_default()),
            name => self.cross_edge(name, true),
        }
    }

    fn end(&mut self, name: &[u8]) {
        match name {
            b"a" => self.end_anchor(),
            b"ul" | b"ol" => {
                self.lists.pop();
                self.marker = None;
                self.indent = 2 * self.lists.len().min(MAX_INDENTS);
                self.end_paragraph();
            }
            _ => self.cross_edge(name, false),
        }
    }

    /// Handles an element whose start and end do much the same.
    fn cross_edge(&mut self, name: &[u8], is_start: bool) {
        match name {
            _ if HIDING.iter().any(|hiding| hiding.as_bytes() == name) => self.is_hidden = is_start,
            b"s" | b"del" | b"strike" if is_start => self.strikes += 1,
            b"s" | b"del" | b"strike" => self.strikes = self.strikes.saturating_sub(1),
            b"sup" | b"sub" if is_start => self.script_start = Some(self.text.len()),
            b"sup" => self.end_script('^'),
            b"sub" => self.end_script('_'),
            b"pre" => {
                self.is_preformatted = is_start;
                self.end_paragraph();
            }
            b"p" | b"hr" | b"blockquote" | [b'h', b'1'..=b'6'] => self.end_paragraph(),
            b"div" | b"li" | b"dt" | b"dd" | b"section" | b"center" => self.end_line(),
            b"table" => {
                self.end_row();
                self.end_paragraph();
            }
            b"tr" => self.end_row(),
            b"td" | b"th" if is_start => {
                self.row.bars_due += usize::from(std::mem::replace(&mut self.row.has_cell, true));
            }
            _ => {}
        }
    }

    /// Makes `10^3` and `2^(n + 1)` of what has been written since the start tag.
    fn end_script(&mut self, sign: char) {
        let Some(script) = self.script_start.take().and_then(|start| self.text.get(start..)) else { return };
        let script = script.trim_start().to_owned();
        if PLAIN_SUPERSCRIPTS.contains(&script.as_str()) || self.strikes > 0 {
            return;
        }
        self.text.truncate(self.text.len() - script.len());
        self.text.push(sign);
        let is_simple = script.trim_start_matches(['-', '−']).chars().all(char::is_alphanumeric);
        self.text += &if is_simple { script } else { format!("({script})") };
    }

    fn end_row(&mut self) {
        if self.row.has_text {
            self.write_bars();
        }
        self.row = TableRow::default();
        self.end_line();
    }

    /// A cell goes on the line of the one before, even if that is a paragraph.
    fn write_bars(&mut self) {
        let count = std::mem::take(&mut self.row.bars_due);
        if count == 0 {
            return;
        }
        if self.row.has_text {
            self.text.truncate(self.text.trim_end_matches('\n').len());
        }
        let bars = " |".repeat(count);
        self.text += if self.is_at_line_start() { bars.trim_start() } else { &bars };
        self.is_space_due = true;
    }

    fn start_list(&mut self, list: List) {
        self.end_line();
        self.lists.push(list);
    }

    fn start_item(&mut self) {
        self.end_line();
        let indent = "  ".repeat(self.lists.len().saturating_sub(1).min(MAX_INDENTS));
        let marker = match self.lists.last_mut() {
            Some(List::Numbered { next }) => {
                let number = std::mem::replace(next, next.saturating_add(1));
                format!("{indent}{number}. ")
            }
            _ => format!("{indent}• "),
        };
        self.indent = if self.lists.is_empty() { 0 } else { marker.chars().count() };
        self.marker = Some(marker);
    }

    /// Writes the address after the link's words, unless they are the address.
    fn end_anchor(&mut self) {
        let Some(Anchor { address, words }) = self.anchor.take() else { return };
        let link = Link::parse(&address);
        let address = match &link {
            Some(link) => link.as_str(),
            // A path on a file server is worth reading, though it is never opened.
            None if address.contains("://") => &address,
            None => return,
        };
        let words = words.trim();
        let bare = address.split_once(':').map_or(address, |(_, rest)| rest.trim_matches('/'));
        let is_spelled_out = [address.trim_end_matches('/'), bare].contains(&words.trim_end_matches('/'))
            || (link.is_some() && Link::parse(words) == link);
        if !is_spelled_out {
            let was_space_due = std::mem::replace(&mut self.is_space_due, true);
            self.write_word(&format!("<{address}>"));
            self.is_space_due = was_space_due;
        }
        let label = if is_spelled_out { String::new() } else { words.to_owned() };
        self.links.extend(link.map(|link| LabelledLink { label, link }));
    }

    fn write(&mut self, text: &str) {
        if self.is_hidden {
            return;
        }
        let is_significant = self.is_preformatted || (self.keeps_line_breaks && self.lists.is_empty());
        let is_layout = self.is_after_break && text.trim().is_empty();
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 && is_significant && !is_layout && !std::mem::take(&mut self.is_after_break) {
                self.text.push('\n');
            }
            self.is_space_due |= index > 0;
            if self.is_preformatted {
                self.write_word(line);
                continue;
            }
            for (index, word) in line.split(char::is_whitespace).enumerate() {
                self.is_space_due |= index > 0;
                self.write_word(word);
            }
        }
    }

    fn write_word(&mut self, word: &str) {
        if word.is_empty() {
            return;
        }
        self.write_bars();
        self.row.has_text = true;
        let is_struck = self.strikes > 0;
        let continues_strike = is_struck && self.struck_end == Some(self.text.len());
        if continues_strike {
            self.text.pop();
        }
        let space = if std::mem::take(&mut self.is_space_due) { " " } else { "" };
        if self.is_at_line_start() {
            self.text += &self.marker.take().unwrap_or_else(|| " ".repeat(self.indent));
        } else {
            self.text += space;
        }
        if is_struck {
            self.text.extend([if continues_strike { "" } else { STRUCK_OUT }, word, "]"]);
            self.struck_end = Some(self.text.len());
        } else {
            self.text += word;
        }
        self.is_after_break = false;
        if let Some(anchor) = &mut self.anchor {
            anchor.words.extend([space, word]);
        }
    }

    fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.text.push('\n');
        }
        self.is_after_break = true;
    }

    /// The items of a list stay together, even if each is a paragraph.
    fn end_paragraph(&mut self) {
        self.end_line();
        if self.lists.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }
}
