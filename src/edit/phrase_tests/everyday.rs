//! Informal spellings, the guard against half-read phrases, and the guesses that are said.

use super::{check, context};
use crate::calendar::EntryKind;
use crate::phrase::{Phrase, PhraseContext, parse_day};

#[test]
fn informal_and_spelled_out_times() {
    check(
        r#"A tomorrow 430pm => 03-12 16:30 1h "A"
        A 7 tonight => 03-11 19:00 1h "A"
        A tomorrow morning 7 => 03-12 07:00 1h "A"
        A 8 in the evening => 03-11 20:00 1h "A"
        A thurs 6ish => 03-12 18:00 1h "A"
        A around 3 => 03-11 15:00 1h "A"
        A 3pm sharp => 03-11 15:00 1h "A"
        A sat 9a-5p => 03-14 09:00-17:00 "A"
        A tues @ 4 => 03-17 16:00 1h "A"
        A friday@4 => 03-13 16:00 1h "A"
        A fri 15h30 => 03-13 15:30 1h "A"
        A fri 1500 => 03-13 15:00 1h "A"
        A 0800 hours => 03-11 08:00 1h "A"
        A at 10 past 4 => 03-11 16:10 1h "A"
        A twenty to five => 03-11 16:40 1h "A"
        A a quarter to noon => 03-11 11:45 1h "A"
        A seven forty-five pm => 03-11 19:45 1h "A"
        A at three thirty => 03-11 15:30 1h "A"
        A from ten to four => 03-11 10:00-16:00 "A"
        A two to four pm => 03-11 14:00-16:00 "A"
        A two hours from now => 03-11 12:00 1h "A"
        A in a couple of days => 03-13 "A"
        A in 3 days' time => 03-14 "A"
        A in 2 more minutes => 03-11 10:02 1h "A"
        A 10 - 11 at night => 03-11 22:00-23:00 "A"
        A 2-3 tomorrow => 03-12 14:00-15:00 "A"
        A tomorrow 7-3 => 03-12 07:00-15:00 "A"
        A 14.30 tomorrow => 03-12 14:30 1h "A"
        A half 3 tomorrow => 03-12 15:30 1h "A"
        A at 2 Zoom => 03-11 14:00 1h "A Zoom"
        A now => 03-11 10:00 1h "A"
        A at 10 to 4 => !ambiguous"#,
    );
}

#[test]
fn compound_days_and_other_spellings_of_a_date() {
    check(
        r#"A the 27 at 3pm => 03-27 15:00 1h "A"
        A thursday of next week => 03-19 "A"
        A friday 3pm next week => 03-20 15:00 1h "A"
        A in 2 weeks on friday => 03-27 "A"
        A next month on the 5th => 04-05 "A"
        A a week tomorrow => 03-19 "A"
        A friday week => 03-20 "A"
        A the day after friday => 03-14 "A"
        A first monday of next month => 04-06 "A"
        A last day of april => 04-30 "A"
        A the twenty-first of may => 05-21 "A"
        A tomorrow, march 12 => 03-12 "A"
        A march 20 (Friday) => 03-20 "A"
        A march 2 next year => 2027-03-02 "A"
        A 20-Apr-2026 => 04-20 "A"
        A 1 year 9 months from now => 2027-12-11 "A"
        A this week-end => 03-14 2d "A"
        A the 5th to the ninth => 04-05 5d "A"
        A oct 1 '89 => 1989-10-01 "A"
        A satterday => !looks like
        A this day 1800 => !looks like
        A '2026-04-18' => !looks like
        A apr20 => 04-20 "A"
        A april 20 '27 => 2027-04-20 "A"
        A 20.04.26 => 04-20 "A"
        A on christmas eve => 12-24 "A"
        A between 16 and 19 March => 03-16 4d "A"
        A 16th-19th => 03-16 4d "A"
        A sat and sun => 03-14 2d "A"
        Book table for friday => 03-13 "Book table"
        A 3 mondays from now => 03-30 "A"
        A the friday before apr 10 => 04-03 "A"
        A last weekend of april => 04-25 2d "A"
        A in 1/2 hour => 03-11 10:30 1h "A"
        A april 16, 18 and 20 => @a 04-16 "A" { recurs.also: [04-16, 04-18, 04-20] }
        A 2027 may 22 => !the year
        A the last friday of the month => !of every month
        A tomorrow, march 13 => !two days
        A in june => !no day"#,
    );
}

