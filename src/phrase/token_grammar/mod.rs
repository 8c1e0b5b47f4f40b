//! The grammar of one token, with the prepositions that belong to it. Enter at [`token`].
//!
//! Alternatives are tried in order, and the first that matches up to a [`token_end`] wins. Some forms count
//! only right after a temporal token: `9-5` is a range of times in `friday 9-5`, but not in `chapters 9-5`.

mod dates;
mod ends;
mod invalid;
mod markers;
mod repeats;
mod times;

use winnow::Parser;
use winnow::combinator::{alt, terminated};
use winnow::error::EmptyError;

use super::token::{Preceding, TokenKind};
use super::words::{PhraseResult, token_end};

/// The token that starts here.
pub(super) fn token(input: &mut &str, preceding: Preceding) -> PhraseResult<TokenKind> {
    alt((
        whole_token(|input: &mut &str| markers::marker_token(input, preceding)),
        whole_token(repeats::repeat_token),
        whole_token(times::zoned_time_token),
        whole_token(dates::date_token),
        whole_token(|input: &mut &str| times::time_token(input, preceding)),
        whole_token(|input: &mut &str| ends::until_token(input, preceding)),
        whole_token(|input: &mut &str| times::zone_token(input, preceding)),
        whole_token(|input: &mut &str| ends::length_token(input, preceding)),
        invalid::invalid_token.map(TokenKind::Invalid),
    ))
    .parse_next(input)
}

fn whole_token<'a>(
    parser: impl Parser<&'a str, TokenKind, EmptyError>,
) -> impl Parser<&'a str, TokenKind, EmptyError> {
    terminated(parser, token_end)
}
