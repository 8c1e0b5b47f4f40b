//! Decides which tokens only look temporal and really belong to the title or the location. Enter at
//! [`disambiguate`].
//!
//! The lexer reads `Buy sun cream friday` as having two dates. Each rule in `demote` looks at a token's neighbours
//! and at the rest of the phrase, and may *demote* the token, which turns it into plain words. `combine` joins
//! tokens that say one thing together. What can still be read in two ways afterwards is refused by `ambiguous`,
//! and a title that still has a piece of a date in it by `leftovers`.

mod ambiguous;
mod combine;
mod demote;
mod leftovers;
mod neighbours;
mod vocabulary;

use neighbours::Disambiguator;

use super::token::Token;
use crate::diagnostic::Diagnostic;

pub(super) fn disambiguate(text: &str, tokens: &mut [Token]) -> Result<(), Diagnostic> {
    let mut disambiguator = Disambiguator { text, tokens };
    disambiguator.demote_within_location();
    disambiguator.demote_where(Disambiguator::reads_as_title);
    disambiguator.combine();
    // This runs twice, because demoting one token changes what its neighbours can depend on.
    disambiguator.demote_where(Disambiguator::lacks_required_token);
    disambiguator.demote_where(Disambiguator::lacks_required_token);
    disambiguator.demote_surplus_dates();
    disambiguator.take_prepositions();
    for index in 0..disambiguator.tokens.len() {
        disambiguator.refuse_ambiguous(index)?;
    }
    disambiguator.refuse_leftovers()
}

/// For a phrase without a title, in which every token is temporal.
pub(super) fn combine(text: &str, tokens: &mut [Token]) {
    Disambiguator { text, tokens }.combine();
}
