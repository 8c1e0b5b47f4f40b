//! Merges in which taking each line by itself would give an entry, a time or a comment that neither side meant.

use super::tests::{assert_conflicts, assert_merges, assert_merges_one_way, merge, month};

#[test]
fn an_entry_that_may_replace_another_does_not_take_its_edits() {
    let (bins, birthday) = ("event 2026-03-02 \"Bins\"\n", "event 2026-03-02 \"Mum birthday\"\n");
    let gym = "event 2026-03-02 18:00 \"Gym\"\n";
    let with = |line: &str, fields: &str| line.replace('\n', &format!(" {{ {fields} }}\n"));
    let (later, retitled) = (gym.replace("03-02", "03-23"), gym.replace("Gym", "Dinner"));
    assert_conflicts(&[
        [bins, birthday, &with(bins, "cancelled: true")],
        [bins, birthday, &bins.replace("03-02", "03-03")],
        [bins, birthday, "event 2026-03-02 \"Recycling\"\n"],
        [
            "todo 2026-03-02 \"Milk\"\n",
            "todo 2026-03-02 \"Tax\"\n",
            "todo 2026-03-02 \"Milk\" { done: true }\n",
        ],
        [gym, &later.replace("18:00", "07:00"), &with(gym, "location: \"Pool\"")],
        [gym, &later, &with(gym, "cancelled: true")],
        [gym, &retitled, &with(gym, "cancelled: true")],
        [gym, &retitled, &later],
    ]);
    let named = gym.replace("event", "event @gym");
    let moved = named.replace("03-02 18:00", "03-23 07:00");
    assert_merges(&[
        [gym, &later, &with(gym, "location: \"Pool\""), &with(&later, "location: \"Pool\"")],
        [gym, &gym.replace("Gym", "Gym with Jo"), &later, &later.replace("Gym", "Gym with Jo")],
        [&named, &moved, &with(&named, "cancelled: true"), &with(&moved, "cancelled: true")],
    ]);
}

#[test]
fn a_start_and_an_end_merge_as_they_are_written() {
    let spellings: [fn(&str) -> String; 3] = [
        |times| format!("event 2026-03-10 {times} \"A\"\n"),
        |times| format!("event @s every Tuesday {times} \"A\"\n"),
        |times| format!("override @s 2026-03-10 {{ start: {} }}\n", times.replace('-', ", end: ")),
    ];
    for spell in spellings {
        for case in [
            ["09:00-12:00", "08:00-12:00", "09:00-13:00", "08:00-13:00"],
            ["09:00-12:00", "10:00-13:00", "09:00-13:00", "10:00-13:00"],
            ["09:00-12:00", "10:00-12:00", "10:00-13:00", "10:00-13:00"],
            ["20:00-23:00", "19:00-23:00", "20:00-01:00", "19:00-01:00"],
        ] {
            assert_merges(&[case.map(spell).each_ref().map(String::as_str)]);
        }
        for case in [
            ["09:00-12:00", "11:00-12:00", "09:00-10:00"],
            ["09:00-12:00", "10:00-12:00", "09:00-10:00"],
            ["09:00-10:00", "14:00-15:00", "09:00-10:30"],
        ] {
            assert_conflicts(&[case.map(spell).each_ref().map(String::as_str)]);
        }
    }
    let event = |when: &str| format!("event 2026-03-{when} \"A\"\n");
    let moved = ["10 09:00-12:00", "11 09:00-12:00", "10 09:00-10:00", "11 09:00-10:00"].map(event);
    let trip = [(10, 12), (11, 13), (10, 13), (11, 13)]
        .map(|(first, last)| format!("event 2026-03-{first} \"A\" {{ end: 2026-03-{last} }}\n"));
    assert_merges(&[&moved, &trip].map(|case| case.each_ref().map(String::as_str)));
    let mixed = ["10 09:00 3h", "10 10:00 3h", "10 09:00-11:00"].map(event);
    assert_conflicts(&[mixed.each_ref().map(String::as_str)]);
}

#[test]
fn equal_comments_above_different_entries_all_stay() {
    let cases = [
        ["1 A", "1 A/; maybe/20 X", "1 A/; maybe/10 Y", "1 A/; maybe/10 Y/; maybe/20 X"],
        ["", "; maybe/20 X", "; maybe/10 Y", "; maybe/10 Y/; maybe/20 X"],
        ["1 A/; maybe/5 B", "1 A/; maybe/9 X", "1 A", "1 A/; maybe/9 X"],
        ["1 A/; Work/9 B", "1 A/; Work/5 X/9 B", "1 A/; Work/7 Y/9 B", "1 A/; Work/5 X/7 Y/9 B"],
    ];
    for case in cases.map(|case| case.map(month)) {
        assert_merges(&[case.each_ref().map(String::as_str)]);
    }
}

