//! Corrects the mistakes in an RRULE that leave no doubt about what was meant. Enter at [`repair`].

use chrono::NaiveDateTime;

use crate::calendar::rule::{Pattern, Rule, RuleEnd};
use crate::calendar::{Series, SeriesEnd};
use crate::diagnostic::one_typo_from;
use crate::interchange::read::values::parse_date_time;

/// One `NAME=value` of a rule.
struct RepairedPart {
    name: String,
    value: String,
}

/// Rewrites an upper-case rule so that it is more likely to be valid by RFC 5545, 3.3.10. For example,
/// `FREQ=WEEKLY;BYDAY=1MO;INTERVAL=0;UNTL=2026-03-02` becomes `FREQ=WEEKLY;BYDAY=MO;UNTIL=20260302`.
pub(super) fn repair(text: &str, start: Option<NaiveDateTime>) -> String {
    let parts = repair_parts(text);
    // COUNT and UNTIL must not occur together. The one that ends the series first is kept.
    let with_count = join(parts.iter().filter(|part| part.name != "UNTIL"));
    let with_until = join(parts.iter().filter(|part| part.name != "COUNT"));
    if let Some(start) = start
        && let Ok((rule, RuleEnd::Count(count))) = Rule::parse(&with_count)
        && let Ok((_, RuleEnd::Until(until))) = Rule::parse(&with_until)
    {
        let counted =
            Series::new(Some(Pattern::new(rule, start)), SeriesEnd::Count(count), Vec::new(), Vec::new());
        return if counted.rule_bound() <= until.until_in_zone(None) { with_count } else { with_until };
    }
    join(parts.iter())
}

/// Corrects each part on its own, and drops those that are empty, meaningless, non-standard or repeated.
fn repair_parts(text: &str) -> Vec<RepairedPart> {
    let is_daily_or_weekly = text.contains("FREQ=DAILY") || text.contains("FREQ=WEEKLY");
    let mut parts: Vec<RepairedPart> = Vec::new();
    for (name, value) in text.split(';').filter_map(|part| part.split_once('=')) {
        let name = one_typo_from(name, &["until", "count", "interval"]).unwrap_or(name).to_ascii_uppercase();
        let value = value.trim_matches(',');
        if value.is_empty() || name.starts_with("X-") || parts.iter().any(|earlier| earlier.name == name) {
            continue;
        }
        let value = match name.as_str() {
            "COUNT" | "INTERVAL" if !value.parse().is_ok_and(|number: u64| number > 0) => continue,
            "UNTIL" => parse_date_time(value).map_or_else(|| value.to_owned(), |until| until.to_string()),
            // An ordinal, as in `2MO`, is only allowed in a monthly or yearly rule.
            "BYDAY" if is_daily_or_weekly => {
                value.replace(|c: char| c.is_ascii_digit() || c == '+' || c == '-', "")
            }
            _ => value.to_owned(),
        };
        parts.push(RepairedPart { name, value });
    }
    parts
}

fn join<'a>(parts: impl Iterator<Item = &'a RepairedPart>) -> String {
    let texts: Vec<String> = parts.map(|part| format!("{}={}", part.name, part.value)).collect();
    texts.join(";")
}
