use crate::sandbox::{items, uid_of};

#[test]
fn only_what_changed_is_rewritten_and_only_our_own_files_are_removed() {
    let sandbox = items(
        "event @a every Monday 09:00 \"A\"\noverride @a 2026-03-02 { title: \"B\" }\ntodo @b \"B\"\ntodo @c \"C\"\n",
    );
    let export = || sandbox.ok(&["export", "--format", "vdir", "-o", "out"]);
    let strangers = [format!("{}.ics", uid_of("stranger")), "theirs.ics".to_owned()];
    strangers.iter().for_each(|name| sandbox.put(&format!("out/{name}"), "not ours"));
    assert_eq!(export(), "out: 3 written, 0 unchanged, 0 removed\n");
    let [a, b, c] = ["a", "b", "c"].map(|name| format!("{}.ics", uid_of(name)));
    let before = sandbox.files("out");
    assert_eq!(String::from_utf8_lossy(&before[&a]).matches("BEGIN:VEVENT").count(), 2);

    sandbox.ok(&["edit", "@b", "{ done: true }"]);
    sandbox.ok(&["remove", "@c"]);
    let file = std::fs::File::options().write(true).open(sandbox.path("cal/items.cal")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    assert_eq!(export(), "out: 1 written, 1 unchanged, 1 removed\n");
    let after = sandbox.files("out");
    assert!(after[&a] == before[&a] && after[&b] != before[&b] && !after.contains_key(&c));
    assert!(strangers.iter().all(|name| after[name] == b"not ours"));
}
