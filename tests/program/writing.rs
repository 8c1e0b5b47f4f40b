//! Writing beside other writers, and on an unwilling disk.

use std::process::Stdio;

use crate::sandbox::Sandbox;

#[test]
fn forty_simultaneous_adds_keep_forty_lines() {
    let sandbox = Sandbox::new();
    let start = |number| {
        sandbox
            .command(&["add", &format!("\"Entry {number}\" tomorrow")])
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    let children: Vec<_> = (0..40).map(start).collect();
    children.into_iter().for_each(|mut child| assert!(child.wait().unwrap().success()));
    assert_eq!(sandbox.is_clean().text("2026-03.cal").lines().count(), 40);
    assert_eq!(sandbox.files("cal").into_keys().collect::<Vec<_>>(), ["2026-03.cal", "calendar.cal"]);
}

/// Every step is covered by the store's own tests. This kills a real process while it has files staged.
#[test]
fn a_killed_writer_leaves_a_whole_calendar() {
    let sandbox =
        Sandbox::new().with("recurring.cal", "event @v0 every day \"A\" { recurs.from: 2026-01-01 }\n");
    (1..=12).for_each(|month| {
        sandbox.put(
            &format!("cal/2026-{month:02}.cal"),
            format!("override @v0 2026-{month:02}-01 {{ title: \"B\" }}\n"),
        )
    });
    for round in 1..=12 {
        let mut writer = sandbox
            .command(&["edit", "@v0", &format!("{{ name: @v{round} }}")])
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let hidden = || {
            std::fs::read_dir(sandbox.path("cal"))
                .unwrap()
                .flatten()
                .filter(|entry| entry.file_name().to_string_lossy().starts_with('.'))
                .map(|entry| entry.file_name())
        };
        let is_time = || {
            if round % 2 == 0 {
                hidden().any(|name| name == ".sundial-journal")
            } else {
                hidden().count() >= round
            }
        };
        while !is_time() && writer.try_wait().unwrap().is_none() {}
        writer.kill().unwrap();
        writer.wait().unwrap();
        assert_eq!(
            sandbox
                .is_clean()
                .agenda("2026-01-01", "2026-12-31")
                .iter()
                .filter(|line| line.ends_with('B'))
                .count(),
            12
        );
        assert_eq!(sandbox.files("cal").len(), 14);
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept_and_a_read_only_file_is_respected() {
    use std::fs::{Permissions, metadata, set_permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = Sandbox::new();
    sandbox.put("elsewhere/real.cal", "; linked\n");
    symlink("../elsewhere/real.cal", sandbox.path("cal/todos.cal")).unwrap();
    set_permissions(sandbox.path("elsewhere/real.cal"), Permissions::from_mode(0o640)).unwrap();
    sandbox.ok(&["add", "todo A"]);
    assert!(sandbox.path("cal/todos.cal").is_symlink());
    assert_eq!(sandbox.files("elsewhere").into_values().collect::<Vec<_>>(), [b"; linked\ntodo \"A\"\n"]);
    assert_eq!(metadata(sandbox.path("cal/todos.cal")).unwrap().permissions().mode() & 0o777, 0o640);
    set_permissions(sandbox.path("elsewhere/real.cal"), Permissions::from_mode(0o444)).unwrap();
    sandbox.refuses(&["add", "todo B"], "todos.cal: the file is read-only");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_file_and_no_other() {
    let sandbox = Sandbox::new().with("todos.cal", "; padding\n".repeat(1000));
    let before = sandbox.files("cal");
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" -c cal add todo A", crate::sandbox::PROGRAM]);
    crate::sandbox::Output::of(limited.env_clear().envs(sandbox.environment()).current_dir(sandbox.path("")))
        .expect(1, &["cannot write cal/todos.cal"]);
    assert_eq!(sandbox.files("cal"), before);
}
