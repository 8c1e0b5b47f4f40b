//! Mending the slips in an RRULE that leave no doubt about what was meant.

use chrono::NaiveDateTime;

use crate::calendar::rule::{Pattern, Rule, RuleEnd};
use crate::calendar::{Series, SeriesEnd};
use crate::diagnostic::one_typo_from;
use crate::interchange::read::values::parse_date_time;

pub(super) fn mend(text: &str, start: Option<NaiveDateTime>) -> String {
    let is_short_period = ["FREQ=DAILY", "FREQ=WEEKLY"].iter().any(|frequency| text.contains(frequency));
    let mut parts: Vec<(&str, String)> = Vec::new();
    for (name, value) in text.split(';').filter_map(|part| part.split_once('=')) {
        let name = one_typo_from(name, &["until", "count", "interval"]).map_or(name, |meant| {
            ["UNTIL", "COUNT", "INTERVAL"]
                .into_iter()
                .find(|known| known.eq_ignore_ascii_case(meant))
                .unwrap_or(name)
        });
        let value = match (name, value.trim_matches(',')) {
            (_, "") => continue,
            ("COUNT" | "INTERVAL", number) if !number.parse().is_ok_and(|number: u64| number > 0) => continue,
            ("UNTIL", until) => {
                parse_date_time(until).map_or_else(|| until.to_owned(), |stamp| stamp.to_string())
            }
            ("BYDAY", days) if is_short_period => {
                days.replace(|c: char| c.is_ascii_digit() || c == '+' || c == '-', "")
            }
            (name, _) if name.starts_with("X-") => continue,
            (_, value) => value.to_owned(),
        };
        if parts.iter().all(|(known, _)| *known != name) {
            parts.push((name, value));
        }
    }
    let spell = |left_out: &str| {
        parts
            .iter()
            .filter(|(name, _)| *name != left_out)
            .map(|(name, value)| format!("{name}={value}"))
            .collect::<Vec<_>>()
            .join(";")
    };
    // Of COUNT and UNTIL together, the one that ends the series first holds.
    match (Rule::parse(&spell("UNTIL")), Rule::parse(&spell("COUNT")), start) {
        (Ok((rule, RuleEnd::Count(count))), Ok((_, RuleEnd::Until(until))), Some(start)) => {
            let counted =
                Series::new(Some(Pattern::new(rule, start)), SeriesEnd::Count(count), Vec::new(), Vec::new());
            spell(if counted.rule_bound() <= until.as_bound(None) { "UNTIL" } else { "COUNT" })
        }
        _ => spell(""),
    }
}
