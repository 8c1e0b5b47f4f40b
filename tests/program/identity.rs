use crate::sandbox::{Sandbox, derived, items, uid_of};

fn uids(sandbox: &Sandbox) -> Vec<String> {
    sandbox.ok(&["search", "", "--format", "${uid}"]).lines().map(str::to_owned).collect()
}

/// r[identity.named] r[identity.alias]
#[test]
fn a_uid_derives_from_the_alias_or_else_the_name() {
    let text = "event @a.b 2026-03-02 \"A\"\nevent @new 2026-03-03 \"B\" { alias: @old }\nevent @c 2026-03-04 \"C\" { alias: \"event|2026-03-04||Was\" }";
    assert_eq!(uids(items(text).is_clean()), ["a.b", "old", "event|2026-03-04||Was"].map(uid_of));
}

/// r[identity.unnamed]
#[test]
fn without_a_name_it_derives_from_the_content() {
    let text = "event 2026-03-02 09:00:05 \"A\"\nevent 2026-03-03 \"B\"\nevent every Thursday 08:00 \"C\"\ntodo \"D\" { due: 2026-04-01T10:00 }\ntodo \"E\"";
    let signatures = [
        "event|2026-03-02|09:00:05|A",
        "event|2026-03-03||B",
        "event|2000-01-06|08:00|C",
        "todo|2026-04-01|10:00|D",
        "todo|||E",
    ];
    assert_eq!(uids(items(text).is_clean()), signatures.map(uid_of));
}

#[test]
fn twins_are_numbered_and_no_two_entries_share_a_uid() {
    let sandbox = items("todo \"A\"\ntodo \"A\"\ntodo @b \"B\" { alias: \"todo|||A|2\" }\ntodo \"A|3\"");
    sandbox.has_warning(&["items.cal:2:1", "items.cal:1:1"]);
    assert_eq!(uids(&sandbox), ["todo|||A", "todo|||A|3", "todo|||A|2", "todo|||A|3|2"].map(uid_of));
    items("todo @a \"A\"").with("z.cal", "todo @b \"B\" { alias: @a }").has_error(&[
        "z.cal:1:22",
        "already taken",
        "items.cal:1:6",
    ]);
}

/// r[identity.sub-component] r[compile.render]
#[test]
fn overrides_and_alarms_derive_from_their_entry() {
    let sandbox = items(
        "event @s every Monday 09:00 \"S\" !90m !1h30m !1w2d\noverride @s 2026-03-02 { title: \"T\", alarms: [] }",
    );
    let own = |text| derived(&uid_of("s"), text);
    let alarms = ["alarm|1h30m|before", "alarm|1h30m|before|2", "alarm|1w2d|before"]
        .map(|text| format!("UID:{}", own(text)));
    sandbox.has_warning(&["same time"]).exports(&[
        &format!("X-SUNDIAL-ID:{}", own("2026-03-02")),
        &alarms[0],
        &alarms[1],
        &alarms[2],
    ]);
    assert_eq!(sandbox.exported().iter().filter(|line| **line == format!("UID:{}", uid_of("s"))).count(), 2);
}

/// r[identity.root]
#[test]
fn init_makes_a_version_4_root_once() {
    let sandbox = Sandbox::bare();
    sandbox.ok(&["init", "cal", "--title", "My \"own\""]);
    let text = sandbox.is_clean().text("calendar.cal");
    let id: uuid::Uuid = text.split("id: ").nth(1).unwrap()[..36].parse().unwrap();
    assert_eq!(
        (id.get_version_num(), text),
        (4, format!("calendar \"My \\\"own\\\"\" {{\n  id: {id},\n  tz: Europe/Zurich,\n}}\n"))
    );
    sandbox.refuses(&["init", "cal"], "already");
    Sandbox::bare()
        .with("calendar.cal", "calendar \"t\" { id: 6ba7b810-9dad-11d1-80b4-00c04fd430c8 }")
        .has_warning(&["version 1"]);
    Sandbox::bare().with("calendar.cal", "calendar \"t\" { tz: UTC }").has_error(&["no `id`"]);
}
