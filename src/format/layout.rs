//! The spaces, commas and indentation of one valid declaration. Enter at [`lay_out`].
//!
//! A *group* is a record or a list. It stays on one line, however long, unless it has a line break between its own
//! delimiters and items; then each item gets a line and a comma. An edit follows the layout that it finds, so
//! under this rule it leaves a formatted file formatted.

use std::iter::Peekable;
use std::vec;

use super::gap::{Gap, GapStart, Line};
use crate::syntax::{Token, TokenKind, tokens};

pub(super) const INDENT: &str = "  ";

pub(super) struct LaidOut<'a> {
    /// The comments from within the head, which is now one line. They go above it.
    pub(super) displaced_comments: Vec<&'a str>,
    /// Its lines are joined by `\n`.
    pub(super) text: String,
}

pub(super) fn lay_out(declaration: &str) -> LaidOut<'_> {
    let all_tokens: Vec<Token> = tokens(declaration).collect();
    let mut reader = Reader { text: declaration, tokens: all_tokens.into_iter().peekable() };
    let mut displaced_comments = Vec::new();
    let mut text = reader.head(&mut displaced_comments);
    if let Some(block) = reader.value() {
        text.push(' ');
        block.write(&mut text, 0);
    }
    LaidOut { displaced_comments, text }
}

enum ValueTree<'a> {
    Atom(&'a str),
    Group(Group<'a>),
}

struct Group<'a> {
    kind: GroupKind,
    items: Vec<Item<'a>>,
    /// Before the closing delimiter.
    last_gap: Gap<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum GroupKind {
    Record,
    List,
}

struct Item<'a> {
    gap_before: Gap<'a>,
    /// All of a field up to its value, such as `recurs.until: `. It is empty in a list.
    label: String,
    value: ValueTree<'a>,
}

/// It recurses once for each level of nesting, which the parser has limited.
struct Reader<'a> {
    text: &'a str,
    tokens: Peekable<vec::IntoIter<Token>>,
}

impl<'a> Reader<'a> {
    fn next_if(&mut self, is_wanted: impl Fn(TokenKind) -> bool) -> Option<Token> {
        self.tokens.next_if(|token| is_wanted(token.kind))
    }

    fn gap(&mut self) -> Gap<'a> {
        let text = self.text;
        let tokens = std::iter::from_fn(|| self.next_if(|kind| kind.is_trivia() || kind == TokenKind::Comma));
        Gap::of(text, tokens, GapStart::AfterCode)
    }

    /// The keyword and the positional values, on one line.
    fn head(&mut self, comments: &mut Vec<&'a str>) -> String {
        let mut head = String::new();
        let mut previous = "";
        while let Some(token) = self.next_if(|kind| kind != TokenKind::OpenBrace) {
            let word = token.span.text(self.text);
            let continues_range = word.starts_with('-') || previous == "-";
            if !head.is_empty() && previous != "!" && !continues_range {
                head.push(' ');
            }
            head.push_str(word);
            previous = word;
            comments.extend(self.gap().comments());
        }
        head
    }

    /// `None` at the end of a group or of the text.
    fn value(&mut self) -> Option<ValueTree<'a>> {
        let token = self.tokens.next()?;
        match token.kind {
            TokenKind::OpenBrace => Some(ValueTree::Group(self.group(GroupKind::Record))),
            TokenKind::OpenBracket => Some(ValueTree::Group(self.group(GroupKind::List))),
            TokenKind::CloseBrace | TokenKind::CloseBracket => None,
            _ => Some(ValueTree::Atom(token.span.text(self.text))),
        }
    }

    /// Reads from after the opening delimiter to after the closing one.
    fn group(&mut self, kind: GroupKind) -> Group<'a> {
        let mut items = Vec::new();
        loop {
            let mut gap = self.gap();
            let label = match kind {
                GroupKind::Record => self.label(&mut gap),
                GroupKind::List => String::new(),
            };
            match self.value() {
                Some(value) => items.push(Item { gap_before: gap, label, value }),
                None => return Group { kind, items, last_gap: gap },
            }
        }
    }

    /// A comment between a key and its value moves to the gap before the field.
    fn label(&mut self, gap_before: &mut Gap<'a>) -> String {
        let mut label = String::new();
        let mut has_colon = false;
        while let Some(token) = self.next_if(|kind| match kind {
            TokenKind::Word | TokenKind::Dot | TokenKind::Colon => !has_colon,
            _ => kind == TokenKind::Equals,
        }) {
            label.push_str(token.span.text(self.text));
            has_colon |= token.kind == TokenKind::Colon;
            if has_colon {
                label.push(' ');
            }
            for text in self.gap().comments() {
                gap_before.lines.push(Line::Comment { text, indent: 0 });
                gap_before.has_line_break = true;
            }
        }
        label
    }
}

impl ValueTree<'_> {
    /// `depth` is how far the current line is indented.
    fn write(&self, out: &mut String, depth: usize) {
        let group = match self {
            Self::Atom(text) => return out.push_str(text),
            Self::Group(group) => group,
        };
        let (open, padding, close) = match group.kind {
            GroupKind::Record => ('{', " ", '}'),
            GroupKind::List => ('[', "", ']'),
        };
        out.push(open);
        if group.spans_lines() {
            group.write_on_lines(out, depth);
        } else if !group.items.is_empty() {
            out.push_str(padding);
            group.write_on_one_line(out, depth);
            out.push_str(padding);
        }
        out.push(close);
    }
}

impl Group<'_> {
    fn spans_lines(&self) -> bool {
        if self.items.is_empty() {
            return self.last_gap.comments().next().is_some();
        }
        self.last_gap.has_line_break || self.items.iter().any(|item| item.gap_before.has_line_break)
    }

    fn write_on_one_line(&self, out: &mut String, depth: usize) {
        for (index, item) in self.items.iter().enumerate() {
            out.extend([if index == 0 { "" } else { ", " }, &item.label]);
            item.value.write(out, depth);
        }
    }

    fn write_on_lines(&self, out: &mut String, depth: usize) {
        let mut lines = GroupLines { out, depth: depth + 1, is_first: true, owes_blank_line: false };
        for item in &self.items {
            lines.write_gap(&item.gap_before);
            lines.start_line();
            lines.out.push_str(&item.label);
            item.value.write(lines.out, depth + 1);
            lines.out.push(',');
        }
        lines.write_gap(&self.last_gap);
        out.extend(["\n", &INDENT.repeat(depth)]);
    }
}

/// Writes the lines within a group. Blank lines become one, and none stands next to a delimiter.
struct GroupLines<'o> {
    out: &'o mut String,
    depth: usize,
    is_first: bool,
    owes_blank_line: bool,
}

impl GroupLines<'_> {
    fn write_gap(&mut self, gap: &Gap<'_>) {
        if let Some(comment) = gap.trailing_comment {
            self.out.extend([" ", comment]);
        }
        for line in &gap.lines {
            match line {
                Line::Blank => self.owes_blank_line = !self.is_first,
                Line::Comment { text, .. } => {
                    self.start_line();
                    self.out.push_str(text);
                }
            }
        }
    }

    fn start_line(&mut self) {
        self.out.extend([if self.owes_blank_line { "\n\n" } else { "\n" }, &INDENT.repeat(self.depth)]);
        (self.is_first, self.owes_blank_line) = (false, false);
    }
}
