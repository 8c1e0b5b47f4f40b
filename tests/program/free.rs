use crate::sandbox::{Sandbox, items};

fn free(sandbox: &Sandbox, words: &[&str]) -> String {
    sandbox.ok(&[&["free"], words].concat()).replace("(Europe/Zurich time)\n", "")
}

#[test]
fn only_what_you_attend_blocks_time() {
    let sandbox = items(
        r#"event 2026-03-11 22:00-09:30 "Night" event 2026-03-12 11:00 2h "Long" event 2026-03-12 11:30 30m "Inside"
        event 2026-03-12 13:10 50m "Soon after" event 2026-03-12 08:00-09:00 "Abroad" { tz: America/Los_Angeles }
        event 2026-03-12 10:00 1h "Off" { cancelled: true } event 2026-03-12 14:00 1h "Maybe" { transp: transparent }
        event 2026-03-12 15:00 "Moment" todo "Call" { due: 2026-03-12T15:30 }"#,
    );
    assert_eq!(free(&sandbox, &["tomorrow"]), "Thu 12 Mar: 09:30–11:00, 14:00–16:00\n");
    assert_eq!(free(&sandbox, &["tomorrow", "--length", "2h"]), "Thu 12 Mar: 14:00–16:00\n");
    sandbox.run(&["free", "tomorrow"]).expect(0, &["Moment (Thu 12 Mar 15:00) has no length"]);
    assert_eq!(free(&sandbox, &["--from", "yesterday", "--to", "today"]), "Wed 11 Mar: 10:00–17:00\n");
    assert_eq!(free(&sandbox, &["tomorrow", "--between", "11:00-13:00"]), "no free time\n");
}

#[test]
fn an_all_day_event_blocks_if_it_is_opaque_and_is_otherwise_named() {
    let sandbox = items(
        r#"event 2026-03-12 "Away" { transp: opaque } event 2026-03-13 "Birthday"
        event 2026-03-14 "Sent" { origin: "a" }"#,
    );
    let output = sandbox.run(&["free", "thu-sat"]).expect(0, &["Birthday (Fri 13 Mar) is all day"]);
    assert!(output.out.starts_with("Fri 13 Mar: 09:00–17:00\n("), "{}", output.out);
}

#[test]
fn json_has_true_offsets_across_a_change_of_the_clocks() {
    let gaps = items("").json(&["free", "mar 28", "--between", "22:00-06:00", "--json"]);
    let expected =
        serde_json::json!([{ "start": "2026-03-28T22:00:00+01:00", "end": "2026-03-29T06:00:00+02:00" }]);
    assert_eq!(gaps, expected);
}

#[test]
fn working_hours_and_days_are_settings() {
    let sandbox = items("");
    sandbox.put("config.toml", "working_hours = '08:00-12:00'\nworking_days = ['mon', 'friday']");
    let listed = free(&sandbox, &["--from", "fri", "--to", "mon", "--config", "config.toml"]);
    assert_eq!(listed, "Fri 13 Mar: 08:00–12:00\nMon 16 Mar: 08:00–12:00\n");
    sandbox.run(&["free", "--between", "9-5"]).expect(2, &["09:00-17:00"]);
}

#[test]
fn nothing_is_called_free_while_an_entry_has_an_error() {
    assert_eq!(items("event 2026-03-12 3pm \"A\"").run(&["free"]).expect(1, &["15:00"]).out, "");
}
