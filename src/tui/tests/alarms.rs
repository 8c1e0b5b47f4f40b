//! How alarms appear in the details, and how the form changes them.

use super::Driver;

const TEA: &str = r#"event 2026-03-11 15:00 1h "Tea" {
  alarms: [
    { before: 10m, repeat: 2, interval: 3m },
    { before: 10m, type: email, to: ["a@example.org", "b@example.org"] },
    { before: 1h, acknowledged: "2026-03-11T08:00:00Z" },
    { action: "DISPLAY", trigger: "-PT7M", proximity: "ARRIVE" },
  ],
}
"#;

#[test]
fn the_details_tell_repeats_and_set_silent_alarms_apart() {
    Driver::new(TEA)
        .keys("<Enter>")
        .shows("10m before, then every 3m, 2 more times")
        .shows("1h before, acknowledged 11 Mar 2026 09:00")
        .shows("silent at a place (ARRIVE); never rings here")
        .lacks("7m");
}

#[test]
fn the_form_changes_the_times_of_alarms_and_nothing_else() {
    let after =
        |times: &str| Driver::new(TEA).keys(&format!("e{}<Ctrl-u>{times}<Enter>", "<Tab>".repeat(5))).text(0);
    assert_eq!(after("10m, 10m, 2h"), TEA.replace("before: 1h", "before: 2h"));
    let cleared = after("");
    assert!(cleared.contains("proximity") && !cleared.contains("before"), "{cleared}");
}
