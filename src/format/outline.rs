//! A valid file as a list of parts that can be rearranged. Enter at [`Outline::of`].

use chrono::NaiveDate;

use super::gap::{Gap, GapStart, Line};
use super::layout::{INDENT, lay_out};
use crate::diagnostic::Span;
use crate::edit::{RUN_ON_INDENT, heading_length, newline};
use crate::syntax::{TokenKind, tokens};

pub(super) struct Outline<'a> {
    byte_order_mark: &'a str,
    newline: &'static str,
    pub(super) parts: Vec<Part<'a>>,
}

pub(super) enum Part<'a> {
    Blank,
    /// A line that belongs to no declaration: a shebang, or a comment such as the heading of a section.
    FreeLine(&'a str),
    Declaration(CommentedDeclaration<'a>),
}

/// A declaration and the comments that move with it.
pub(super) struct CommentedDeclaration<'a> {
    /// Where it was in the old text.
    pub(super) span: Span,
    above: Vec<&'a str>,
    /// Laid out, and without the comments around it.
    pub(super) text: String,
    beside: Option<&'a str>,
    /// The comments right below it that are indented further, as when the one beside it runs on.
    below: Vec<&'a str>,
    old_indent: usize,
}

impl<'a> Outline<'a> {
    /// `declarations` are the spans of all in the text. `month` is the one that the file is named for.
    pub(super) fn of(text: &'a str, declarations: &[Span], month: Option<NaiveDate>) -> Self {
        let mut outline = Self { byte_order_mark: "", newline: newline(text), parts: Vec::new() };
        for token in tokens(text).take(2) {
            match token.kind {
                TokenKind::ByteOrderMark => outline.byte_order_mark = token.span.text(text),
                TokenKind::Shebang => outline.parts.push(Part::FreeLine(token.span.text(text).trim_end())),
                _ => {}
            }
        }
        let mut end = 0;
        for &span in declarations {
            let gap = outline.gap(&text[end..span.start()]);
            let mut above = outline.add_gap(&gap);
            if end == 0 && !outline.has_free_comment() {
                outline.parts.extend(above.drain(..heading_length(&above, month)).map(Part::FreeLine));
            }
            let laid_out = lay_out(span.text(text));
            above.extend(laid_out.displaced_comments);
            outline.parts.push(Part::Declaration(CommentedDeclaration {
                span,
                above,
                text: laid_out.text,
                beside: None,
                below: Vec::new(),
                old_indent: gap.next_indent,
            }));
            end = span.end();
        }
        let closing_comments = outline.add_gap(&outline.gap(&text[end..]));
        outline.parts.extend(closing_comments.into_iter().map(Part::FreeLine));
        outline
    }

    /// Reads the text that follows the parts so far.
    fn gap(&self, text: &'a str) -> Gap<'a> {
        let start = if self.parts.is_empty() { GapStart::AtLineStart } else { GapStart::AfterCode };
        Gap::of(text, tokens(text), start)
    }

    fn has_free_comment(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::FreeLine(line) if !line.starts_with("#!")))
    }

    /// Adds all of the gap but the comments right above what follows it, and returns those.
    fn add_gap(&mut self, gap: &Gap<'a>) -> Vec<&'a str> {
        let mut lines = gap.lines.iter().copied().peekable();
        if let Some(Part::Declaration(previous)) = self.parts.last_mut() {
            previous.beside = gap.trailing_comment;
            let code_indent = previous.old_indent.max(gap.next_indent);
            let is_indented = |line: &Line<'_>| matches!(*line, Line::Comment { indent, .. } if indent >= code_indent + RUN_ON_INDENT);
            previous.below.extend(std::iter::from_fn(|| lines.next_if(is_indented)?.comment()));
        }
        let mut comments = Vec::new();
        for line in lines {
            match line {
                Line::Comment { text, .. } => comments.push(text),
                Line::Blank => {
                    self.parts.extend(comments.drain(..).map(Part::FreeLine));
                    self.parts.push(Part::Blank);
                }
            }
        }
        comments
    }

    pub(super) fn declarations(&self) -> impl Iterator<Item = &CommentedDeclaration<'a>> {
        self.parts.iter().filter_map(|part| match part {
            Part::Declaration(declaration) => Some(declaration),
            Part::Blank | Part::FreeLine(_) => None,
        })
    }

    /// Several blank lines become one, and none opens or closes the text.
    pub(super) fn print(&self) -> String {
        let mut out = String::new();
        let paragraphs = self.parts.split(|part| matches!(part, Part::Blank));
        for paragraph in paragraphs.filter(|paragraph| !paragraph.is_empty()) {
            if !out.is_empty() {
                out.push('\n');
            }
            for part in paragraph {
                match part {
                    Part::Blank => {}
                    Part::FreeLine(line) => out.extend([line, "\n"]),
                    Part::Declaration(declaration) => declaration.write(&mut out),
                }
            }
        }
        [self.byte_order_mark, &out.replace('\n', self.newline)].concat()
    }
}

impl CommentedDeclaration<'_> {
    fn write(&self, out: &mut String) {
        out.extend(self.above.iter().flat_map(|&comment| [comment, "\n"]));
        out.push_str(&self.text);
        out.extend(self.beside.into_iter().flat_map(|comment| [" ", comment]));
        out.push('\n');
        out.extend(self.below.iter().flat_map(|&comment| [INDENT, comment, "\n"]));
    }
}
