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
