//! The grammar of lists of weekdays. Enter at [`weekday_list`] or [`several_weekdays`].

use chrono::Weekday;
use winnow::Parser;
use winnow::combinator::{alt, not, opt, preceded, separated, terminated};

use super::words::{
    PhraseResult, conjunction, leading_word, list_separator, plural_weekday, range_separator, space, weekday,
    word, word_boundary,
};
use crate::calendar::rule::{DayFilter, NthDay};
use crate::time::{WEEK, days_between};

pub(super) const WORKING_DAYS: [Weekday; 5] =
    [Weekday::Mon, Weekday::Tue, Weekday::Wed, Weekday::Thu, Weekday::Fri];
const WEEKEND: [Weekday; 2] = [Weekday::Sat, Weekday::Sun];

pub(super) fn on_weekdays(weekdays: impl IntoIterator<Item = NthDay>) -> DayFilter {
    DayFilter { weekdays: weekdays.into_iter().collect(), ..DayFilter::default() }
}

/// In the order of the week, and each once.
pub(super) fn filter_of(days: &[Weekday]) -> DayFilter {
    on_weekdays(WEEK.into_iter().filter(|day| days.contains(day)).map(NthDay::from))
}

/// `mon, wed and fri`, `mon-fri`, `weekday`.
pub(super) fn weekday_list(input: &mut &str) -> PhraseResult<DayFilter> {
    let any_weekday = || alt((weekday, plural_weekday));
    // `every monday until friday` ends the series; it is no range of weekdays.
    let to = preceded(not((space, word("until|till|til"))), range_separator);
    let group = alt((
        word("weekday|weekdays|workday|workdays|weeknight|weeknights").value(WORKING_DAYS.to_vec()),
        (leading_word("working|business|week|work"), word("day|days")).value(WORKING_DAYS.to_vec()),
        word("weekend|weekends").value(WEEKEND.to_vec()),
        initials,
        (any_weekday(), opt(preceded(to, any_weekday())))
            .map(|(first, last)| days_between(first, last.unwrap_or(first))),
    ));
    let separator = (opt('.'), list_separator, opt(leading_word("every|on")));
    let groups: Vec<Vec<Weekday>> = separated(1..=7, group, separator).parse_next(input)?;
    Ok(filter_of(&groups.concat()))
}

/// `tue/thu`, `mon and wed`, `mon wed fri`, `mwf`: more than one day, without a word of repeating.
pub(super) fn several_weekdays(input: &mut &str) -> PhraseResult<Vec<Weekday>> {
    // Two with only a space between them may be a title and a date.
    alt((separated(3..=7, weekday, list_separator), separated(2..=7, weekday, conjunction), initials))
        .parse_next(input)
}

/// As timetables write them.
fn initials(input: &mut &str) -> PhraseResult<Vec<Weekday>> {
    let days = alt((
        alt(("mwf", "m/w/f")).value(vec![Weekday::Mon, Weekday::Wed, Weekday::Fri]),
        alt(("tth", "tuth", "t/th", "tu/th")).value(vec![Weekday::Tue, Weekday::Thu]),
        "m-f".value(WORKING_DAYS.to_vec()),
    ));
    terminated(days, word_boundary).parse_next(input)
}
