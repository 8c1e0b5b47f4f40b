//! Text search over all dates, with the hits nearest to today first. Enter at [`search`].

use std::cmp::Reverse;

use chrono::{NaiveDate, NaiveDateTime};

use super::Occurrence;
use crate::calendar::{Calendar, SearchHit};
use crate::time::{DateExt, Zone};

/// How near a hit is to today. The derived order is the order of the results.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Nearness {
    Upcoming(NaiveDateTime),
    Undated,
    Past(Reverse<NaiveDateTime>),
}

struct RankedHit<'a> {
    nearness: Nearness,
    /// How many hits were found before this one. It breaks ties.
    sequence: usize,
    hit: SearchHit<'a>,
}

impl RankedHit<'_> {
    fn rank(&self) -> (Nearness, usize) {
        (self.nearness, self.sequence)
    }
}

/// Keeps the `limit` nearest hits without storing or sorting all of them.
struct NearestHits<'a> {
    limit: usize,
    kept: Vec<RankedHit<'a>>,
    /// Once `limit` hits are known that are at least this near, any that is not nearer can be dropped at once.
    cutoff: Option<Nearness>,
    total: usize,
}

impl<'a> NearestHits<'a> {
    /// Pruning takes linear time, so it waits until there are this many times more hits than are wanted.
    const PRUNE_FACTOR: usize = 4;

    fn add(&mut self, nearness: Nearness, hit: SearchHit<'a>) {
        if self.cutoff.is_none_or(|cutoff| nearness < cutoff) {
            self.kept.push(RankedHit { nearness, sequence: self.total, hit });
        }
        self.total += 1;
        if self.kept.len() / Self::PRUNE_FACTOR > self.limit {
            let (_, first_dropped, _) = self.kept.select_nth_unstable_by_key(self.limit, RankedHit::rank);
            self.cutoff = Some(first_dropped.nearness);
            self.kept.truncate(self.limit);
        }
    }

    fn into_sorted(mut self) -> impl Iterator<Item = SearchHit<'a>> {
        self.kept.sort_unstable_by_key(RankedHit::rank);
        self.kept.into_iter().take(self.limit).map(|ranked| ranked.hit)
    }
}

pub(crate) struct SearchResult<'a> {
    /// Upcoming occurrences, soonest first; then undated ones; then past ones, latest first.
    pub(crate) nearest: Vec<Occurrence<'a>>,
    /// The number of hits, including those beyond the limit.
    pub(crate) total: usize,
}

/// Finds the entries that contain the text, and returns at most `limit` of them.
pub(crate) fn search<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    text: &str,
    (today, viewer): (NaiveDate, Zone),
    limit: usize,
) -> SearchResult<'a> {
    let mut hits = NearestHits { limit, kept: Vec::new(), cutoff: None, total: 0 };
    let midnight = today.midnight();
    for calendar in calendars.into_iter().flat_map(Calendar::with_rivals) {
        calendar.search(text, today, |hit| {
            if hit.entry_ref.repeats(hit.instance) {
                return;
            }
            let nearness = match hit.start {
                Some(start) if start < midnight => Nearness::Past(Reverse(start)),
                Some(start) => Nearness::Upcoming(start),
                None => Nearness::Undated,
            };
            hits.add(nearness, hit);
        });
    }
    let total = hits.total;
    let nearest =
        hits.into_sorted().map(|hit| Occurrence::new(hit.entry_ref, hit.instance, viewer)).collect();
    SearchResult { nearest, total }
}

#[cfg(test)]
mod tests {
    use super::search;
    use crate::testing::{calendar_of, day, zurich};
    use crate::time::DateExt;

    fn titles(text: &str, wanted: &str, limit: usize) -> (Vec<String>, usize) {
        let calendar = calendar_of(&[("items.cal", text)]);
        let found = search([&calendar], wanted, (day("2026-03-11"), zurich()), limit);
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
    fn words_match_in_any_field_and_order_unless_they_are_quoted() {
        let text =
            "todo \"Lunch\" todo \"Lunch with Zoë\" { location: \"Luigi's\", tag: work } todo \"Zoo lunch\"";
        assert_eq!(titles(text, "luigi  ZOE lunch #work", 9).0, ["Lunch with Zoë"]);
        let counts = ["zo lunch", "\"with zoe\"", "\"zoe with\"", "lunch zulu", "\""]
            .map(|wanted| titles(text, wanted, 9).1);
        assert_eq!(counts, [2, 1, 0, 0, 0]);
    }

    #[test]
    fn an_override_is_a_hit_only_where_its_series_is_none_and_no_match_spans_two_texts() {
        let text = "event @a every day \"Tea\" { location: \"Hall\" } override @a 2026-04-01 { title: \"Tea and cake\" }
            event @b every day \"Cake\" override @b 2026-04-02 { title: \"More cake\" } todo \"Hal\" todo \"lo\"";
        assert_eq!(titles(text, "cake", 9).0, ["Cake", "Tea and cake"]);
        assert_eq!(["tea", "hallo", "halltea"].map(|wanted| titles(text, wanted, 9).1), [1, 0, 0]);
    }
}
