//! Telling HTML from plain text, in a description that may be either or both. Enter at [`is_html`].

use memchr::memchr_iter;

/// The elements that calendar programs write.
const ELEMENTS: [&str; 27] = [
    "a",
    "b",
    "blockquote",
    "body",
    "br",
    "code",
    "div",
    "em",
    "font",
    "h1",
    "h2",
    "h3",
    "h4",
    "html",
    "html-blob",
    "i",
    "li",
    "ol",
    "p",
    "pre",
    "span",
    "strong",
    "table",
    "td",
    "tr",
    "u",
    "ul",
];
/// How far to look for the end of a tag's name or of a character reference.
const MAX_NAME_BYTES: usize = 80;

/// The name of the tag that the text starts with, after its `<` or `</`.
fn tag_name(text: &str) -> &str {
    let start = &text[..text.floor_char_boundary(MAX_NAME_BYTES)];
    start.split(|c: char| c == '>' || c == '<' || c.is_whitespace()).next().unwrap_or_default()
}

fn is_known_element(name: &str) -> bool {
    ELEMENTS.iter().any(|known| name.trim_end_matches('/').eq_ignore_ascii_case(known))
}

/// It takes a known end tag, a line break, or a known tag at the very start. So `a <b and c> d` is plain text.
pub(super) fn is_html(text: &str) -> bool {
    let text = text.trim_start();
    memchr_iter(b'<', text.as_bytes()).any(|at| {
        let rest = &text[at + 1..];
        let name = tag_name(rest);
        match name.strip_prefix('/') {
            Some(name) => is_known_element(name),
            None => {
                (at == 0 && is_known_element(name)) || name.trim_end_matches('/').eq_ignore_ascii_case("br")
            }
        }
    })
}

/// Whether it is a whole page, as opposed to text with some tags in it.
pub(super) fn is_document(html: &str) -> bool {
    let name = html.trim_start().strip_prefix('<').map(tag_name).unwrap_or_default();
    name.eq_ignore_ascii_case("html") || name.eq_ignore_ascii_case("!doctype")
}

/// Escapes what a browser would swallow of the plain text that Google and Zoom add to HTML: an address between
/// `<` and `>`, and a URL's `&region=`, which starts with the name of a character.
pub(super) fn escape_plain_parts(html: &str) -> String {
    let mut escaped = String::with_capacity(html.len());
    let mut copied = 0;
    for at in memchr::memchr2_iter(b'<', b'&', html.as_bytes()) {
        let rest = &html[at + 1..];
        let replacement = match html.as_bytes()[at] {
            b'<' if is_address(tag_name(rest)) => "&lt;",
            b'&' if !is_character_reference(rest) => "&amp;",
            _ => continue,
        };
        escaped.extend([&html[copied..at], replacement]);
        copied = at + 1;
    }
    escaped + &html[copied..]
}

fn is_address(name: &str) -> bool {
    !name.starts_with('!') && (name.contains('@') || name.contains("://") || name.starts_with("tel:"))
}

fn is_character_reference(after_ampersand: &str) -> bool {
    let mut bytes = after_ampersand.bytes().take(MAX_NAME_BYTES);
    bytes.find(|&byte| !byte.is_ascii_alphanumeric() && byte != b'#') == Some(b';')
}
