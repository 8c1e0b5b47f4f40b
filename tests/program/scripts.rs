//! What scripts use: CSV, `move`, and JSON from the commands that write.

use crate::sandbox::items;

#[test]
fn csv_has_the_hours_that_pass_and_no_formula() {
    let sandbox = items(
        r#"event 2026-03-29 01:00-04:20 " =1+1;@A1 \"x\"\n" { location: "-2", tags: [a, b] }
        event 2026-03-29 2d "Fair" todo 2026-03-30 "Tax""#,
    );
    let csv = sandbox.ok(&["agenda", "mar 29-30", "--csv"]);
    let without_uids: Vec<&str> =
        csv.split_terminator("\r\n").map(|row| row.rsplit_once(',').unwrap().0).collect();
    assert_eq!(
        without_uids,
        [
            "date,start,end_date,end,hours,title,location,tags,calendar,kind,status",
            r#"2026-03-29,,2026-03-30,,,"Fair","","","test",event,open"#,
            r#"2026-03-29,01:00,2026-03-29,04:20,2.3333,"' =1+1;'@A1 ""x""↵","'-2","a, b","test",event,open"#,
            r#"2026-03-30,,,,,"Tax","","","test",todo,open"#,
        ]
    );
}
