//! Parses the text of one RRULE, including the RSCALE and SKIP parts of RFC 7529.

use chrono::NaiveDateTime;

use super::repair::repair;
use super::skip::Skip;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::diagnostic::excerpt;
use crate::interchange::read::ReadError;

/// An RRULE as its text states it, before the rest of the component is taken into account.
pub(super) struct RruleParts {
    pub(super) rule: Rule,
    pub(super) end: RuleEnd,
    pub(super) skip: Option<Skip>,
}

/// `start` is only needed to repair a rule that has both COUNT and UNTIL.
pub(super) fn parse_rrule(
    text: &str,
    start: Option<NaiveDateTime>,
    notes: &mut Vec<String>,
) -> Result<RruleParts, ReadError> {
    // Some programs escape the separators as if the rule were TEXT, or put spaces after them.
    let text = text.to_ascii_uppercase().replace(['\\', ' '], "");
    let mut standard_parts = Vec::new();
    let mut skip = None;
    for rule_part in text.split(';') {
        match rule_part.split_once('=') {
            Some(("RSCALE", "GREGORIAN" | "GREGORY")) => {}
            Some(("RSCALE", other)) => return Err(ReadError::UnsupportedRscale(excerpt(other).into_owned())),
            Some(("SKIP", "BACKWARD")) => skip = Some(Skip::Backward),
            Some(("SKIP", "FORWARD")) => skip = Some(Skip::Forward),
            _ => standard_parts.push(rule_part),
        }
    }
    let text = standard_parts.join(";");
    let error = match Rule::parse(&text) {
        Ok((rule, end)) => return Ok(RruleParts { rule, end, skip }),
        Err(error) => error,
    };
    let repaired = repair(&text, start);
    let Ok((rule, end)) = Rule::parse(&repaired) else { return Err(ReadError::InvalidRrule(error)) };
    notes.push(format!("its RRULE is not valid ({error}), and is read as `{}`", excerpt(&repaired)));
    Ok(RruleParts { rule, end, skip })
}
