//! The questions that the rules ask about a token and its neighbours.

use crate::phrase::token::{Token, TokenKind};
use crate::phrase::words::is_one_of;

/// Words that are no nouns, so that a token before one does not describe it.
const CONNECTIVES: &str = "with|w/|at|in|on|for|to|and|or|about|re|re:|from|via|near|by|-|–|—|&";

/// A phrase and its tokens. Methods name a token by its index.
pub(super) struct Disambiguator<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: &'a mut [Token],
}

impl Disambiguator<'_> {
    pub(super) fn kind(&self, index: usize) -> &TokenKind {
        &self.tokens[index].kind
    }

    pub(super) fn previous_kind(&self, index: usize) -> Option<&TokenKind> {
        self.tokens[..index].last().map(|token| &token.kind)
    }

    pub(super) fn next_kind(&self, index: usize) -> Option<&TokenKind> {
        self.tokens.get(index + 1).map(|token| &token.kind)
    }

    /// Whether a date is what the entry is about, and not when it is: `Slides for friday`.
    pub(super) fn is_topic(&self, index: usize) -> bool {
        self.word_before(index).is_some_and(|word| is_one_of(word, "for|about|of|re|before|after"))
    }

    /// The token as it was typed.
    pub(super) fn spelling(&self, index: usize) -> &str {
        self.tokens[index].span.text(self.text)
    }

    pub(super) fn first_word(&self, index: usize) -> &str {
        self.spelling(index).split_whitespace().next().unwrap_or_default()
    }

    pub(super) fn is_one_word(&self, index: usize) -> bool {
        self.first_word(index) == self.spelling(index)
    }

    pub(super) fn is_capitalized(&self, index: usize) -> bool {
        self.spelling(index).starts_with(char::is_uppercase)
    }

    /// The token's spelling, if it exists and is a plain word.
    pub(super) fn plain_word(&self, index: usize) -> Option<&str> {
        matches!(self.tokens.get(index)?.kind, TokenKind::Word | TokenKind::Demoted)
            .then(|| self.spelling(index))
    }

    pub(super) fn word_before(&self, index: usize) -> Option<&str> {
        self.plain_word(index.checked_sub(1)?)
    }

    /// The next word, if the token could describe it as `Sunday` does `roast`. Punctuation rules that out.
    pub(super) fn noun_after(&self, index: usize) -> Option<&str> {
        let word = self.plain_word(index + 1)?;
        let is_followed_by_space =
            self.text[self.tokens[index].span.end()..].starts_with(char::is_whitespace);
        (is_followed_by_space && !is_one_of(word, CONNECTIVES)).then_some(word)
    }

    pub(super) fn follows_temporal(&self, index: usize) -> bool {
        self.previous_kind(index).is_some_and(TokenKind::is_temporal)
    }

    /// Whether any token but this one passes the test.
    pub(super) fn any_other(&self, index: usize, test: fn(&TokenKind) -> bool) -> bool {
        self.tokens.iter().enumerate().any(|(other, token)| other != index && test(&token.kind))
    }

    pub(super) fn has_other_date(&self, index: usize) -> bool {
        self.any_other(index, TokenKind::gives_start_date)
    }

    pub(super) fn has_other_time(&self, index: usize) -> bool {
        self.any_other(index, TokenKind::gives_start_time)
    }

    pub(super) fn has_other_repeat(&self, index: usize) -> bool {
        self.any_other(index, TokenKind::is_repeat)
    }
}
