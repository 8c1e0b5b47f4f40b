//! Snapshots of every view and dialog, at several sizes of window.

use super::Driver;

/// The name of each snapshot, and the keys that lead to it.
const SCENES: [(&str, &str); 13] = [
    ("agenda", "j"),
    ("week", "2"),
    ("month", "3"),
    ("todos", "4"),
    ("add", "aDentist 2:30pm 45m !1h"),
    ("question", "kd"),
    ("form", "je<Tab><Tab><Tab>b"),
    ("details", "j<Enter>"),
    ("search", "/an"),
    ("filter", "ftag == team<Enter>"),
    ("calendars", "c2"),
    ("help", "?"),
    ("move", "mfeb 30<Enter>"),
];

#[test]
fn every_view_and_dialog() {
    for (name, keys) in SCENES {
        let screens =
            [(120, 36), (80, 24), (40, 12)].map(|size| Driver { size, ..Driver::demo() }.keys(keys).screen());
        insta::assert_snapshot!(name, screens.join("\n"));
    }
}

#[test]
fn settings_change_how_it_reads() {
    let config = "view = \"month\"\nweek_start = \"sunday\"\nhours = 12\nweek_numbers = true\nkeys.add = [\"+\", \"d\"]";
    let mut driver = Driver::with(&[&[("a.cal", "event 2026-03-11 15:00 1h \"Tea\"")]], config);
    driver.size = (120, 24);
    insta::assert_snapshot!([driver.screen(), driver.keys("1").screen()].join("\n"));
    driver.keys("a").lacks("add ›").keys("d").shows("add ›");
}

#[test]
fn every_size_from_one_cell_up_draws() {
    let sizes = (1..=14).flat_map(|width| (1..=7).map(move |height| (width, height)));
    let sizes: Vec<(u16, u16)> = sizes
        .chain((15..200).step_by(7).flat_map(|width| [1, 3, 9, 13, 21, 29].map(|height| (width, height))))
        .chain([(1, 60), (500, 150)])
        .collect();
    for keys in SCENES.map(|(_, keys)| keys).into_iter().chain(["!", "A", "x"]) {
        let mut driver = Driver::demo();
        driver.save("broken.cal", "event 会議 oops").at("2026-03-11T09:26").keys(keys);
        for &size in &sizes {
            driver.size = size;
            assert_eq!(driver.frame().content.len(), usize::from(size.0) * usize::from(size.1));
        }
    }
}
