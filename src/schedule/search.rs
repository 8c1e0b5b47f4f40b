//! Search over all time.

use std::cmp::Reverse;

use chrono::{NaiveDate, NaiveDateTime};

use super::Occurrence;
use crate::calendar::{Calendar, SearchHit};
use crate::time::{DateExt, Zone};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Nearness {
    Ahead(NaiveDateTime),
    Undated,
    Past(Reverse<NaiveDateTime>),
}

pub(crate) struct Found<'a> {
    /// What is to come, soonest first; then what has no date; then the past, latest first.
    pub(crate) nearest: Vec<Occurrence<'a>>,
    pub(crate) total: usize,
}

/// What mentions the text, of which no more than `most` are kept.
pub(crate) fn search<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    text: &str,
    (today, viewer): (NaiveDate, Zone),
    most: usize,
) -> Found<'a> {
    let (mut kept, mut total, mut farthest) = (Vec::<((Nearness, usize), SearchHit<'a>)>::new(), 0, None);
    let midnight = today.midnight();
    for calendar in calendars {
        calendar.search(text, today, |hit| {
            let nearness = match hit.start {
                Some(start) if start < midnight => Nearness::Past(Reverse(start)),
                Some(start) => Nearness::Ahead(start),
                None => Nearness::Undated,
            };
            total += 1;
            if farthest.is_none_or(|farthest| nearness < farthest) {
                kept.push(((nearness, total), hit));
            }
            if kept.len() / 4 > most {
                let (_, &mut ((bound, _), _), _) = kept.select_nth_unstable_by_key(most, |&(rank, _)| rank);
                farthest = Some(bound);
                kept.truncate(most);
            }
        });
    }
    kept.sort_unstable_by_key(|&(rank, _)| rank);
    let nearest = kept.iter().take(most).map(|(_, hit)| Occurrence::new(hit.item, hit.instance, viewer));
    Found { nearest: nearest.collect(), total }
}

#[cfg(test)]
mod tests {
    use super::search;
    use crate::testing::{calendar_of, day, zurich};
    use crate::time::DateExt;

    fn titles(text: &str, wanted: &str, most: usize) -> (Vec<String>, usize) {
        let calendar = calendar_of(&[("items.cal", text)]);
        let found = search([&calendar], wanted, (day("2026-03-11"), zurich()), most);
        (found.nearest.iter().map(|occurrence| occurrence.entry.title.to_string()).collect(), found.total)
    }

    #[test]
    fn the_nearest_hits_are_kept_however_many_there_are() {
        let line = |days: i64| format!("event {} \"Hit {days}\"\n", day("2026-03-11").plus_days(days));
        let text: String = (0..200).map(|number| line(number * 37 % 200 - 197)).collect();
        let (found, total) = titles(&text, "hit", 5);
        assert_eq!((found.join(", ").as_str(), total), ("Hit 0, Hit 1, Hit 2, Hit -1, Hit -2", 200));
    }

    #[test]
    fn an_override_is_a_hit_only_where_its_series_is_none_and_no_match_spans_two_texts() {
        let text = "event @a every day \"Tea\" { location: \"Hall\" } override @a 2026-04-01 { title: \"Tea and cake\" }
            event @b every day \"Cake\" override @b 2026-04-02 { title: \"More cake\" } todo \"Hal\" todo \"lo\"";
        assert_eq!(titles(text, "cake", 9).0, ["Cake", "Tea and cake"]);
        assert_eq!(["tea", "hallo", "halltea"].map(|wanted| titles(text, wanted, 9).1), [1, 0, 0]);
    }
}