#[test]
fn dashes_and_brackets_set_the_parts_apart() {
    check(
        r#"A March 20 - 3pm => 03-20 15:00 1h "A"
        A May 2 - 4pm => 05-02 16:00 1h "A"
        A - Friday - 3pm => 03-13 15:00 1h "A"
        A - 3pm - Friday - bring card => 03-13 15:00 1h "A - bring card"
        A friday - 9-5 => 03-13 09:00-17:00 "A"
        A (fri 3pm) => 03-13 15:00 1h "A"
        A (draft) tomorrow! => 03-12 "A (draft)""#,
    );
}

#[test]
fn zones_anywhere_and_on_either_end() {
    check(
        r#"A 3pm tomorrow PST => 03-12 15:00 1h "A" { tz: America/Los_Angeles }
        A EST 3pm => 03-11 15:00 1h "A" { tz: America/New_York }
        A 2pm - 3pm (EDT) => 03-11 14:00-15:00 "A" { tz: America/New_York }
        A 2pm Eastern Standard Time => 03-11 14:00 1h "A" { tz: America/New_York }
        A thu 10am CET to thu 1pm ET => 03-12 10:00-18:00 "A" { tz: Europe/Berlin }
        A 10pm PT - 4pm UK time => 03-11 22:00 "A" { end: 03-12T09:00, tz: America/Los_Angeles }
        A 2026-04-01T15:00:00.000Z => 04-01 15:00 1h "A" { tz: UTC }
        A 2026-04-01 15:00+09:00 => 04-01 15:00 1h "A" { tz: Etc/GMT-9 }
        A 15:00 GMT+0530 => 03-11 15:00 1h "A" { tz: Asia/Kolkata }
        Walk 3pm Central Park => 03-11 15:00 1h "Walk Central Park"
        Clinic 3pm CT scan => 03-11 15:00 1h "Clinic CT scan"
        Das ist gut 3pm => 03-11 15:00 1h "Das ist gut"
        Christmas time planning 3pm => 03-11 15:00 1h "Christmas time planning"
        Go 9am mountain biking => !ambiguous
        Call 3pm WAT => !part of a date"#,
    );
}

#[test]
fn lists_of_weekdays_and_ends_of_repeats() {
    check(
        r#"A Tue/Thu weekly => @a 03-12 "A" { recurs: { freq: weekly, day: [Tuesday, Thursday] } }
        A Mon and Wed until March 18 => @a 03-11 "A" { recurs: { freq: weekly, day: [Monday, Wednesday], until: 03-18 } }
        A every tuesday for the next 2 weeks => @a every Tuesday "A" { recurs.from: 03-17, recurs.until: 03-30 }
        A the next 3 mondays => @a every Monday "A" { recurs.from: 03-16, recurs.count: 3 }
        A mondays until april => @a every Monday "A" { recurs.from: 03-16, recurs.until: 03-31 }
        A mondays through april => @a every Monday "A" { recurs.from: 03-16, recurs.until: 04-30 }
        A every monday in april => @a every Monday "A" { recurs.from: 04-06, recurs.until: 04-30 }
        A every day next week => @a every day "A" { recurs.from: 03-16, recurs.until: 03-22 }
        A every monday starting next week => @a every Monday "A" { recurs.from: 03-16 }
        A monday nights at 8 forever => @a every Monday 20:00 1h "A" { recurs.from: 03-16 }
        A end of every month => @a 03-31 "A" { recurs: { freq: monthly, date: { day: last } } }
        A mon and thu 5pm => !two dates
        A tuesday 5pm for 6 weeks => !or a repeat"#,
    );
}

#[test]
fn alarms_in_words() {
    check(
        r#"A fri 3pm alarm 15m => 03-13 15:00 1h "A" !15m
        A fri 3pm, remind me an hour before => 03-13 15:00 1h "A" !1h
        A fri 3pm with a 10-minute reminder => 03-13 15:00 1h "A" !10m
        Test fire alarm 15m fri 3pm => 03-13 15:00 15m "Test fire alarm""#,
    );
}

#[test]
fn a_piece_of_a_date_in_the_title_is_refused_with_the_way_to_quote_it() {
    check(
        r#"Report before friday => !"Report before" friday
        Call friday of next => !`of next`
        Gym every monday for the next => !`for the next`
        Call 3pm or 4 => !`or 4`
        Call fri at 10 past => !`past`
        Call wendesday 3pm => !Wednesday
        Call in a few days => !`in a few days`
        Call end of the week => !`end of the week`
        Dinner sat 7 => !is it a time
        Lunch 20th with Bob => !the 20th
        Call wensday 3pm => !Wednesday
        Call friday 3pm texas time => !`texas time`
        Call friday 3pm PHT with Ade => !`PHT`
        Call friday 3pm remind me at 2 => !`remind me at 2`
        Pick up Mondays order => !ambiguous
        Call Anna 28th => !`28th`
        tomorrow 5 Haircut => !`5`
        Call mid-june => !`mid-june`
        Call 3pm/4pm => !`3pm/4pm`
        Call friday/sunday => !two dates
        "Report before" friday => 03-13 "Report before""#,
    );
}

