//! Telling HTML from plain text, in a description that may be either or both. Enter at [`is_html`].
//!
//! A browser swallows whatever looks like a tag. Here `List<String>` and `if a<b` are somebody's words, so only a
//! complete tag of a known element counts, and most elements also need their other tag.

use std::sync::LazyLock;

use memchr::{memchr_iter, memchr2, memchr2_iter};
use rustc_hash::FxHashSet;

/// The elements that need no end tag.
const UNPAIRED: &str = "base body br col dd dt head hr html img li link meta p tbody td th tr wbr";
const PAIRED: &str = "a abbr address article aside b big blockquote button caption center cite code colgroup del \
    div dl em figcaption figure font footer h1 h2 h3 h4 h5 h6 header html-blob i ins kbd label main mark nav nobr \
    ol pre q s script section small span strike strong style sub sup table tfoot thead title tt u ul xml";
/// What is in these is not shown.
pub(super) const HIDING: [&str; 4] = ["script", "style", "title", "xml"];
/// Word and Outlook have elements of their own, such as `o:p`.
const OFFICE_PREFIXES: [&str; 5] = ["o:", "v:", "w:", "m:", "st1:"];
/// How far to look for the end of a name or of a character reference.
const MAX_NAME_BYTES: usize = 80;

static UNPAIRED_NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| UNPAIRED.split(' ').collect());
static PAIRED_NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| PAIRED.split(' ').collect());

/// A tag of a known element.
struct Tag {
    /// In lower case.
    name: String,
    is_end: bool,
    has_values: bool,
}

impl Tag {
    /// Reads the text after a `<`.
    fn starting(rest: &str) -> Option<Self> {
        let inside = inside_brackets(rest)?;
        let (is_end, inside) = inside.strip_prefix('/').map_or((false, inside), |inside| (true, inside));
        let inside = inside.trim_end().trim_end_matches('/');
        let (name, attributes) = inside.split_once(char::is_whitespace).unwrap_or((inside, ""));
        let tag = Self { name: name.to_ascii_lowercase(), is_end, has_values: attributes.contains('=') };
        // As in `a <b and c> d`.
        let is_comparison = name.len() == 1 && !attributes.trim().is_empty() && !tag.has_values;
        let is_known = tag.is_unpaired() || PAIRED_NAMES.contains(tag.name.as_str());
        (is_known && !is_comparison).then_some(tag)
    }

    fn is_unpaired(&self) -> bool {
        UNPAIRED_NAMES.contains(self.name.as_str())
            || OFFICE_PREFIXES.iter().any(|prefix| self.name.starts_with(prefix))
    }
}

/// What stands between a `<` and its `>`, unless another `<` comes first.
fn inside_brackets(rest: &str) -> Option<&str> {
    let end = memchr2(b'<', b'>', rest.as_bytes())?;
    (rest.as_bytes()[end] == b'>').then(|| &rest[..end])
}

/// The text after each `<`.
fn after_brackets(text: &str) -> impl Iterator<Item = &str> {
    memchr_iter(b'<', text.as_bytes()).map(|at| &text[at + 1..])
}

fn first_word(rest: &str) -> &str {
    let start = &rest[..rest.floor_char_boundary(MAX_NAME_BYTES)];
    start.split(|c: char| c == '>' || c == '<' || c.is_whitespace()).next().unwrap_or_default()
}

/// What a whole text starts and ends, which decides whether a `<` in it is markup.
#[derive(Default)]
struct Survey {
    started: FxHashSet<String>,
    ended: FxHashSet<String>,
    /// The length of the text from its last `-->` on.
    from_last_comment_end: Option<usize>,
}

impl Survey {
    fn of(text: &str) -> Self {
        let from_last_comment_end = text.rfind("-->").map(|at| text.len() - at);
        let mut survey = Self { from_last_comment_end, ..Self::default() };
        for tag in after_brackets(text).filter_map(Tag::starting) {
            let names = if tag.is_end { &mut survey.ended } else { &mut survey.started };
            names.insert(tag.name);
        }
        survey
    }

    /// `rest` is all of the text after a `<`.
    fn is_markup(&self, rest: &str) -> bool {
        if rest.starts_with("!--") {
            return self.from_last_comment_end.is_some_and(|length| length < rest.len());
        }
        if rest.starts_with(['!', '?']) {
            let word = first_word(rest).to_ascii_lowercase();
            let is_declaration =
                ["!doctype", "![if", "![endif", "?xml"].iter().any(|own| word.starts_with(own));
            return is_declaration && inside_brackets(rest).is_some();
        }
        match Tag::starting(rest) {
            None => false,
            Some(tag) if tag.is_unpaired() => true,
            Some(tag) if tag.is_end => self.started.contains(&tag.name),
            Some(tag) => {
                self.ended.contains(&tag.name) || (tag.has_values && !HIDING.contains(&tag.name.as_str()))
            }
        }
    }
}

/// It takes an element with both its tags. A line break, or a tag at the very start, is enough only if nothing
/// else looks like a tag, which a program would have escaped.
pub(super) fn is_html(text: &str) -> bool {
    let text = text.trim_start();
    let survey = Survey::of(text);
    if !survey.started.is_disjoint(&survey.ended) {
        return true;
    }
    let has_sign =
        survey.started.contains("br") || text.strip_prefix('<').is_some_and(|rest| survey.is_markup(rest));
    let is_stray = |rest: &str| {
        rest.starts_with(char::is_alphabetic) && !survey.is_markup(rest) && !is_address(first_word(rest))
    };
    has_sign && !after_brackets(text).any(is_stray)
}

/// Whether it is a whole page, as opposed to text with some tags in it.
pub(super) fn is_document(html: &str) -> bool {
    let name = html.trim_start().strip_prefix('<').map(first_word).unwrap_or_default();
    name.eq_ignore_ascii_case("html") || name.eq_ignore_ascii_case("!doctype")
}

/// Escapes what a browser would swallow of the plain text that people and programs add to HTML: each `<` that is
/// no markup, and a URL's `&region=`, which starts with the name of a character.
pub(super) fn escape_plain_parts(html: &str) -> String {
    let survey = Survey::of(html);
    let mut escaped = String::with_capacity(html.len());
    let mut copied = 0;
    for at in memchr2_iter(b'<', b'&', html.as_bytes()) {
        let rest = &html[at + 1..];
        let replacement = match html.as_bytes()[at] {
            b'<' if !survey.is_markup(rest) => "&lt;",
            b'&' if !is_character_reference(rest) => "&amp;",
            _ => continue,
        };
        escaped.extend([&html[copied..at], replacement]);
        copied = at + 1;
    }
    escaped + &html[copied..]
}

fn is_address(word: &str) -> bool {
    word.contains('@') || word.contains("://") || word.starts_with("tel:")
}

/// Outlook writes a link as `words<address>`. This puts a space between them.
pub(super) fn space_out_addresses(line: &str) -> String {
    let mut spaced = String::with_capacity(line.len());
    for (index, piece) in line.split('<').enumerate() {
        if index > 0 {
            let is_link = ["https://", "http://", "mailto:", "tel:"].iter().any(|own| piece.starts_with(own));
            let follows_word = spaced.ends_with(|c: char| !c.is_whitespace() && !"([<\"'".contains(c));
            spaced += if is_link && follows_word { " <" } else { "<" };
        }
        spaced += piece;
    }
    spaced
}

fn is_character_reference(after_ampersand: &str) -> bool {
    let mut bytes = after_ampersand.bytes().take(MAX_NAME_BYTES);
    bytes.find(|&byte| !byte.is_ascii_alphanumeric() && byte != b'#') == Some(b';')
}
