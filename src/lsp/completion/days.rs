//! Completing a date that may be any day. Enter at [`candidates`].

use chrono::{Datelike, NaiveDate};
use lsp_types::CompletionItemKind;

use super::{Candidate, Cursor};
use crate::calendar::InstanceSelector;
use crate::edit::month_of;
use crate::syntax::{Keyword, Value, parse_literal};
use crate::time::DateRange;

const DAYS_AHEAD: i64 = 14;
/// An occurrence may also move to an earlier day.
const DAYS_BEFORE_OCCURRENCE: i64 = 7;
pub(super) const YEAR_LENGTH: usize = "2026-".len();
const MONTH_LENGTH: usize = "2026-03".len();

/// The days of the month that is typed, or else the likely ones.
pub(super) fn candidates(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let omitted_year = omitted_year(cursor);
    let (likeliest, likely_days) = likely_days(cursor);
    let range = typed_month(&typed_with_year(cursor), likely_days).unwrap_or(likely_days);
    let mut days: Vec<_> = range.iter().collect();
    days.sort_by_key(|&day| day < likeliest);

    let word = cursor.span.text(cursor.document.text());
    let time = word.find('T').filter(|&index| index >= "03-13".len()).map_or("", |index| &word[index..]);
    let candidates = days.into_iter().map(|day| {
        let mut label = format!("{day}{time}");
        if omitted_year == Some(day.year()) && time.is_empty() {
            label.drain(..YEAR_LENGTH);
        }
        Candidate::new(label, CompletionItemKind::Event).with_detail(day.format("%A").to_string())
    });
    candidates.collect()
}

/// The day to list first, and all to list: those around an override's own, the file's month, or the next ones.
fn likely_days(cursor: &Cursor<'_>) -> (NaiveDate, DateRange) {
    if let Some(day) = overridden_day(cursor) {
        let days = DateRange::starting(day, DAYS_AHEAD).widened(DAYS_BEFORE_OCCURRENCE, 0);
        return (day, days.within(DateRange::ALL));
    }
    let today = cursor.document.settings.now().date();
    let month = month_of(&cursor.document.source.name).map(DateRange::month_of);
    (today, month.unwrap_or(DateRange::starting(today, DAYS_AHEAD)))
}

fn overridden_day(cursor: &Cursor<'_>) -> Option<NaiveDate> {
    let (Keyword::Override, [_, date]) = (cursor.outline.keyword()?, cursor.outline.head()) else {
        return None;
    };
    let mut date = parse_literal(date)?;
    cursor.document.defaults().give_year(&mut date);
    InstanceSelector::of(&date).map(InstanceSelector::date)
}

/// The first month that starts with what is typed. Before the month is complete, a likely day that fits wins.
fn typed_month(typed: &str, likely_days: DateRange) -> Option<DateRange> {
    let prefix = typed.get(..MONTH_LENGTH).unwrap_or(typed);
    let fits = |day: &NaiveDate| day.to_string().starts_with(prefix);
    if prefix.len() < MONTH_LENGTH && likely_days.iter().any(|day| fits(&day)) {
        return None;
    }
    let year = typed.get(..4)?.parse().ok().filter(|&year| year > 0)?;
    (1..=12).filter_map(|month| NaiveDate::from_ymd_opt(year, month, 1)).find(fits).map(DateRange::month_of)
}

/// What is typed of a date, after the year that it leaves out.
pub(super) fn typed_with_year(cursor: &Cursor<'_>) -> String {
    omitted_year(cursor).map_or_else(|| cursor.typed.to_owned(), |year| format!("{year:04}-{}", cursor.typed))
}

/// The file's default year, if the typed date starts with its month.
pub(super) fn omitted_year(cursor: &Cursor<'_>) -> Option<i32> {
    let starts_with_month =
        cursor.typed.starts_with(['0', '1']) && cursor.typed.find('-').unwrap_or(cursor.typed.len()) <= 2;
    let mut new_year = Value::MonthDay { month: 1, day: 1 };
    cursor.document.defaults().give_year(&mut new_year);
    InstanceSelector::of(&new_year).filter(|_| starts_with_month).map(|selector| selector.date().year())
}
