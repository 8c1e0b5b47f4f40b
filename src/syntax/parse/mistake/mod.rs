//! Diagnostics for what people commonly type that the language does not allow.
//!
//! The grammar calls into here once it has met something invalid. `structure.rs` explains text that is missing
//! or misplaced, `value.rs` an unquoted value, and `pattern.rs` and `weekday_list.rs` the words after `every`.

mod informal;
mod pattern;
mod structure;
mod value;
mod weekday_list;

pub(super) use pattern::unknown_pattern;
pub(super) use structure::{expected, missing_title, not_a_declaration, not_a_field, trailing_text};
pub(super) use value::{
    continues_informally, recover_long_dash, recover_time_range, recover_value, skip_invalid_literal,
};
pub(super) use weekday_list::{add_full_form_fix, recover_weekday_list};