#[test]
fn titles_with_numbers_and_such_words_pass_the_guard() {
    check(
        r#"Call May => 03-11 "Call May"
        Flight UA 915 => 03-11 "Flight UA 915"
        Room 204 => 03-11 "Room 204"
        Room 7 tonight => 03-11 "Room 7"
        Check in tomorrow => 03-12 "Check in"
        Dinner friday 7pm for 4 => 03-13 19:00 1h "Dinner for 4"
        Shopping on 5th Ave Saturday => 03-14 "Shopping on 5th Ave"
        Tea @ 4 Main Street => 03-11 "Tea" { location: "4 Main Street" }
        Watch Apocalypse Now friday => 03-13 "Watch Apocalypse Now"
        The 39 Steps tomorrow => 03-12 "The 39 Steps"
        Last day of school friday => 03-13 "Last day of school"
        friday last day of school => 03-13 "last day of school"
        Plan the trip in June tomorrow => 03-12 "Plan the trip in June"
        friday one to one with Sam => 03-13 "one to one with Sam"
        Shop at 7-Eleven => 03-11 "Shop at 7-Eleven"
        Late night shopping friday => 03-13 "Late night shopping"
        Release 1.2.3 => 03-11 "Release 1.2.3"
        Read chapters 2-3 tomorrow => 03-12 "Read chapters 2-3"
        Ship version 10.15 tomorrow => 03-12 "Ship version 10.15"
        Talk friday 3rd floor 2pm => 03-13 14:00 1h "Talk 3rd floor"
        Call Jan first thing => 03-11 "Call Jan first thing"
        Saturday first aid course => 03-14 "first aid course"
        Meet on the 20th downtown => 03-20 "Meet downtown"
        End of year party dec 18 => 12-18 "End of year party"
        Library sat 10am Story time => 03-14 10:00 1h "Library Story time"
        Groceries for next week => 03-18 "Groceries"
        Seat 9a tomorrow => 03-12 "Seat 9a""#,
    );
}

fn reading(text: &str) -> (String, Vec<String>) {
    let phrase = Phrase::parse(text, &context(None), EntryKind::Event).unwrap();
    let start = phrase.start.map_or_else(String::new, |start| start.format("%H:%M").to_string());
    (start, phrase.guesses.iter().map(ToString::to_string).collect())
}

#[test]
fn meals_and_times_of_day_settle_am_or_pm() {
    for (text, start) in [
        ("Dinner at 8", "20:00"),
        ("Breakfast 7:30", "07:30"),
        ("Morning run at 6", "06:00"),
        ("Wake up at 6", "06:00"),
        ("Lunch at 1", "13:00"),
    ] {
        assert_eq!(reading(text), (start.to_owned(), Vec::new()), "{text}");
    }
}

#[test]
fn what_is_left_open_is_said_with_the_other_reading() {
    for (text, said) in [
        ("Flight 6:30", "6:30 is taken as 18:30; write 06:30 or 6:30am for the morning"),
        ("Film at 9", "9 is taken as 09:00; write 21:00 or 9pm for the evening"),
        ("Dinner at 2", "write 02:00"),
        ("Coffee with Dawn at 3", "taken as 15:00"),
        ("Buy drinks at 10", "taken as 10:00"),
        ("Date night at 12", "taken as 12:00"),
        ("3pm PT session", "PT is taken as the zone"),
        ("Apollo 11 tonight", "11 is taken as 23:00"),
        ("Run tomorrow morning", "all day"),
        ("Trip next week", "Wed 18 Mar"),
        ("Swim mondays until april", "31 March"),
    ] {
        assert!(reading(text).1.concat().contains(said), "{text}: {:?}", reading(text));
    }
    for text in ["A 6:30pm", "A 06:30", "A 10:30", "A 2-4pm"] {
        assert_eq!(reading(text).1, Vec::<String>::new(), "{text}");
    }
}

#[test]
fn a_day_is_the_coming_one_unless_the_last_or_the_nearest_is_asked_for() {
    let day = |text, takes_nearest_date| {
        let context = PhraseContext { takes_nearest_date, ..context(None) };
        parse_day(text, &context, context.selected).unwrap().to_string()
    };
    assert_eq!(
        [day("mar 2", false), day("last mar 2", false), day("last mar 20", false)],
        ["2027-03-02", "2026-03-02", "2025-03-20"]
    );
    assert_eq!(
        ["mar 2", "dec 24", "jun 3", "monday"].map(|text| day(text, true)),
        ["2026-03-02", "2025-12-24", "2026-06-03", "2026-03-16"]
    );
}
