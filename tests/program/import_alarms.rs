//! Alarms on their way in and out.

use serde_json::{Value as Json, json};

use crate::sandbox::{Sandbox, items};

const REPEATING: &str = "ACTION:DISPLAY|TRIGGER:-P1W|REPEAT:30|DURATION:PT5M|ACKNOWLEDGED:20261025T003000Z";
const EMAIL: &str =
    "ACTION:EMAIL|TRIGGER:-P1D|ATTENDEE:mailto:a@example.org|ATTENDEE;CN=Bo:mailto:b@example.org";
const SOUND: &str =
    "ACTION:AUDIO|TRIGGER:-PT1H|ATTACH;FMTTYPE=audio/basic:https://example.org/a.au|X-VOLUME:7";
const SNOOZED: &str = "UID:first|ACTION:DISPLAY|TRIGGER:-PT15M";
const SNOOZE: &str =
    "ACTION:DISPLAY|TRIGGER;VALUE=DATE-TIME:20260302T085500Z|RELATED-TO;RELTYPE=SNOOZE:first";
const SILENT: [&str; 4] = [
    "UID:p|ACTION:DISPLAY|TRIGGER;VALUE=DATE-TIME:19760401T005545Z|DESCRIPTION:Milk\\, eggs|PROXIMITY:DEPART\
     |BEGIN:VLOCATION|UID:l|NAME:Office|URL:geo:40.443,-79.945;u=10|END:VLOCATION",
    "ACTION:DISPLAY|X-APPLE-PROXIMITY:ARRIVE|X-APPLE-STRUCTURED-LOCATION;VALUE=URI;X-TITLE=Home:geo:47.4,8.5",
    "ACTION:PROCEDURE|TRIGGER;RELATED=END:-PT5M|REPEAT:2|DURATION:PT1M|ATTACH:file:///bin/backup|DESCRIPTION:--all",
    "ACTION:X-SMS|TRIGGER:-PT5M|ATTENDEE;CN=Ana:tel:+41000|ATTENDEE:tel:+41001",
];

fn event_with(alarms: &[&str]) -> String {
    let alarms: String = alarms.iter().map(|alarm| format!("BEGIN:VALARM|{alarm}|END:VALARM|")).collect();
    format!("<|UID:1|SUMMARY:A|DTSTART:20260302T090000Z|DURATION:PT1H|{alarms}>")
}

fn imported(alarms: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.import(&event_with(alarms)).expect(0, &[]);
    sandbox
}

fn alarms_in(sandbox: &Sandbox) -> Json {
    sandbox.is_clean().first()["fields"]["alarms"].clone()
}

#[test]
fn an_alarm_keeps_its_repeats_recipients_acknowledgement_and_extensions() {
    let sandbox = imported(&[REPEATING, EMAIL, SOUND]);
    let expected = json!([
        { "before": "1w", "repeat": 30, "interval": "5m", "acknowledged": "2026-10-25T00:30:00Z" },
        { "before": "1d", "type": "email", "to": ["a@example.org", { "name": "Bo", "email": "b@example.org" }] },
        {
            "before": "1h",
            "type": "audio",
            "attach": { "value": "https://example.org/a.au", "fmttype": "audio/basic" },
            "x-volume": 7,
        },
    ]);
    assert_eq!(alarms_in(&sandbox), expected);
    for alarm in [REPEATING, EMAIL, SOUND] {
        sandbox.exports(&alarm.split('|').collect::<Vec<_>>());
    }
}

#[test]
fn bookkeeping_is_left_out_without_a_note() {
    let alarm = "UID:u|X-WR-ALARMUID:u|ACTION:DISPLAY|DESCRIPTION:Reminder|TRIGGER:-PT5M|REPEAT:0|X-APPLE-DEFAULT-ALARM:TRUE";
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.import(&event_with(&[alarm, "ACTION:NONE|TRIGGER:PT0S"])).expect(0, &[]).err, "");
    assert!(sandbox.text("2026-03.cal").contains("\"A\" !5m { origin"));
}

