//! What people type that the language forbids, and what to tell them.

mod character;
mod structure;
mod word;

pub(super) use character::{
    false_space, foreign_comment, is_false_quote, is_false_space, lines_lost_in_comment,
};
pub(super) use structure::{expected, left_over, missing_title, not_a_declaration, not_a_field};
pub(super) use word::{goes_on, impossible, misspelled, misspelled_range};
