//! What each token is for, in text that need not parse. Enter at [`Outline::new`].
//!
//! The parser gives up on a declaration that is half typed, which is just where an editor needs help. An outline
//! never fails: it follows keywords, brackets and colons, and starts afresh at a line that begins with a keyword.

use crate::diagnostic::Span;
use crate::syntax::{Keyword, Token, TokenKind, starts_declaration, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Keyword,
    /// A positional value of the short syntax.
    Head,
    Key,
    Value,
    Punctuation,
    /// A comment, or another line that the parser skips.
    Comment,
    /// Outside of any declaration, as a phrase is.
    Stray,
}

/// A token other than white space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part<'a> {
    pub(super) kind: TokenKind,
    pub(super) role: Role,
    pub(super) span: Span,
    pub(super) text: &'a str,
}

/// What comes next within a pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expectation {
    Key,
    /// The key after a dot.
    InnerKey,
    Colon,
    Value,
    ListItem,
}

#[derive(Clone, Copy)]
struct Brackets {
    start: usize,
    /// How many keys lead to them.
    path_length: usize,
    expectation: Expectation,
}

/// Iterates over the parts of a text. Its other methods tell of the part that came last.
pub(super) struct Outline<'a> {
    text: &'a str,
    tokens: Box<dyn Iterator<Item = Token> + 'a>,
    is_at_line_start: bool,
    keyword: Option<Keyword>,
    declaration_start: usize,
    head: Vec<&'a str>,
    /// Whether the title or the block has come, so that a word on a new line is no longer part of the head.
    is_head_complete: bool,
    brackets: Vec<Brackets>,
    path: Vec<&'a str>,
}

impl<'a> Outline<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            tokens: Box::new(tokens(text)),
            is_at_line_start: true,
            keyword: None,
            declaration_start: 0,
            head: Vec::new(),
            is_head_complete: false,
            brackets: Vec::new(),
            path: Vec::new(),
        }
    }

    /// The word, name or string that the offset is in or at the end of, with the outline as it is there.
    pub(super) fn at(text: &'a str, offset: usize) -> Option<(Part<'a>, Self)> {
        let mut outline = Self::new(text);
        let part = outline.find(|part| part.span.end() >= offset && part.role != Role::Punctuation)?;
        (part.span.start() <= offset).then_some((part, outline))
    }

    /// The next part, while it belongs to the declaration with which the text starts.
    pub(super) fn next_in_first_declaration(&mut self) -> Option<Part<'a>> {
        self.next().filter(|_| self.declaration_start == 0)
    }

    pub(super) fn keyword(&self) -> Option<Keyword> {
        self.keyword
    }

    pub(super) fn declaration_start(&self) -> usize {
        self.declaration_start
    }

    /// The positional values so far.
    pub(super) fn head(&self) -> &[&'a str] {
        &self.head
    }

    /// The keys that lead here, through records, lists and dots. If the part is a key, it is the last.
    pub(super) fn path(&self) -> &[&'a str] {
        &self.path
    }

    /// Where the innermost open bracket is.
    pub(super) fn bracket_start(&self) -> Option<usize> {
        self.brackets.last().map(|brackets| brackets.start)
    }

    pub(super) fn expectation(&self) -> Option<Expectation> {
        self.brackets.last().map(|brackets| brackets.expectation)
    }

    fn expect(&mut self, expectation: Expectation) {
        if let Some(brackets) =
            self.brackets.last_mut().filter(|open| open.expectation != Expectation::ListItem)
        {
            brackets.expectation = expectation;
        }
    }

    fn role_of(&mut self, token: Token) -> Role {
        match token.kind {
            TokenKind::Comment | TokenKind::Shebang | TokenKind::ConflictMarker => Role::Comment,
            TokenKind::Word | TokenKind::Name | TokenKind::String => self.role_of_word(token),
            _ => {
                self.follow_punctuation(token);
                Role::Punctuation
            }
        }
    }

    fn follow_punctuation(&mut self, token: Token) {
        match (token.kind, self.expectation()) {
            (TokenKind::OpenBrace, _) => self.open(token, Expectation::Key),
            (TokenKind::OpenBracket, Some(_)) => self.open(token, Expectation::ListItem),
            (TokenKind::CloseBrace, _) => {
                // It also closes the lists that were left open.
                while self.close() == Some(Expectation::ListItem) {}
            }
            (TokenKind::CloseBracket, Some(Expectation::ListItem)) => drop(self.close()),
            (TokenKind::Dot, Some(Expectation::Colon)) => self.expect(Expectation::InnerKey),
            (TokenKind::Colon, Some(Expectation::Colon)) => self.expect(Expectation::Value),
            (TokenKind::Comma, _) => self.expect(Expectation::Key),
            _ => {}
        }
    }

    fn open(&mut self, token: Token, expectation: Expectation) {
        self.is_head_complete = true;
        self.expect(Expectation::Key);
        self.brackets.push(Brackets { start: token.span.start(), path_length: self.path.len(), expectation });
    }

    fn close(&mut self) -> Option<Expectation> {
        let closed = self.brackets.pop()?;
        self.path.truncate(closed.path_length);
        Some(closed.expectation)
    }

    fn role_of_word(&mut self, token: Token) -> Role {
        let word = token.span.text(self.text);
        if let Some(keyword) = Keyword::named(word).filter(|_| self.is_keyword_position(token)) {
            self.start_declaration(Some(keyword), token);
            return Role::Keyword;
        }
        let Some(&brackets) = self.brackets.last() else { return self.role_outside_block(token) };
        // The field before may still lack its value.
        let looks_like_key = self.text[token.span.end()..].starts_with([':', '.']);
        match brackets.expectation {
            Expectation::ListItem => return Role::Value,
            Expectation::Value if !looks_like_key => {
                self.expect(Expectation::Key);
                return Role::Value;
            }
            Expectation::InnerKey if !self.is_at_line_start => {}
            _ => self.path.truncate(brackets.path_length),
        }
        self.path.push(word);
        self.expect(Expectation::Colon);
        Role::Key
    }

    fn is_keyword_position(&self, token: Token) -> bool {
        let is_before_colon = || self.text[token.span.end()..].trim_start().starts_with([':', '.']);
        match self.expectation() {
            None => self.is_at_line_start || (self.keyword.is_some() && self.is_head_complete),
            Some(Expectation::Value | Expectation::ListItem) => {
                self.is_at_line_start && starts_declaration(&self.text[token.span.start()..])
            }
            Some(_) => self.is_at_line_start && !is_before_colon(),
        }
    }

    fn role_outside_block(&mut self, token: Token) -> Role {
        let word = token.span.text(self.text);
        if self.is_at_line_start && !self.continues_head(token) {
            self.start_declaration(None, token);
        }
        if self.keyword.is_none() {
            return Role::Stray;
        }
        self.head.push(word);
        self.is_head_complete |= token.kind == TokenKind::String;
        Role::Head
    }

    /// Whether the first word of a line belongs to the head above it.
    fn continues_head(&self, token: Token) -> bool {
        let word = token.span.text(self.text);
        let is_part_of_pattern = word == "every" || self.head.contains(&"every");
        !self.is_head_complete && (is_part_of_pattern || !word.starts_with(char::is_alphabetic))
    }

    fn start_declaration(&mut self, keyword: Option<Keyword>, token: Token) {
        self.keyword = keyword;
        self.declaration_start = token.span.start();
        self.is_head_complete = false;
        self.head.clear();
        self.brackets.clear();
        self.path.clear();
    }
}

