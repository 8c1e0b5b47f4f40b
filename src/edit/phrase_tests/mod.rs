//! Phrases typed on Wednesday 2026-03-11 at 10:00, and the lines they make.

mod everyday;

use super::{NewEntry, Refusal};
use crate::calendar::EntryKind;
use crate::diagnostic::Diagnostic;
use crate::phrase::{Phrase, PhraseContext, TokenCategory, parse_day};
use crate::testing::{calendar_of, wall, zurich};
use crate::time::{CalendarDuration, DateOrder};

fn context(order: Option<DateOrder>) -> PhraseContext {
    PhraseContext::new(wall("2026-03-11T10:00"), zurich(), order)
}

#[derive(Debug, thiserror::Error)]
enum QuickAddError {
    #[error("{}", .0.summary())]
    Unreadable(Diagnostic),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

fn line(text: &str, order: Option<DateOrder>) -> Result<String, QuickAddError> {
    let calendar = calendar_of(&[]);
    let (entry, _) = NewEntry::parse(
        text,
        &context(order),
        &calendar,
        CalendarDuration::of_seconds(3600),
        EntryKind::Event,
    )
    .map_err(QuickAddError::Unreadable)?;
    Ok(entry.to_declaration(&calendar)?.text.replace("2026-", "").replace("event ", ""))
}

/// Each row is `phrase => line`, without `event` and this year; or `phrase => !word` for a refusal with that
/// word.
fn check(table: &str) {
    let is_right = |phrase, wanted: &str| match (line(phrase, None), wanted.strip_prefix('!')) {
        (Err(error), Some(word)) => error.to_string().contains(word),
        (found, _) => found.is_ok_and(|line| line == wanted),
    };
    let rows = table.lines().filter_map(|row| row.trim().split_once(" => "));
    let wrong: Vec<String> = rows
        .filter(|(phrase, wanted)| !is_right(phrase, wanted))
        .map(|(phrase, _)| format!("{phrase} => {:?}", line(phrase, None)))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn the_night_ends_on_the_next_day() {
    check(
        r#"A tonight at midnight => 03-12 00:00 1h "A"
        A today at midnight => 03-12 00:00 1h "A"
        A tonight at 12 => 03-12 00:00 1h "A"
        A tonight at 1 => 03-12 01:00 1h "A"
        A tonight at 11 => 03-11 23:00 1h "A"
        A friday night at 2 => 03-14 02:00 1h "A"
        A friday 24:00 => 03-14 00:00 1h "A"
        A friday midnight => 03-13 00:00 1h "A"
        A every night at 1 => @a every day 01:00 1h "A" { recurs.from: 03-11 }
        A every friday night at 1 => !following day"#,
    );
}

#[test]
fn no_half_of_a_date_or_time_is_left_in_the_title() {
    check(
        r#"A 5th of next month => 04-05 "A"
        A end of next month => 04-30 "A"
        A on the 31st of next month => !30 days
        A 3 days after apr 10 => 04-13 "A"
        A 2 days before fri apr 10 => 04-08 "A"
        A 3 days from apr 10 => 04-10 3d "A"
        A friday after next => 03-27 "A"
        A 28.12.-3.1. => 12-28 7d "A"
        A 9-5 tomorrow => 03-12 09:00-17:00 "A"
        A every monday starting april => @a every Monday "A" { recurs.from: 04-06 }
        A 2026-04-01 15:00-0530 => !zone after a space"#,
    );
}

#[test]
fn days() {
    check(
        r#"A => 03-11 "A"
        A tomorrow => 03-12 "A"
        Tea day after tomorrow => 03-13 "Tea"
        A wednesday => 03-11 "A"
        A this Fri. => 03-13 "A"
        A next monday => 03-16 "A"
        A next wed => 03-18 "A"
        A thursday next week => 03-19 "A"
        A last friday => 03-06 "A"
        A jun 3 => 06-03 "A"
        A on the 3rd of June => 06-03 "A"
        A June 3rd, 2027 => 2027-06-03 "A"
        A jan 5 => 2027-01-05 "A"
        A Sept. 9 => 09-09 "A"
        A fri 13 mar => 03-13 "A"
        A Friday, March 20 => 03-20 "A"
        A on the 5th => 04-05 "A"
        A 17.03.2026 => 03-17 "A"
        A 17.3. => 03-17 "A"
        A 2026/04/02 => 04-02 "A"
        A 25/3 => 03-25 "A"
        A in 2 months => 05-11 "A"
        A in a week => 03-18 "A"
        A two weeks from today => 03-25 "A"
        A a week from friday => 03-20 "A"
        A +3d => 03-14 "A"
        A -2w => 02-25 "A"
        A end of the month => 03-31 "A"
        A first monday of april => 04-06 "A"
        A thu 13 mar => !is a Friday
        A april 31 => !30 days
        A 2026-13-01 => !no month 13
        A feb 29 2027 => !28 days
        A 3/4 => !ambiguous
        A in 9000 years => !1 to 9999
        A monday tuesday => !two dates"#,
    );
}

#[test]
fn times_and_lengths() {
    check(
        r#"A 3pm => 03-11 15:00 1h "A"
        3 PM A => 03-11 15:00 1h "A"
        A at 7 => 03-11 19:00 1h "A"
        A at 8 => 03-11 08:00 1h "A"
        A at 07:00 => 03-11 07:00 1h "A"
        A at 7 in the morning => 03-11 07:00 1h "A"
        A tonight at 9 => 03-11 21:00 1h "A"
        A tomorrow morning at 6:30 => 03-12 06:30 1h "A"
        A 12am => 03-11 00:00 1h "A"
        A 12:15pm => 03-11 12:15 1h "A"
        A 9.30 a.m. => 03-11 09:30 1h "A"
        A @ 3pm => 03-11 15:00 1h "A"
        A at half past 3 => 03-11 15:30 1h "A"
        Tea quarter to 1 => 03-11 12:45 1h "Tea"
        A at 14h30 => 03-11 14:30 1h "A"
        A 2026-04-02T08:15 => 04-02 08:15 1h "A"
        A in 90 minutes => 03-11 11:30 1h "A"
        A noon for half an hour => 03-11 12:00 30m "A"
        A 3pm 1h30 => 03-11 15:00 1h30m "A"
        A 3pm for 1.5 hours => 03-11 15:00 1h30m "A"
        A 3pm for an hour and a half => 03-11 15:00 1h30m "A"
        A 45 min 3pm => 03-11 15:00 45m "A"
        A 3pm 2 hours 15 minutes => 03-11 15:00 2h15m "A"
        A friday all day => 03-13 "A"
        A 11am America/New_York => 03-11 11:00 1h "A" { tz: America/New_York }
        A 9am PST => 03-11 09:00 1h "A" { tz: America/Los_Angeles }
        A 9am Tokyo time => 03-11 09:00 1h "A" { tz: Asia/Tokyo }
        A 14:00 UTC+2 => 03-11 14:00 1h "A" { tz: Etc/GMT-2 }
        A 9am IST => !ambiguous
        A 9am Europe/Zurih => !Europe/Zurich
        A 25:00 => !no time
        A 13pm => !am or pm
        A 3pm 4pm => !two times
        A tomorrow 3 => !ambiguous
        A tomorrow for 2 hours => !start time"#,
    );
}

#[test]
fn ranges() {
    check(
        r#"A 2-4pm => 03-11 14:00-16:00 "A"
        A 11-1pm => 03-11 11:00-13:00 "A"
        A 9am - 5 => 03-11 09:00-17:00 "A"
        A friday 9-5 => 03-13 09:00-17:00 "A"
        A from 9 to 11:30 => 03-11 09:00-11:30 "A"
        A between 2 and 4 => 03-11 14:00-16:00 "A"
        A 10pm until 2am => 03-11 22:00-02:00 "A"
        A 8pm to midnight => 03-11 20:00-00:00 "A"
        A mar 20 2-4pm => 03-20 14:00-16:00 "A"
        A 20 march 9-5 => 03-20 09:00-17:00 "A"
        A March 20–23 => 03-20 4d "A"
        A 20-23 March => 03-20 4d "A"
        A from mar 30 to apr 2 => 03-30 4d "A"
        A dec 30 - jan 2 => 12-30 4d "A"
        A fri-sun => 03-13 3d "A"
        A next mon to wed => 03-16 3d "A"
        A this weekend => 03-14 2d "A"
        A friday for 3 days => 03-13 3d "A"
        A apr 6 for a week => 04-06 1w "A"
        A until friday => 03-11 3d "A"
        A fri 6pm to sun 2pm => 03-13 18:00 "A" { end: 03-15T14:00 }
        A mar 23-20 => !before it starts
        A mar 20-23 9am-5pm => !ambiguous
        A 2-4pm 1h => !both"#,
    );
}

#[test]
fn repeats() {
    check(
        r#"A every day => @a every day "A" { recurs.from: 03-11 }
        A daily at 8 for 2 weeks => @a every day 08:00 1h "A" { recurs.from: 03-11, recurs.until: 03-24 }
        A mondays 7am => @a every Monday 07:00 1h "A" { recurs.from: 03-16 }
        A every week => @a every Wednesday "A" { recurs.from: 03-11 }
        A weekly on friday, 6 times => @a every Friday "A" { recurs.from: 03-13, recurs.count: 6 }
        A every 2 weeks on monday starting apr 1 => @a every 2 weeks Monday "A" { recurs.from: 04-06 }
        A fortnightly friday => @a every 2 weeks Friday "A" { recurs.from: 03-13 }
        A every 3 days => @a every day "A" { recurs.interval: 3, recurs.from: 03-11 }
        A every monday until june 30 9am => @a every Monday 09:00 1h "A" { recurs.from: 03-16, recurs.until: 06-30 }
        A every monday from apr 6 to apr 27 => @a every Monday "A" { recurs.from: 04-06, recurs.until: 04-27 }
        A every monday except apr 6 => @a every Monday "A" { recurs.from: 03-16, recurs.except: [04-06] }
        A every 2nd wednesday => @a every 2nd Wednesday "A" { recurs.from: 03-11 }
        A first monday of each month => @a every 1st Monday "A" { recurs.from: 04-06 }
        A every march 15 => @a every year 03-15 "A" { recurs.from: 03-15 }
        A june 3 yearly => @a every year 06-03 "A" { recurs.from: 06-03 }
        A every year on feb 29 => @a every year 02-29 "A" { recurs.from: 2028-02-29 }
        A every mon, wed & fri => @a 03-11 "A" { recurs: { freq: weekly, day: [Monday, Wednesday, Friday] } }
        A every sat-sun => @a 03-14 "A" { recurs: { freq: weekly, day: [Saturday, Sunday] } }
        A every weekday except fri and mon => @a 03-11 "A" { recurs: { freq: weekly, day: [Tuesday, Wednesday, Thursday] } }
        A monthly on the 1st => @a 04-01 "A" { recurs: { freq: monthly, date: { day: 1 } } }
        A last day of every month => @a 03-31 "A" { recurs: { freq: monthly, date: { day: last } } }
        A every 3 months on the 15th => @a 03-15 "A" { recurs: { freq: monthly, interval: 3, date: { day: 15 } } }
        A every 4th thursday of november => @a 11-26 "A" { recurs: { freq: yearly, ord: 4, day: Thursday, date: { month: 11 } } }
        todo A every thursday 6pm => todo @a every Thursday "A" { start: 18:00, recurs.from: 03-12 }
        A every blursday => !every blursday
        A every monday and blursday => !rest of the repeat
        A every monday until whenever => !until
        A every second friday => !ambiguous
        A every 2 hours => !cannot read the repeat
        A every month on the 32nd => !32
        A every month on the first working day => @a 04-01 "A" { recurs: { rule: "FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=1" } }
        A every month on payday => !rest of the repeat
        A twice a week => !which days
        A every monday until mar 12 => !before its first day
        A every day 3 times until friday => !two ends
        A friday 3 times => !needs a repeat"#,
    );
}

#[test]
fn markers() {
    check(
        r#"A #work #café !15m !1d => 03-11 "A" !15m !1d { tags: [work, "café"] }
        A 3pm @ Room 4 #x => 03-11 15:00 1h "A" { location: "Room 4", tag: x }
        A sat 7pm @ TGI Friday => 03-14 19:00 1h "A" { location: "TGI Friday" }
        A @ Luigi's tomorrow 1pm => 03-12 13:00 1h "A" { location: "Luigi's" }
        todo A => todo "A"
        todo: A by friday !high => todo 03-13 "A" { priority: high }
        todo A friday 5pm => todo "A" { due: 03-13T17:00 }
        todo Run for 30 minutes => todo "Run for 30 minutes"
        todo "Pay rent" friday => todo 03-13 "Pay rent"
        Write todo list => 03-11 "Write todo list"
        A !15 => !unit
        tomorrow 3pm => !title
        "A tomorrow => !not closed
        event 2026-03-02 9:00 "A" => !09:00"#,
    );
}

#[test]
fn what_belongs_to_the_title_stays_in_it() {
    check(
        r#"Buy 2 tickets friday => 03-13 "Buy 2 tickets"
        Room 101 review 3pm => 03-11 15:00 1h "Room 101 review"
        1:1 with Sam tomorrow 2pm => 03-12 14:00 1h "1:1 with Sam"
        Call May tomorrow => 03-12 "Call May"
        Call May 3 pm => 03-11 15:00 1h "Call May"
        Dinner with April at 7 => 03-11 19:00 1h "Dinner with April"
        March for science saturday => 03-14 "March for science"
        Buy sun cream friday => 03-13 "Buy sun cream"
        SAT prep tomorrow => 03-12 "SAT prep"
        Sunday roast Saturday 1pm => 03-14 13:00 1h "Sunday roast"
        Watch Friday the 13th tomorrow 8pm => 03-12 20:00 1h "Watch Friday the 13th"
        Slides for friday tomorrow => 03-12 "Slides for friday"
        Monday's notes today => 03-11 "Monday's notes"
        Friday prayers every friday 1pm => @friday-prayers every Friday 13:00 1h "Friday prayers" { recurs.from: 03-13 }
        Anna's 21st saturday => 03-14 "Anna's 21st"
        Watch the 5th element tonight at 8 => 03-11 20:00 1h "Watch the 5th element"
        Read chapters 3-4 tomorrow => 03-12 "Read chapters 3-4"
        Room 4 march 20 => 03-20 "Room 4"
        Swim 400m tomorrow 7am => 03-12 07:00 1h "Swim 400m"
        3D printing 5pm => 03-11 17:00 1h "3D printing"
        Run 5k at 8 => 03-11 08:00 1h "Run 5k"
        Release 2.10 monday => 03-16 "Release 2.10"
        Fix 24/7 support tomorrow => 03-12 "Fix 24/7 support"
        Weekly review friday 4pm => 03-13 16:00 1h "Weekly review"
        Tea at 10 Downing Street 4pm => 03-11 16:00 1h "Tea at 10 Downing Street"
        Movie night friday 8pm => 03-13 20:00 1h "Movie night"
        Fly to Lisbon friday => 03-13 "Fly to Lisbon"
        Ping @bob about issue #42 => 03-11 "Ping @bob about issue #42"
        Dentist, tomorrow, 3pm => 03-12 15:00 1h "Dentist"
        "Every day at 3pm" tomorrow => 03-12 "Every day at 3pm"
        Say "hello world" to Ana tomorrow => 03-12 "Say hello world to Ana"
        会議  🎉 tomorrow => 03-12 "会議  🎉"
        Black Friday shopping => !ambiguous"#,
    );
}

#[test]
fn slashed_dates_follow_the_setting() {
    let lines = [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| line("A 5/6", Some(order)).unwrap());
    assert_eq!(lines, ["06-05 \"A\"", "05-06 \"A\""]);
}

#[test]
fn a_lone_date_may_be_a_month_or_a_year() {
    let context = context(None);
    let days = ["june", "jan 2030", "2200", "2026-07", "-1d"]
        .map(|text| parse_day(text, &context, context.selected).unwrap().to_string());
    assert_eq!(days, ["2026-06-01", "2030-01-01", "2200-01-01", "2026-07-01", "2026-03-10"]);
    assert!(parse_day("soonish", &context, context.selected).unwrap_err().message.contains("soonish"));
}

#[test]
fn the_understood_words_have_their_spans() {
    let text = "Café every fri 3pm 45m #x";
    let recognized = Phrase::parse(text, &context(None), EntryKind::Event).unwrap().recognized;
    let words: Vec<_> = recognized.into_iter().map(|(span, role)| (span.text(text), role)).collect();
    assert_eq!(
        words,
        [
            ("every fri", TokenCategory::Repeat),
            ("3pm", TokenCategory::Time),
            ("45m", TokenCategory::Length),
            ("#x", TokenCategory::Marker)
        ]
    );
}