#[test]
fn a_snooze_still_names_its_alarm() {
    imported(&[SNOOZED, SNOOZE]).exports(&["UID:first", "RELATED-TO;RELTYPE=SNOOZE:first"]);
}

#[test]
fn a_location_alarm_or_an_unknown_action_comes_out_as_it_went_in() {
    for alarm in SILENT {
        let sandbox = Sandbox::new();
        sandbox.import(&event_with(&[alarm])).expect(0, &["never rings here"]);
        let exported = sandbox.is_clean().exported().join("|");
        assert!(exported.contains(&format!("BEGIN:VALARM|{alarm}|END:VALARM")), "{exported}");
    }
}

#[test]
fn the_same_file_or_our_export_gives_the_same_alarms() {
    let odd = "ACTION:DISPLAY|TRIGGER:-P1W2D|ATTENDEE:mailto:a@example.org|TYPE:x|BEFORE:y";
    let alarms = [&SILENT[..], &[REPEATING, EMAIL, SOUND, SNOOZED, SNOOZE, odd]].concat();
    let (first, second) = (imported(&alarms), Sandbox::new());
    assert!(first.import(&event_with(&alarms)).out.contains("1 unchanged"));
    second.put("in.ics", first.ok(&["export"]));
    second.ok(&["import", "in.ics"]);
    assert_eq!(alarms_in(&first).as_array().unwrap().len(), alarms.len());
    assert_eq!(alarms_in(&second), alarms_in(&first));
}

#[test]
fn whatever_an_alarm_loses_gets_a_note() {
    for (lines, note) in [
        ("REPEAT:2", "rings only once"),
        ("REPEAT:2|DURATION:-PT5M", "rings only once"),
        ("REPEAT:5000|DURATION:PT5M", "only 1000 ring"),
        ("ACKNOWLEDGED:yes", "`yes` is no time"),
        ("ACKNOWLEDGED:20260302T085500", "read as UTC"),
        ("TRIGGER:-PT9M", "more than one TRIGGER"),
        ("BEGIN:X-THING|A:b|END:X-THING", "X-THING in an alarm"),
        ("no colon", "1 line that cannot be read"),
    ] {
        Sandbox::new()
            .import(&event_with(&[&format!("ACTION:AUDIO|TRIGGER:-PT5M|{lines}")]))
            .expect(0, &[note]);
    }
    Sandbox::new().import(&event_with(&["TRIGGER:-PT5M"])).expect(0, &["without an ACTION"]);
    Sandbox::new().import(&event_with(&[SOUND; 1001])).expect(0, &["more than 1000 alarms"]);
}

#[test]
fn jscalendar_has_no_alert_for_a_silent_alarm() {
    let group = imported(&[REPEATING, SILENT[2]]).json(&["export", "--format", "jscalendar"]);
    let event = &group["entries"][0];
    let alerts: Vec<&Json> = event["alerts"].as_object().unwrap().values().collect();
    assert_eq!(alerts.len(), 1);
    assert_eq!(alerts[0]["acknowledged"], "2026-10-25T00:30:00Z");
    assert_eq!(alerts[0]["sundial.invalid:repeat"], 30);
    assert_eq!(event["sundial.invalid:alarms"][0]["action"], "PROCEDURE");
}

#[test]
fn fields_that_do_not_fit_stay_unknown_and_none_ends_a_component() {
    let ringing = "{ before: 5m, repeat: daily, acknowledged: true, action: call, proximity: near, uid: u }";
    let silent = "{ action: call, end: VALARM }";
    items(format!("event 2026-03-02 \"A\" {{ alarms: [{ringing}, {silent}] }}")).is_clean().exports(&[
        "ACTION:DISPLAY",
        "X-REPEAT:daily",
        "X-ACKNOWLEDGED:TRUE",
        "X-ACTION:call",
        "X-PROXIMITY:near",
        "X-UID:u",
        "X-END:VALARM",
    ]);
    items("event 2026-03-02 \"A\" { alarms: [{ action: display }] }").has_error(&["exactly one of"]);
}
