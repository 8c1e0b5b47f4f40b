use crate::sandbox::Sandbox;

const A: &str = "event 2026-03-12 \"A\"\n";
const B: &str = "event 2026-03-20 \"B\"\n";
const PARTY: &str = "event 2026-03-28 \"Party\"\n";

/// Adds B, which must come between the two texts, and undoes that.
fn goes_between(above: &str, below: &str) {
    let before = format!("{above}{below}");
    let sandbox = Sandbox::new().with("2026-03.cal", &before);
    sandbox.ok(&["add", "B mar 20"]);
    let line = if before.contains('\r') { B.replace('\n', "\r\n") } else { B.to_owned() };
    assert_eq!(sandbox.text("2026-03.cal"), format!("{above}{line}{below}"));
    sandbox.ok(&["undo"]);
    assert_eq!(sandbox.text("2026-03.cal"), before);
}

#[test]
fn a_new_line_goes_above_the_next_entry_and_its_comments() {
    goes_between(A, &format!("; cake\n-- and candles\n{PARTY}"));
    goes_between("\u{feff}", PARTY.trim_end());
    goes_between("; March\n", PARTY);
    goes_between("; Plans\n\ntodo \"Undated\"\n", PARTY);
    goes_between(&A.replace('\n', " ; early\r\n"), &PARTY.replace('\n', "\r\n"));
    goes_between(A, "event 2026-03-20 09:00 \"Timed\"\n");
}

#[test]
fn a_new_line_parts_no_comment_from_what_it_is_about() {
    goes_between("", &format!("; moved from 3 March\n{}", PARTY.replace('\n', " ; cake\n")));
    goes_between("; -*- mode: sundial -*-\n; März 2026\n", &format!("; cake\n{PARTY}"));
    goes_between("; Work\n; ====\n", PARTY);
    goes_between(&format!("{} ; one\n    ; two\n", A.trim_end()), "event 2026-03-21 \"C\"\n");
    goes_between("event 2026-03-19 \"A\"\n", &format!("\n; Week 13\n\n{PARTY}"));
}

#[test]
fn a_file_in_an_order_of_its_own_is_appended_to() {
    goes_between(&format!("{PARTY}{A}"), "");
}

#[test]
fn one_moved_line_among_several_does_not_end_the_order() {
    let lines =
        |days: &[u32]| days.iter().map(|day| format!("event 2026-03-{day} \"B\"\n")).collect::<String>();
    goes_between(&lines(&[11, 30, 13, 14]), &lines(&[25, 26]));
    goes_between(&format!("{}{}", lines(&[11, 25, 26, 27]), B.replace('\n', " ; first\n")), PARTY);
}

#[test]
fn a_duplicate_goes_below_the_entry_whose_uid_it_would_take() {
    goes_between(&format!("event 2026-03-20 09:00 \"Timed\"\n{}", B.replace('\n', " ; first\n")), PARTY);
}

#[test]
fn overrides_moved_entries_and_imports_go_in_order_too() {
    let sandbox = Sandbox::new()
        .with("2026-03.cal", format!("{A}{PARTY}"))
        .with("2026-04.cal", "; kept\nevent @b 2026-04-02 \"B\"\n")
        .with("recurring.cal", "event @gym every Monday \"Gym\"\n");
    sandbox.ok(&["remove", "@gym", "--on", "2026-03-16"]);
    sandbox.ok(&["edit", "@b", "{ date: 2026-03-20 }"]);
    let event =
        |day| format!("BEGIN:VEVENT\nUID:{day}\nDTSTART;VALUE=DATE:202603{day}\nSUMMARY:I\nEND:VEVENT\n");
    sandbox.import(&[30, 14, 11, 13].map(event).concat()).expect(0, &[]);
    let text = sandbox.text("2026-03.cal");
    let days: Vec<&str> = text.split("2026-03-").skip(1).map(|rest| &rest[..2]).collect();
    assert_eq!(days, ["11", "12", "13", "14", "16", "20", "28", "30"]);
    assert!(text.contains("; kept\nevent @b"), "{text}");
}