#[test]
fn a_line_that_both_sides_add_gets_the_name_and_comments_of_both() {
    let (plain, named) = ("event 2026-03-04 09:00 \"B\"\n", "event @b 2026-03-04 09:00 \"B\"\n");
    assert_merges(&[["", plain, named, named]]);
    let [ours, theirs, both] =
        ["; mine", "-- yours", "; mine -- yours"].map(|note| format!("todo \"A\" {note}\n"));
    let other_name = named.replace("@b", "@c");
    assert_merges_one_way(&[
        ["", &ours, &theirs, &both],
        ["todo \"A\"\n", &ours, &theirs, &both],
        ["", named, &other_name, &format!("{named}{other_name}")],
    ]);
    assert_conflicts(&[["todo \"A\" ; old\n", &ours, &theirs]]);
}

const CLIMB: &str = "event @c every Tuesday 18:00 2h \"Climb\" { recurs.from: 2026-03-03 }\n";

#[test]
fn a_deleted_entrys_comments_and_overrides_are_in_its_conflict() {
    let dentist = "; ask about\n; the crown\nevent 2026-03-10 \"Dentist\"\n";
    let series = format!("{CLIMB}; late\noverride @c 2026-03-10 {{ start: 19:00 }}\n");
    let added = "override @c 2026-03-17 { x: 1 }\n";
    assert_conflicts(&[
        [dentist, "", &dentist.replace("03-10", "03-11")],
        [dentist, "", &dentist.replace("crown", "bill")],
        [dentist, "event 2026-03-10 \"Party\"\n", &dentist.replace("03-10", "03-11")],
        [CLIMB, "", &format!("{CLIMB}{added}")],
        [&series, "", &format!("{series}{added}")],
        [&series, "", &series.replace("2h", "3h")],
        [&series, "", &series.replace("19:00", "20:00")],
    ]);
    assert_merges(&[[&series, "", &format!("{series}todo \"A\"\n"), "todo \"A\"\n"]]);
}

#[test]
fn overrides_follow_a_renamed_series() {
    let renamed = CLIMB.replace("@c", "@climb").replace(" }", ", alias: @c }");
    let with = |series: &str, name: &str, time: &str| {
        format!("{series}override @{name} 2026-03-17 {{ start: {time} }} ; late\n")
    };
    let theirs = with(CLIMB, "c", "19:00");
    assert_merges(&[[CLIMB, &renamed, &theirs, &with(&renamed, "climb", "19:00")]]);
    assert_eq!(merge([CLIMB, &with(&renamed, "climb", "20:00"), &theirs]).1, 1);
}

#[test]
fn a_series_that_both_sides_split_has_one_later_part() {
    let whole = CLIMB.replace(" }", ", location: \"Hall\" }");
    let split = |until: &str, later: &str| {
        format!("{}event {later}\n", whole.replace(" }", &format!(", recurs.until: 2026-03-{until} }}")))
    };
    let later =
        |head: &str, fields: &str| format!("{head} 2h \"Climb\" {{ recurs.from: 2026-03-17{fields} }}");
    let [at_seven, at_eight, outdoors, both, named] = [
        later("@c-2 every Tuesday 19:00", ", location: \"Hall\""),
        later("@c-2 every Tuesday 20:00", ", location: \"Hall\""),
        later("@c-2 every Tuesday 18:00", ""),
        later("@c-2 every Tuesday 19:00", ""),
        later("@boulder every Tuesday 18:00", ""),
    ]
    .map(|later| split("16", &later));
    assert_merges(&[[&whole, &at_seven, &outdoors, &both]]);
    for rival in [at_eight, named] {
        let (merged, conflicts) = merge([&whole, &at_seven, &rival]);
        assert!(conflicts == 1 && merged.contains(&format!("||||||| base\n{whole}")), "{merged}");
    }
    let a_week_on = split("23", &later("@c-2 every Tuesday 18:00", "").replace("03-17", "03-24"));
    assert_eq!(merge([&whole, &at_seven, &a_week_on]).1, 2);
}
