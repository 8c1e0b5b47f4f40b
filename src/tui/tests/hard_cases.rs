//! Cases that calendar programs often get wrong: overnight events, wide characters, crowded days, and the
//! first and last dates.

use proptest::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::Driver;
use crate::testing::{day, seeded};
use crate::tui::dialog::Dialog;

#[test]
fn an_event_is_on_every_day_that_it_touches_and_on_no_other() {
    let mut driver = Driver::new(
        "event 2026-03-12 23:00-05:00 \"Night\"\nevent 2026-03-12 22:00-00:00 \"Late\"\nevent 2026-03-13 2d \"Trip\"\nevent 2026-03-13 04:00 \"Early\"",
    );
    let titles = |date| {
        driver
            .app
            .view_model()
            .day_list(day(date))
            .iter()
            .map(|occurrence| occurrence.entry.title.to_string())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        ["2026-03-12", "2026-03-13", "2026-03-14", "2026-03-15"].map(titles),
        ["Late Night", "Trip Night Early", "Trip", ""]
    );
    driver
        .shows("23:00–…     ▎Night (1/2)")
        .shows("…–05:00 ▎Night (2/2)")
        .shows("22:00–00:00 ▎Late")
        .shows("Trip (2/2)");
    assert_eq!(driver.keys("n3").screen().matches("Night").count(), 3);
}

#[test]
fn wide_and_combined_characters_neither_break_the_grid_nor_get_cut() {
    let family = "👩‍👩‍👧";
    let titles =
        ["会議".repeat(30), format!("a{}", "会".repeat(30)), family.repeat(30), "e\u{301}".repeat(60)];
    let text: String = titles
        .iter()
        .zip(9..)
        .map(|(title, day)| {
            format!("event 2026-03-{day:02} 12:00 3h \"{title}\" {{ location: \"{title}\" }}\n")
        })
        .collect();
    for (keys, width) in ["1", "2", "3", "<Enter>", "e", "2?"]
        .into_iter()
        .flat_map(|keys| [(keys, 79), (keys, 80), (keys, 121)])
    {
        let mut driver = Driver { size: (width, 30), ..Driver::new(&text) };
        let screen = driver.keys(keys).screen();
        assert!(screen.lines().all(|line| line.width() <= width.into()), "{screen}");
        assert!(
            !screen.replace(family, "").contains(['👩', '👧', '\u{200d}'])
                && !screen.replace("e\u{301}", "").contains('\u{301}'),
            "{screen}"
        );
        if keys == "2" {
            let edges =
                |line: &str| line.match_indices('│').map(|(at, _)| line[..at].width()).collect::<Vec<_>>();
            let rows: Vec<_> = screen.lines().map(edges).filter(|edges| !edges.is_empty()).collect();
            assert!(rows.iter().all(|row| *row == rows[0]), "{screen}");
        }
    }
}

#[test]
fn control_characters_are_shown_not_obeyed() {
    let mut driver = Driver::new(
        "event 2026-03-11 12:00 1h \"a\u{1b}[2J\u{7}\u{9b}\u{202e}\\nb\" !3h { description: \"\u{1b}]0;x\", x: \"\u{1b}\", titel: \"\u{1b}\" }",
    );
    driver.at("2026-03-11T10:01");
    for keys in ["1", "2", "3", "1<Enter>", "<Esc>e", "<Esc>/a", "<Esc>!", "<Esc>L"] {
        assert!(
            !driver
                .keys(keys)
                .shows("a␛[2J␇��↵b")
                .screen()
                .contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}')
        );
    }
}

#[test]
fn forty_events_on_one_day_stay_reachable() {
    let text: String = (0..40)
        .map(|number| {
            format!("event 2026-03-12 {} \"E{number:02}\"\n", if number < 10 { "" } else { "09:00 1h" })
        })
        .collect();
    for (view, size) in ["1", "2", "3"].into_iter().flat_map(|view| [(view, (80, 24)), (view, (40, 12))]) {
        let mut driver = Driver { size, ..Driver::new(&text) };
        driver.keys(view).keys("n");
        for number in 0..40 {
            driver.is_on("03-12", &format!("E{number:02}")).shows(&format!("E{number:02}")).keys("n");
        }
    }
}

#[test]
fn a_series_that_explodes_is_thinned_out_and_says_so() {
    let mut driver = Driver::new(
        "event 2000-01-01 00:00 1000w \"Tick\" { recurs.rule: \"FREQ=SECONDLY\" }\nevent 2026-03-11 \"Real\"",
    );
    for keys in ["1", "2", "3", "1fx<Enter>"] {
        assert!(driver.keys(keys).app.view_model().day_list(day("2026-03-11")).len() < 2000);
        driver.shows("too many to show all");
    }
}

#[test]
fn the_first_and_last_days_of_time_are_safe() {
    let mut driver = Driver::new("event 0001-01-01 00:00 \"First\"\nevent 9999-12-31 23:00 59m \"Last\"");
    for view in ["1", "2", "3"] {
        driver
            .keys(&format!("{view}g9999-12-31<Enter>lj]n"))
            .is_on("12-31", "Last")
            .keys("g0001-01-01<Enter>hk[p")
            .is_on("01-01", "First");
    }
}

const KEYS: [&str; 52] = [
    "1",
    "2",
    "3",
    "4",
    "j",
    "j",
    "k",
    "h",
    "l",
    "n",
    "p",
    "]",
    "[",
    "t",
    "g",
    "/",
    "f",
    "c",
    "a",
    "e",
    "A",
    "m",
    "y",
    "H",
    "J",
    "K",
    "L",
    "d",
    "d",
    " ",
    "u",
    "<Ctrl-r>",
    "!",
    "?",
    "o",
    "<Enter>",
    "<Enter>",
    "<Enter>",
    "<Esc>",
    "<Esc>",
    "<Tab>",
    "<Up>",
    "<Backspace>",
    "<Ctrl-w>",
    "<Ctrl-u>",
    " fri ",
    " 3pm ",
    "+1w",
    " every day ",
    "会",
    "\"",
    "tag",
];

proptest! {
    #![proptest_config(seeded(12))]

    /// Export and import are left out, since their prompts would write wherever the random text says.
    #[test]
    fn random_keys_never_panic_or_break_the_calendar(keys in prop::collection::vec(prop::sample::select(&KEYS[..]), 250), width in 20..140_u16, height in 6..40_u16) {
        let mut driver = Driver { size: (width, height), ..Driver::demo() };
        let before = [driver.text(0), driver.text(1)];
        for key in keys {
            if key.len() == 1 || key.starts_with('<') || !driver.app.dialogs.is_empty() {
                driver.keys(key);
            }
            prop_assert!(driver.app.problems.iter().all(|problem| !problem.is_error()));
        }
        driver.keys("<Esc><Esc><Esc>");
        while !driver.app.dialogs.is_empty() {
            // Esc alone only goes back and forth between a form and the question whether to discard it.
            let is_asking = matches!(driver.app.dialogs.last(), Some(Dialog::Discard { .. }));
            driver.keys(if is_asking { "y" } else { "<Esc>" });
        }
        driver.keys(&"u".repeat(100));
        prop_assert_eq!([driver.text(0), driver.text(1)], before);
    }
}