impl<'a> Iterator for Outline<'a> {
    type Item = Part<'a>;

    fn next(&mut self) -> Option<Part<'a>> {
        loop {
            let token = self.tokens.next()?;
            match token.kind {
                TokenKind::Newline => self.is_at_line_start = true,
                TokenKind::Space | TokenKind::ByteOrderMark => {}
                kind => {
                    let role = self.role_of(token);
                    self.is_at_line_start = false;
                    return Some(Part { kind, role, span: token.span, text: token.span.text(self.text) });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Outline, Role};

    /// Each value with its path, and each keyword and stray word.
    fn summary(text: &str) -> String {
        let (mut outline, mut words) = (Outline::new(text), Vec::new());
        while let Some(part) = outline.next() {
            match part.role {
                Role::Keyword => words.push(part.text.to_uppercase()),
                Role::Value => words.push(format!("{}={}", outline.path().join("."), part.text)),
                Role::Stray => words.push(format!("?{}", part.text)),
                _ => {}
            }
        }
        words.join(" ")
    }

    #[test]
    fn a_value_is_reached_through_records_lists_and_dots() {
        let text = "todo \"A\" { a.b: [1, { c: 2 }, 3] event: todo\n todo: = { d: 4 } e: 5 } todo \"B\"";
        assert_eq!(summary(text), "TODO a.b=1 a.b.c=2 a.b=3 event=todo todo.d=4 e=5 TODO");
    }

    #[test]
    fn half_typed_text_does_not_spoil_what_follows() {
        assert_eq!(
            summary("todo \"A\" { tag:\n url: u, loc\n tz: z\nevent {a: [\ntodo \"B\""),
            "TODO url=u tz=z EVENT TODO"
        );
        assert_eq!(
            summary("todo Pay rent\nBig event\nevent\n 2026-03-02\n \"A\"\n3pm"),
            "TODO ?Big ?event EVENT ?3pm"
        );
    }
}
