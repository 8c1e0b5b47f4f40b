use crate::sandbox::{Output, Sandbox, items};

fn configured(text: &str) -> Sandbox {
    let sandbox = items("event 2026-03-11 15:00 1h \"Mine\"");
    sandbox.put("config.toml", text);
    sandbox
}

fn run(sandbox: &Sandbox, words: &[&str]) -> Output {
    Output::of(&mut sandbox.bare_command(&[&["--config", "config.toml"], words].concat()))
}

#[test]
fn settings_shape_listing_and_quick_add() {
    let sandbox = configured(
        "tz = \"UTC\"\nhours = 12\ndate_order = \"mdy\"\ndefault_length = \"25m\"\n[[calendars]]\npath = \"~/cal\"",
    );
    assert!(run(&sandbox, &["agenda"]).out.contains("2:00pm–3:00pm"));
    run(&sandbox, &["add", "A 4/3 9am"]).expect(0, &[]);
    assert_eq!(sandbox.text("2026-04.cal"), "event 2026-04-03 09:00 25m \"A\" { tz: UTC }\n");
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    let mistakes = [
        ("week_strat = \"sunday\"", "did you mean `week_start`?"),
        ("tz = \"Europe/Zurih\"", "Europe/Zurich"),
        ("hours = 13", "12 or 24"),
        ("view = \"year\"", "`agenda`"),
        ("default_length = 45", "string"),
        ("keys.ad = \"x\"", "did you mean `add`?"),
        ("keys.add = \"Hyper-x\"", "not a key"),
        ("keys = { add = \"x\", quit = [\"x\"] }", "given to `add` too"),
        ("notify_command = [\"${title}\"]", "starts with a program"),
        ("hours 12", "="),
    ];
    for (line, cause) in mistakes {
        run(&configured(&format!("\u{feff}# mine\r\n{line}\r\n")), &["agenda"])
            .expect(1, &["config.toml:2:", cause]);
    }
    run(&Sandbox::new(), &["agenda"]).expect(1, &["cannot read the configuration"]);
}

#[test]
fn calendars_come_from_options_then_the_environment_then_the_configuration() {
    let sandbox = configured("[[calendars]]\npath = \"cal\"");
    sandbox.ok(&["init", "other"]);
    Output::of(&mut sandbox.bare_command(&["add", "-c", "other", "-c", "cal", "Other"])).expect(0, &[]);
    let titles = |words: &[&str], variable: &str| {
        let words = [&["--config", "config.toml"], words, &["--format", "${title}"]].concat();
        Output::of(sandbox.bare_command(&words).env("SUNDIAL_CALENDAR", variable)).out
    };
    assert_eq!(titles(&["agenda"], ""), "Mine\n");
    assert_eq!(titles(&["agenda"], "other"), "Other\n");
    assert_eq!(titles(&["agenda", "-c", "cal"], "other"), "Mine\n");
    assert_eq!(titles(&["-c", "cal", "agenda", "-c", "other"], ""), "Other\nMine\n");
}

#[cfg(unix)]
#[test]
fn with_nothing_set_up_a_default_calendar_is_made() {
    let sandbox = Sandbox::bare();
    let written = Output::of(&mut sandbox.bare_command(&["add", "First"])).expect(0, &[]).out;
    assert!(
        written.starts_with(sandbox.path("").to_str().unwrap())
            && written.contains("sundial-tui/personal/2026-03.cal:1")
    );
    assert!(Output::of(&mut sandbox.bare_command(&["agenda"])).out.contains("First"));
}

#[test]
fn publish_exports_after_every_change() {
    let sandbox = configured("[[calendars]]\npath = \"cal\"\npublish = \"phone\"");
    let published = || sandbox.files("phone").into_keys().filter(|name| name.ends_with(".ics")).count();
    run(&sandbox, &["-c", "./cal/", "add", "todo @b \"B\""]).expect(0, &[]);
    assert_eq!(published(), 2);
    run(&sandbox, &["remove", "@b"]).expect(0, &[]);
    assert_eq!(published(), 1);
    sandbox.put("cal/items.cal", "event oops");
    run(&sandbox, &["add", "C"]).expect(0, &["not published"]);
    assert_eq!(published(), 1);
}
